//! Division of a magnitude by one word.
//!
//! In long division each digit waits for the one above it. A remainder alone need not wait, and once it is known the
//! division is exact, and can start from any word. So a long quotient is computed in several places at once.

use crate::kernels::Kernels;
use crate::product::Algorithms;

/// So many parts of a quotient are computed side by side, which hides the latency of their multiplications.
const PARTS: usize = 3;

impl Algorithms {
    /// Gives the remainder. The quotient is as long as the dividend, and the divisor is no power of two.
    #[inline(always)]
    pub fn divide_by_word(&self, quotient: &mut [u64], dividend: &[u64], divisor: u64) -> u64 {
        if dividend.len() >= self.thresholds.exact_division {
            return self.divide_exactly(quotient, dividend, divisor);
        }
        let mut remainder = 0;
        for (digit, &word) in quotient.iter_mut().zip(dividend).rev() {
            (*digit, remainder) = self.kernels.divide_wide(remainder, word, divisor);
        }
        remainder
    }

    /// The divisor is two or more.
    #[inline(always)]
    pub fn remainder_by_word(&self, dividend: &[u64], divisor: u64) -> u64 {
        if dividend.len() >= self.thresholds.folding {
            Folding::new(self.kernels, divisor).remainder(0, dividend)
        } else {
            remainder_by_digits(self.kernels, 0, dividend, divisor)
        }
    }

    /// Divides from the low words up, by the inverse of the divisor's odd part modulo `B`, after Jebelean.
    fn divide_exactly(&self, words: &mut [u64], dividend: &[u64], divisor: u64) -> u64 {
        let (n, shift) = (dividend.len(), divisor.trailing_zeros());
        if shift == 0 {
            words.copy_from_slice(dividend);
        } else {
            self.kernels.funnel(&mut words[..n - 1], dividend, shift);
            words[n - 1] = dividend[n - 1] >> shift;
        }
        let odd = divisor >> shift;
        // The first guess is right in five bits, and each of Newton's steps doubles that.
        let inverse = (0..4).fold(odd.wrapping_mul(3) ^ 2, |guess: u64, _| {
            guess.wrapping_mul(2_u64.wrapping_sub(odd.wrapping_mul(guess)))
        });
        let step = |word: &mut u64, carry: &mut u64| {
            let (difference, borrow) = word.overflowing_sub(*carry);
            *word = difference.wrapping_mul(inverse);
            *carry = word.carrying_mul(odd, 0).1 + u64::from(borrow);
        };

        let length = n / PARTS;
        let (low, rest) = words.split_at_mut(length);
        let (middle, high) = rest.split_at_mut(length);
        let folding = Folding::new(self.kernels, odd);
        let mut high_carry = folding.remainder(0, high);
        let mut middle_carry = folding.remainder(high_carry, middle);
        let mut low_carry = folding.remainder(middle_carry, low);
        let remainder = low_carry << shift | dividend[0] & !(u64::MAX << shift);
        let (high, top) = high.split_at_mut(length);
        for ((low, middle), high) in low.iter_mut().zip(middle).zip(high) {
            step(low, &mut low_carry);
            step(middle, &mut middle_carry);
            step(high, &mut high_carry);
        }
        top.iter_mut().for_each(|word| step(word, &mut high_carry));
        remainder
    }
}

/// The remainder of the words with `above`, which is less than the divisor, on top of them.
#[inline(always)]
fn remainder_by_digits(kernels: Kernels, above: u64, words: &[u64], divisor: u64) -> u64 {
    words.iter().rev().fold(above, |remainder, &word| kernels.divide_wide(remainder, word, divisor).1)
}

/// Replaces each power of `B` with its remainder, so that four words at a time are absorbed without a division.
struct Folding {
    kernels: Kernels,
    divisor: u64,
    powers: [u64; 6],
}

impl Folding {
    #[inline(always)]
    fn new(kernels: Kernels, divisor: u64) -> Self {
        let mut powers = [1; 6];
        for index in 1..powers.len() {
            powers[index] = kernels.divide_wide(powers[index - 1], 0, divisor).1;
        }
        Self { kernels, divisor, powers }
    }

    /// Like [`remainder_by_digits`].
    #[inline(always)]
    fn remainder(&self, above: u64, words: &[u64]) -> u64 {
        let times = |word: u64, power: usize| u128::from(word) * u128::from(self.powers[power]);
        let (groups, top) = words.as_chunks::<4>();
        let mut folded = top.split_first().map_or(above.into(), |(&low, rest)| {
            u128::from(remainder_by_digits(self.kernels, above, rest, self.divisor)) << 64 | u128::from(low)
        });
        if self.divisor <= u64::MAX / 5 {
            // A word and five products with a remainder fit two words.
            for &[w0, w1, w2, w3] in groups.iter().rev() {
                let fresh = u128::from(w0) + times(w1, 1) + times(w2, 2) + times(w3, 3);
                folded = fresh + times(folded as u64, 4) + times((folded >> 64) as u64, 5);
            }
        } else {
            for &word in groups.as_flattened().iter().rev() {
                let (sum, carry) =
                    (folded << 64 | u128::from(word)).overflowing_add(times((folded >> 64) as u64, 2));
                // After a carry the sum is less than the product, which leaves room for one more remainder.
                folded = sum + u128::from(std::hint::select_unpredictable(carry, self.powers[2], 0));
            }
        }
        remainder_by_digits(self.kernels, 0, &[folded as u64, (folded >> 64) as u64], self.divisor)
    }
}
