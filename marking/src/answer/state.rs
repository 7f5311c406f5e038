//! A state as it is written: `[x ↦ 3]`, `{l -> 0}`, `[(X, 6)]`, `∅` or a name, and any updates after it.

use mentre_outcome::Literal;
use mentre_syntax::Diagnostic;

use super::cursor::Cursor;
use crate::error_at;

/// The text of a PDF has `7→` for TeX's ↦.
const MAPS_TO: &[&str] =
    &["↦", "→", "|->", "|→", "|-->", "-->", "->", "7→", "7-→", "←", "<-", ":=", "=>", "=", ":"];

#[derive(Clone, Debug)]
pub(crate) struct WrittenState {
    pub at: usize,
    /// The named state that the bindings update.
    pub base: Option<String>,
    pub bindings: Vec<Binding>,
}

#[derive(Clone, Debug)]
pub(crate) struct Binding {
    pub at: usize,
    pub variable: String,
    /// An update may be of one element.
    pub indices: Vec<usize>,
    pub value: WrittenValue,
}

#[derive(Clone, Debug)]
pub(crate) enum WrittenValue {
    Whole(Literal),
    /// An array as a trace shortens it, without its spaces.
    Shortened(String),
}

impl Cursor<'_> {
    /// Only between the brackets of a configuration may an update start a line, since elsewhere that is a new state.
    pub(super) fn state(&mut self, is_enclosed: bool) -> Result<WrittenState, Diagnostic> {
        let mut state = WrittenState { at: self.at, base: None, bindings: Vec::new() };
        if matches!(self.peek(), Some('[' | '{')) {
            state.bindings = self.bindings()?;
        } else if !self.eat_any(&["∅", "Ø"]) {
            let name = self.name().ok_or_else(|| self.expected("a state such as `[x ↦ 3]`"))?;
            state.base = Some(name + self.take_while(|it| super::cursor::superscript_digit(it).is_some()));
        }
        loop {
            let mut next = match self.after_break_in_word() {
                _ if is_enclosed => self.after_white(),
                Some(next) => next,
                None => self.after_spaces(),
            };
            // Sewell writes an update as `s + {l ↦ 1}`.
            if next.eat("+") {
                next.skip_white();
            }
            if !next.is_at_binding() {
                return Ok(state);
            }
            state.bindings.extend(next.bindings()?);
            *self = next;
        }
    }

    /// Tells an update from rules in brackets.
    fn is_at_binding(mut self) -> bool {
        if !self.eat_any(&["[", "{"]) {
            return false;
        }
        self.skip_white();
        self.variable().is_some() && {
            self.skip_white();
            self.eat("[") || self.eat_any(MAPS_TO)
        }
    }

    fn bindings(&mut self) -> Result<Vec<Binding>, Diagnostic> {
        let closer =
            if self.eat("[") { "]" } else { self.eat("{").then_some("}").expect("a bracket is here") };
        let (mut bindings, mut bound) = (Vec::new(), std::collections::HashSet::new());
        loop {
            self.skip_white();
            if self.eat(closer) {
                return Ok(bindings);
            }
            let binding = self.binding()?;
            if !bound.insert((binding.variable.clone(), binding.indices.clone())) {
                return Err(error_at(
                    binding.at,
                    format!("the state gives `{}` a value twice", binding.variable),
                ));
            }
            bindings.push(binding);
            self.skip_white();
            if !self.eat_any(&[",", ";"]) && !self.rest().starts_with(closer) {
                return Err(self.expected(&format!("`,` or `{closer}` after the value")));
            }
        }
    }

    fn binding(&mut self) -> Result<Binding, Diagnostic> {
        let is_pair = self.eat("(");
        self.skip_white();
        let at = self.at;
        let variable =
            self.variable().ok_or_else(|| self.expected("a variable and its value, as in `x ↦ 3`"))?;
        let mut indices = Vec::new();
        self.skip_white();
        while self.eat("[") {
            let index = self.attempt(|it| it.numeral()?.parse().ok().filter(|_| it.eat("]")));
            indices.push(index.ok_or_else(|| self.expected("an index and `]`"))?);
            self.skip_white();
        }
        self.sign(if is_pair { &[","] } else { MAPS_TO })?;
        self.skip_white();
        let value = self.value()?;
        if is_pair {
            self.skip_white();
            self.sign(&[")"])?;
        }
        Ok(Binding { at, variable, indices, value })
    }

    fn sign(&mut self, spellings: &[&str]) -> Result<(), Diagnostic> {
        if self.eat_any(spellings) { Ok(()) } else { Err(self.expected(&format!("`{}`", spellings[0]))) }
    }

    fn value(&mut self) -> Result<WrittenValue, Diagnostic> {
        let start = *self;
        let no_value = || start.expected("a value such as `3`");
        let text =
            if self.peek() == Some('[') { self.array() } else { self.scalar() }.ok_or_else(no_value)?;
        if text.contains('…') {
            return Ok(WrittenValue::Shortened(text));
        }
        let literal = Literal::parse(&text).ok_or_else(no_value)?;
        // Values are compared by their text, in which only a small exponent is written out.
        let shown = literal.to_string();
        if shown.as_bytes().windows(2).any(|pair| pair[0].is_ascii_digit() && pair[1] == b'e') {
            return Err(error_at(start.at, "a value with so large an exponent has to be written out"));
        }
        Ok(WrittenValue::Whole(literal))
    }

    fn scalar(&mut self) -> Option<String> {
        let sign = if self.eat("-") { "-" } else { "" };
        self.eat("+");
        self.skip_white();
        Some(format!("{sign}{}", self.numeral().or_else(|| self.name())?))
    }

    /// Gives the text up to the matching bracket. Two words keep a space between them.
    fn array(&mut self) -> Option<String> {
        let (mut text, mut depth) = (String::new(), 0_usize);
        loop {
            self.skip_white();
            if self.ellipsis() {
                text.push('…');
            } else if let Some(word) = self.numeral().or_else(|| self.name()) {
                text.extend(text.ends_with(char::is_alphanumeric).then_some(' '));
                text += &word;
            } else {
                let sign = self.peek().filter(|&sign| "[],-()".contains(sign))?;
                self.at += 1;
                text.push(sign);
                depth = depth + usize::from(sign == '[') - usize::from(sign == ']');
                if depth == 0 {
                    return Some(text);
                }
            }
        }
    }
}
