//! Cuts text into words of input as it arrives in pieces. A word is looked at only when a run asks for it.

use super::InputItem;

/// The first semicolon makes decimal commas of those on its line up to this many bytes before it. The bound lets an
/// endless line be read.
const SEMICOLON_REACH: usize = 1024;
const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// How the text is cut into pieces makes no difference to the words.
#[derive(Default)]
pub struct Words {
    text: String,
    /// How many of its bytes have been taken.
    taken: usize,
    /// How many bytes after those are known to belong to the next word.
    word_length: usize,
    /// Those bytes have opened a quotation and not closed it.
    is_in_quotes: bool,
    /// Every comma before this offset is a separator.
    separating_until: usize,
    /// Once a semicolon has come, each later comma that has a digit after it is a decimal one.
    has_semicolon: bool,
}

impl Words {
    pub fn push(&mut self, piece: &str) {
        self.text.drain(..self.taken);
        self.separating_until = self.separating_until.saturating_sub(self.taken);
        self.taken = 0;
        if !self.has_semicolon {
            let semicolon = piece.find(';');
            let before = &piece[..semicolon.unwrap_or(piece.len())];
            let line_start = before.rfind(LINE_ENDS).map_or(0, |end| self.text.len() + end + 1);
            let out_of_reach = (self.text.len() + before.len()).saturating_sub(SEMICOLON_REACH);
            self.separating_until = self.separating_until.max(line_start).max(out_of_reach);
            self.has_semicolon = semicolon.is_some();
        }
        self.text.push_str(piece);
    }

    /// Says that no more text comes.
    pub fn end(&mut self) {
        self.push("\n");
    }

    /// Whether no whole word is left.
    pub fn is_empty(&mut self) -> bool {
        self.next_word().is_none()
    }

    /// The start of the word whose end has not arrived, once [`Self::is_empty`] has said that there is no other.
    pub fn unfinished(&self) -> &str {
        &self.text[self.taken..][..self.word_length]
    }

    /// The next word as it is written.
    pub fn peek_text(&mut self) -> Option<&str> {
        self.next_word().map(|end| &self.text[self.taken..end])
    }

    pub fn peek(&mut self) -> Option<InputItem> {
        let end = self.next_word()?;
        let word = &self.text[self.taken..end];
        // Without semicolons, the comma of `"1,000"` may as well stand between thousands.
        let is_ambiguous = word.find(',').is_some_and(|at| self.taken + at < self.separating_until);
        Some(if is_ambiguous { InputItem::Bad(word.into()) } else { InputItem::of(word) })
    }

    pub fn advance(&mut self) {
        if let Some(end) = self.next_word() {
            (self.taken, self.word_length) = (end, 0);
        }
    }

    pub fn pop(&mut self) -> Option<InputItem> {
        let item = self.peek();
        self.advance();
        item
    }

    /// Takes the next word if it is an integer of 64 bits in plain digits, with ASCII separators around it.
    #[inline]
    pub fn take_integer(&mut self) -> Option<i64> {
        let bytes = self.text.as_bytes();
        let is_separator = |at: usize| match bytes[at] {
            b'\t'..=b'\r' | b' ' | b';' => true,
            byte => byte == b',' && at < self.separating_until,
        };
        let start = (self.taken..bytes.len()).find(|&at| !is_separator(at))?;
        // The first byte may be a sign, and `parse` refuses any other that is no digit.
        let end = start + 1 + bytes[start + 1..].iter().position(|byte| !byte.is_ascii_digit())?;
        if !is_separator(end) {
            return None;
        }
        let integer = self.text.get(start..end)?.parse().ok()?;
        (self.taken, self.word_length) = (end + 1, 0);
        Some(integer)
    }

    /// Takes the separators and empty cells before the next word, and gives its end if that has arrived.
    fn next_word(&mut self) -> Option<usize> {
        loop {
            let at = self.taken + self.word_length;
            let character = self.text[at..].chars().next()?;
            if !self.ends_word(character, at)? {
                if character == '"' {
                    self.is_in_quotes = self.word_length == 0;
                }
                self.word_length += character.len_utf8();
            } else if self.word_length == 0 || is_empty_quotation(self.unfinished()) {
                (self.taken, self.word_length) = (at + character.len_utf8(), 0);
            } else {
                self.is_in_quotes = false;
                return Some(at);
            }
        }
    }

