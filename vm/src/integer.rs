//! Unbounded integers as dashu has them: their sizes, their texts, and the functions that need care.

use std::fmt::Write;
use std::ops::RangeInclusive;

use dashu_int::ops::{BitTest, Gcd, SquareRoot};
use dashu_int::{IBig, Sign};
use mentre_outcome::brief_integer;

use crate::footprint;

/// The length of the magnitude, which is what the limit on bits bounds.
pub fn bits(integer: &IBig) -> u64 {
    let words = integer.as_sign_words().1;
    words.last().map_or(0, |top| (size_of_val(&words[1..]) * 8 + top.bit_len()) as u64)
}

pub fn bits_of_word(word: i64) -> u64 {
    (i64::BITS - word.unsigned_abs().leading_zeros()).into()
}

/// Bounds on the length of a power whose base is not 0. They differ by one at most, unless the power is huge.
pub(crate) fn bits_of_power(base: &IBig, exponent: u64) -> RangeInclusive<u64> {
    // It is far above the errors of these few roundings.
    const MARGIN: f64 = 1e-12;
    let dropped = bits(base).saturating_sub(u64::BITS.into());
    let top = (base >> dropped as usize).to_f64().value().abs();
    let logarithm = (top.log2() + dropped as f64) * exponent as f64;
    let [fewest, most] =
        [1.0 - MARGIN, 1.0 + MARGIN].map(|side| ((logarithm * side) as u64).saturating_add(1));
    fewest..=most
}

/// A power that has not been computed, so that a limit can refuse it first.
pub struct Exponentiation<'a> {
    base: &'a IBig,
    /// It gives the same power as the true one, or one that no memory can hold either.
    exponent: u64,
    bits: RangeInclusive<u64>,
}

impl<'a> Exponentiation<'a> {
    /// The exponent is not negative.
    pub fn new(base: &'a IBig, exponent: &IBig) -> Self {
        if bits(base) <= 1 {
            // The powers of 0, 1 and −1 repeat from the first on.
            let exponent = if exponent.is_zero() { 0 } else { 2 - u64::from(exponent.bit(0)) };
            return Self { base, exponent, bits: 0..=1 };
        }
        let exponent = exponent.try_into().unwrap_or(u64::MAX);
        Self { base, exponent, bits: bits_of_power(base, exponent) }
    }

    pub fn fewest_bits(&self) -> u64 {
        *self.bits.start()
    }

    /// The bytes that computing it takes.
    pub fn footprint(&self) -> u64 {
        let (base, power) = (bits(self.base), *self.bits.end());
        // A power of a power of two is only a shift.
        let is_shift = self.base.trailing_zeros().is_some_and(|zeros| zeros as u64 + 1 == base);
        if is_shift { footprint::sum(base, power) } else { footprint::power(base, power) }
    }

    /// There must be room for its footprint.
    pub fn value(&self) -> IBig {
        self.base.pow(self.exponent as usize)
    }
}

pub(crate) fn gcd(left: &IBig, right: &IBig) -> IBig {
    // dashu panics on two zeros.
    if left.is_zero() && right.is_zero() { IBig::ZERO } else { left.gcd(right).into() }
}

/// The radicand is not negative.
pub(crate) fn isqrt(radicand: &IBig) -> IBig {
    radicand.sqrt().into()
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
            assert!((1..=5).contains(&(bits - crate::fewest_bits_of_numeral(&text))), "{text}");
            assert!(most_characters(bits) - text.len() as u64 <= 2, "{text}");
        }
    }
}

#[test]
fn the_bounds_on_a_power_are_tight() {
    let near_powers =
        [1, 5, 31, 63, 64, 65, 200].map(|bits| [-1, 0, 1].map(|step| (IBig::ONE << bits) + step));
    for base in near_powers.into_iter().flatten().chain([10.into()]).flat_map(|base| [-&base, base]) {
        for exponent in 0..100 {
            let (bounds, bits) = (bits_of_power(&base, exponent), bits(&base.pow(exponent as usize)));
            assert!(bounds.contains(&bits) && bounds.end() - bounds.start() <= 1, "{base} ^ {exponent}");
        }
    }
}
