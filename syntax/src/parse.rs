//! From a text to a checked program with its warnings, or to its errors.

use std::collections::HashSet;

use bumpalo::Bump;
use mentre_outcome::{Dialect, Language, Literal};

use crate::reading::{Accepted, Failure, Furthest, Scan, search};
use crate::tree::Program;
use crate::{Diagnostic, MAX_SOURCE_BYTES, option_hints, recovery, warnings};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ParseOptions {
    pub language: Language,
    /// Whether indentation says where bodies end. It never does in `lw`.
    pub layout: bool,
    pub dialect: Dialect,
    /// Whether `--set` gives only integers. If not, the program is not plain.
    pub starts_with_integers: bool,
}

impl From<Language> for ParseOptions {
    fn from(language: Language) -> Self {
        Self { language, layout: false, dialect: Dialect::USUAL, starts_with_integers: true }
    }
}

#[derive(Clone, Debug)]
pub struct Parsed<'a> {
    pub program: Program<'a>,
    pub warnings: Vec<Diagnostic>,
    /// The start state has the entries of a configuration's state, and 0 for each other global that is declared
    /// without a value.
    pub start: Vec<(String, Literal)>,
}

/// Parses `text`, and makes every check before the run. There is at least one error if it fails.
pub fn parse<'a>(arena: &'a Bump, text: &str, options: ParseOptions) -> Result<Parsed<'a>, Vec<Diagnostic>> {
    // Decoding can triple a file's size, and the limit is on the file.
    if text.len() > MAX_SOURCE_BYTES && text.chars().count() > MAX_SOURCE_BYTES {
        return Err(vec![Diagnostic::too_large()]);
    }
    let (scan, body_end, accepted) =
        search(arena, text, options).map_err(|furthest| errors(furthest, text, options))?;
    let warnings = warnings::about_reading(&scan, body_end, &accepted);
    Ok(Parsed { program: accepted.tree.program, warnings, start: start_state(accepted) })
}

fn errors(furthest: Furthest, text: &str, options: ParseOptions) -> Vec<Diagnostic> {
    let mut errors = match furthest.failure {
        failure if failure.is_out_of_memory() => vec![Diagnostic::out_of_memory()],
        Failure::Checks(errors) => errors,
        Failure::Syntax(stop) if stop.is_limit() => vec![Diagnostic::too_deep(stop.found.span)],
        Failure::Syntax(stop) => {
            recovery::explain_all(&Scan::new(text, options, furthest.vocabulary), furthest.body_end, stop)
        }
    };
    if !errors[0].is_limit() {
        option_hints::suggest_option(&mut errors[0], text, options);
    }
    errors
}

fn start_state(accepted: Accepted) -> Vec<(String, Literal)> {
    let given = accepted.state.into_iter().map(|entry| (entry.name, entry.value));
    let named = accepted.tree.globals.iter().map(|name| (name.text.to_owned(), Literal::Integer("0".into())));
    let mut seen = HashSet::new();
    given.chain(named).filter(|(name, _)| seen.insert(name.clone())).collect()
}