    /// Gives `None` where that depends on text that has yet to come.
    fn ends_word(&self, character: char, at: usize) -> Option<bool> {
        if character != ',' {
            let is_quoted = self.is_in_quotes && !LINE_ENDS.contains(&character);
            return Some(!is_quoted && InputItem::is_separator(character));
        }
        let separates = at < self.separating_until || !self.text.as_bytes().get(at + 1)?.is_ascii_digit();
        (separates || self.has_semicolon).then_some(separates && !self.is_in_quotes)
    }
}

fn is_empty_quotation(word: &str) -> bool {
    super::unquoted(word).is_some_and(str::is_empty)
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::{Literal, split_input};

    /// Up to thirty fragments, which may run together.
    fn drawn_text(random: &mut Rng, fragments: &[&str]) -> String {
        (0..random.usize(..30)).map(|_| fragments[random.usize(..fragments.len())]).collect()
    }

    /// Pieces of any length, empty ones included.
    fn cut<'t>(random: &mut Rng, mut text: &'t str) -> Vec<&'t str> {
        let longest = random.usize(3..80);
        let mut pieces = Vec::new();
        while !text.is_empty() {
            let (piece, rest) = text.split_at(text.floor_char_boundary(random.usize(..=longest)));
            pieces.push(piece);
            text = rest;
        }
        pieces
    }

    #[test]
    fn input_that_is_cut_anywhere_has_the_words_of_the_whole() {
        let numerals =
            "0 7 42 007 - - + − – 999999999999999999 9223372036854775807 9223372036854775808 0000000000000";
        let others = "tt False x . .0 e \" \" ; / : _ ٣ é \0 \x08 \x0e \x1f \x7f";
        let separators = "      \n\n\n,,\t\r\x0b\x0c\u{85}\u{a0}\u{2009}\u{200b}\u{2060}\u{3000}\u{feff}";
        let mut fragments: Vec<&str> =
            [numerals, numerals, others].map(|list| list.split(' ')).into_iter().flatten().collect();
        fragments.extend(separators.split_inclusive(|_| true).cycle().take(44));

        let mut random = Rng::with_seed(1);
        let mut taken_as_integers = 0;
        for _ in 0..20_000 {
            let text = drawn_text(&mut random, &fragments);
            let (mut words, mut read) = (Words::default(), Vec::new());
            for piece in cut(&mut random, &text) {
                words.push(piece);
                // Words are also left waiting while more arrive.
                while random.u8(..8) > 0 {
                    if let Some(integer) = words.take_integer() {
                        read.push(InputItem::Value(Literal::Integer(integer.to_string())));
                        taken_as_integers += 1;
                    } else {
                        read.extend(words.peek());
                        words.advance();
                    }
                }
            }
            words.end();
            read.extend(std::iter::from_fn(|| words.pop()));
            assert_eq!(read, split_input(&text), "{text:?}");
        }
        assert!(taken_as_integers > 5_000, "{taken_as_integers}");
    }

    #[test]
    fn a_word_waits_only_for_what_could_change_it() {
        let first = |text: &str| {
            let mut words = Words::default();
            words.push(text);
            words.peek()
        };
        for ready in ["3 ", "3;", "3, ", "3,5\n", "\"3\" ", &"3,".repeat(SEMICOLON_REACH)] {
            assert_eq!(first(ready), Some(InputItem::of("3")), "{ready}");
        }
        for unfinished in ["3", "3,", "3,5 ", "\"3 "] {
            assert_eq!(first(unfinished), None, "{unfinished}");
        }
    }

    #[test]
    fn a_semicolon_reaches_back_equally_far_wherever_a_long_line_is_cut() {
        let text = format!("{}4;5", "1,2 ".repeat(SEMICOLON_REACH));
        let (mut words, mut read) = (Words::default(), Vec::new());
        for piece in cut(&mut Rng::with_seed(1), &text) {
            words.push(piece);
            read.extend(std::iter::from_fn(|| words.pop()));
        }
        words.end();
        read.extend(words.pop());
        assert_eq!(read, split_input(&text));
        assert!(read[0] == InputItem::of("1") && read.contains(&InputItem::Bad("1,2".into())));
    }

    #[test]
    fn every_integer_of_64_bits_is_taken_without_its_text() {
        let mut words = Words::default();
        words.push("-9223372036854775808, +9223372036854775807\r\n\t-007 9223372036854775808 ");
        let taken = [(); 4].map(|()| words.take_integer());
        assert_eq!(taken, [Some(i64::MIN), Some(i64::MAX), Some(-7), None]);
        assert_eq!(words.peek(), Some(InputItem::of("9223372036854775808")));
    }
}
