//! Signed sums and products.
//!
//! Each operation says how many words its destination needs, and allocates only if that has fewer, if the scratch
//! space has to grow, or if a product is long enough for a transform.

use dashu_int::IBig;

use crate::kernels::{ADD, Kernels, SET, SUBTRACT};
use crate::magnitude::{compare, copy_and_propagate, negate, propagate};
use crate::product::Algorithms;
use crate::{Integer, Thresholds, View};

/// More scratch space than this is given back after the operation that needed it.
const MOST_KEPT_SCRATCH: usize = 1 << 16;

#[derive(Debug)]
pub struct Calculator {
    pub(crate) algorithms: Algorithms,
    pub(crate) scratch: Integer,
}

/// Multiplies dashu's integers, by our kernels where those are faster.
pub fn product(a: &IBig, b: &IBig) -> IBig {
    // Only here are its words sure to be ours, so that the factors need no copying.
    #[cfg(target_arch = "x86_64")]
    {
        let [x, y] = [a, b].map(|it| View::new(it.as_sign_words().1, it.sign() == dashu_int::Sign::Negative));
        let (shorter, thresholds) = (x.words.len().min(y.words.len()), Thresholds::USUAL);
        // The product is copied, which with a far longer factor would take more memory than dashu does.
        const MOST_RATIO: usize = 16;
        if shorter >= thresholds.karatsuba && x.words.len().max(y.words.len()) <= MOST_RATIO * shorter {
            let (mut calculator, mut product) = (Calculator::new(thresholds), Integer::default());
            if shorter < thresholds.dashu || calculator.algorithms.is_for_transform(shorter) {
                calculator.multiply(&mut product, x, if x == y { x } else { y });
                drop(calculator);
                return product.view().to_ibig();
            }
        }
    }
    a * b
}

impl Calculator {
    pub fn new(thresholds: Thresholds) -> Self {
        let algorithms = Algorithms { kernels: Kernels::new(thresholds.allows_assembly), thresholds };
        Self { algorithms, scratch: Integer::default() }
    }

    /// `out = a + b`. It needs one word more than the longer has.
    #[inline(always)]
    pub fn add(&self, out: &mut Integer, a: View, b: View) {
        let kernels = self.algorithms.kernels;
        if a.is_negative == b.is_negative {
            let (long, short) = if a.words.len() < b.words.len() { (b, a) } else { (a, b) };
            let n = long.words.len();
            let words = out.reserve(n + 1);
            words[n] = kernels.sum::<ADD>(&mut words[..n], long.words, short.words);
            out.finish(n + 1, a.is_negative);
        } else {
            let (large, small) = if compare(a.words, b.words).is_lt() { (b, a) } else { (a, b) };
            kernels.sum::<SUBTRACT>(out.reserve(large.words.len()), large.words, small.words);
            out.finish(large.words.len(), large.is_negative);
        }
    }

    /// `out += b`, in about the time that it takes to read `b`. Declines unless `out` is longer and has a word to spare.
    #[inline(always)]
    pub fn try_accumulate(&self, out: &mut Integer, b: View) -> bool {
        let (n, is_negative) = (out.view().words.len(), out.view().is_negative);
        if n <= b.words.len() || n == out.capacity() {
            return false;
        }
        let (kernels, words) = (self.algorithms.kernels, &mut out.buffer()[..=n]);
        words[n] = 0;
        match (b.words, is_negative == b.is_negative) {
            (&[word], true) => propagate::<ADD>(words, word),
            (&[word], false) => propagate::<SUBTRACT>(words, word),
            (_, true) => kernels.accumulate::<ADD>(words, b.words),
            (_, false) => kernels.accumulate::<SUBTRACT>(words, b.words),
        };
        out.finish(n + 1, is_negative);
        true
    }

    /// `out = a × b`. It needs as many words as both have.
    #[inline(always)]
    pub fn multiply(&mut self, out: &mut Integer, a: View, b: View) {
        let (long, short) =
            if a.words.len() < b.words.len() { (b.words, a.words) } else { (a.words, b.words) };
        let (kernels, n) = (self.algorithms.kernels, long.len());
        let words = out.reserve(n + short.len());
        match *short {
            [] => return out.finish(0, false),
            [factor] if factor.is_power_of_two() && factor > 1 && n > 8 => {
                let shift = factor.trailing_zeros();
                (words[0], words[n]) = (long[0] << shift, long[n - 1] >> (64 - shift));
                kernels.funnel(&mut words[1..n], long, 64 - shift);
            }
            [factor] => words[n] = kernels.row::<SET>(&mut words[..n], long, long, factor, 0),
            _ if self.algorithms.is_for_rows(long, short) => {
                self.algorithms.multiply_by_rows(words, long, short)
            }
            _ if self.algorithms.is_for_transform(short.len()) => kernels.transform(words, long, short),
            _ => {
                let scratch = self.scratch.reserve(self.algorithms.product_scratch(short.len()));
                self.algorithms.multiply(words, long, short, scratch);
                self.trim_scratch();
            }
        }
        out.finish(n + short.len(), a.is_negative != b.is_negative);
    }

    /// `out = a × b + c` in one pass, where `b` has at most one word. It needs two words more than `a` and one more
    /// than `c`.
    #[inline(always)]
    pub fn multiply_add(&self, out: &mut Integer, a: View, b: View, c: View) {
        let factor = match *b.words {
            [factor] if !a.words.is_empty() => factor,
            [] | [_] => return out.set(c),
            _ => panic!("the factor has more than one word"),
        };
        let (kernels, product_is_negative) = (self.algorithms.kernels, a.is_negative != b.is_negative);
        let (n, shared) = (a.words.len(), a.words.len().min(c.words.len()));
        let length = (n + 1).max(c.words.len()) + 1;
        let words = out.reserve(length);
        let (low, high) = words.split_at_mut(shared);
        let ((a_low, a_high), (c_low, c_high)) = (a.words.split_at(shared), c.words.split_at(shared));
        if product_is_negative == c.is_negative || c.words.is_empty() {
            let carry = kernels.row::<ADD>(low, c_low, a_low, factor, 0);
            let rest = a_high.len() + c_high.len();
            high[rest] = if a_high.is_empty() {
                copy_and_propagate::<ADD>(&mut high[..rest], c_high, carry)
            } else {
                kernels.row::<SET>(&mut high[..rest], a_high, a_high, factor, carry)
            };
            return out.finish(shared + rest + 1, product_is_negative);
        }
        if n > shared {
            // The product is the greater, and `c` touches only its low words.
            words[n] = kernels.row::<SET>(&mut words[..n], a.words, a.words, factor, 0);
            kernels.accumulate::<SUBTRACT>(&mut words[..=n], c.words);
            return out.finish(n + 1, product_is_negative);
        }
        let borrow = kernels.row::<SUBTRACT>(low, c_low, a_low, factor, 0);
        let borrow = copy_and_propagate::<SUBTRACT>(&mut high[..c_high.len()], c_high, borrow);
        let words = &mut words[..=c.words.len()];
        words[c.words.len()] = borrow.wrapping_neg();
        if borrow != 0 {
            negate(words);
        }
        out.finish(c.words.len() + 1, c.is_negative != (borrow != 0));
    }

    pub(crate) fn trim_scratch(&mut self) {
        if self.scratch.capacity() > MOST_KEPT_SCRATCH {
            self.scratch = Integer::default();
        }
    }
}
