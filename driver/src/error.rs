use std::fmt;

use mentre_syntax::{Diagnostic, Source};

/// Why a program could not be parsed, or could not be run as asked. Getting stuck is no error, but an outcome.
///
/// ```
/// use mentre_driver::{Language, Program};
///
/// let error = Program::parse("X := 1;\nY := X * 2", Language::Nat).unwrap_err();
/// assert_eq!(error.problems()[0].place, Some((2, 8)));
/// ```
#[derive(Clone, Debug)]
pub struct Error {
    problems: Vec<Problem>,
}

/// One error or warning.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// For people. Its wording may change.
    pub message: String,
    /// The line and the column, both from 1, the column in characters.
    pub place: Option<(usize, usize)>,
}

impl Error {
    /// At least one.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    pub(crate) fn new(message: String) -> Self {
        Self { problems: vec![Problem { message, place: None }] }
    }

    pub(crate) fn of(diagnostics: &[Diagnostic], source: &Source) -> Self {
        Self { problems: Problem::list(diagnostics, source) }
    }
}

impl Problem {
    pub(crate) fn list(diagnostics: &[Diagnostic], source: &Source) -> Vec<Self> {
        let place = |diagnostic: &Diagnostic| diagnostic.span.map(|span| source.line_column(span.start));
        diagnostics.iter().map(|found| Self { message: found.message.clone(), place: place(found) }).collect()
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place {
            Some((line, column)) => write!(f, "{line}:{column}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.problems.iter().map(Problem::to_string).collect::<Vec<_>>().join("\n"))
    }
}

impl std::error::Error for Error {}
