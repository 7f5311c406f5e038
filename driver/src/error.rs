//! Why the library could not do what it was asked.

use std::fmt;

use mentre_syntax::{Diagnostic, Source};

use crate::Problem;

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

impl Error {
    /// At least one.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self::from_problem(Problem::error(message.into()))
    }

    pub(crate) fn from_problem(problem: Problem) -> Self {
        Self { problems: vec![problem] }
    }

    pub(crate) fn of(diagnostics: &[Diagnostic], source: &Source) -> Self {
        Self { problems: Problem::list(diagnostics, source) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.problems.iter().map(Problem::to_string).collect::<Vec<_>>().join("\n"))
    }
}

impl std::error::Error for Error {}
