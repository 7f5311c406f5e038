//! Signed division, which chooses among the algorithms. A quotient is truncated toward zero, and a remainder has
//! the dividend's sign.

use crate::division::{Leading, is_settled};
use crate::kernels::{ADD, SUBTRACT};
use crate::magnitude::compare;
use crate::{Calculator, Integer, View, barrett};

/// The results that a caller needs. The other destination is left with any value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Quotient,
    Remainder,
    Both,
}

/// What has been learnt about one divisor. It must be replaced when the divisor's magnitude changes.
#[derive(Clone, Debug, Default)]
pub struct Divisor {
    divisions: u32,
    reciprocal: Vec<u64>,
}

impl Divisor {
    /// The words of memory that it keeps.
    pub fn capacity(&self) -> usize {
        self.reciprocal.capacity()
    }
}

impl Calculator {
    /// The remainder's magnitude. The divisor is not zero.
    #[inline(always)]
    pub fn remainder_by_word(&self, dividend: View, divisor: u64) -> u64 {
        if divisor.is_power_of_two() {
            return dividend.words.first().map_or(0, |low| low & (divisor - 1));
        }
        self.algorithms.remainder_by_word(dividend.words, divisor)
    }

    /// Gives the remainder's magnitude. The quotient needs as many words as the dividend has.
    #[inline(always)]
    pub fn divide_by_word(
        &self,
        quotient: &mut Integer,
        dividend: View,
        divisor: u64,
        is_negative: bool,
    ) -> u64 {
        let is_negative = is_negative != dividend.is_negative;
        if divisor.is_power_of_two() {
            self.shift_right(quotient, dividend.words, divisor.trailing_zeros(), is_negative);
            return self.remainder_by_word(dividend, divisor);
        }
        let n = dividend.words.len();
        let remainder = self.algorithms.divide_by_word(quotient.reserve(n), dividend.words, divisor);
        quotient.finish(n, is_negative);
        remainder
    }

    /// The divisor is not zero. For a dividend of `m` words and a divisor of `n`, the quotient needs `m − n + 1`
    /// words, and the remainder `m + 1`. `known` is called only if the quotient is long.
    #[inline(always)]
    pub fn divide<'a>(
        &mut self,
        wanted: Wanted,
        (quotient, remainder): (&mut Integer, &mut Integer),
        (dividend, divisor): (View, View),
        known: impl FnOnce() -> &'a mut Divisor,
    ) {
        let (u, d) = (dividend.words, divisor.words);
        let n = d.len();
        if u.len() < n {
            quotient.finish(0, false);
            return remainder.set(dividend);
        }
        if let [word] = *d {
            let left = if wanted == Wanted::Remainder {
                self.remainder_by_word(dividend, word)
            } else {
                self.divide_by_word(quotient, dividend, word, divisor.is_negative)
            };
            return remainder.set_word(left, dividend.is_negative);
        }
        let is_negative = dividend.is_negative != divisor.is_negative;
        let k = u.len() + 1 - n;
        if k == 1 || (k == 2 && u[n] < d[n - 1]) {
            let digit = self.divide_once(wanted, remainder.reserve(n), u, d);
            quotient.set_word(digit, is_negative);
        } else if d[n - 1].is_power_of_two() && d[..n - 1].iter().all(|&word| word == 0) {
            if wanted != Wanted::Remainder {
                self.shift_right(quotient, &u[n - 1..], d[n - 1].trailing_zeros(), is_negative);
            }
            let words = remainder.reserve(n);
            words.copy_from_slice(&u[..n]);
            words[n - 1] &= d[n - 1] - 1;
        } else if barrett::suits(k, n)
            && wanted != Wanted::Quotient
            && let Some(reciprocal) = self.reciprocal(known(), d)
        {
            let scratch = self.scratch.reserve(self.algorithms.barrett_scratch(n));
            let digits =
                self.algorithms.divide_by_reciprocal(remainder.reserve(n), u, d, reciprocal, scratch);
            if wanted == Wanted::Both {
                quotient.set(View::new(digits, is_negative));
            }
        } else {
            self.divide_long(wanted, quotient.reserve(k), remainder.reserve(u.len() + 1), u, d);
            quotient.finish(k, is_negative);
        }
        remainder.finish(if wanted == Wanted::Quotient { 0 } else { n }, dividend.is_negative);
    }

    #[inline(always)]
    fn reciprocal<'a>(&self, known: &'a mut Divisor, divisor: &[u64]) -> Option<&'a [u64]> {
        if known.reciprocal.is_empty() {
            if known.divisions < self.algorithms.thresholds.divisions_before_barrett {
                known.divisions += 1;
                return None;
            }
            known.reciprocal = self.algorithms.reciprocal(divisor);
        }
        Some(&known.reciprocal)
    }

    /// Gives a quotient that fits a word, in one pass over the operands or none.
    #[inline(always)]
    fn divide_once(&self, wanted: Wanted, remainder: &mut [u64], dividend: &[u64], divisor: &[u64]) -> u64 {
        let kernels = self.algorithms.kernels;
        let (rest, top) = (&dividend[..divisor.len()], dividend.get(divisor.len()).copied().unwrap_or(0));
        let leading = Leading::of(divisor);
        let digit = leading.estimate(kernels, top, rest);
        if wanted == Wanted::Quotient && leading.is_certain(digit, top, rest) {
            return digit;
        }
        if kernels.row::<SUBTRACT>(remainder, rest, divisor, digit, 0) > top {
            std::hint::cold_path();
            kernels.combine_in_place::<ADD>(remainder, divisor);
            return digit - 1;
        }
        digit
    }

    /// `work` has one word more than the dividend, and ends with the remainder if that is wanted.
    fn divide_long(&mut self, wanted: Wanted, quotient: &mut [u64], work: &mut [u64], u: &[u64], d: &[u64]) {
        let (algorithms, n) = (&self.algorithms, d.len());
        work[u.len()] = 0;
        // Half of the time the first digit is zero, and a comparison costs less than its row.
        let k = quotient.len() - usize::from(compare(&u[u.len() - n..], d).is_lt());
        quotient[quotient.len() - 1] = 0;
        let (quotient, work) = (&mut quotient[..k], &mut work[..k + n]);
        let scratch = self.scratch.reserve(algorithms.division_scratch(k, n));
        let is_short = wanted == Wanted::Quotient
            && algorithms.words_to_cut(k, n).is_some_and(|cut| {
                // A quotient that is much shorter than its divisor needs no copy of the whole dividend.
                cut > 4 * k && {
                    work[cut..u.len()].copy_from_slice(&u[cut..]);
                    algorithms.divide_leading(quotient, &mut work[cut..], &d[cut..], scratch);
                    is_settled(quotient, &work[cut..])
                }
            });
        if !is_short {
            work[..u.len()].copy_from_slice(u);
            work[u.len()..].fill(0);
            if wanted == Wanted::Quotient {
                algorithms.quotient(quotient, work, d, scratch);
            } else {
                algorithms.divide(quotient, work, d, scratch);
            }
        }
        self.trim_scratch();
    }

    /// The shift is less than a word.
    #[inline(always)]
    fn shift_right(&self, out: &mut Integer, words: &[u64], shift: u32, is_negative: bool) {
        let (Some(top), 1..) = (words.last(), shift) else { return out.set(View::new(words, is_negative)) };
        let n = words.len();
        let shifted = out.reserve(n);
        shifted[n - 1] = top >> shift;
        self.algorithms.kernels.funnel(&mut shifted[..n - 1], words, shift);
        out.finish(n, is_negative);
    }
}
