//! Wide integers: those that are held in two words, and the ranges that say how to read the words.

use mentre_vm::{Tag, Width};

use super::interval::{Interval, Widening};
use super::known::Known;
use crate::ir::{Cell, Pair, Signedness, SsaValue};

/// The integers from `-below` to `above`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WideRange {
    pub below: u128,
    pub above: u128,
}

impl WideRange {
    pub const WORD: Self = Self { below: 1 << 63, above: (1 << 63) - 1 };
    pub const UNSIGNED_WORD: Self = Self::up_to(u64::MAX as u128);
    pub const NOT_NEGATIVE: Self = Self::up_to(i128::MAX as u128);
    pub const SIGNED: Self = Self { below: 1 << 127, above: i128::MAX as u128 };
    pub const UNSIGNED: Self = Self::up_to(u128::MAX);

    pub const fn up_to(above: u128) -> Self {
        Self { below: 0, above }
    }

    /// The range that values of this width are speculated to stay in, if two words hold them.
    pub fn expected(Width { bits, is_negative }: Width) -> Option<Self> {
        match (is_negative, bits) {
            (true, ..=63) => Some(Self::WORD),
            (true, ..=127) => Some(Self::SIGNED),
            (false, ..=64) => Some(Self::UNSIGNED_WORD),
            (false, ..=126) => Some(Self::NOT_NEGATIVE),
            (false, ..=128) => Some(Self::UNSIGNED),
            (_, _) => None,
        }
    }

    pub fn is_within(self, other: Self) -> bool {
        self.below <= other.below && self.above <= other.above
    }

    /// How two words hold all of it, if they do.
    pub fn signedness(self) -> Option<Signedness> {
        if self.below == 0 {
            Some(Signedness::Unsigned)
        } else {
            self.is_within(Self::SIGNED).then_some(Signedness::Signed)
        }
    }

    pub fn magnitude(self) -> u128 {
        self.below.max(self.above)
    }

    pub fn meet(self, other: Self) -> Self {
        Self { below: self.below.min(other.below), above: self.above.min(other.above) }
    }

    /// This and the following give nothing where two words would not hold the result.
    pub fn widened(self, other: Self, widening: Widening) -> Option<Self> {
        let bound = |old: u128, new: u128, stops: &[u128]| match widening {
            _ if new <= old => old,
            Widening::None => new,
            Widening::ToThreshold | Widening::ToEnd => {
                stops.iter().copied().find(|&stop| stop >= new).unwrap_or(u128::MAX)
            }
        };
        Self::held(
            bound(self.below, other.below, &[Self::WORD.below, Self::SIGNED.below]),
            bound(
                self.above,
                other.above,
                &[Self::WORD.above, Self::UNSIGNED_WORD.above, Self::SIGNED.above],
            ),
        )
    }

    pub fn sum(self, other: Self) -> Option<Self> {
        Self::held(self.below.checked_add(other.below)?, self.above.checked_add(other.above)?)
    }

    pub fn difference(self, other: Self) -> Option<Self> {
        self.sum(Self { below: other.above, above: other.below })
    }

    pub fn product(self, other: Self) -> Option<Self> {
        let larger = |a: u128, b: u128| Some(self.below.checked_mul(a)?.max(self.above.checked_mul(b)?));
        Self::held(larger(other.above, other.below)?, larger(other.below, other.above)?)
    }

    fn held(below: u128, above: u128) -> Option<Self> {
        Some(Self { below, above }).filter(|range| range.signedness().is_some())
    }
}

/// An unboxed integer. Its words are in two's complement if its range has a negative part, and else unsigned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wide {
    pub words: Pair,
    pub range: WideRange,
}

impl Wide {
    /// This stands for 2¹²⁸, which two words cannot hold. It only tells that a slot has this modulus in it.
    pub const TWO_TO_THE_128: Self =
        Self { words: Pair::constant(0), range: WideRange { below: u128::MAX, above: u128::MAX } };

