//! Powers, the built-in functions on integers, and numerals with exponents, at the edges of one word and of two.

use mentre_syntax::tree::BuiltIn::{self, Abs, Gcd, Isqrt, Max, Min};
use mentre_syntax::tree::Operator::{Multiply, Power, Remainder};
use num_bigint::BigInt;

use super::Generator;
use super::numbers::Magnitude;
use super::ranges::Range;
use super::wide_numbers::power_of_two;
use crate::mutable_tree::{Node, binary, built_in, numeral};
use crate::vocabulary::Feature;

pub(super) const FUNCTIONS_OF_INTEGERS: [BuiltIn; 5] = [Abs, Min, Max, Gcd, Isqrt];

/// Each base comes with the last exponent at which its power fits a word of 32, 64 or 128 bits.
const LAST_POWERS: &[(i128, i128)] = &[
    (2, 30),
    (2, 62),
    (-2, 63),
    (2, 126),
    (-2, 127),
    (3, 39),
    (-3, 39),
    (7, 22),
    (10, 9),
    (10, 18),
    (10, 38),
    (1 << 21, 2),
    (-(1 << 21), 3),
    (3_037_000_499, 2),
    (3_037_000_500, 1),
    (1 << 32, 1),
    (-(1 << 63), 1),
];

impl Generator<'_> {
    pub(super) fn built_in_value(&mut self, depth: u32) -> Option<Node> {
        if self.has(Power) && self.chance(35) {
            return Some(self.power());
        }
        let functions: Vec<_> = FUNCTIONS_OF_INTEGERS.into_iter().filter(|&it| self.has(it)).collect();
        let function = self.pick_any(&functions)?;
        let arguments = match function {
            Abs => vec![self.argument(depth)],
            Isqrt => vec![self.radicand(depth)?],
            Gcd if self.has(Multiply) && self.chance(40) => {
                let common = self.numeral();
                Vec::from([(); 2].map(|()| binary(self.argument(depth), Multiply, common.clone())))
            }
            _ => vec![self.argument(depth), self.argument(depth)],
        };
        Some(built_in(function, arguments))
    }

    fn argument(&mut self, depth: u32) -> Node {
        match self.rng.u32(..10) {
            0 | 1 if self.magnitude > Magnitude::Small => {
                let edge = -power_of_two(self.pick(&[31, 63, 63, 63, 127]));
                self.arriving_at(edge)
            }
            2 => self.range_probe(),
            3 => self.known(0),
            _ => self.integer(depth - 1),
        }
    }

    /// An integer that is not negative, often next to a square that floating point cannot tell from it.
    fn radicand(&mut self, depth: u32) -> Option<Node> {
        if self.magnitude > Magnitude::Small
            && self.dialect.integers.wrapping_bits().is_none()
            && self.chance(45)
        {
            let root = BigInt::from(self.pick(&[
                94_906_267,
                1 << 31,
                3_037_000_499,
                1 << 32,
                1 << 63,
                1_i128 << 64,
            ]));
            let near = root.pow(2) + self.rng.i32(-1..=1);
            return Some(self.arriving_at(near));
        }
        let operand = self.integer(depth - 1);
        match self.dialect.integers.wrapping_bits() {
            _ if self.has_only_naturals() => Some(operand),
            None if self.has(Abs) => Some(built_in(Abs, [operand])),
            _ => self.has(Max).then(|| built_in(Max, [operand, numeral(0)])),
        }
    }

    /// No power can feed itself, unless integers wrap.
    fn power(&mut self) -> Node {
        let wraps = self.dialect.integers.wrapping_bits().is_some();
        let (base, exponent) = match self.rng.u32(..10) {
            0..3 if self.magnitude > Magnitude::Small => {
                let (base, last) = self.pick(LAST_POWERS);
                let around = self.index_below(3);
                (self.known(base), self.plus(around, last - 1))
            }
            3 => {
                let base = self.pick(&[-1, -1, 0, 1]);
                let exponent = match self.rng.u32(..3) {
                    0 if self.options.bits.is_none() && !wraps => self.huge(),
                    1 if !wraps => numeral(self.edge().abs() + self.rng.i128(-1..=1)),
                    _ => self.index_below(4),
                };
                (self.known(base), exponent)
            }
            4..7 if wraps => {
                let most = self.pick(&[4, 70, 1 << 30]);
                (self.operand(), self.index_below(most))
            }
            4..7 if self.may_square => (self.operand(), self.index_below(4)),
            4..7 if self.has(Remainder) => {
                let power = binary(self.operand(), Power, self.index_below(5));
                return binary(power, Remainder, numeral(self.modulus()));
            }
            7 => (numeral(2), binary(numeral(self.rng.u32(..4)), Power, self.index_below(4))),
            _ => {
                let most = if self.magnitude == Magnitude::Small { 4 } else { self.pick(&[4, 20, 70]) };
                let small = self.small();
                let base = if self.chance(50) { self.known(small) } else { self.ranged(0).0 };
                (base, self.index_below(most))
            }
        };
        binary(base, Power, exponent)
    }

    /// Applies a function that narrows a range, which an interval analysis may know.
    pub(super) fn narrowed(&mut self, (operand, range): (Node, Range)) -> (Node, Range) {
        let (function, bound) = (self.pick(&[Abs, Min, Max]), self.inside(range));
        let narrow = match function {
            _ if !self.has(function) => return (operand, range),
            Min => Range::between(range.low, bound),
            Max => Range::between(bound, range.high),
            _ => {
                let least =
                    if range.low <= 0 && range.high >= 0 { 0 } else { range.low.abs().min(range.high.abs()) };
                return (
                    built_in(Abs, [operand]),
                    Range::between(least, range.low.abs().max(range.high.abs())),
                );
            }
        };
        (built_in(function, [operand, self.literal(bound)]), narrow)
    }

    /// A numeral whose exponent is too large to be written out. Only wrapping can bear the largest.
    pub(super) fn exponent_numeral(&mut self) -> Option<String> {
        if !self.has(Feature::Exponent) || self.options.bits.is_some() || self.chance(70) {
            return None;
        }
        let exponent = match self.dialect.integers.wrapping_bits() {
            Some(_) => self.pick(&[65, 999_999_999]),
            None => self.pick(&[65, 77, 300]),
        };
        Some(format!("{}e{exponent}", self.pick(&[1, 25, 999])))
    }
}
