//! Intervals whose ends are floating-point numbers, for following integers of any length in constant time.

use dashu_int::IBig;

use crate::magnitude_bits;

/// The ends have no more bits than this, or are the power of two that follows.
const PRECISION: u32 = 62;
/// This exponent stands for integers of any length. Every limit is taken to be far below it.
const UNBOUNDED: u64 = 1 << 60;
pub(super) const MOST_LIMIT: u64 = 1 << 56;

/// The integers from `least` to `most`, each times two to the `exponent`. Short integers are followed exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Enclosure {
    least: i64,
    most: i64,
    exponent: u64,
}

impl Enclosure {
    pub const ZERO: Self = Self { least: 0, most: 0, exponent: 0 };
    pub const ANYTHING: Self = Self { least: -1 << PRECISION, most: 1 << PRECISION, exponent: UNBOUNDED };

    pub fn of(value: &IBig) -> Self {
        let exponent = magnitude_bits(value).saturating_sub(PRECISION.into());
        let least = i128::try_from(value >> exponent as usize).expect("the leading bits fit");
        let is_exact = value.trailing_zeros().is_none_or(|zeros| zeros as u64 >= exponent);
        Self::rounded(least, least + i128::from(!is_exact), exponent)
    }

    pub fn between(least: &IBig, most: &IBig) -> Self {
        Self::of(least).hull(Self::of(most))
    }

    pub fn is_point(self) -> bool {
        self.least == self.most
    }

    /// One of its integers.
    pub fn member(self) -> IBig {
        IBig::from(self.least) << self.exponent as usize
    }

    pub fn most_bits(self) -> u64 {
        self.bits_of(self.least.unsigned_abs().max(self.most.unsigned_abs()))
    }

    pub fn fewest_bits(self) -> u64 {
        self.bits_of(0.clamp(self.least, self.most).unsigned_abs())
    }

    pub fn negated(self) -> Self {
        Self { least: -self.most, most: -self.least, ..self }
    }

    #[inline]
    pub fn plus(self, other: Self) -> Self {
        let (left, right, exponent) = self.aligned(other);
        Self::rounded(left.0 + right.0, left.1 + right.1, exponent)
    }

    #[inline]
    pub fn times(self, other: Self) -> Self {
        let product = |left: i64, right: i64| i128::from(left) * i128::from(right);
        let (a, b) = (product(self.least, other.least), product(self.most, other.most));
        let exponent = self.exponent + other.exponent;
        if self.least >= 0 && other.least >= 0 {
            return Self::rounded(a, b, exponent);
        }
        let (c, d) = (product(self.least, other.most), product(self.most, other.least));
        Self::rounded(a.min(b).min(c).min(d), a.max(b).max(c).max(d), exponent)
    }

    #[inline]
    pub fn hull(self, other: Self) -> Self {
        let (left, right, exponent) = self.aligned(other);
        Self::rounded(left.0.min(right.0), left.1.max(right.1), exponent)
    }

    fn bits_of(self, magnitude: u64) -> u64 {
        if magnitude == 0 { 0 } else { u64::from(magnitude.ilog2()) + 1 + self.exponent }
    }

    /// Gives the ends of both under one exponent.
    #[inline]
    fn aligned(self, other: Self) -> ((i128, i128), (i128, i128), u64) {
        let (lower, higher) = (self.exponent.min(other.exponent), self.exponent.max(other.exponent));
        let exponent = lower.max(higher.saturating_sub(PRECISION.into()));
        let ends = |of: Self| {
            let (least, most) = (i128::from(of.least), i128::from(of.most));
            if of.exponent >= exponent {
                (least << (of.exponent - exponent), most << (of.exponent - exponent))
            } else {
                let shift = (exponent - of.exponent).min(64);
                (least >> shift, -(-most >> shift))
            }
        };
        if higher >= UNBOUNDED {
            return ((-1, 1), (-1, 1), UNBOUNDED);
        }
        (ends(self), ends(other), exponent)
    }

    /// Rounds outwards.
    #[inline]
    fn rounded(least: i128, most: i128, exponent: u64) -> Self {
        let bits = 128 - (least.unsigned_abs() | most.unsigned_abs()).leading_zeros();
        if bits == 0 {
            return Self::ZERO;
        }
        let shift = bits.saturating_sub(PRECISION);
        let exponent = exponent + u64::from(shift);
        if exponent >= UNBOUNDED {
            return Self::ANYTHING;
        }
        Self { least: (least >> shift) as i64, most: -(-most >> shift) as i64, exponent }
    }
}
