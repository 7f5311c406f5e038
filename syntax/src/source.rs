//! A program's text, and places in it.

use std::ops::Range;
use std::sync::OnceLock;

use mentre_outcome::Offset;

use crate::tokens::lexer::token_at;
use crate::tree::Span;
use crate::{Diagnostic, MAX_SOURCE_BYTES, Severity, encoding, memory};

/// Decoded text whose lines all end in `\n`.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    line_starts: OnceLock<Vec<Offset>>,
}

impl Source {
    /// Takes UTF-8, UTF-16 and Windows-1252, and refuses a binary or oversized file.
    pub fn decode(name: impl Into<String>, bytes: impl AsRef<[u8]>) -> Result<Self, Diagnostic> {
        let bytes = bytes.as_ref();
        if bytes.len() > MAX_SOURCE_BYTES {
            return Err(Diagnostic::too_large());
        }
        if !memory::is_available(needed_to_decode(bytes)) {
            return Err(Diagnostic::out_of_memory());
        }
        let text = encoding::decode_file(bytes).map_err(|why| Diagnostic::new(Severity::Error, None, why))?;
        Ok(Self::new(name, text))
    }

    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let mut text: String = text.into();
        if text.starts_with('\u{feff}') {
            text.remove(0);
        }
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        Self { name: name.into(), text, line_starts: OnceLock::new() }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Gives the line and the column. Both count from 1, and the column counts characters.
    pub fn line_column(&self, offset: Offset) -> (usize, usize) {
        let line = self.line_of(offset);
        let end = self.text.floor_char_boundary(offset as usize);
        (line, self.text[self.line_start(line) as usize..end].chars().count() + 1)
    }

    /// Gives the line, counted from 1. Unlike a column, it costs nothing extra on a long line.
    pub fn line_of(&self, offset: Offset) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    /// Where the line with this number starts, or the end of the text if there is none.
    pub fn line_start(&self, line: usize) -> Offset {
        self.line_starts().get(line.wrapping_sub(1)).copied().unwrap_or(self.text.len() as Offset)
    }

    /// The line with this number, without its line end.
    pub fn line(&self, line: usize) -> &str {
        let end = self.line_start(line + 1).max(self.line_start(line));
        self.text[self.line_start(line) as usize..end as usize].trim_end_matches('\n')
    }

    /// The bytes to mark for `span`, always within the text. An empty span marks the token that starts there.
    pub fn marked_by(&self, span: Span) -> Range<usize> {
        let start = self.text.floor_char_boundary(span.start as usize);
        let end = if span.end > span.start { span.end } else { token_at(&self.text, start).end };
        start..self.text.floor_char_boundary(end as usize)
    }

    fn line_starts(&self) -> &[Offset] {
        self.line_starts.get_or_init(|| {
            let mut starts = Vec::with_capacity(self.text.bytes().filter(|&byte| byte == b'\n').count() + 1);
            starts.push(0);
            starts.extend(self.text.match_indices('\n').map(|(at, _)| at as Offset + 1));
            starts
        })
    }
}

/// Gives an upper estimate of the bytes that decoding a file and indexing its lines take.
fn needed_to_decode(bytes: &[u8]) -> usize {
    let lines = bytes.iter().filter(|&&byte| byte == b'\n' || byte == b'\r').count();
    // Another encoding can triple the length, and each kind of line end that is replaced makes a copy.
    let length = if str::from_utf8(bytes).is_ok() { bytes.len() } else { 3 * bytes.len() };
    let copies = if bytes.contains(&b'\r') || length > bytes.len() { 4 } else { 1 };
    copies * length + lines * size_of::<Offset>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_after_any_line_end() {
        let source = Source::new("a", "\u{feff}a\r\nb\rπ\t≔ 1");
        assert_eq!(source.line_column(source.text().find('1').unwrap() as Offset), (3, 5));
        assert_eq!(source.line_column(Offset::MAX), (3, 6));
        assert_eq!([source.line(1), source.line(2), source.line(4)], ["a", "b", ""]);
    }

    #[test]
    fn an_oversized_file_exceeds_a_limit() {
        assert!(Source::decode("a", vec![b' '; MAX_SOURCE_BYTES + 1]).unwrap_err().is_limit());
    }
}
