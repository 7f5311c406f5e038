//! Notices an empty cell in the input, as in `1,,3`. It is skipped, so every later value moves up.

use std::sync::Once;

use mentre::Problem;

use super::terminal;

/// Follows input as it arrives in pieces.
#[derive(Debug, Default, PartialEq)]
pub struct EmptyCells {
    line_ends: usize,
    /// The line so far has a comma or a semicolon.
    is_row: bool,
    /// Something has come since the last of those, or since the start of the line.
    is_cell_filled: bool,
    /// A row has ended with a value, so a separator at the end of a later one is no mere habit.
    has_full_row: bool,
    previous: u8,
    /// The line of the first empty cell.
    found: Option<usize>,
}

impl EmptyCells {
    pub fn scan(&mut self, piece: &str, is_last: bool) {
        static WARNED: Once = Once::new();
        if WARNED.is_completed() {
            return;
        }
        self.search(piece.as_bytes());
        if is_last {
            self.step(b'\n');
        }
        if let Some(line) = self.found {
            WARNED.call_once(|| {
                terminal::report_problem(&Problem::warning(
                    format!("line {line} of the input has an empty cell, which is skipped"),
                    "later values move up in its place; write 0 in the cell if that is meant".into(),
                ));
            });
        }
    }

    /// In a piece of plain words only the first line and the last can matter. The tests over all of its bytes have no
    /// early exit, so that they compile to vector instructions.
    fn search(&mut self, mut piece: &[u8]) {
        let has_cells =
            piece.iter().fold(false, |seen, byte| seen | matches!(byte, b',' | b';' | b'"' | b'\r'));
        if !has_cells {
            let has_line_end = piece.contains(&b'\n');
            let mut lines = piece.split(|&byte| byte == b'\n');
            if has_line_end && let Some(first) = lines.next() {
                self.step_over_words(first);
                self.step(b'\n');
                self.line_ends += piece[first.len() + 1..].iter().filter(|&&byte| byte == b'\n').count();
                piece = lines.next_back().unwrap_or_default();
            }
            return self.step_over_words(piece);
        }
        piece.iter().for_each(|&byte| self.step(byte));
    }

    fn step_over_words(&mut self, words: &[u8]) {
        self.is_cell_filled |= !words.trim_ascii().is_empty();
        self.previous = words.last().copied().unwrap_or(self.previous);
    }

    fn step(&mut self, byte: u8) {
        let (line, mut is_empty) = (self.line_ends + 1, false);
        match byte {
            b',' | b';' => {
                is_empty = !self.is_cell_filled;
                (self.is_row, self.is_cell_filled) = (true, false);
            }
            b'\n' | b'\r' => {
                is_empty = self.is_row && !self.is_cell_filled && self.has_full_row;
                self.has_full_row |= self.is_row && self.is_cell_filled;
                (self.is_row, self.is_cell_filled) = (false, false);
                self.line_ends += usize::from([self.previous, byte] != *b"\r\n");
            }
            b'"' if self.previous == b'"' => is_empty = true,
            _ => self.is_cell_filled |= !byte.is_ascii_whitespace(),
        }
        self.previous = byte;
        if is_empty {
            self.found.get_or_insert(line);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::grouped_digits::tests::{cut, drawn_text};
    use super::*;

    #[test]
    fn it_makes_no_difference_where_the_input_is_cut() {
        let fragments = ["1", "22", "3 ", "4\n", "5,6", "7;8", ",", " ", "\n", "\r\n", "\""];
        let mut random = fastrand::Rng::with_seed(1);
        let mut warnings = 0;
        for _ in 0..20_000 {
            let text = drawn_text(&mut random, &fragments);
            let (mut in_pieces, mut by_bytes) = (EmptyCells::default(), EmptyCells::default());
            cut(&mut random, &text).into_iter().for_each(|piece| in_pieces.search(piece.as_bytes()));
            text.bytes().for_each(|byte| by_bytes.step(byte));
            assert_eq!(in_pieces, by_bytes, "{text:?}");
            warnings += usize::from(by_bytes.found.is_some());
        }
        assert!((1_000..19_000).contains(&warnings), "{warnings}");
    }
}
