//! Draws errors, warnings and stuck runs with their source lines, and gives them as JSON.

mod excerpt;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use excerpt::{Excerpt, harmless};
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
    pub source_limit: Option<&'static str>,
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

    pub fn warning(message: String, help: String) -> Self {
        Self::of(&Diagnostic::new(Severity::Warning, None, message).with_help(help), &Source::new("", ""))
    }

    pub fn limit(message: String) -> Self {
        Self::headed("limit", message)
    }

    /// `heading` stands where `error` usually does.
    pub fn headed(heading: &str, message: String) -> Self {
        let diagnostic = Diagnostic::new(Severity::Error, None, message);
        Self::new(Level::ERROR.with_name(heading), &diagnostic, &Source::new("", ""))
    }

    pub fn of(diagnostic: &Diagnostic, source: &Source) -> Self {
        let level = match diagnostic.severity {
            Severity::Warning => Level::WARNING,
            Severity::Error => Level::ERROR,
            Severity::Limit => Level::ERROR.with_name("limit"),
        };
        Self::new(level, diagnostic, source)
    }

    pub fn stuck(stuck: &Stuck, source: &Source) -> Self {
        let diagnostic = Diagnostic::error(Span { start: stuck.at, end: stuck.at }, stuck.cause.to_string());
        Self::new(Level::ERROR.with_name("stuck"), &diagnostic, source)
    }

    pub fn tell(&self) {
        terminal::tell(&self.drawn);
    }

    /// With an empty line between any two.
    pub fn tell_all(messages: &[Self]) {
        if !messages.is_empty() {
            terminal::tell(messages.iter().map(|message| &*message.drawn).collect::<Vec<_>>().join("\n\n"));
        }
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

    fn new(level: Level, diagnostic: &Diagnostic, source: &Source) -> Self {
        let place = diagnostic.span.map(|span| {
            let (line, column) = source.line_column(span.start);
            Place { file: source.name().to_owned(), line, column }
        });
        Self {
            message: diagnostic.message.clone(),
            source_limit: diagnostic.is_limit().then_some(if place.is_some() {
                "nesting"
            } else {
                "source-size"
            }),
            drawn: render(level, diagnostic, source, place.as_ref()),
            place,
            help: diagnostic.help.clone(),
        }
    }
}

fn render(level: Level, diagnostic: &Diagnostic, source: &Source, place: Option<&Place>) -> String {
    let mut group = Group::with_title(level.primary_title(harmless(&diagnostic.message)));
    if let Some(span) = diagnostic.span {
        let spans: Vec<_> =
            [span].into_iter().chain(diagnostic.related.iter().map(|&(span, _)| span)).collect();
        let Excerpt { text, first_line, marks } = Excerpt::around(source, &spans);
        let mut snippet =
            Snippet::source(text).line_start(first_line).path(harmless(source.name()).replace('\n', " "));
        snippet = snippet.annotations(marks[0].clone().map(|mark| AnnotationKind::Primary.span(mark)));
        let mut notes = Vec::new();
        for (mark, (span, note)) in marks.into_iter().skip(1).zip(&diagnostic.related) {
            if let Some(mark) = mark {
                snippet = snippet.annotation(AnnotationKind::Context.span(mark).label(note));
            } else {
                let (line, column) = source.line_column(span.start);
                notes.push(Level::NOTE.message(format!("line {line}, column {column}: {note}")));
            }
        }
        group = group.element(snippet).elements(notes);
    }
    let group = group.elements(diagnostic.help.iter().map(|help| Level::HELP.message(harmless(help))));
    // The excerpt is cut already.
    let drawn = Renderer::styled().term_width(usize::from(u16::MAX)).render(&[group]);
    place.and_then(|place| with_true_column(&drawn, place)).unwrap_or(drawn)
}

/// The renderer counts the column of its `--> file:line:column` in the excerpt, whose line may have been cut.
fn with_true_column(drawn: &str, place: &Place) -> Option<String> {
    let (line_end, _) = drawn.match_indices('\n').nth(1)?;
    let (before, after) = drawn.split_at(drawn[..line_end].rfind(&format!(":{}:", place.line))?);
    let after = after.splitn(3, ':').last()?.trim_start_matches(|digit: char| digit.is_ascii_digit());
    Some(format!("{before}:{}:{}{after}", place.line, place.column))
}
