//! The sizes and the texts of unbounded integers.

use std::fmt::Write;

use dashu_int::ops::BitTest;
use dashu_int::{IBig, Sign};
use mentre_outcome::brief_integer;

/// The length of the magnitude, which is what the limit on bits bounds.
pub fn bits(integer: &IBig) -> u64 {
    let words = integer.as_sign_words().1;
    words.last().map_or(0, |top| (size_of_val(&words[1..]) * 8 + top.bit_len()) as u64)
}

pub fn bits_of_word(word: i64) -> u64 {
    (i64::BITS - word.unsigned_abs().leading_zeros()).into()
}

/// A lower bound by which a numeral can be refused before it is converted. It must have no leading zeros.
pub fn fewest_bits_of_numeral(numeral: &str) -> u64 {
    // A numeral of n digits is at least 10^(n − 1), and the factor is just below the binary logarithm of 10.
    let digits = numeral.trim_start_matches('-').len() as u128;
    (digits.saturating_sub(1) * 3_321_928_094 / 1_000_000_000) as u64
}

/// An upper bound on the length of the decimal text, with its sign.
pub(crate) fn most_characters(bits: u64) -> u64 {
    (u128::from(bits) * 30_103 / 100_000) as u64 + 2
}

/// Appends the decimal text, and reserves no more room for it than [`most_characters`].
pub(crate) fn write_decimal(text: &mut String, integer: &IBig) {
    text.reserve(most_characters(bits(integer)) as usize);
    _ = write!(text, "{integer}");
}

/// The text of an integer in a message. A huge one is not converted.
pub(crate) fn brief(integer: &IBig) -> String {
    let (sign, words) = integer.as_sign_words();
    brief_integer(sign == Sign::Negative, bits(integer), words.iter().rev().copied())
        .unwrap_or_else(|| integer.to_string())
}

#[test]
fn the_bounds_on_a_numeral_are_tight() {
    for exponent in 0..400 {
        let least = IBig::from(10).pow(exponent);
        for integer in [-&least, &least * 10 - 1, least] {
            let (text, bits) = (integer.to_string(), bits(&integer));
            assert!((1..=5).contains(&(bits - fewest_bits_of_numeral(&text))), "{text}");
            assert!(most_characters(bits) - text.len() as u64 <= 2, "{text}");
        }
    }
}
