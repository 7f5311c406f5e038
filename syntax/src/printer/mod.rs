//! A tree as text that reads back as the same tree.

#![deny(clippy::wildcard_enum_match_arm)]

mod bodies;
mod expressions;
mod lw;
mod statements;
mod style;

use mentre_outcome::Language;
pub use style::{Bodies, Separators, Style};

use crate::tree::Program;

/// Lines are indented no further than this, which keeps the size of the text linear.
const DEEPEST_INDENT: usize = 40;

/// The text ends with a line end, unless the style asks for one line.
pub fn print(program: &Program, style: &Style) -> String {
    let mut printer = Printer {
        language: program.language,
        style,
        text: String::new(),
        depth: 0,
        is_inline: style.one_line,
    };
    match program.language {
        Language::Lw => printer.items(program.body),
        Language::While => printer.outermost(program.body),
        Language::Nat | Language::L1 | Language::Small => printer.sequence(program.body),
    }
    if !style.one_line {
        printer.text.push('\n');
    }
    printer.text
}

struct Printer<'s> {
    language: Language,
    style: &'s Style,
    text: String,
    depth: usize,
    /// This is set inside an expression, where a space stands for a line end.
    is_inline: bool,
}

impl Printer<'_> {
    fn write(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// Writes a keyword or sign that all languages spell alike.
    fn word(&mut self, plain: &str) {
        self.spelled(plain, plain);
    }

    /// Writes what the style has for `key`, or else the language's own `plain`.
    fn spelled(&mut self, key: &str, plain: &str) {
        let respelled = self.style.spellings.iter().rfind(|(known, _)| known == key);
        self.keyword(respelled.map_or(plain, |(_, spelling)| spelling));
    }

    fn is_spelled(&self, key: &str, spelling: &str) -> bool {
        let respelled = self.style.spellings.iter().rfind(|(known, _)| known == key);
        respelled.is_some_and(|(_, respelled)| respelled.eq_ignore_ascii_case(spelling))
    }

    fn keyword(&mut self, word: &str) {
        let start = self.text.len();
        self.write(word);
        if self.style.upper_case {
            self.text[start..].make_ascii_uppercase();
        }
    }

    /// Writes a space unless there is one, as there is after a word that the style leaves out.
    fn space(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with([' ', '\n']) {
            self.text.push(' ');
        }
    }

    fn spaced(&mut self, key: &str, plain: &str) {
        self.space();
        self.spelled(key, plain);
        self.space();
    }

    fn new_line(&mut self) {
        if self.is_inline {
            return self.space();
        }
        self.text.truncate(self.text.trim_end_matches(' ').len());
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n("  ", self.depth.min(DEEPEST_INDENT)));
    }

    /// Writes `inside` one level deeper, from a new line.
    fn indented(&mut self, inside: impl FnOnce(&mut Self)) {
        self.depth += 1;
        self.new_line();
        crate::with_stack_room(|| inside(self));
        self.depth -= 1;
    }

    fn in_parentheses(&mut self, is_needed: bool, inside: impl FnOnce(&mut Self)) {
        self.write(if is_needed { "(" } else { "" });
        crate::with_stack_room(|| inside(self));
        self.write(if is_needed { ")" } else { "" });
    }

    fn with_commas<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T)) {
        for (index, item) in items.iter().enumerate() {
            self.write(if index > 0 { ", " } else { "" });
            write(self, item);
        }
    }
}
