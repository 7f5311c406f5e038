//! A run's input, as people type it and as spreadsheets save it.

mod words;

use std::iter;

pub use words::Words;

use crate::Literal;
use crate::literal::parse_truth;
use crate::numeral::{parse_integer, parse_whole_decimal};

/// What comes next in the input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum InputItem {
    Value(Literal),
    /// Neither an integer nor a truth value.
    Bad(String),
    End,
}

impl InputItem {
    /// Reads one word. A comma in it is a decimal one.
    pub fn of(word: &str) -> Self {
        let cell = unquoted(word).unwrap_or(word);
        let integer = parse_integer(cell).or_else(|| parse_whole_decimal(cell));
        let value = integer.map(Literal::Integer).or_else(|| parse_truth(cell).map(Literal::Truth));
        value.map_or_else(|| Self::Bad(word.to_owned()), Self::Value)
    }

    /// Whether the character separates words outside quotes. A decimal comma is the exception.
    pub fn is_separator(character: char) -> bool {
        character.is_whitespace()
            || matches!(character, ',' | ';' | '\u{200b}'..='\u{200d}' | '\u{2060}' | '\u{feff}')
    }

    /// Gives a word that means the same between spaces.
    pub fn into_word(self) -> String {
        match self {
            Self::Value(value) => value.to_string(),
            Self::Bad(word) if word.contains(',') && !word.starts_with('"') => format!("\"{word}\""),
            Self::Bad(word) => word,
            Self::End => String::new(),
        }
    }
}

pub fn split_input(input: &str) -> Vec<InputItem> {
    let mut words = Words::default();
    words.push(input);
    words.end();
    iter::from_fn(|| words.pop()).collect()
}

fn unquoted(word: &str) -> Option<&str> {
    Some(word.strip_prefix('"')?.strip_suffix('"')?.trim())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A bad word is shown in angle brackets.
    fn read(input: &str) -> String {
        let shown = |item| match item {
            InputItem::Bad(word) => format!("<{word}>"),
            item => item.into_word(),
        };
        split_input(input).into_iter().map(shown).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn whole_numbers_may_be_written_as_a_spreadsheet_does() {
        assert_eq!(
            read("5.0 1.25E+03 -37.00 1200e-2 -0.0 0e-9 1_000 1e6 TRUE"),
            "5 1250 -37 12 0 0 1000 1000000 true"
        );
        assert_eq!(
            read("1.5 1.25E+01 1e-1 5. .0 1.0.0 [1]"),
            "<1.5> <1.25E+01> <1e-1> <5.> <.0> <1.0.0> <[1]>"
        );
        assert_eq!(read("2.5e1000000000 1e-99999999999999999999"), "25e999999999 <1e-99999999999999999999>");
    }

    #[test]
    fn a_quoted_cell_is_one_word() {
        assert_eq!(read(r#""5"," -6 ","",7,," ""#), "5 -6 7");
        assert_eq!(read(r#""1,000","2 3","4"5"#), r#"<"1,000"> <"2 3"> <"4"5>"#);
        assert_eq!(read("\"1 2\n3"), "<\"1 2> 3");
    }

    #[test]
    fn beside_semicolons_a_comma_is_a_decimal_one() {
        assert_eq!(read("3,5;4"), "<3,5> 4");
        assert_eq!(read("3,5 ; 4\r\n6,5"), "<3,5> 4 <6,5>");
        assert_eq!(read(r#"5,0;1,25E+03;;"7,00""#), "5 1250 7");
        assert_eq!(read("1,2\n3, 4; 5"), "1 2 3 4 5");
    }

    #[test]
    fn a_bad_word_stays_bad_between_spaces() {
        let words: Vec<_> = split_input("1;3,5;4").into_iter().map(InputItem::into_word).collect();
        assert_eq!(read(&words.join(" ")), r#"1 <"3,5"> 4"#);
    }
}
