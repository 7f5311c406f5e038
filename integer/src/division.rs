//! Division of magnitudes by two words or more: word by word, and by halves.
//!
//! The divisor is never normalised. Only the leading words that a digit is estimated from are shifted, which saves
//! three passes over the operands.

use crate::kernels::{ADD, Kernels, SUBTRACT};
use crate::magnitude::{compare, propagate, trimmed};
use crate::product::Algorithms;

/// The leading 128 bits of a divisor, from which the digits of a quotient are estimated.
#[derive(Clone, Copy)]
pub(crate) struct Leading {
    shift: u32,
    bits: u128,
}

fn join(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

/// The high word of the pair after a shift to the left by less than a word.
#[inline(always)]
fn shifted(high: u64, low: u64, shift: u32) -> u64 {
    high << shift | (low >> 1) >> (63 - shift)
}

impl Leading {
    #[inline(always)]
    pub fn of(divisor: &[u64]) -> Self {
        let [rest @ .., second, first] = divisor else { panic!("the divisor has two words") };
        let (shift, third) = (first.leading_zeros() % 64, rest.last().copied().unwrap_or(0));
        Self { shift, bits: join(shifted(*first, *second, shift), shifted(*second, third, shift)) }
    }

    /// The quotient of `top Bⁿ + rest` by the divisor of `n` words, which must fit a word, or rarely one more.
    /// This is step D3 of Knuth's algorithm D.
    #[inline(always)]
    pub fn estimate(self, kernels: Kernels, top: u64, rest: &[u64]) -> u64 {
        let [high, middle, low] = self.of_dividend(top, rest);
        let (divisor_high, divisor_low) = ((self.bits >> 64) as u64, self.bits as u64);
        if high >= divisor_high {
            std::hint::cold_path();
            // The quotient of these leading bits is B − 2 or more.
            let left = join(high, middle) - u128::from(u64::MAX) * u128::from(divisor_high);
            let is_too_large =
                left >> 64 == 0 && u128::from(u64::MAX) * u128::from(divisor_low) > join(left as u64, low);
            return u64::MAX - u64::from(is_too_large);
        }
        let (digit, left) = kernels.divide_wide(high, middle, divisor_high);
        let (excess, is_right) =
            (u128::from(digit) * u128::from(divisor_low)).overflowing_sub(join(left, low));
        // Whether to correct is as good as random, so this takes no branch.
        digit - u64::from(!is_right & (excess != 0)) - u64::from(!is_right & (excess > self.bits))
    }

    /// Whether an estimate is right whatever the other words are, for the reason that [`is_settled`] gives.
    #[inline(always)]
    pub fn is_certain(self, digit: u64, top: u64, rest: &[u64]) -> bool {
        let [_, middle, low] = self.of_dividend(top, rest);
        join(middle, low).wrapping_sub(self.bits.wrapping_mul(digit.into())) >= digit.into()
    }

    #[inline(always)]
    fn of_dividend(self, top: u64, rest: &[u64]) -> [u64; 3] {
        let [ref rest @ .., second, first] = *rest else { panic!("the divisor has two words") };
        let third = rest.last().copied().unwrap_or(0);
        [
            shifted(top, first, self.shift),
            shifted(first, second, self.shift),
            shifted(second, third, self.shift),
        ]
    }
}

impl Algorithms {
    /// The words of scratch space that [`Self::divide`] needs.
    pub fn division_scratch(&self, quotient: usize, divisor: usize) -> usize {
        divisor + self.product_scratch(quotient.min(divisor))
    }

    #[inline(always)]
    pub fn is_for_digits(&self, quotient: usize, divisor: usize) -> bool {
        quotient.min(divisor) < self.thresholds.recursive_division
    }

    /// Replaces `dividend` with the remainder. It is as long as the other two together, and the quotient must fit.
    pub fn divide(&self, quotient: &mut [u64], dividend: &mut [u64], divisor: &[u64], scratch: &mut [u64]) {
        let (k, n) = (quotient.len(), divisor.len());
        if self.is_for_digits(k, n) {
            self.divide_by_digits(quotient, dividend, divisor);
        } else if n > k + 1 {
            let cut = n - k - 1;
            self.divide_leading(quotient, &mut dividend[cut..], &divisor[cut..], scratch);
            self.correct(quotient, dividend, divisor, cut, scratch);
        } else {
            let (low, high) = quotient.split_at_mut(k / 2);
            self.divide(high, &mut dividend[k / 2..], divisor, scratch);
            self.divide(low, &mut dividend[..n + k / 2], divisor, scratch);
        }
    }

    /// Like [`Self::divide`], but leaves any value in `dividend`, which mostly saves the last products.
    pub fn quotient(&self, quotient: &mut [u64], dividend: &mut [u64], divisor: &[u64], scratch: &mut [u64]) {
        let (k, n) = (quotient.len(), divisor.len());
        if let Some(cut) = self.words_to_cut(k, n) {
            self.divide_leading(quotient, &mut dividend[cut..], &divisor[cut..], scratch);
            if !is_settled(quotient, &dividend[cut..]) {
                self.correct(quotient, dividend, divisor, cut, scratch);
            }
        } else if k > 1 && self.words_to_cut(k.min(n) / 2, n).is_some() {
            let (low, high) = quotient.split_at_mut(k.min(n) / 2);
            self.divide(high, &mut dividend[low.len()..], divisor, scratch);
            self.quotient(low, &mut dividend[..n + low.len()], divisor, scratch);
        } else {
            self.divide(quotient, dividend, divisor, scratch);
        }
    }

    /// How many low words of the divisor hardly ever matter to a quotient of this length, if they are worth cutting.
    #[inline(always)]
    pub fn words_to_cut(&self, quotient: usize, divisor: usize) -> Option<usize> {
        divisor.checked_sub(quotient + 2).filter(|&cut| cut >= self.thresholds.short_quotient)
    }

    /// Divides operands that have lost their low words. The divisor is longer than the quotient, so that is right
    /// or one too large. It may now fail to fit, and is then the largest that does.
    pub fn divide_leading(
        &self,
        quotient: &mut [u64],
        dividend: &mut [u64],
        divisor: &[u64],
        scratch: &mut [u64],
    ) {
        let top = &mut dividend[quotient.len()..];
        if compare(top, divisor).is_lt() {
            return self.divide(quotient, dividend, divisor, scratch);
        }
        top.fill(0);
        quotient.fill(u64::MAX);
        self.kernels.accumulate::<ADD>(dividend, divisor);
    }

    /// Takes account of the `cut` low words that [`Self::divide_leading`] did not see.
    fn correct(
        &self,
        quotient: &mut [u64],
        dividend: &mut [u64],
        divisor: &[u64],
        cut: usize,
        scratch: &mut [u64],
    ) {
        let (product, scratch) = scratch.split_at_mut(quotient.len() + cut);
        self.multiply(product, quotient, &divisor[..cut], scratch);
        let remainder = &mut dividend[..=divisor.len()];
        if self.kernels.accumulate::<SUBTRACT>(remainder, product) != 0 {
            self.kernels.accumulate::<ADD>(remainder, divisor);
            propagate::<SUBTRACT>(quotient, 1);
        }
    }

    /// Like [`Self::divide`], by Knuth's algorithm D.
    pub fn divide_by_digits(&self, quotient: &mut [u64], dividend: &mut [u64], divisor: &[u64]) {
        let (kernels, leading) = (self.kernels, Leading::of(divisor));
        for (index, digit) in quotient.iter_mut().enumerate().rev() {
            let (top, rest) =
                dividend[index..=index + divisor.len()].split_last_mut().expect("it is not empty");
            *digit = leading.estimate(kernels, *top, rest);
            if kernels.row_in_place::<SUBTRACT>(rest, divisor, *digit) > std::mem::take(top) {
                std::hint::cold_path();
                kernels.combine_in_place::<ADD>(rest, divisor);
                *digit -= 1;
            }
        }
    }
}

/// Whether the quotient of the leading words is the true one. The words that were cut take less than the quotient
/// from the remainder of the leading words.
#[inline]
pub(crate) fn is_settled(quotient: &[u64], remainder: &[u64]) -> bool {
    compare(trimmed(remainder), trimmed(quotient)).is_ge()
}
