//! Draws errors, warnings and stuck runs with their source lines, and gives them as JSON.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use mentre_outcome::Stuck;
use mentre_syntax::tree::Span;
use mentre_syntax::{Diagnostic, Severity, Source};
use serde_json::{Value, json};

use super::streams::terminal;

/// A diagnostic that no longer needs its source.
#[derive(Clone, Debug)]
pub struct Message {
    message: String,
    place: Option<Place>,
    help: Vec<String>,
    /// The limit on a source file that was passed, if that is the error.
    pub limit: Option<&'static str>,
    /// With colours, which are dropped on the way to anything but a terminal.
    drawn: String,
}

#[derive(Clone, Debug)]
struct Place {
    file: String,
    line: usize,
    column: usize,
}

impl Message {
    pub fn error(message: String) -> Self {
        Self::headed("error", message)
    }

    /// `heading` stands where `error` usually does.
    pub fn headed(heading: &str, message: String) -> Self {
        let diagnostic = Diagnostic::new(Severity::Error, None, message);
        Self::draw(Level::ERROR.with_name(heading), &diagnostic, &Source::new("", ""))
    }

    pub fn of(diagnostic: &Diagnostic, source: &Source) -> Self {
        let level = match diagnostic.severity {
            Severity::Warning => Level::WARNING,
            Severity::Error => Level::ERROR,
            Severity::Limit => Level::ERROR.with_name("limit"),
        };
        Self::draw(level, diagnostic, source)
    }

    pub fn stuck(stuck: &Stuck, source: &Source) -> Self {
        let diagnostic = Diagnostic::error(Span { start: stuck.at, end: stuck.at }, stuck.cause.to_string());
        Self::draw(Level::ERROR.with_name("stuck"), &diagnostic, source)
    }

    pub fn tell(&self) {
        terminal::tell(&self.drawn);
    }

    pub fn to_json(&self) -> Value {
        let mut object = json!({"message": self.message});
        if let Some(place) = &self.place {
            object["line"] = place.line.into();
            object["column"] = place.column.into();
            object["file"] = place.file.as_str().into();
        }
        if !self.help.is_empty() {
            object["help"] = self.help.as_slice().into();
        }
        object
    }

    fn draw(level: Level, diagnostic: &Diagnostic, source: &Source) -> Self {
        let mut group = Group::with_title(level.primary_title(&diagnostic.message));
        if let Some(span) = diagnostic.span {
            let related = diagnostic.related.iter();
            let snippet =
                Snippet::source(source.text())
                    .path(source.name())
                    .annotation(AnnotationKind::Primary.span(range_in(source, span)))
                    .annotations(related.map(|(span, note)| {
                        AnnotationKind::Context.span(range_in(source, *span)).label(note)
                    }));
            group = group.element(snippet);
        }
        let group = group.elements(diagnostic.help.iter().map(|help| Level::HELP.message(help)));
        let place = diagnostic.span.map(|span| {
            let (line, column) = source.line_column(span.start);
            Place { file: source.name().to_owned(), line, column }
        });
        Self {
            message: diagnostic.message.clone(),
            limit: diagnostic.is_limit().then_some(if place.is_some() { "nesting" } else { "source-size" }),
            place,
            help: diagnostic.help.clone(),
            drawn: Renderer::styled().render(&[group]),
        }
    }
}

/// The renderer panics on a range that is not within the text.
fn range_in(source: &Source, span: Span) -> Range<usize> {
    let start = source.text().floor_char_boundary(span.start as usize);
    start..source.text().floor_char_boundary(span.end as usize).max(start)
}
