//! The one form of an integer's text.
//!
//! It is decimal digits without leading zeros, after a `-` if the integer is negative. An integer that was written
//! with a large exponent keeps it, as in `25e1000`, so that a limit can refuse it before it takes any memory.

use std::borrow::Cow;

/// An exponent up to this one is written out as zeros.
const MOST_ZEROS_WRITTEN_OUT: u64 = 64;

/// Gives the form of `digits` times ten to the `exponent`. `digits` are decimal, and may start with zeros.
pub fn numeral(is_negative: bool, digits: &str, exponent: u64) -> String {
    let sign = if is_negative { "-" } else { "" };
    match digits.trim_start_matches('0') {
        "" => "0".to_owned(),
        digits if exponent > MOST_ZEROS_WRITTEN_OUT => format!("{sign}{digits}e{exponent}"),
        digits => format!("{sign}{digits}{}", "0".repeat(exponent as usize)),
    }
}

/// Splits an integer's text into its digits, with their sign, and the number of zeros that follow them.
pub fn split_numeral(numeral: &str) -> (&str, u64) {
    match numeral.split_once('e') {
        Some((digits, exponent)) => (digits, exponent.parse().unwrap_or(u64::MAX)),
        None => (numeral, 0),
    }
}

/// Reads an integer such as `-5`, `1_000_000` or `1e6`.
pub(crate) fn parse_integer(word: &str) -> Option<String> {
    let (is_negative, magnitude) = split_sign(word);
    let (digits, exponent) = split_exponent(magnitude)?;
    Some(numeral(is_negative, &plain_digits(digits)?, exponent.try_into().ok()?))
}

/// Reads a whole number as a spreadsheet may write it, such as `5.0`, `5,0` or `1.25E+03`.
pub(crate) fn parse_whole_decimal(word: &str) -> Option<String> {
    let (is_negative, magnitude) = split_sign(word);
    let (decimal, exponent) = split_exponent(magnitude)?;
    let (whole, fraction) = decimal.split_once(['.', ',']).unwrap_or((decimal, "0"));
    let fraction = plain_digits(fraction)?;
    let digits = plain_digits(whole)?.into_owned() + &fraction;
    let significant = digits.trim_end_matches('0');
    let zeros = exponent + (digits.len() - significant.len()) as i128 - fraction.len() as i128;
    let zeros = if significant.is_empty() { 0 } else { zeros.min(u64::MAX.into()).try_into().ok()? };
    Some(numeral(is_negative, significant, zeros))
}

fn split_sign(word: &str) -> (bool, &str) {
    match word.strip_prefix(['-', '−', '–']) {
        Some(magnitude) => (true, magnitude),
        None => (false, word.strip_prefix('+').unwrap_or(word)),
    }
}

/// An exponent stops at `u64::MAX`, which is past every limit already.
fn split_exponent(magnitude: &str) -> Option<(&str, i128)> {
    let Some((digits, exponent)) = magnitude.split_once(['e', 'E']) else { return Some((magnitude, 0)) };
    let (is_negative, exponent) = split_sign(exponent);
    let exponent = i128::from(plain_digits(exponent)?.parse().unwrap_or(u64::MAX));
    Some((digits, if is_negative { -exponent } else { exponent }))
}

/// Takes out each `_` that stands between two digits.
fn plain_digits(text: &str) -> Option<Cow<'_, str>> {
    let is_digits = |group: &str| !group.is_empty() && group.bytes().all(|byte| byte.is_ascii_digit());
    if is_digits(text) {
        return Some(text.into());
    }
    text.split('_').all(is_digits).then(|| text.replace('_', "").into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_large_exponent_is_kept() {
        assert_eq!(numeral(true, "025", 3), "-25000");
        assert_eq!(numeral(true, "00", 1000), "0");
        assert_eq!(numeral(false, "25", 1000), "25e1000");
        assert_eq!(split_numeral("-25e1000"), ("-25", 1000));
        assert_eq!(split_numeral("25"), ("25", 0));
    }
}
