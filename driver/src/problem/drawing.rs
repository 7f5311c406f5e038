//! Draws a problem with its source lines.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use mentre_syntax::{Diagnostic, Source};

use super::excerpt::{Excerpt, harmless};

/// The word that a drawing starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Heading {
    Warning,
    Error,
    /// The source is too large or too deeply nested.
    SourceLimit,
    Limit,
    Stuck,
    OutOfFuel,
    Interrupted,
}

/// All that is drawn besides the message.
#[derive(Clone, Debug)]
pub(super) struct Drawing {
    pub heading: Heading,
    pub file: String,
    pub help: Vec<String>,
    /// Its first mark is the problem's own, and the others are those of `related`.
    excerpt: Option<Excerpt>,
    /// Other places that explain the problem, each as its line and column with a note.
    related: Vec<((usize, usize), String)>,
}

impl Drawing {
    pub fn of(heading: Heading, diagnostic: &Diagnostic, source: &Source) -> Self {
        let related = diagnostic.related.iter();
        let excerpt = diagnostic.span.map(|span| {
            let spans: Vec<_> = [span].into_iter().chain(related.clone().map(|&(span, _)| span)).collect();
            Excerpt::around(source, &spans)
        });
        Self {
            heading,
            file: source.name().to_owned(),
            help: diagnostic.help.clone(),
            excerpt,
            related: related.map(|(span, note)| (source.line_column(span.start), note.clone())).collect(),
        }
    }

    pub fn draw(&self, message: &str, place: Option<(usize, usize)>, in_colour: bool) -> String {
        let level = match self.heading {
            Heading::Warning => Level::WARNING,
            Heading::Error => Level::ERROR,
            Heading::SourceLimit | Heading::Limit => Level::ERROR.with_name("limit"),
            Heading::Stuck => Level::ERROR.with_name("stuck"),
            Heading::OutOfFuel => Level::ERROR.with_name("out of fuel"),
            Heading::Interrupted => Level::ERROR.with_name("interrupted"),
        };
        let mut group = Group::with_title(level.primary_title(harmless(message)));
        if let Some(Excerpt { text, first_line, marks }) = &self.excerpt {
            let path = harmless(&self.file).replace('\n', " ");
            let mut snippet = Snippet::source(text).line_start(*first_line).path(path);
            snippet = snippet.annotations(marks[0].clone().map(|mark| AnnotationKind::Primary.span(mark)));
            let mut notes = Vec::new();
            for (mark, ((line, column), note)) in marks[1..].iter().zip(&self.related) {
                match mark {
                    Some(mark) => {
                        snippet = snippet.annotation(AnnotationKind::Context.span(mark.clone()).label(note))
                    }
                    None => notes.push(Level::NOTE.message(format!("line {line}, column {column}: {note}"))),
                }
            }
            group = group.element(snippet).elements(notes);
        }
        let group = group.elements(self.help.iter().map(|help| Level::HELP.message(harmless(help))));
        let renderer = if in_colour { Renderer::styled() } else { Renderer::plain() };
        // The excerpt is cut already, so the renderer must not cut it again.
        let drawn = renderer.term_width(usize::from(u16::MAX)).render(&[group]);
        place.and_then(|place| with_true_column(&drawn, place)).unwrap_or(drawn)
    }
}

/// The renderer counts the column of its `--> file:line:column` in the excerpt, whose line may have been cut.
fn with_true_column(drawn: &str, (line, column): (usize, usize)) -> Option<String> {
    let (line_end, _) = drawn.match_indices('\n').nth(1)?;
    let (before, after) = drawn.split_at(drawn[..line_end].rfind(&format!(":{line}:"))?);
    let after = after.splitn(3, ':').last()?.trim_start_matches(|digit: char| digit.is_ascii_digit());
    Some(format!("{before}:{line}:{column}{after}"))
}
