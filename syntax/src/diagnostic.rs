//! Errors and warnings as data. The command line draws them.

use std::fmt;

use crate::tree::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Warning,
    Error,
    /// The text may be right, but it exceeds [`crate::MAX_SOURCE_BYTES`], [`crate::MAX_NESTING`] or the memory that
    /// the system grants.
    Limit,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// The message is one line that makes sense by itself.
    pub message: String,
    /// The span lies on character boundaries of the text. It is empty where something is missing.
    pub span: Option<Span>,
    /// Other places that explain this one, such as the opener of a bracket.
    pub related: Vec<(Span, String)>,
    /// Each hint says how the text could be corrected.
    pub help: Vec<String>,
    /// A limit names itself here, as the `reason` of the JSON does: `source-size`, `nesting` or `memory`.
    pub reason: Option<&'static str>,
}

impl Diagnostic {
    pub fn new(severity: Severity, span: Option<Span>, message: impl Into<String>) -> Self {
        Self { severity, message: message.into(), span, related: Vec::new(), help: Vec::new(), reason: None }
    }

    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, Some(span), message)
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, Some(span), message)
    }

    pub(crate) fn too_deep(span: Span) -> Self {
        let message = format!("the program is nested deeper than the limit of {} levels", crate::MAX_NESTING);
        Self { reason: Some("nesting"), ..Self::new(Severity::Limit, Some(span), message) }
    }

    pub(crate) fn too_large() -> Self {
        let message = format!("the source is larger than the limit of {} MiB", crate::MAX_SOURCE_BYTES >> 20);
        Self { reason: Some("source-size"), ..Self::new(Severity::Limit, None, message) }
    }

    pub(crate) fn out_of_memory() -> Self {
        let message = "reading the program may need more memory than the system allows";
        Self { reason: Some("memory"), ..Self::new(Severity::Limit, None, message) }
            .with_help("raise the cap on memory, such as that of `ulimit -v`")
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
