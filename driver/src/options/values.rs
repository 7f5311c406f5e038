//! How the values of options are written.

use mentre_outcome::{Brief, Literal};

/// One of a fixed list of words.
pub(super) fn one_of<T: Copy>(text: &str, all: &[T], word: fn(T) -> &'static str) -> Result<T, String> {
    let found = all.iter().copied().find(|&value| word(value) == text);
    found.ok_or_else(|| format!("expected one of {}", words(all, word).join(", ")))
}

pub(super) fn words<T: Copy>(all: &[T], word: fn(T) -> &'static str) -> Vec<&'static str> {
    all.iter().map(|&value| word(value)).collect()
}

pub(super) fn truth(text: &str) -> Result<bool, String> {
    text.parse().map_err(|_| "expected true or false".into())
}

/// Splits a list at the commas that are outside square brackets.
pub(crate) fn items(list: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0_usize;
    let ends_item = move |character| {
        match character {
            '[' => depth += 1,
            ']' => depth = depth.saturating_sub(1),
            _ => {}
        }
        character == ',' && depth == 0
    };
    list.split(ends_item)
}

/// A name with its value, as in `x=3`.
pub(super) fn assignment(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("expected a name, `=` and a value, as in x=3")?;
    literal(value.trim())?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

pub(crate) fn literal(word: &str) -> Result<Literal, String> {
    Literal::parse(word).ok_or_else(|| match word.starts_with('[') {
        true => format!("`{}` is not an array, which is written as in [1, [2, 3], true]", Brief(word)),
        false => format!("`{}` is not an integer, a truth value or an array", Brief(word)),
    })
}

/// A number such as `1000000`, `1_000_000` or `1e6`.
pub fn count(text: &str) -> Result<u64, String> {
    let text = text.replace('_', "");
    let (digits, zeros) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let number = || digits.parse::<u64>().ok()?.checked_mul(10u64.checked_pow(zeros.parse().ok()?)?);
    number().ok_or_else(|| format!("expected a whole number from 0 to {}, as in 5000 or 1e9", u64::MAX))
}

pub(super) fn bytes(text: &str) -> Result<u64, String> {
    parse_size::Config::new()
        .with_binary()
        .parse_size(text)
        .map_err(|_| "expected a size, as in 512M or 4G".into())
}
