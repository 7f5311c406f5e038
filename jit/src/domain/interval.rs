//! Intervals of words. They show which checks cannot fail, and which tests have only one answer.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_outcome::Division;

/// The largest word whose square is a word.
pub const LARGEST_ROOT: i64 = i64::MAX.isqrt();

/// It is never empty, and both ends belong to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: i64,
    pub high: i64,
}

/// The results of an operation on unbounded integers.
#[derive(Clone, Copy, Debug)]
pub struct Exact {
    pub low: i128,
    pub high: i128,
}

/// How far a bound moves when it has to. Loops would otherwise be analysed once for each round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Widening {
    None,
    ToThreshold,
    ToEnd,
}

/// Within each of these bounds something gets cheaper: a product, a division or an increment.
const THRESHOLDS: [i64; 11] = [
    i64::MIN,
    i64::MIN + 1,
    -(1 << 32),
    -(1 << 31),
    -1,
    0,
    1,
    (1 << 31) - 1,
    (1 << 32) - 1,
    i64::MAX - 1,
    i64::MAX,
];

impl Interval {
    pub const ALL: Self = Self::new(i64::MIN, i64::MAX);
    pub const NOT_NEGATIVE: Self = Self::new(0, i64::MAX);
    pub const UNSIGNED_32: Self = Self::new(0, u32::MAX as i64);

    pub const fn new(low: i64, high: i64) -> Self {
        Self { low, high }
    }

    pub const fn of_twos_complement(bits: u32) -> Self {
        Self::new(i64::MIN >> (i64::BITS - bits), i64::MAX >> (i64::BITS - bits))
    }

    /// Words whose powers to this exponent are words. It leaves out only a negative one whose power is −2⁶³.
    pub fn of_bases(exponent: u32) -> Self {
        if exponent < 2 {
            return Self::ALL;
        }
        let with_bit =
            |root: i64, bit: u32| Some(root | 1 << bit).filter(|it| it.checked_pow(exponent).is_some());
        let root = (0..u32::BITS).rev().fold(0, |root, bit| with_bit(root, bit).unwrap_or(root));
        Self::new(-root, root)
    }

    pub fn only(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn contains(self, word: i64) -> bool {
        self.low <= word && word <= self.high
    }

    pub fn is_within(self, other: Self) -> bool {
        other.contains(self.low) && other.contains(self.high)
    }

    pub fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn meet(self, other: Self) -> Option<Self> {
        other.exact().words_within(self)
    }

    pub fn widened(self, other: Self, widening: Widening) -> Self {
        let stops: &[i64] = match widening {
            Widening::None => return self.hull(other),
            Widening::ToThreshold => &THRESHOLDS,
            Widening::ToEnd => &[i64::MIN, 0, i64::MAX],
        };
        let stop_below = || stops[stops.partition_point(|&stop| stop <= other.low) - 1];
        let stop_above = || stops[stops.partition_point(|&stop| stop < other.high)];
        let low = if other.low < self.low { stop_below() } else { self.low };
        let high = if other.high > self.high { stop_above() } else { self.high };
        Self::new(low, high)
    }

    /// Those of its words that compare so with some word of `other`. The comparison is a signed one.
    pub fn such_that(self, comparison: IntCC, other: Self) -> Option<Self> {
        let (Exact { low, high }, bound) = (self.exact(), other.exact());
        let (low, high) = match comparison {
            IntCC::SignedLessThan => (low, bound.high - 1),
            IntCC::SignedLessThanOrEqual => (low, bound.high),
            IntCC::SignedGreaterThan => (bound.low + 1, high),
            IntCC::SignedGreaterThanOrEqual => (bound.low, high),
            IntCC::Equal => (bound.low, bound.high),
            IntCC::NotEqual if other.only() == Some(self.low) => (low + 1, high),
            IntCC::NotEqual if other.only() == Some(self.high) => (low, high - 1),
            IntCC::NotEqual => (low, high),
            IntCC::UnsignedLessThan
            | IntCC::UnsignedLessThanOrEqual
            | IntCC::UnsignedGreaterThan
            | IntCC::UnsignedGreaterThanOrEqual => unreachable!("the comparison is a signed one"),
        };
        Exact { low, high }.words_within(self)
    }

    pub fn exact(self) -> Exact {
        Exact { low: self.low.into(), high: self.high.into() }
    }

    /// The operation must be monotonic in each operand while the other is fixed.
    pub fn combine(self, other: Self, operation: fn(i128, i128) -> i128) -> Exact {
        let (a, b) = (self.exact(), other.exact());
        let corners = [(a.low, b.low), (a.low, b.high), (a.high, b.low), (a.high, b.high)];
        let [w, x, y, z] = corners.map(|(left, right)| operation(left, right));
        Exact { low: w.min(x).min(y).min(z), high: w.max(x).max(y).max(z) }
    }

    /// The interval of those quotients that are words. The divisor must not be only zero.
    pub fn quotient(self, divisor: Self) -> Self {
        let sides = [Self::new(i64::MIN, -1), Self::new(1, i64::MAX)].map(|side| divisor.meet(side));
        let quotients =
            sides.into_iter().flatten().map(|side| self.combine(side, |left, right| left / right));
        quotients.filter_map(|exact| exact.words_within(Self::ALL)).reduce(Self::hull).unwrap_or(Self::ALL)
    }

    /// The divisor must not be only zero.
    pub fn remainder(self, divisor: Self) -> Self {
        let largest = (divisor.low.unsigned_abs().max(divisor.high.unsigned_abs()) - 1) as i64;
        Self::new(self.low.clamp(-largest, 0), self.high.clamp(0, largest))
    }

    /// Like [`Self::quotient`], for one that is rounded down, or so that no remainder is negative.
    pub fn rounded_quotient(self, divisor: Self) -> Self {
        let Self { low, high } = self.quotient(divisor);
        Self::new(low.saturating_sub(1), if divisor.low > 0 { high } else { high.saturating_add(1) })
    }

    /// The remainders that its words leave as divisors, of any dividend. It must not be only zero.
    pub fn rounded_remainders(self, rounding: Division) -> Self {
        let either = Self::ALL.remainder(self);
        match rounding {
            Division::Truncate => either,
            Division::Floor => Self::new(self.low.min(-1) + 1, self.high.max(1) - 1),
            Division::Euclid => Self::new(0, either.high),
        }
    }

    pub fn minimum(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.min(other.high))
    }

