//! Values as text, the form in which they pass between users and engines.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    /// It is in the form that [`crate::numeral`] gives, so [`crate::split_numeral`] reads it.
    Integer(String),
    Truth(bool),
    /// The text as `print` shows it, which [`crate::array_tokens`] reads. Only a start state has one, never the input.
    Array(String),
}

impl Literal {
    /// Reads a word of input, or a value of a start state.
    pub fn parse(word: &str) -> Option<Self> {
        let is_one_of = |words: [&str; 2]| words.iter().any(|known| known.eq_ignore_ascii_case(word));
        if is_one_of(["true", "tt"]) {
            return Some(Self::Truth(true));
        }
        if is_one_of(["false", "ff"]) {
            return Some(Self::Truth(false));
        }
        let (sign, digits) = match word.strip_prefix(['-', '−', '–']) {
            Some(digits) => ("-", digits),
            None => ("", word.strip_prefix('+').unwrap_or(word)),
        };
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        Some(Self::Integer(match digits.trim_start_matches('0') {
            "" => "0".to_owned(),
            magnitude => format!("{sign}{magnitude}"),
        }))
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
        for (word, form) in [("007", "7"), ("-0", "0"), ("+5", "5"), ("−012", "-12")] {
            assert_eq!(Literal::parse(word), Some(Literal::Integer(form.into())));
        }
    }

    #[test]
    fn other_words_are_refused() {
        for word in ["", "-", "1.5", "1_000", "--1", "yes", "٣"] {
            assert_eq!(Literal::parse(word), None, "{word}");
        }
    }
}
