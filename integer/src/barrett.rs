//! Barrett's division, for a divisor that is used again and again: half a product with its reciprocal gives the
//! quotient, and half a product with the divisor the remainder. No digit waits for the one before it.

use crate::kernels::{ADD, SUBTRACT};
use crate::magnitude::propagate;
use crate::product::Algorithms;

/// This bounds the memory that a reciprocal keeps.
const LONGEST_DIVISOR: usize = 1 << 12;
/// The estimate falls short by a few units of its guard word for each word of the quotient, which is less than this.
const MOST_ERROR: u64 = 1 << 20;

/// Whether a reciprocal covers a quotient of so many words, and the quotient is long enough to gain from it.
#[inline(always)]
pub(crate) fn suits(quotient: usize, divisor: usize) -> bool {
    quotient <= divisor + 2 && 4 * quotient > 3 * divisor && divisor <= LONGEST_DIVISOR
}

impl Algorithms {
    /// `B²ⁿ⁺² / divisor` in `n + 3` words, for a divisor of `n` words that is no power of two.
    #[cold]
    pub fn reciprocal(&self, divisor: &[u64]) -> Vec<u64> {
        let n = divisor.len();
        let (mut reciprocal, mut power) = (vec![0; n + 3], vec![0; 2 * n + 3]);
        power[2 * n + 2] = 1;
        self.divide(&mut reciprocal, &mut power, divisor, &mut vec![0; self.division_scratch(n + 3, n)]);
        reciprocal
    }

    #[inline(always)]
    pub fn barrett_scratch(&self, divisor: usize) -> usize {
        3 * (divisor + 4) + self.product_scratch(divisor + 3)
    }

    /// Gives the quotient, which lies in `scratch`. The remainder is as long as the divisor.
    #[inline(always)]
    pub fn divide_by_reciprocal<'a>(
        &self,
        remainder: &mut [u64],
        dividend: &[u64],
        divisor: &[u64],
        reciprocal: &[u64],
        scratch: &'a mut [u64],
    ) -> &'a [u64] {
        let (n, k) = (divisor.len(), dividend.len() + 1 - divisor.len());
        let (estimate, scratch) = scratch.split_at_mut(n + 4);
        self.high_product(&mut estimate[..k + 2], &dividend[n - 2..], &reciprocal[n + 2 - k..], scratch);
        let (guard, quotient) = (estimate[1], &mut estimate[2..]);
        if k < n {
            quotient[k..n].fill(0);
        }
        remainder.copy_from_slice(&dividend[..n]);
        self.subtract_low_product(remainder, &quotient[..n], divisor, scratch);
        let quotient = &mut quotient[..k];
        if guard > u64::MAX - MOST_ERROR {
            // The remainder is close to the divisor, on one side or the other, so the top bit is the difference's sign.
            self.kernels.combine_in_place::<SUBTRACT>(remainder, divisor);
            if remainder[n - 1] >> 63 == 0 {
                propagate::<ADD>(quotient, 1);
            } else {
                self.kernels.combine_in_place::<ADD>(remainder, divisor);
            }
        }
        quotient
    }

    /// For factors of `n` words, sets the `n + 1` words of `out` to at most `a b / Bⁿ⁻¹`, and less than `2 n B` below.
    #[inline(always)]
    fn high_product(&self, out: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
        if a.len() < self.thresholds.mulders {
            self.kernels.high_product(out, a, b);
        } else {
            self.split_high_product(out, a, b, scratch);
        }
    }

    fn split_high_product(&self, out: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
        let (n, (whole, rest)) = (a.len(), split(a.len()));
        let (product, inner) = scratch.split_at_mut(2 * whole);
        self.multiply(product, &a[rest..], &b[rest..], inner);
        out.copy_from_slice(&product[2 * whole - n - 1..]);
        let (corner, inner) = scratch.split_at_mut(rest + 1);
        for (low, high) in [(a, b), (b, a)] {
            self.high_product(corner, &low[..rest], &high[whole..], inner);
            self.kernels.accumulate::<ADD>(out, corner);
        }
    }

    /// `out −= a × b` modulo `Bⁿ`, all of `n` words.
    #[inline(always)]
    fn subtract_low_product(&self, out: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
        if a.len() < self.thresholds.mulders {
            self.kernels.subtract_low_product(out, a, b);
        } else {
            self.split_low_product(out, a, b, scratch);
        }
    }

    fn split_low_product(&self, out: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
        let (n, (whole, rest)) = (a.len(), split(a.len()));
        let (product, inner) = scratch.split_at_mut(2 * whole);
        self.multiply(product, &a[..whole], &b[..whole], inner);
        self.kernels.combine_in_place::<SUBTRACT>(out, &product[..n]);
        for (low, high) in [(a, b), (b, a)] {
            self.subtract_low_product(&mut out[whole..], &low[..rest], &high[whole..], scratch);
        }
    }
}

/// Mulders covers half a product with a whole product of more than half the length, and two smaller halves.
fn split(length: usize) -> (usize, usize) {
    let rest = (length * 3 / 10).max(1);
    (length - rest, rest)
}
