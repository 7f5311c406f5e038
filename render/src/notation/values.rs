//! Values, of which long arrays are shortened.

use mentre_outcome::Language::{self, Lw, Nat, While};
use mentre_outcome::Literal;
use mentre_semantics_ref::{Array, Value};

use crate::line::{Line, Token, TokenKind};

/// A shortened array shows this many elements.
const FIRST_ELEMENTS: usize = 8;

/// JSON shortens an array only past this many bytes, about those of the longest integer in a view.
const LONGEST_IN_JSON: u64 = 1 << 18;

/// A value as a page shows it.
pub(crate) fn value(value: &Value, language: Language) -> Line {
    match (value, language) {
        (Value::Skip, Lw | While) => Line::of("∗", []),
        (Value::Array(array), _) => array_line(&within(array, Array::SHOWN_WHOLE)),
        _ => literal(&value.to_string(), language),
    }
}

/// A value as a term in JSON has it.
pub(super) fn in_full(known: &Value, language: Language) -> Line {
    match known {
        Value::Array(array) => Token::new(TokenKind::Sign, within(array, LONGEST_IN_JSON)).into(),
        _ => value(known, language),
    }
}

/// A value as a string of JSON.
pub(crate) fn text(value: &Value) -> String {
    match value {
        Value::Array(array) => within(array, LONGEST_IN_JSON),
        _ => value.to_string(),
    }
}

/// A value as an outcome has it.
pub(crate) fn literal(text: &str, language: Language) -> Line {
    match (text, language) {
        ("true", Nat) => Line::of("tt", []),
        ("false", Nat) => Line::of("ff", []),
        _ if text.starts_with('[') => value(&Value::from(&Literal::Array(text.to_owned())), language),
        _ if text.starts_with(char::is_alphabetic) => Token::new(TokenKind::Keyword, text.to_owned()).into(),
        _ => Token::new(TokenKind::Number, text.to_owned()).into(),
    }
}

/// `x ↦ v`, or `a[3] ↦ v` for each new element of an array that would fill the line and has changed little.
pub(crate) fn updates(name: &str, new: &Value, old: Option<&Value>, language: Language) -> Vec<[Line; 2]> {
    updates_at(Token::name(name).into(), new, old, language)
}

/// Like [`updates`], for a variable or a location.
pub(super) fn updates_at(name: Line, new: &Value, old: Option<&Value>, language: Language) -> Vec<[Line; 2]> {
    const LONGEST_REPEATED: u64 = 32;
    const MOST_ELEMENTS: usize = 4;
    let elements = match (new, old) {
        (Value::Array(new), Some(Value::Array(old))) if new.text_bytes() > LONGEST_REPEATED => {
            new.differences(old, MOST_ELEMENTS).filter(|elements| !elements.is_empty())
        }
        _ => None,
    };
    let Some(elements) = elements else { return vec![[name, value(new, language)]] };
    let update = |(index, element): (u64, Value)| {
        [Line::of("_[_]", [name.clone(), literal(&index.to_string(), language)]), value(&element, language)]
    };
    elements.into_iter().map(update).collect()
}

pub(super) fn is_shortened(value: &Value) -> bool {
    matches!(value, Value::Array(array) if array.text_bytes() > Array::SHOWN_WHOLE)
}

fn within(array: &Array, bytes: u64) -> String {
    if array.text_bytes() <= bytes { array.to_string() } else { array.shortened(FIRST_ELEMENTS) }
}

/// Takes an array's text apart, so that a line can break after any comma.
fn array_line(mut text: &str) -> Line {
    let mut line = Line::default();
    while let Some(first) = text.chars().next() {
        let word = text.find(|it: char| !it.is_ascii_alphanumeric() && it != '-').unwrap_or(text.len());
        let token;
        (token, text) = text.split_at(word.max(first.len_utf8()));
        let kind = match token {
            " " => TokenKind::Space,
            "true" | "false" => TokenKind::Keyword,
            _ if word == 0 => TokenKind::Sign,
            _ if first.is_alphabetic() => TokenKind::Name,
            _ => TokenKind::Number,
        };
        line.0.push(Token::new(kind, token.to_owned()));
    }
    line
}
