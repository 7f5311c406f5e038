//! Division of words by a variable that seldom changes, as a multiplication by its reciprocal.
//!
//! Each division has an entry in a cache, so this works across calls and for the divisor of an outer loop too.

use std::mem::offset_of;

use crate::domain::{Interval, Known};
use crate::ir::{Arithmetic, Pair, SsaValue, Step};
use crate::lower::{Lowering, OnFailure};
use crate::reciprocal::Reciprocal;

/// A recent processor divides a word almost as fast, so it takes many uses to pay for the misses of a new divisor.
const USES_PER_DIVISOR: u16 = 128;

impl Lowering<'_, '_> {
    /// The divisor is not zero. Gives nothing where the processor's division is as quick.
    pub fn divide_by_cached_reciprocal(
        &mut self,
        dividend: Known,
        divisor: Known,
        is_remainder: bool,
    ) -> Option<SsaValue> {
        use Arithmetic::*;
        let both = dividend.interval.hull(divisor.interval);
        let is_worthwhile =
            both.low >= 0 && !both.is_within(Interval::UNSIGNED_32) && divisor.interval.only().is_none();
        if !is_worthwhile || self.mode != OnFailure::Exiting || !self.expects_steady_divisor(USES_PER_DIVISOR)
        {
            return None;
        }
        let (dividend, divisor, missed, done) = (dividend.word, divisor.word, self.fresh(), self.fresh());
        self.branch_unless_cached(divisor, missed);
        self.jump_with(done, |this| {
            let [factor, shift] = [offset_of!(Reciprocal, factor), offset_of!(Reciprocal, factor_shift)]
                .map(|field| this.cached(field));
            let doubled = this.compute(Add, dividend, dividend);
            let high = this.compute(MultiplyHigh, doubled, factor);
            let quotient = this.compute(ShiftRight, high, shift);
            if !is_remainder {
                return [quotient];
            }
            let multiple = this.compute(Multiply, quotient, divisor);
            [this.compute(Subtract, dividend, multiple)]
        });
        self.emit(Step::ColdLabel(missed));
        let [dividend, divisor] = [dividend, divisor].map(|low| Pair { low, high: SsaValue::Constant(0) });
        self.jump_with(done, |this| [this.divide_by_helper(dividend, divisor, is_remainder)[0]]);
        let [result] = self.merge(done);
        Some(result)
    }
}
