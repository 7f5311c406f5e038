//! Overflow checks as comparisons.
//!
//! Cranelift moves the overflow flag to a register before it branches on it, but fuses a comparison with
//! its branch. Where the sign of an operand is known, one comparison tells as much as the flag.

use cranelift_codegen::ir::condcodes::IntCC;

use super::interval::Interval;
use crate::exit::Reason;
use crate::ir::{Arithmetic, Test, Word};
use crate::lower::{Lowering, Path};
use crate::state::Known;

pub const COMPARED: &str = "overflow check by comparison";

/// The largest word whose square is one.
pub const LARGEST_ROOT: i64 = i64::MAX.isqrt();

const SMALL_FACTORS: Interval = Interval::new(0, i32::MAX as i64);

impl Lowering<'_, '_> {
    /// Gives the checked sum or difference, if a comparison can check it.
    pub fn compare_for_overflow(
        &mut self,
        arithmetic: Arithmetic,
        left: Known,
        right: Known,
    ) -> Option<Word> {
        let sign = |known: Known| match known.interval {
            interval if interval.low >= 0 => Some(1),
            interval if interval.high <= 0 => Some(-1),
            _ => None,
        };
        // The result moves away from `start` in this direction, unless it wraps around.
        let (start, direction) = match (arithmetic, sign(left), sign(right)) {
            (Arithmetic::Add, Some(1), Some(1)) => (Word::Constant(0), 1),
            (Arithmetic::Add, _, Some(sign)) => (left.word, sign),
            (Arithmetic::Add, Some(sign), None) => (right.word, sign),
            (Arithmetic::Subtract, _, Some(sign)) => (left.word, -sign),
            _ => return None,
        };
        self.count(COMPARED);
        let result = self.compute(arithmetic, left.word, right.word);
        let wrapped = if direction > 0 { IntCC::SignedLessThan } else { IntCC::SignedGreaterThan };
        let wrapped = Test(wrapped, result, start);
        if arithmetic == Arithmetic::Add && self.holds_unstored(left.word) {
            self.exit_undoing_addition(wrapped, result, left.word, right.word);
        } else {
            self.exit_if(wrapped, Reason::Overflow);
        }
        Some(result)
    }

    /// Bounds the factors so that their product fits, by a guess or by a comparison that does so exactly.
    pub fn bound_factors(&mut self, left: Known, right: Known) -> Path<(Known, Known)> {
        let is_constant = |factor: Known| factor.interval.only().is_some();
        let may_overflow = !left.interval.combine(right.interval, |a, b| a * b).fits_word();
        if may_overflow
            && !is_constant(left)
            && !is_constant(right)
            && !self.region.has_seen_negatives
            && self.has_seen_only_small_operands()
        {
            self.count(COMPARED);
            let left = self.guard_within(left, SMALL_FACTORS, Reason::OperandWidth)?;
            return Ok((left, self.guard_within(right, SMALL_FACTORS, Reason::OperandWidth)?));
        }
        if left.interval.low < 0 || right.interval.low < 0 {
            return Ok((left, right));
        }
        let mut at_most = |factor: Known, bound: i64| {
            if factor.interval.high > bound {
                self.count(COMPARED);
            }
            self.guard(factor, IntCC::SignedLessThanOrEqual, Known::small(bound), Reason::Overflow)
        };
        Ok(match (left.interval.only(), right.interval.only()) {
            (_, Some(constant @ 1..)) => (at_most(left, i64::MAX / constant)?, right),
            (Some(constant @ 1..), _) => (left, at_most(right, i64::MAX / constant)?),
            _ if left.word == right.word => at_most(left, LARGEST_ROOT).map(|root| (root, root))?,
            _ => (left, right),
        })
    }
}
