//! Errors, warnings and stuck runs as data that no longer needs the source.

mod drawing;
mod excerpt;

use std::fmt;

use mentre_outcome::{Cause, Stuck};
use mentre_syntax::tree::Span;
use mentre_syntax::{Diagnostic, Severity, Source};
use serde_json::{Value, json};

use drawing::{Drawing, Heading};

/// One error or warning.
///
/// ```
/// use mentre_driver::{Language, Options, Program};
///
/// let error = Program::load("sum.while", "x := 1;\ny := (x + 2", &Options::new()).unwrap_err();
/// let problem = &error.problems()[0];
/// assert_eq!(problem.place, Some((2, 6)));
/// assert!(problem.render().contains("--> sum.while:2:6"));
///
/// let typo = Program::parse("total := 5; print totl", Language::While)?;
/// let warnings = typo.check(&Options::new())?;
/// assert!(warnings[0].help()[0].contains("total"));
/// # Ok::<(), mentre_driver::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// For people. Its wording may change.
    pub message: String,
    /// The line and the column, both from 1, the column in characters.
    pub place: Option<(usize, usize)>,
    drawing: Box<Drawing>,
}

impl Problem {
    /// Hints on what to change. Their wording may change too.
    pub fn help(&self) -> &[String] {
        &self.drawing.help
    }

    /// The problem with its source lines and its hints, as the command line shows it.
    pub fn render(&self) -> String {
        self.drawing.draw(&self.message, self.place, false)
    }

    #[doc(hidden)]
    pub fn render_in_colour(&self) -> String {
        self.drawing.draw(&self.message, self.place, true)
    }

    /// The object that the command line's JSON lists under `errors` and `warnings`.
    #[doc(hidden)]
    pub fn to_json(&self) -> Value {
        let mut object = json!({"message": self.message});
        if let Some((line, column)) = self.place {
            object["line"] = line.into();
            object["column"] = column.into();
            object["file"] = self.drawing.file.as_str().into();
        }
        if !self.help().is_empty() {
            object["help"] = self.help().into();
        }
        object
    }

    /// The limit on a source file that was exceeded, if that is the error.
    #[doc(hidden)]
    pub fn source_limit(&self) -> Option<&'static str> {
        let name = if self.place.is_some() { "nesting" } else { "source-size" };
        (self.drawing.heading == Heading::SourceLimit).then_some(name)
    }

    #[doc(hidden)]
    pub fn error(message: String) -> Self {
        Self::without_place(Heading::Error, message)
    }

    #[doc(hidden)]
    pub fn warning(message: String, help: String) -> Self {
        let mut warning = Self::without_place(Heading::Warning, message);
        warning.drawing.help.push(help);
        warning
    }

    #[doc(hidden)]
    pub fn limit(message: String) -> Self {
        Self::without_place(Heading::Limit, message)
    }

    #[doc(hidden)]
    pub fn of(diagnostic: &Diagnostic, source: &Source) -> Self {
        let heading = match diagnostic.severity {
            Severity::Warning => Heading::Warning,
            Severity::Error => Heading::Error,
            Severity::Limit => Heading::SourceLimit,
        };
        Self::new(heading, diagnostic, source)
    }

    pub(crate) fn list(diagnostics: &[Diagnostic], source: &Source) -> Vec<Self> {
        diagnostics.iter().map(|diagnostic| Self::of(diagnostic, source)).collect()
    }

    pub(crate) fn stuck(stuck: &Stuck, source: &Source) -> Self {
        let mut diagnostic =
            Diagnostic::error(Span { start: stuck.at, end: stuck.at }, stuck.cause.to_string());
        if let Cause::BadInput { word, .. } = &stuck.cause {
            diagnostic.help.push(advice_on_input(word));
        }
        Self::new(Heading::Stuck, &diagnostic, source)
    }

    #[doc(hidden)]
    pub fn interrupted(message: String, at: Option<mentre_outcome::Offset>, source: &Source) -> Self {
        let span = at.map(|start| Span { start, end: start });
        Self::new(Heading::Interrupted, &Diagnostic::new(Severity::Error, span, message), source)
    }

    pub(crate) fn out_of_fuel(fuel: u64) -> Self {
        Self::without_place(Heading::OutOfFuel, format!("the run needs more than --fuel {fuel}"))
    }

    fn without_place(heading: Heading, message: String) -> Self {
        Self::new(heading, &Diagnostic::new(Severity::Error, None, message), &Source::new("", ""))
    }

    fn new(heading: Heading, diagnostic: &Diagnostic, source: &Source) -> Self {
        Self {
            message: diagnostic.message.clone(),
            place: diagnostic.span.map(|span| source.line_column(span.start)),
            drawing: Box::new(Drawing::of(heading, diagnostic, source)),
        }
    }
}

fn advice_on_input(word: &str) -> String {
    let separators = "values are separated by white space, commas or semicolons";
    match (word.contains(','), word.starts_with('"')) {
        (true, false) => format!("{separators}, but beside semicolons a comma is a decimal one"),
        (true, true) => format!("{separators}, but not within quotes"),
        (false, _) => separators.into(),
    }
}

/// Two problems are equal if their messages and their places are.
impl PartialEq for Problem {
    fn eq(&self, other: &Self) -> bool {
        (&self.message, self.place) == (&other.message, other.place)
    }
}

impl Eq for Problem {}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place {
            Some((line, column)) => write!(f, "{line}:{column}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}
