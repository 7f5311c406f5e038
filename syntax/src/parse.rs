//! From a text to a checked program with its warnings, or to its errors.

use std::collections::HashSet;

use bumpalo::Bump;
use mentre_outcome::{Language, Literal};

use crate::reading::{Failure, Fit, Furthest, Scan, search};
use crate::tree::Program;
use crate::{Diagnostic, MAX_SOURCE_BYTES, advice, mistakes, source, warnings};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ParseOptions {
    pub language: Language,
    /// Whether indentation says where bodies end. It never does in `lw`.
    pub layout: bool,
}

impl From<Language> for ParseOptions {
    fn from(language: Language) -> Self {
        Self { language, layout: false }
    }
}

#[derive(Clone, Debug)]
pub struct Parsed<'a> {
    pub program: Program<'a>,
    pub warnings: Vec<Diagnostic>,
    /// The state of a configuration, and 0 for each other global that a declaration only names.
    pub start: Vec<(String, Literal)>,
}

/// Parses `text`, and makes every check before the run. There is at least one error if it fails.
pub fn parse<'a>(arena: &'a Bump, text: &str, options: ParseOptions) -> Result<Parsed<'a>, Vec<Diagnostic>> {
    // Decoding can triple a file's size, and the limit is on the file.
    if text.len() > MAX_SOURCE_BYTES && text.chars().count() > MAX_SOURCE_BYTES {
        return Err(vec![source::too_large()]);
    }
    let (scan, ending, fit) =
        search(arena, text, options).map_err(|furthest| errors(furthest, text, options))?;
    let warnings = warnings::about_reading(&scan, ending, &fit);
    Ok(Parsed { program: fit.tree.program, warnings, start: start_state(fit) })
}

fn errors(furthest: Furthest, text: &str, options: ParseOptions) -> Vec<Diagnostic> {
    let mut errors = match furthest.failure {
        Failure::Checks(errors) => errors,
        Failure::Syntax(stop) if stop.is_limit() => vec![Diagnostic::too_deep(stop.found.span)],
        Failure::Syntax(stop) => {
            mistakes::explain_all(&Scan::new(text, options, furthest.vocabulary), furthest.ending, stop)
        }
    };
    if !errors[0].is_limit() {
        advice::add_other_option(&mut errors[0], text, options);
    }
    errors
}

fn start_state(fit: Fit) -> Vec<(String, Literal)> {
    let given = fit.state.into_iter().map(|binding| (binding.name, binding.value));
    let named = fit.tree.globals.iter().map(|name| (name.text.to_owned(), Literal::Integer("0".into())));
    let mut seen = HashSet::new();
    given.chain(named).filter(|(name, _)| seen.insert(name.clone())).collect()
}
