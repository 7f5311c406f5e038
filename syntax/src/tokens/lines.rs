//! How far the lines of a program are indented.

use mentre_outcome::Offset;

use super::Token;
use super::lexer::{ends_line, is_blank};

const TAB_STOP: u32 = 8;

pub(crate) struct Lines(Vec<Line>);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Line {
    /// This is where the line's first token starts.
    pub start: Offset,
    pub indent: u32,
}

impl Lines {
    pub fn new(text: &str, tokens: &[Token]) -> Self {
        let first_tokens =
            tokens.iter().enumerate().filter(|(index, token)| token.starts_line || *index == 0);
        let line = |start: Offset| {
            let before = text[..start as usize].rsplit(ends_line).next().unwrap_or_default();
            let advance = |column: u32, blank: char| match blank {
                '\t' => (column / TAB_STOP + 1) * TAB_STOP,
                _ => column + u32::from(blank.is_whitespace()),
            };
            Line { start, indent: before.chars().take_while(|&blank| is_blank(blank)).fold(0, advance) }
        };
        Self(first_tokens.map(|(_, token)| line(token.span.start)).collect())
    }

    pub fn of(&self, token: Token) -> Line {
        let after = self.0.partition_point(|line| line.start <= token.span.start);
        self.0.get(after.wrapping_sub(1)).copied().unwrap_or_default()
    }

    /// The column is exact for the first token of a line. After that token bytes are counted, so that a long line
    /// costs nothing.
    pub fn column(&self, token: Token) -> u32 {
        let line = self.of(token);
        line.indent + (token.span.start - line.start)
    }
}
