//! Numerals: small ones, and those at the edges of machine words.

use mentre_syntax::tree::Operator;
use num_bigint::{BigInt, Sign};

use super::Generator;
use crate::mutable_tree::{Node, binary, numeral};
use crate::vocabulary::Feature;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Magnitude {
    /// Values stay far inside a word, so native code stays native.
    Small,
    /// Values start inside a word, and may leave it late.
    Words,
    /// Values beyond a word from the start.
    Big,
}

const EDGE_POWERS: &[(u32, u32)] =
    &[(1, 7), (1, 8), (2, 15), (1, 16), (6, 31), (6, 32), (1, 53), (3, 62), (16, 63), (3, 64)];

const DIVISORS: &[i128] = &[1, 2, 2, 2, 3, 3, 4, 5, 7, 8, 10, 16, 17, 64, 100, 256, 1000, 1024, 10007, 65536];

impl Generator<'_> {
    pub(super) fn draw_magnitude(&mut self) -> Magnitude {
        match self.options.bits {
            Some(bits) if bits < 64 => Magnitude::Small,
            Some(_) => self.pick(&[Magnitude::Small, Magnitude::Small, Magnitude::Words]),
            None => self.weighted(&[(35, Magnitude::Small), (50, Magnitude::Words), (15, Magnitude::Big)]),
        }
    }

    pub(super) fn literal(&self, value: impl Into<BigInt>) -> Node {
        let value = value.into();
        if value.sign() != Sign::Minus || self.has(Feature::Negation) {
            numeral(value)
        } else if self.has(Feature::Subtract) && !self.has_only_naturals() {
            binary(numeral(0), Operator::Subtract, numeral(-value))
        } else {
            numeral(-value)
        }
    }

    pub(super) fn signed(&mut self, magnitude: i128, percent_negative: u32) -> i128 {
        if !self.has_only_naturals() && self.chance(percent_negative) { -magnitude } else { magnitude }
    }

    pub(super) fn small(&mut self) -> i128 {
        let bound = self.weighted(&[(5, 3), (4, 10), (1, 100)]);
        let magnitude = self.rng.i128(0..=bound);
        self.signed(magnitude, 15)
    }

    /// A power of two at which some machine type ends, of either sign.
    pub(super) fn edge(&mut self) -> i128 {
        let most = self.options.bits.map_or(64, |bits| bits - 2);
        // A higher power would wrap to 0.
        let most = self.dialect.integers.wrapping_bits().map_or(most, |bits| most.min(bits - 1));
        let power = self.weighted(EDGE_POWERS).min(most);
        self.signed(1 << power, 40)
    }

    pub(super) fn number(&mut self) -> i128 {
        let large = match self.magnitude {
            Magnitude::Small => 0,
            Magnitude::Words => 12,
            Magnitude::Big => 25,
        };
        if self.chance(large) { self.large() } else { self.small() }
    }

    pub(super) fn first_value(&mut self) -> i128 {
        if self.chance(self.big_values) {
            let bits = self.pick(&[63, 64, 64, 70, 100]);
            let magnitude = (1 << bits) + self.rng.i128(0..1 << bits);
            return self.signed(magnitude, 25);
        }
        match self.rng.u32(..100) {
            0..35 if self.magnitude > Magnitude::Small => self.large(),
            85.. => self.rng.i128(10..2000),
            _ => self.small(),
        }
    }

    fn large(&mut self) -> i128 {
        let value = match self.rng.u32(..10) {
            0..=4 => self.edge() + self.rng.i128(-2..=2),
            5 | 6 => {
                // The value is near enough to the edge that a loop gets there.
                let (edge, distance) = (self.edge(), self.pick(&[10, 100, 100]));
                edge - edge.signum() * self.rng.i128(1..distance)
            }
            // The largest integer whose square fits a word.
            7 => 3_037_000_499 + self.rng.i128(-1..=1),
            _ => {
                let bits = self.rng.u32(20..=if self.magnitude == Magnitude::Big { 100 } else { 63 });
                let magnitude = self.rng.i128(0..1 << bits);
                self.signed(magnitude, 30)
            }
        };
        match self.magnitude {
            Magnitude::Big => value,
            _ => value.clamp(i64::MIN.into(), i64::MAX.into()),
        }
    }

    /// A divisor, which is never zero.
    pub(super) fn divisor(&mut self) -> i128 {
        if self.magnitude > Magnitude::Small && self.chance(15) {
            return if self.chance(30) && !self.has_only_natural_divisors() {
                -1
            } else {
                self.edge() + self.rng.i128(-1..=1)
            };
        }
        let magnitude = self.pick(DIVISORS);
        self.signed(magnitude, if self.has_only_natural_divisors() { 0 } else { 12 })
    }

    /// A positive number that keeps remainders interesting.
    pub(super) fn modulus(&mut self) -> i128 {
        if self.magnitude > Magnitude::Small && self.chance(50) {
            return self.edge().abs() + self.rng.i128(-1..=1);
        }
        self.pick(&[97, 256, 1000, 1009, 10007, 32768])
    }

    /// A numeral of up to some thousands of digits, where big-integer libraries change their algorithms.
    pub(super) fn huge(&mut self) -> Node {
        if self.dialect.integers.wrapping_bits().is_none()
            && let Some(digits) = self.exponent_numeral()
        {
            return numeral(digits);
        }
        let length = self.pick(&[25, 40, 80, 300, 1200]);
        let digits = match self.rng.u32(..3) {
            0 => "9".repeat(length),
            _ => std::iter::once('1').chain((0..length).map(|_| self.rng.digit(10))).collect(),
        };
        numeral(digits)
    }
}
