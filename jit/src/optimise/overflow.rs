//! Overflow checks as comparisons.
//!
//! Cranelift moves the overflow flag to a register before it branches on it, but fuses a comparison with
//! its branch. Where the sign of an operand is known, one comparison tells as much as the flag.

use cranelift_codegen::ir::condcodes::IntCC;

use crate::domain::{Interval, Known, LARGEST_ROOT};
use crate::ir::ExitReason::Failed;
use crate::ir::{Overflowing, Speculation, SsaValue, Test};
use crate::lower::{Lowering, Path};
use crate::optimisation::Optimisation;

const SMALL_FACTORS: Interval = Interval::new(0, i32::MAX as i64);

impl Lowering<'_, '_> {
    /// Gives the checked sum or difference, if a comparison can check it.
    pub fn compare_for_overflow(
        &mut self,
        arithmetic: Overflowing,
        left: Known,
        right: Known,
    ) -> Option<SsaValue> {
        let sign = |known: Known| match known.interval {
            interval if interval.low >= 0 => Some(1),
            interval if interval.high <= 0 => Some(-1),
            _ => None,
        };
        // The result moves away from `start` in this direction, unless it wraps around.
        let (start, direction) = match (arithmetic, sign(left), sign(right)) {
            (Overflowing::Add, Some(1), Some(1)) => (SsaValue::Constant(0), 1),
            (Overflowing::Add, _, Some(sign)) => (left.word, sign),
            (Overflowing::Add, Some(sign), None) => (right.word, sign),
            (Overflowing::Subtract, _, Some(sign)) => (left.word, -sign),
            (Overflowing::Add | Overflowing::Subtract, _, None) | (Overflowing::Multiply, ..) => return None,
        };
        self.count(Optimisation::OverflowByComparison);
        let result = self.compute(arithmetic.wrapping(), left.word, right.word);
        let wrapped = if direction > 0 { IntCC::SignedLessThan } else { IntCC::SignedGreaterThan };
        let wrapped = Test(wrapped, result, start);
        if arithmetic == Overflowing::Add && self.holds_unstored(left.word) {
            self.exit_undoing_addition(wrapped, result, left.word, right.word);
        } else {
            self.exit_if(wrapped, Failed(Speculation::Overflow));
        }
        Some(result)
    }

    /// Bounds the factors so that their product fits, by a speculation or by a comparison that does so exactly.
    pub fn bound_factors(&mut self, left: Known, right: Known) -> Path<(Known, Known)> {
        let is_constant = |factor: Known| factor.interval.only().is_some();
        let may_overflow = !left.interval.combine(right.interval, |a, b| a * b).fits_word();
        if may_overflow
            && !is_constant(left)
            && !is_constant(right)
            && !self.region.has_seen_negatives
            && self.has_seen_only_small_operands()
        {
            self.count(Optimisation::OverflowByComparison);
            let left = self.guard_within(left, SMALL_FACTORS, Failed(Speculation::OperandWidth))?;
            return Ok((left, self.guard_within(right, SMALL_FACTORS, Failed(Speculation::OperandWidth))?));
        }
        if left.interval.low < 0 || right.interval.low < 0 {
            return Ok((left, right));
        }
        let mut at_most = |factor: Known, bound: i64| {
            if factor.interval.high > bound {
                self.count(Optimisation::OverflowByComparison);
            }
            self.guard(
                factor,
                IntCC::SignedLessThanOrEqual,
                Known::small(bound),
                Failed(Speculation::Overflow),
            )
        };
        Ok(match (left.interval.only(), right.interval.only()) {
            (_, Some(constant @ 1..)) => (at_most(left, i64::MAX / constant)?, right),
            (Some(constant @ 1..), _) => (left, at_most(right, i64::MAX / constant)?),
            _ if left.word == right.word => at_most(left, LARGEST_ROOT).map(|root| (root, root))?,
            _ => (left, right),
        })
    }
}
