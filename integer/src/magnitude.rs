//! Sums, differences and comparisons of magnitudes whose lengths may differ.

use std::cmp::Ordering;

use crate::kernels::{ADD, Kernels, Mode, SUBTRACT};

/// The words without the zeros at the top.
#[inline(always)]
pub fn trimmed(mut words: &[u64]) -> &[u64] {
    while let [rest @ .., 0] = words {
        words = rest;
    }
    words
}

/// The longer of the two must have no zero at the top.
#[inline(always)]
pub fn compare(a: &[u64], b: &[u64]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// `words ±= carry`. Gives what is carried or borrowed beyond them.
#[inline(always)]
pub fn propagate<const MODE: Mode>(words: &mut [u64], mut carry: u64) -> u64 {
    for word in words {
        carry = step::<MODE>(word, *word, carry);
        if carry == 0 {
            break;
        }
    }
    carry
}

/// `out = a ± carry`, both of one length.
#[inline(always)]
pub fn copy_and_propagate<const MODE: Mode>(out: &mut [u64], a: &[u64], mut carry: u64) -> u64 {
    if a.len() > 4 {
        out.copy_from_slice(a);
        return propagate::<MODE>(out, carry);
    }
    for (out, &word) in out.iter_mut().zip(a) {
        carry = step::<MODE>(out, word, carry);
    }
    carry
}

#[inline(always)]
fn step<const MODE: Mode>(out: &mut u64, word: u64, carry: u64) -> u64 {
    let overflows;
    (*out, overflows) = if MODE == ADD { word.overflowing_add(carry) } else { word.overflowing_sub(carry) };
    overflows.into()
}

/// Replaces the words with their two's complement.
pub fn negate(words: &mut [u64]) {
    words.iter_mut().for_each(|word| *word = !*word);
    propagate::<ADD>(words, 1);
}

impl Kernels {
    /// `out = a ± b`, where `out` is as long as `a`, and `b` is no longer.
    #[inline(always)]
    pub fn sum<const MODE: Mode>(self, out: &mut [u64], a: &[u64], b: &[u64]) -> u64 {
        let ((out_low, out_high), (low, high)) = (out.split_at_mut(b.len()), a.split_at(b.len()));
        copy_and_propagate::<MODE>(out_high, high, self.combine::<MODE>(out_low, low, b))
    }

    /// `out ±= b`, where `b` is no longer.
    #[inline]
    pub fn accumulate<const MODE: Mode>(self, out: &mut [u64], b: &[u64]) -> u64 {
        let (low, high) = out.split_at_mut(b.len());
        propagate::<MODE>(high, self.combine_in_place::<MODE>(low, b))
    }

    /// `out = |a − b|`, where `out` is as long as `a`, and `b` is no longer. Says whether `b` is the greater.
    #[inline]
    pub fn distance(self, out: &mut [u64], a: &[u64], b: &[u64]) -> bool {
        let is_negative = compare(trimmed(a), trimmed(b)).is_lt();
        if is_negative {
            let (low, high) = out.split_at_mut(b.len());
            self.combine::<SUBTRACT>(low, b, &a[..b.len()]);
            high.iter_mut().for_each(|word| *word = 0);
        } else {
            self.sum::<SUBTRACT>(out, a, b);
        }
        is_negative
    }
}
