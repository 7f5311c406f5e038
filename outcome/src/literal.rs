//! Values as text, the form in which they pass between users and engines.

use std::fmt::{self, Write};

use crate::numeral::parse_integer;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    /// It is in the form that [`crate::numeral`] gives, so [`crate::split_numeral`] reads it.
    Integer(String),
    Truth(bool),
    /// The text as `print` shows it, which [`crate::array_tokens`] reads. Only a start state has one, never the input.
    Array(String),
}

impl Literal {
    /// Reads a value of a start state, such as `-5`, `1_000`, `1e6`, `true` or `[1, [2, 3]]`.
    pub fn parse(text: &str) -> Option<Self> {
        if text.starts_with('[') { parse_array(text).map(Self::Array) } else { Self::parse_scalar(text) }
    }

    fn parse_scalar(word: &str) -> Option<Self> {
        parse_integer(word).map(Self::Integer).or_else(|| parse_truth(word).map(Self::Truth))
    }

    /// Whether it is a negative integer, or holds one at any depth.
    pub fn has_negative(&self) -> bool {
        match self {
            Self::Integer(text) | Self::Array(text) => text.contains('-'),
            Self::Truth(_) => false,
        }
    }

    /// Gives it with 1 for `true` and 0 for `false`, at any depth.
    pub fn with_truths_as_integers(self) -> Self {
        match self {
            Self::Integer(_) => self,
            Self::Truth(truth) => Self::Integer(u8::from(truth).to_string()),
            Self::Array(text) => Self::Array(text.replace("true", "1").replace("false", "0")),
        }
    }
}

pub(crate) fn parse_truth(word: &str) -> Option<bool> {
    let spellings = [("true", true), ("tt", true), ("false", false), ("ff", false)];
    spellings.iter().find(|(known, _)| known.eq_ignore_ascii_case(word)).map(|&(_, truth)| truth)
}

/// Gives the text as `print` shows it. A count of the open brackets stands in for recursion.
fn parse_array(mut rest: &str) -> Option<String> {
    let mut shown = String::with_capacity(rest.len());
    let mut depth = 0_usize;
    loop {
        while let Some(inside) = rest.strip_prefix('[') {
            shown.push('[');
            depth += 1;
            rest = inside.trim_start();
        }
        let (word, after) = rest.split_at(rest.find([',', ']'])?);
        let is_empty_array = word.is_empty() && shown.ends_with('[') && after.starts_with(']');
        if !is_empty_array {
            write!(shown, "{}", Literal::parse_scalar(word.trim_end())?).ok()?;
        }
        rest = after;
        while let Some(outside) = rest.strip_prefix(']') {
            shown.push(']');
            depth -= 1;
            rest = outside.trim_start();
            if depth == 0 {
                return rest.is_empty().then_some(shown);
            }
        }
        rest = rest.strip_prefix(',')?.trim_start();
        shown.push_str(", ");
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(text) | Self::Array(text) => f.write_str(text),
            Self::Truth(truth) => truth.fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_have_one_form() {
        for (word, form) in [
            ("007", "7"),
            ("-0", "0"),
            ("+5", "5"),
            ("−012", "-12"),
            ("1_000_000", "1000000"),
            ("-2E3", "-2000"),
            ("1_0e+999", "10e999"),
            ("0e99999999999999999999", "0"),
        ] {
            assert_eq!(Literal::parse(word), Some(Literal::Integer(form.into())));
        }
    }

    #[test]
    fn other_words_are_refused() {
        for word in ["", "-", "1.5", "5.0", "_1", "1_", "1__0", "1e", "e3", "10e-1", "--1", "yes", "٣"] {
            assert_eq!(Literal::parse(word), None, "{word}");
        }
    }

    #[test]
    fn arrays_have_one_form() {
        for (text, form) in [("[ ]", "[]"), ("[1,[ 02 ,1e2],TT , [[]] ]", "[1, [2, 100], true, [[]]]")] {
            assert_eq!(Literal::parse(text), Some(Literal::Array(form.into())));
        }
        for text in
            ["[", "[1", "[1]]", "[1,]", "[,1]", "[1 2]", "[1][2]", "[[1] 2]", "[1[2]]", "[x]", "[1],2"]
        {
            assert_eq!(Literal::parse(text), None, "{text}");
        }
    }

    #[test]
    fn an_array_may_be_nested_to_any_depth() {
        let text = format!("{}-1{}", "[".repeat(1_000_000), "]".repeat(1_000_000));
        assert!(Literal::parse(&text) == Some(Literal::Array(text)));
    }
}