    pub fn maximum(self, other: Self) -> Self {
        Self::new(self.low.max(other.low), self.high.max(other.high))
    }

    pub fn magnitudes(self) -> Exact {
        let Exact { low, high } = self.exact();
        Exact { low: low.max(-high).max(0), high: high.max(-low) }
    }

    /// It must lie within [`Self::of_bases`].
    pub fn power(self, exponent: u32) -> Self {
        let Exact { low, high } = if exponent.is_multiple_of(2) { self.magnitudes() } else { self.exact() };
        Self::new(low.pow(exponent) as i64, high.pow(exponent) as i64)
    }

    pub fn gcd(self, other: Self) -> Exact {
        let (a, b) = (self.magnitudes(), other.magnitudes());
        // A divisor is no greater than any of its multiples but zero.
        let bounds = [a, b].into_iter().filter(|operand| operand.low > 0).map(|operand| operand.high);
        Exact { low: a.low.max(b.low).min(1), high: bounds.min().unwrap_or(a.high.max(b.high)) }
    }
}

impl Exact {
    pub const ALL: Self = Self { low: i128::MIN, high: i128::MAX };

    /// The same integers, if all of them lie within the bounds.
    pub fn if_within(self, bounds: Interval) -> Option<Interval> {
        self.words_within(bounds)
            .filter(|words| (words.low.into(), words.high.into()) == (self.low, self.high))
    }

    pub fn fits_word(self) -> bool {
        i64::try_from(self.low).is_ok() && i64::try_from(self.high).is_ok()
    }

    pub fn words_within(self, bounds: Interval) -> Option<Interval> {
        let (low, high) = (self.low.max(bounds.low.into()), self.high.min(bounds.high.into()));
        (low <= high).then(|| Interval::new(low as i64, high as i64))
    }
}

#[cfg(test)]
mod tests {
    use mentre_vm::Operator::*;
    use mentre_vm::{on_words, words};

    use super::*;

    const EDGES: [i64; 11] = [i64::MIN, i64::MIN + 1, -7, -2, -1, 0, 1, 2, 7, i64::MAX - 1, i64::MAX];

    /// Every interval between two edges, with each edge in it.
    fn members() -> impl Iterator<Item = (Interval, i64)> + Clone {
        let intervals = EDGES.into_iter().flat_map(|low| EDGES.map(|high| Interval::new(low, high)));
        intervals
            .flat_map(|interval| EDGES.map(|word| (interval, word)))
            .filter(|&(it, word)| it.contains(word))
    }

    #[test]
    fn results_lie_in_their_intervals() {
        for ((left, a), (right, b)) in members().flat_map(|left| members().map(move |right| (left, right))) {
            if let Some(quotient) = a.checked_div(b) {
                assert!(left.quotient(right).contains(quotient), "{a} / {b}");
                assert!(left.remainder(right).contains(a % b), "{a} % {b}");
            }
            let has = |exact: Exact, result: u64| (exact.low..=exact.high).contains(&result.into());
            assert!(
                has(left.magnitudes(), a.unsigned_abs()) && has(left.gcd(right), words::gcd(a, b)),
                "{a}, {b}"
            );
            assert!(left.minimum(right).contains(a.min(b)) && left.maximum(right).contains(a.max(b)));
            for exponent in [0, 1, 2, 3, 22, 23] {
                let bases = left.meet(Interval::of_bases(exponent)).filter(|bases| bases.contains(a));
                assert_eq!(
                    bases.map(|it| it.power(exponent).contains(a.pow(exponent))),
                    a.checked_pow(exponent).map(|_| true)
                );
            }
            for operator in [FloorDivide, FloorRemainder, EuclidDivide, EuclidRemainder] {
                let Some(result) = on_words(operator, a, b) else { continue };
                let (rounding, is_remainder) = operator.division().unwrap();
                let interval = if is_remainder {
                    right.rounded_remainders(rounding)
                } else {
                    left.rounded_quotient(right)
                };
                assert!(interval.contains(result.word), "{a} {operator:?} {b}");
            }
            let product = left.combine(right, |a, b| a * b);
            assert!((product.low..=product.high).contains(&(i128::from(a) * i128::from(b))));
            let comparisons = [
                (IntCC::SignedLessThan, a < b),
                (IntCC::SignedLessThanOrEqual, a <= b),
                (IntCC::SignedGreaterThan, a > b),
                (IntCC::SignedGreaterThanOrEqual, a >= b),
                (IntCC::Equal, a == b),
                (IntCC::NotEqual, a != b),
            ];
            for (comparison, _) in comparisons.into_iter().filter(|&(_, holds)| holds) {
                assert!(left.such_that(comparison, right).unwrap().contains(a), "{a} {comparison} {b}");
            }
            for widening in [Widening::None, Widening::ToThreshold, Widening::ToEnd] {
                assert!(left.hull(right).is_within(left.widened(right, widening)));
            }
        }
    }
}