    pub fn new(words: Pair, range: WideRange) -> Self {
        let high = if range.is_within(WideRange::UNSIGNED_WORD) { SsaValue::Constant(0) } else { words.high };
        Self { words: Pair { high, ..words }, range }
    }

    pub fn constant(is_negative: bool, magnitude: u128) -> Option<Self> {
        Some(if is_negative {
            Self { words: Pair::constant(magnitude.wrapping_neg()), range: WideRange::held(magnitude, 0)? }
        } else {
            Self { words: Pair::constant(magnitude), range: WideRange::up_to(magnitude) }
        })
    }

    /// The exponent is at most 128.
    pub fn power_of_two(exponent: u32) -> Self {
        1u128
            .checked_shl(exponent)
            .and_then(|power| Self::constant(false, power))
            .unwrap_or(Self::TWO_TO_THE_128)
    }

    /// The parameters of a tree that stand for the cell.
    pub fn carried(cell: Cell, range: WideRange) -> Self {
        Self::new(Pair { low: SsaValue::Cell(cell), high: SsaValue::High(cell) }, range)
    }

    /// `sign` gives the high word of a word that may be negative.
    pub fn of_word(known: Known, sign: impl FnOnce(SsaValue) -> SsaValue) -> Self {
        let Interval { low, high } = known.interval;
        let range = WideRange { below: low.min(0).unsigned_abs().into(), above: high.max(0) as u128 };
        let words = match known.interval.only() {
            Some(only) => Pair::constant(i128::from(only) as u128),
            None if low >= 0 => Pair { low: known.word, high: SsaValue::Constant(0) },
            None => Pair { low: known.word, high: sign(known.word) },
        };
        Self { words, range }
    }

    pub fn as_word(self) -> Option<Known> {
        if !self.range.is_within(WideRange::WORD) {
            return None;
        }
        let interval = Interval::new((self.range.below as i64).wrapping_neg(), self.range.above as i64);
        let any = Known::any(Tag::Small, self.words.low);
        Some(Known { interval: any.interval.meet(interval).unwrap_or(interval), ..any })
    }

    pub fn may_be_negative(self) -> bool {
        self.range.below > 0
    }

    /// Its value, if that is a constant and not negative.
    pub fn natural(self) -> Option<u128> {
        self.words.bits().filter(|_| !self.may_be_negative())
    }

    /// What holds for a cell that comes with either value.
    pub fn join(self, other: Self, cell: Cell, widening: Widening) -> Option<Self> {
        if self == other && self.words.bits().is_some() {
            return Some(self);
        }
        Some(Self::carried(cell, self.range.widened(other.range, widening)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_lie_in_their_ranges() {
        let edges = [0, 1, 7, 1 << 62, (1 << 63) - 1, 1 << 63, 1 << 64, 1 << 126, i128::MAX];
        let ranges = edges.into_iter().flat_map(|below| edges.map(|above| (-below, above)));
        let range = |(low, high): (i128, i128)| WideRange { below: low.unsigned_abs(), above: high as u128 };
        for (left, right) in ranges.clone().flat_map(|left| ranges.clone().map(move |right| (left, right))) {
            let (a, b) = (range(left), range(right));
            for (x, y) in [(left.0, right.0), (left.0, right.1), (left.1, right.0), (left.1, right.1)] {
                let results = [
                    (a.sum(b), x.checked_add(y)),
                    (a.difference(b), x.checked_sub(y)),
                    (a.product(b), x.checked_mul(y)),
                    (a.widened(b, Widening::ToThreshold), Some(x)),
                    (a.widened(b, Widening::None), Some(y)),
                ];
                for (claimed, result) in results {
                    let Some(claimed) = claimed else { continue };
                    match result {
                        Some(result) => assert!(range((result.min(0), result.max(0))).is_within(claimed)),
                        None => assert!(claimed.below == 0 && !claimed.is_within(WideRange::SIGNED)),
                    }
                }
            }
        }
    }
}
