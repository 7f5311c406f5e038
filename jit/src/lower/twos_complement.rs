//! The operators whose results wrap around. Only a division has to check for overflow, on which the processor traps.

use mentre_vm::Wrapping;

use super::lowering::{Lowering, Path};
use crate::domain::{Exact, Interval, Known};
use crate::ir::{Arithmetic, Helper, Overflowing, SsaValue};

impl Lowering<'_, '_> {
    /// `bits` is 32 or 64.
    pub(super) fn apply_wrapping(
        &mut self,
        wrapping: Wrapping,
        bits: u32,
        left: Known,
        right: Known,
    ) -> Path<Known> {
        let (word, exact) = match wrapping {
            Wrapping::Add => self.unchecked(Overflowing::Add, bits, left, right),
            Wrapping::Subtract => self.unchecked(Overflowing::Subtract, bits, left, right),
            Wrapping::Negate => self.unchecked(Overflowing::Subtract, bits, Known::small(0), left),
            Wrapping::Multiply => self.unchecked(Overflowing::Multiply, bits, left, right),
            Wrapping::Divide | Wrapping::FloorDivide | Wrapping::EuclidDivide => {
                let quotient = self.apply(wrapping.exact(), left, right)?;
                if !right.interval.contains(-1) {
                    return Ok(quotient);
                }
                (quotient.word, quotient.interval.exact())
            }
            Wrapping::Power => (self.wrapping_power(left, right)?, Exact::ALL),
            Wrapping::Abs => (self.wrapping_abs(left), left.interval.magnitudes()),
            Wrapping::Gcd => (self.function(Helper::Gcd, &[left, right])?, left.interval.gcd(right.interval)),
        };
        let all = Interval::of_twos_complement(bits);
        if let Some(interval) = exact.if_within(all) {
            return Ok(self.integer(word, interval));
        }
        let word = if bits == i64::BITS {
            word
        } else {
            self.compute(Arithmetic::SignExtend, word, SsaValue::Constant(bits.into()))
        };
        Ok(self.integer(word, all))
    }

    /// A word whose lowest `bits` are the result's. It is the whole result if that is known to need no more.
    fn unchecked(
        &mut self,
        arithmetic: Overflowing,
        bits: u32,
        left: Known,
        right: Known,
    ) -> (SsaValue, Exact) {
        let exact = self.exact_results(arithmetic, left, right);
        let mut words = [left.word, right.word];
        if self.optimises()
            && bits < i64::BITS
            && exact.if_within(Interval::of_twos_complement(bits)).is_none()
        {
            // The upper halves do not matter, so within an expression only the last result is extended.
            words = words.map(|word| self.available.unextended(word).unwrap_or(word));
        }
        (self.compute(arithmetic.wrapping(), words[0], words[1]), exact)
    }
}
