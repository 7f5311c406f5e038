//! Errors and warnings as data. The command line draws them.

use std::fmt;

use crate::tree::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Warning,
    Error,
    /// An error that is no fault of the text: it passes [`crate::MAX_SOURCE_BYTES`] or [`crate::MAX_NESTING`].
    Limit,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// One line that makes sense by itself.
    pub message: String,
    /// On character boundaries of the text. Empty where something is missing.
    pub span: Option<Span>,
    /// Other places that explain this one, such as the opener of a bracket.
    pub related: Vec<(Span, String)>,
    /// The ways out.
    pub help: Vec<String>,
}

impl Diagnostic {
    pub fn new(severity: Severity, span: Option<Span>, message: impl Into<String>) -> Self {
        Self { severity, message: message.into(), span, related: Vec::new(), help: Vec::new() }
    }

    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, Some(span), message)
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, Some(span), message)
    }

    pub(crate) fn too_deep(span: Span) -> Self {
        let message = format!("the program is nested deeper than the limit of {} levels", crate::MAX_NESTING);
        Self::new(Severity::Limit, Some(span), message)
    }

    pub fn with_related(mut self, span: Span, note: impl Into<String>) -> Self {
        self.related.push((span, note.into()));
        self
    }

    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help.push(help.into());
        self
    }

    pub fn is_limit(&self) -> bool {
        self.severity == Severity::Limit
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Diagnostic {}
