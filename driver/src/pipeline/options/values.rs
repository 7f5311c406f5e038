//! How the values of options are written.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use mentre_outcome::Literal;

/// Parses one of a fixed list of words, which the help and the completions then offer.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    word: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&value| word(value))).map(move |given| {
        *all.iter().find(|&&value| word(value) == given).expect("clap admits only the listed words")
    })
}

pub(super) fn binding(text: &str) -> Result<(String, Literal), String> {
    let (name, value) = text.split_once('=').ok_or("expected a name, `=` and a value, as in x=3")?;
    Ok((name.trim().to_owned(), literal(value.trim())?))
}

pub fn literal(word: &str) -> Result<Literal, String> {
    Literal::parse(word).ok_or_else(|| format!("`{word}` is neither an integer nor a truth value"))
}

/// A number such as `1000000`, `1_000_000` or `1e6`.
pub fn count(text: &str) -> Result<u64, String> {
    let text = text.replace('_', "");
    let (digits, zeros) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let number = || digits.parse::<u64>().ok()?.checked_mul(10u64.checked_pow(zeros.parse().ok()?)?);
    number().ok_or_else(|| format!("expected a whole number from 0 to {}, as in 5000 or 1e9", u64::MAX))
}

pub fn positive_count(text: &str) -> Result<u64, String> {
    match count(text)? {
        0 => Err("expected at least 1".into()),
        number => Ok(number),
    }
}

pub(super) fn bytes(text: &str) -> Result<u64, String> {
    parse_size::Config::new()
        .with_binary()
        .parse_size(text)
        .map_err(|_| "expected a size, as in 512M or 4G".into())
}
