//! A place in an answer, and the words and signs that every part of it has.

use mentre_syntax::{Diagnostic, canonical_name};
use unicode_normalization::char::is_combining_mark;

use super::Count;
use crate::error_at;

/// The longer of two that start alike comes first.
const STEP_ARROWS: &[&str] = &["⇒", "→", "=⇒", "-→", "==>", "=>", "-->", "->"];

/// A trace breaks a word only if it is longer than a line, and no line is shorter than this.
const SHORTEST_BROKEN_WORD: usize = 36;

/// After these a phrase has to go on.
const OPENING_WORDS: &[&str] = &[
    "if", "then", "else", "while", "do", "not", "and", "or", "par", "repeat", "until", "assert", "for", "to",
    "print", "write", "output", "read", "return", "div", "mod", "begin",
];
const CLOSING_WORDS: &[&str] = &[
    "skip", "abort", "true", "false", "tt", "ff", "od", "fi", "done", "end", "endif", "endwhile", "break",
    "continue", "halt", "writeln",
];

pub(crate) fn is_among(words: &[&str], word: &str) -> bool {
    words.iter().any(|known| known.eq_ignore_ascii_case(word))
}

pub(crate) fn is_opening_word(word: &str) -> bool {
    is_among(OPENING_WORDS, word)
}

pub(crate) fn is_keyword(word: &str) -> bool {
    is_opening_word(word) || is_among(CLOSING_WORDS, word)
}

pub(super) fn superscript_digit(character: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip('0'..).find(|&(raised, _)| raised == character).map(|(_, digit)| digit)
}

fn continues_name(character: char) -> bool {
    (character.is_alphanumeric() || matches!(character, '_' | '\'') || is_combining_mark(character))
        && superscript_digit(character).is_none()
}

/// It is cheap to copy, so a reading is tried on a copy.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'t> {
    text: &'t str,
    pub at: usize,
}

