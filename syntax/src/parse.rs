//! From a text to a checked program with its warnings, or to its errors.

use std::collections::HashSet;

use bumpalo::Bump;
use mentre_outcome::{Conditions, Dialect, Language, Literal, Unset};

use crate::grammar::Global;
use crate::reading::{Accepted, Failure, Furthest, Scan, search};
use crate::tree::{Program, Type};
use crate::{Diagnostic, MAX_SOURCE_BYTES, open_arrays, option_hints, recovery, warnings};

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
    /// The start state has the entries of a configuration's state, and 0 or `false` for each other global that is
    /// declared without a value, unless it is an open array or `--unset stuck` leaves it without one.
    pub start: Vec<(String, Literal)>,
}

/// Parses `text`, and makes every check before the run. There is at least one error if it fails.
pub fn parse<'a>(arena: &'a Bump, text: &str, options: ParseOptions) -> Result<Parsed<'a>, Vec<Diagnostic>> {
    // Decoding can triple a file's size, and the limit is on the file.
    if text.len() > MAX_SOURCE_BYTES && text.chars().count() > MAX_SOURCE_BYTES {
        return Err(vec![Diagnostic::too_large()]);
    }
    let (scan, closing, accepted) =
        search(arena, text, options).map_err(|furthest| errors(furthest, text, options))?;
    let warnings = warnings::about_reading(&scan, closing, &accepted);
    Ok(Parsed { program: accepted.tree.program, warnings, start: start_state(accepted, options.dialect) })
}

fn errors(furthest: Furthest, text: &str, options: ParseOptions) -> Vec<Diagnostic> {
    let has_parsed = matches!(furthest.failure, Failure::Checks(_));
    let mut errors = match furthest.failure {
        failure if failure.is_out_of_memory() => vec![Diagnostic::out_of_memory()],
        Failure::Checks(errors) => errors,
        Failure::Syntax(stop) if stop.is_limit() => vec![Diagnostic::too_deep(stop.found.span)],
        Failure::Syntax(stop) => {
            recovery::explain_all(&Scan::new(text, options, furthest.vocabulary), furthest.closing, stop)
        }
    };
    if !errors[0].is_limit() {
        option_hints::suggest_option(&mut errors[0], text, options, has_parsed);
    }
    errors
}

fn start_state(accepted: Accepted, dialect: Dialect) -> Vec<(String, Literal)> {
    let given = accepted.state.into_iter().map(|entry| (entry.name, entry.value));
    let mut globals = accepted.tree.globals;
    globals.retain(|global| !global.has_value && dialect.unset == Unset::Zero);
    if !globals.is_empty() {
        let is_open = open_arrays::by_symbol(&accepted.tree.program);
        globals.retain(|global| !is_open[global.name.symbol.0 as usize]);
    }
    let named = globals.iter().map(|&Global { name, ty, .. }| {
        let is_truth = ty == Some(Type::Bool) && dialect.conditions == Conditions::Truth;
        (name.text.to_owned(), if is_truth { Literal::Truth(false) } else { Literal::Integer("0".into()) })
    });
    let mut seen = HashSet::new();
    given.chain(named).filter(|(name, _)| seen.insert(name.clone())).collect()
}
