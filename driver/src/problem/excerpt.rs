//! The part of a source that is shown with a diagnostic. It stays small, however long the lines are.

use std::ops::Range;

use mentre_outcome::Offset;
use mentre_syntax::Source;
use mentre_syntax::tree::Span;

/// A line of more bytes than this is cut to the surroundings of its first mark.
const LONGEST_WHOLE_LINE: usize = 120;
const BYTES_BEFORE_MARK: usize = 40;
const BYTES_FROM_MARK: usize = 60;
/// The renderer folds the lines between two marks, but it must be given each of them.
const FURTHEST_LINE: usize = 1000;

#[derive(Clone, Debug)]
pub struct Excerpt {
    pub text: String,
    pub first_line: usize,
    /// Where each span is in `text`, if it is there. The first always is.
    pub marks: Vec<Option<Range<usize>>>,
}

impl Excerpt {
    /// A span of several lines is marked on the first.
    pub fn around(source: &Source, spans: &[Span]) -> Self {
        let ranges: Vec<_> = spans.iter().map(|&span| source.marked_by(span)).collect();
        let lines: Vec<_> = ranges.iter().map(|range| source.line_of(range.start as Offset)).collect();
        let near = lines.iter().copied().filter(|line| line.abs_diff(lines[0]) <= FURTHEST_LINE);
        let (first_line, last_line) =
            (near.clone().fold(lines[0], usize::min), near.fold(lines[0], usize::max));
        let mut excerpt = Self { text: String::new(), first_line, marks: vec![None; spans.len()] };
        for line in first_line..=last_line {
            let here = || (0..spans.len()).filter(|&index| lines[index] == line);
            let start = source.line_start(line) as usize;
            let whole = start..start + source.line(line).len();
            let shown =
                window(source.text(), &whole, here().next().map_or(start, |index| ranges[index].start));
            excerpt.text.push_str(if shown.start > whole.start { "…" } else { "" });
            let place = |at: usize| {
                excerpt.text.len() + harmless(&source.text()[shown.start..at.min(shown.end)]).len()
            };
            for index in here().filter(|&index| (shown.start..=shown.end).contains(&ranges[index].start)) {
                excerpt.marks[index] = Some(place(ranges[index].start)..place(ranges[index].end));
            }
            excerpt.text.push_str(&harmless(&source.text()[shown.clone()]));
            excerpt.text.push_str(if shown.end < whole.end { "…\n" } else { "\n" });
        }
        excerpt
    }
}

fn window(text: &str, line: &Range<usize>, mark: usize) -> Range<usize> {
    if line.len() <= LONGEST_WHOLE_LINE {
        return line.clone();
    }
    let start = text.floor_char_boundary(mark.saturating_sub(BYTES_BEFORE_MARK)).max(line.start);
    start..text.ceil_char_boundary(mark + BYTES_FROM_MARK).min(line.end)
}

/// Replaces the characters that a terminal would obey.
pub fn harmless(text: &str) -> String {
    text.replace(|character: char| character.is_control() && !matches!(character, '\t' | '\n'), "\u{fffd}")
}
