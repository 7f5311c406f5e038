//! Numerals, whose exponents are applied only once the limits have admitted the result.

use std::fmt;

use dashu_int::IBig;
use mentre_outcome::{Cause, Integers, Literal, Settings, split_numeral};

use crate::integer::{bits, bits_of_power};
use crate::{footprint, words};

/// The significand times ten to the exponent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Numeral {
    significand: IBig,
    exponent: u64,
}

impl Numeral {
    /// The text is in the form that [`mentre_outcome::numeral`] gives.
    pub fn parse(text: &str) -> Self {
        let (digits, exponent) = split_numeral(text);
        Self { significand: digits.parse().expect("a numeral is decimal"), exponent }
    }

    /// Its value, unless that is clearly longer than so many bits.
    pub fn value_within(&self, most_bits: u64) -> Option<IBig> {
        (self.fewest_bits() <= most_bits).then(|| self.value())
    }

    /// A lower bound on the length of its value.
    pub fn fewest_bits(&self) -> u64 {
        let scale = if self.exponent == 0 { 0 } else { bits_of_power(&10.into(), self.exponent).start() - 1 };
        bits(&self.significand).saturating_add(scale)
    }

    /// The bytes that computing its value takes.
    pub(crate) fn footprint(&self) -> u64 {
        footprint::scaled(bits(&self.significand), self.exponent)
    }

    /// There must be room for its footprint.
    pub(crate) fn value(&self) -> IBig {
        if self.exponent == 0 {
            return self.significand.clone();
        }
        &self.significand * IBig::from(10).pow(self.exponent as usize)
    }
}

impl From<IBig> for Numeral {
    fn from(significand: IBig) -> Self {
        Self { significand, exponent: 0 }
    }
}

impl fmt::Display for Numeral {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.exponent {
            0 => self.significand.fmt(f),
            exponent => write!(f, "{}e{exponent}", self.significand),
        }
    }
}

/// A lower bound by which a numeral can be refused before it is converted. It must have no leading zeros.
pub fn fewest_bits_of_numeral(text: &str) -> u64 {
    // A numeral of n digits is at least 10^(n − 1), and the factor is just below the binary logarithm of 10.
    let (digits, exponent) = split_numeral(text);
    let length = digits.trim_start_matches('-').len() as u128 + u128::from(exponent);
    (length.saturating_sub(1) * 3_321_928_094 / 1_000_000_000).try_into().unwrap_or(u64::MAX)
}

/// The bytes that converting a numeral takes.
pub(crate) fn footprint_of_numeral(text: &str) -> u64 {
    let (digits, exponent) = split_numeral(text);
    let length = digits.len() as u64;
    footprint::from_decimal(length).saturating_add(footprint::scaled(length * 10 / 3 + 1, exponent))
}

/// A numeral's value in the two's complement of so many bits. The whole value is never computed.
pub fn wrap_numeral(text: &str, bits: u32) -> i64 {
    let (digits, exponent) = split_numeral(text);
    let append = |word: i64, digit: u8| word.wrapping_mul(10).wrapping_add((digit - b'0').into());
    let magnitude = digits.trim_start_matches('-').bytes().fold(0, append);
    // From this exponent on, a power of ten is a multiple of 2⁶⁴.
    let scaled = magnitude.wrapping_mul(10_i64.wrapping_pow(exponent.min(64) as u32));
    words::wrap(if digits.starts_with('-') { scaled.wrapping_neg() } else { scaled }, bits)
}

/// Why an item of input is bad, if it is an integer that the dialect does not have.
pub(crate) fn refusal_of_input(literal: &Literal, settings: &Settings) -> Option<Cause> {
    let Literal::Integer(text) = literal else { return None };
    let is_refused = settings.dialect.integers == Integers::Naturals && text.starts_with('-');
    is_refused.then(|| Cause::BadInput { word: text.clone(), wanted: "a natural number" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_exponent_counts_as_its_zeros_do() {
        for digits in
            ["1", "-1", "25", "-99999", "18446744073709551615", "-340282366920938463463374607431768211457"]
        {
            for exponent in 0..200 {
                let (text, whole) =
                    (format!("{digits}e{exponent}"), format!("{digits}{}", "0".repeat(exponent)));
                let (numeral, value) = (Numeral::parse(&text), whole.parse::<IBig>().unwrap());
                assert_eq!(numeral.value(), value, "{text}");
                assert!(bits(&value) - numeral.fewest_bits() <= 1, "{text}");
                assert_eq!(fewest_bits_of_numeral(&text), fewest_bits_of_numeral(&whole), "{text}");
                let low_word = u64::try_from(value & IBig::from(u64::MAX)).unwrap();
                assert_eq!(wrap_numeral(&text, 64), low_word as i64, "{text}");
                assert_eq!(wrap_numeral(&whole, 32), i64::from(low_word as i32), "{text}");
            }
        }
    }

    #[test]
    fn the_bounds_on_the_largest_exponent_do_not_overflow() {
        let text = format!("7e{}", u64::MAX);
        assert_eq!(fewest_bits_of_numeral(&text), u64::MAX);
        assert_eq!(Numeral::parse(&text).fewest_bits(), u64::MAX);
        assert!(footprint_of_numeral(&text) > 1 << 56);
        assert_eq!(wrap_numeral(&text, 64), 0);
    }
}
