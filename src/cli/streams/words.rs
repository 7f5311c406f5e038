//! Cuts text into words of input as it arrives in pieces. A word is looked at only when a run asks for it.

use std::mem;

use mentre_outcome::InputItem;

#[derive(Default)]
pub struct Words {
    /// Whole words, each with a separator after it.
    whole: String,
    /// How many of its bytes have been taken.
    taken: usize,
    /// The start of a word whose end has not arrived.
    pub unfinished: String,
}

impl Words {
    /// Gives whether the piece has a separator, and so has ended the word that was unfinished.
    pub fn push(&mut self, piece: &str) -> bool {
        let ended = piece.trim_end_matches(|character| !InputItem::is_separator(character));
        self.unfinished.push_str(ended);
        if !ended.is_empty() {
            if self.is_empty() {
                // A numeral may be as long as memory allows, so it is moved and not copied.
                (self.whole, self.taken) = (mem::take(&mut self.unfinished), 0);
            } else {
                self.whole.push_str(&mem::take(&mut self.unfinished));
            }
        }
        self.unfinished.push_str(&piece[ended.len()..]);
        !ended.is_empty()
    }

    /// Ends the unfinished word.
    pub fn end(&mut self) {
        self.push(" ");
    }

    /// Whether no whole word is left. This takes the separators before the next one.
    pub fn is_empty(&mut self) -> bool {
        let rest = self.whole[self.taken..].trim_start_matches(InputItem::is_separator);
        self.taken = self.whole.len() - rest.len();
        rest.is_empty()
    }

    pub fn peek(&mut self) -> Option<InputItem> {
        self.next_text().map(InputItem::of)
    }

    pub fn advance(&mut self) {
        self.taken += self.next_text().map_or(0, str::len);
    }

    pub fn pop(&mut self) -> Option<InputItem> {
        let text = self.next_text()?;
        let (item, length) = (InputItem::of(text), text.len());
        self.taken += length;
        Some(item)
    }

    /// Takes the next word if it is an integer of 64 bits, and it and the separators around it are ASCII.
    #[inline]
    pub fn take_integer(&mut self) -> Option<i64> {
        let is_separator = |byte: &u8| matches!(byte, b'\t'..=b'\r' | b' ' | b',');
        let bytes = self.whole.as_bytes();
        let start = self.taken + bytes[self.taken..].iter().position(|byte| !is_separator(byte))?;
        // The first byte may be a sign, and `parse` refuses any other that is no digit.
        let end = start + 1 + bytes[start + 1..].iter().position(|byte| !byte.is_ascii_digit())?;
        if !is_separator(&bytes[end]) {
            return None;
        }
        let integer = self.whole.get(start..end)?.parse().ok()?;
        self.taken = end + 1;
        Some(integer)
    }

    fn next_text(&mut self) -> Option<&str> {
        if self.is_empty() { None } else { self.whole[self.taken..].split(InputItem::is_separator).next() }
    }
}

#[cfg(test)]
pub(super) mod tests {
    use fastrand::Rng;
    use mentre_outcome::{Literal, split_input};

    use super::*;

    /// Up to thirty fragments, which may run together.
    pub fn drawn_text(random: &mut Rng, fragments: &[&str]) -> String {
        (0..random.usize(..30)).map(|_| fragments[random.usize(..fragments.len())]).collect()
    }

    /// Pieces of any length, empty ones included.
    pub fn cut<'t>(random: &mut Rng, mut text: &'t str) -> Vec<&'t str> {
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
        let others = "tt False x . / : _ ٣ é \0 \x08 \x0e \x1f \x7f";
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
    fn every_integer_of_64_bits_is_taken_without_its_text() {
        let mut words = Words::default();
        words.push("-9223372036854775808, +9223372036854775807\r\n\t-007 9223372036854775808 ");
        let taken = [(); 4].map(|()| words.take_integer());
        assert_eq!(taken, [Some(i64::MIN), Some(i64::MAX), Some(-7), None]);
        assert_eq!(words.peek(), Some(InputItem::of("9223372036854775808")));
    }
}