impl<'t> Cursor<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, at: 0 }
    }

    pub fn rest(self) -> &'t str {
        &self.text[self.at..]
    }

    pub fn rest_of_line(self) -> &'t str {
        self.rest().split('\n').next().unwrap_or_default()
    }

    pub fn peek(self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn is_at_line_end(self) -> bool {
        matches!(self.peek(), None | Some('\n'))
    }

    /// The characters before it on its line, of which only so many are counted as any layout needs.
    pub fn column(self) -> usize {
        const WIDEST: usize = 256;
        self.text[..self.at].chars().rev().take(WIDEST).take_while(|&it| it != '\n').count()
    }

    pub fn is_first_on_line(self) -> bool {
        self.text[..self.at].trim_end_matches(' ').chars().next_back().is_none_or(|before| before == '\n')
    }

    pub fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'t str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|it| !belongs(it)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    pub fn eat(&mut self, sign: &str) -> bool {
        self.eat_any(&[sign])
    }

    pub fn eat_any(&mut self, signs: &[&str]) -> bool {
        let found = signs.iter().find(|sign| self.rest().starts_with(**sign));
        self.at += found.map_or(0, |sign| sign.len());
        found.is_some()
    }

    /// Moves on only if `read` gives something.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut copy = *self;
        read(&mut copy).inspect(|_| *self = copy)
    }

    /// Skips spaces and comments, up to the end of the line.
    pub fn skip_spaces(&mut self) {
        loop {
            self.take_while(|it| it == ' ');
            if self.rest().starts_with("//") {
                self.take_while(|it| it != '\n');
            } else if self.rest().starts_with("/*") {
                self.at += self.rest().find("*/").map_or(self.rest().len(), |end| end + "*/".len());
            } else {
                return;
            }
        }
    }

    /// Skips line ends too.
    pub fn skip_white(&mut self) {
        self.skip_spaces();
        while self.eat("\n") {
            self.skip_spaces();
        }
    }

    pub fn after_spaces(mut self) -> Self {
        self.skip_spaces();
        self
    }

    pub fn after_white(mut self) -> Self {
        self.skip_white();
        self
    }

    /// The start of the next line's text, if the line ends here in the middle of what is too long for one.
    pub fn after_break_in_word(self) -> Option<Self> {
        let mut next = self;
        next.eat("\n").then(|| next.take_while(|it| it == ' '))?;
        let is_solid = |character: &char| !character.is_whitespace();
        let before =
            self.text[..self.at].chars().rev().take(SHORTEST_BROKEN_WORD).take_while(is_solid).count();
        let after = next.rest().chars().take(SHORTEST_BROKEN_WORD).take_while(is_solid).count();
        (before > 0 && before + after >= SHORTEST_BROKEN_WORD && !next.starts_row()).then_some(next)
    }

    /// A name or a keyword, as it is written. `s_{1}` is `s_1`.
    pub fn name(&mut self) -> Option<String> {
        self.peek().filter(|&first| (first.is_alphabetic() || first == '_') && continues_name(first))?;
        let mut name = String::new();
        loop {
            name += self.take_while(continues_name);
            if let Some(index) = self.attempt(|it| it.braced_index().filter(|_| name.ends_with('_'))) {
                name += index;
            } else if !is_keyword(&name) && self.eat("”") {
                // A word processor makes this of two primes.
                name += "''";
            } else if let Some(next) = self.after_break_in_word().filter(|_| !is_keyword(&name))
                && let mut ahead = next
                && let word = ahead.take_while(continues_name)
                && !word.is_empty()
                && !is_keyword(word)
            {
                *self = next;
            } else {
                return Some(name);
            }
        }
    }

    /// A name in the form that a state has it.
    pub fn variable(&mut self) -> Option<String> {
        self.attempt(|it| Some(canonical_name(&it.name()?)?.into_owned()))
    }

    fn braced_index(&mut self) -> Option<&'t str> {
        self.eat("{").then(|| self.take_while(char::is_alphanumeric)).filter(|_| self.eat("}"))
    }

    pub fn numeral(&mut self) -> Option<String> {
        self.peek().filter(char::is_ascii_digit)?;
        let mut numeral = String::new();
        loop {
            numeral += self.take_while(|it| it.is_ascii_digit());
            let mut ahead = *self;
            if ahead.eat_any(&["_", "e", "E"]) && ahead.peek().is_some_and(|it| it.is_ascii_digit()) {
                numeral += &self.rest()[..1];
                *self = ahead;
            } else if let Some(next) = self.after_break_in_word()
                && next.peek().is_some_and(|it| it.is_ascii_digit())
            {
                *self = next;
            } else {
                return Some(numeral);
            }
        }
    }

    /// An arrow, with how many steps it stands for.
    pub fn arrow(&mut self) -> Option<Count> {
        self.eat_any(STEP_ARROWS).then(|| self.attempt(Self::exponent).unwrap_or(Count::Exactly(1)))
    }

    fn exponent(&mut self) -> Option<Count> {
        // After a space, a plain number could as well be that of the step.
        if !self.take_while(|it| it == ' ').is_empty() && self.peek()?.is_ascii_digit() {
            return None;
        }
        let is_raised = self.eat("^");
        let is_braced = is_raised && self.eat_any(&["{", "("]);
        let digits = self.take_while(|it| it.is_ascii_digit() || superscript_digit(it).is_some());
        let count = if !digits.is_empty() {
            let digits: String = digits.chars().map(|it| superscript_digit(it).unwrap_or(it)).collect();
            Count::Exactly(digits.parse().unwrap_or(u64::MAX))
        } else if self.eat_any(&["*", "ᵏ", "ⁿ"]) || is_raised && self.eat_any(&["k", "n"]) {
            Count::AtLeast(0)
        } else {
            self.eat_any(&["+", "⁺"]).then_some(Count::AtLeast(1))?
        };
        (!is_braced || self.eat_any(&["}", ")"])).then_some(count)
    }

    pub fn is_at_arrow(mut self) -> bool {
        self.eat_any(STEP_ARROWS)
    }

    pub fn is_at_configuration(self) -> bool {
        matches!(self.peek(), Some('⟨' | '<'))
    }

    pub fn ellipsis(&mut self) -> bool {
        self.eat_any(&["…", "...", ". . .", "· · ·", "···"])
    }

    /// Skips what may stand at the start of a line before a step: `3`, `3.`, `(3)`, `Step 3:` or a bullet.
    pub fn after_label(mut self) -> Self {
        const LONGEST_LABEL: usize = 24;
        let is_in_label = |it: char| it.is_alphanumeric() || matches!(it, ' ' | '.' | '(' | ')');
        let words: usize = self
            .rest()
            .chars()
            .take(LONGEST_LABEL)
            .take_while(|&it| is_in_label(it))
            .map(char::len_utf8)
            .sum();
        if self.rest()[words..].starts_with(':') && !self.rest()[words..].starts_with(":=") {
            self.at += words + 1;
        } else if !self.eat_any(&["•", "◦", "\u{f0b7}", "- ", "* "]) {
            self.attempt(|it| {
                it.eat_any(&["(", "Step ", "step "]);
                (!it.take_while(|it| it.is_ascii_digit()).is_empty()).then(|| it.eat_any(&[".", ")"]))
            });
        }
        self.after_spaces()
    }

    /// Whether a line that starts here is certainly a step.
    pub fn starts_row(self) -> bool {
        let next = self.after_label();
        self.is_at_arrow() || next.is_at_arrow() || next.peek() == Some('⟨')
    }

    pub fn expected(self, what: &str) -> Diagnostic {
        const LONGEST_QUOTED: usize = 16;
        let word = self.rest().chars().take_while(|it| !it.is_whitespace()).take(LONGEST_QUOTED);
        let found = match word.collect::<String>() {
            _ if self.rest().is_empty() => "the end of the file".to_owned(),
            word if word.is_empty() => "the end of the line".to_owned(),
            word => format!("`{}`", word.replace(char::is_control, "\u{fffd}")),
        };
        let at = if self.rest().is_empty() { self.text.trim_end().len() } else { self.at };
        error_at(at, format!("expected {what}, found {found}"))
    }
}
