//! Cheaper division: unsigned, and in 32 bits where both operands fit.

use super::interval::Interval;
use crate::exit::Reason;
use crate::ir::Operands;
use crate::lower::{Lowering, Path};
use crate::state::Known;

pub const UNSIGNED: &str = "unsigned division";
pub const NARROW: &str = "32-bit division";

impl Lowering<'_, '_> {
    /// Guesses that the operands stay as narrow as the VM has seen them.
    pub fn narrow_for_division(&mut self, dividend: Known, divisor: Known) -> Path<(Known, Known)> {
        let observed = self.observed();
        if observed.visits == 0 || observed.words < 0 || !self.may_guess() {
            return Ok((dividend, divisor));
        }
        // Where some values are negative, others soon are, and a constant divisor gains little by the guess.
        if divisor.interval.only().is_some() && self.region.has_seen_negatives {
            return Ok((dividend, divisor));
        }
        let is_narrow = self.has_seen_only_small_operands() && divisor.interval.only().is_none();
        let bounds = if is_narrow { Interval::UNSIGNED_32 } else { Interval::NOT_NEGATIVE };
        let dividend = self.guard_within(dividend, bounds, Reason::OperandWidth)?;
        Ok((dividend, self.guard_within(divisor, bounds, Reason::OperandWidth)?))
    }

    /// The cheapest of the processor's divisions for these operands.
    pub fn division_operands(&mut self, dividend: Known, divisor: Known) -> Operands {
        let both = dividend.interval.hull(divisor.interval);
        if both.is_within(Interval::UNSIGNED_32) {
            self.count(NARROW);
            Operands::Unsigned32
        } else if both.low >= 0 {
            self.count(UNSIGNED);
            Operands::Unsigned
        } else {
            Operands::Signed
        }
    }
}
