//! What stands beside a step: its rules, and what it prints.

use mentre_syntax::Diagnostic;

use super::cursor::{Cursor, is_among};
use crate::error_at;
use crate::rule_names::{NamedRule, RuleNames};

/// These words may stand among the rules, and claim nothing.
const FILLERS: &[&str] = &[
    "is",
    "by",
    "using",
    "via",
    "with",
    "rule",
    "rules",
    "axiom",
    "and",
    "then",
    "the",
    "where",
    "per",
    "regola",
    "stuck",
    "final",
    "state",
    "configuration",
    "done",
    "qed",
    "sos",
];

/// What follows these is a remark, such as the value of a condition.
const REASONS: &[&str] = &["since", "because"];

const PUNCTUATION: &[&str] =
    &["[", "]", "(", ")", "{", "}", ",", ";", ":", ".", "+", "/", "&", "_", "-", "⇏", "↛"];

#[derive(Clone, Debug, Default)]
pub(crate) struct Note {
    pub rules: Vec<NamedRule>,
    /// The text after `prints`.
    pub printed: Option<String>,
    pub says_stuck: bool,
    /// It stands apart from its step, and may be about another.
    pub is_adrift: bool,
}

impl Note {
    pub fn absorb(&mut self, other: Self) {
        self.rules.extend(other.rules);
        self.printed = self.printed.take().or(other.printed);
        self.is_adrift |= other.is_adrift;
    }

    pub fn claims_anything(&self) -> bool {
        !self.rules.is_empty() || self.printed.is_some()
    }
}

impl<'t> Cursor<'t> {
    /// Reads as far as there are rules, up to the end of the line.
    pub(super) fn note(&mut self, names: &RuleNames) -> Note {
        let (mut note, column) = (Note::default(), self.after_spaces().column());
        loop {
            self.skip_spaces();
            let mut next = *self;
            if self.is_at_arrow() || next.ellipsis() || self.is_at_word_of_definition() || self.is_at_state()
            {
                return note;
            } else if next.eat_any(&["#", "--"]) {
                self.take_while(|it| it != '\n');
            } else if next.eat_any(PUNCTUATION) || next.repetition() {
                *self = next;
            } else {
                match next.rule_word() {
                    "prints" => note.printed = Some(next.printed(column)),
                    word if is_among(REASONS, word) => _ = next.text_before_step(),
                    word if let Some(rule) = names.find(word) => note.rules.push(rule),
                    word if is_among(FILLERS, word) => note.says_stuck |= word.eq_ignore_ascii_case("stuck"),
                    // A step's number may stand after it too.
                    word if !word.is_empty()
                        && word.bytes().all(|it| it.is_ascii_digit())
                        && note.rules.is_empty() => {}
                    _ => return note,
                }
                *self = next;
            }
        }
    }

    /// Whether at least half of the words on the rest of this line are rules.
    pub(super) fn is_line_of_rules(self, names: &RuleNames) -> bool {
        let line = self.rest_of_line();
        let mut before_output = Cursor::new(line.split("prints").next().unwrap_or(line));
        let (mut rules, mut others) = (0, 0);
        while !before_output.after_spaces().is_at_line_end() && !before_output.is_at_word_of_definition() {
            before_output.skip_spaces();
            match before_output.rule_word() {
                word if is_among(REASONS, word) => return rules >= others,
                "" => before_output.at += before_output.peek().map_or(0, char::len_utf8),
                word if names.find(word).is_some() => rules += 1,
                word => others += usize::from(!is_among(FILLERS, word)),
            }
        }
        rules >= others.max(1) || others == 0 && line.contains("prints")
    }

    pub(super) fn not_a_rule(mut self) -> Diagnostic {
        let start = self;
        match self.rule_word() {
            "" => start.expected("a rule or an arrow"),
            word => {
                error_at(start.at, format!("`{}` is not the name of a rule", mentre_outcome::Brief(word)))
                    .with_help("`mentre rules` lists the rules; a remark goes after `//`")
            }
        }
    }

    pub(super) fn is_at_state(mut self) -> bool {
        matches!(self.peek(), Some('[' | '{')) && self.state(false).is_ok()
    }

    /// A trace says `as at 3` of a configuration that came before.
    fn repetition(&mut self) -> bool {
        self.attempt(|it| {
            ["as", "at"].into_iter().try_for_each(|word| it.eat(word).then(|| it.skip_white()))?;
            it.numeral()
        })
        .is_some()
    }

    /// A rule's name may have signs in it, as `op+` and `if-tt` do.
    fn rule_word(&mut self) -> &'t str {
        let start = *self;
        if !self.peek().is_some_and(char::is_alphanumeric) {
            return "";
        }
        loop {
            self.take_while(|it| it.is_alphanumeric() || matches!(it, '_' | '^'));
            let word = &start.rest()[..self.at - start.at];
            let mut next = if word == "op" { self.after_spaces() } else { *self };
            if word == "op" && next.eat_any(&["+", "*", "≥", ">="]) {
                *self = next;
            } else if word.ends_with(['_', '^']) && self.eat("{") {
                self.take_while(char::is_alphanumeric);
                self.eat("}");
            } else if self.is_at_arrow() || !self.eat("-") {
                return word;
            }
        }
    }

    /// Takes the rest of the line, unless another step starts on it.
    fn text_before_step(&mut self) -> &'t str {
        let start = *self;
        let is_at_step =
            |mut it: Self| it.arrow().is_some() && matches!(it.after_spaces().peek(), Some('⟨' | '<' | '['));
        while let Some(character) = self.peek().filter(|&it| it != '\n' && !is_at_step(*self)) {
            self.at += character.len_utf8();
        }
        &start.rest()[..self.at - start.at]
    }

    /// A trace breaks a long output into lines that start in the column of the rules.
    fn printed(&mut self, column: usize) -> String {
        let mut text = String::new();
        loop {
            text += self.text_before_step();
            let mut next = *self;
            if !next.eat("\n") || column == 0 || next.take_while(|it| it == ' ').len() < column {
                return text;
            }
            if next.is_at_line_end() || next.starts_row() || next.is_at_word_of_definition() {
                return text;
            }
            *self = next;
        }
    }
}
