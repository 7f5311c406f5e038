//! Cheaper division: unsigned, and in 32 bits where both operands fit.

use crate::domain::{Interval, Known};
use crate::ir::ExitReason::Failed;
use crate::ir::{Operands, Speculation};
use crate::lower::{Lowering, Path};
use crate::optimisation::Optimisation;

impl Lowering<'_, '_> {
    /// Speculates that the operands stay as narrow as the VM has seen them.
    pub fn narrow_for_division(&mut self, dividend: Known, divisor: Known) -> Path<(Known, Known)> {
        let observed = self.observed();
        if observed.visits == 0 || observed.words < 0 || !self.may_speculate() {
            return Ok((dividend, divisor));
        }
        // Where some values are negative, others soon are, and a constant divisor gains little by it.
        if divisor.interval.only().is_some() && self.region.has_seen_negatives {
            return Ok((dividend, divisor));
        }
        let is_narrow = self.enables(Optimisation::NarrowDivision)
            && self.has_seen_only_small_operands()
            && divisor.interval.only().is_none();
        let bounds = if is_narrow { Interval::UNSIGNED_32 } else { Interval::NOT_NEGATIVE };
        let dividend = self.guard_within(dividend, bounds, Failed(Speculation::OperandWidth))?;
        Ok((dividend, self.guard_within(divisor, bounds, Failed(Speculation::OperandWidth))?))
    }

    /// Speculates that a divisor stays positive, even where the dividend does not.
    pub fn divisor_as_seen(&mut self, divisor: Known) -> Path<Known> {
        let observed = self.observed();
        if observed.visits == 0 || observed.operand_widths[1].is_negative || !self.may_speculate() {
            return Ok(divisor);
        }
        self.guard_within(divisor, Interval::NOT_NEGATIVE, Failed(Speculation::OperandWidth))
    }

    /// The cheapest of the processor's divisions for these operands.
    pub fn division_operands(&mut self, dividend: Known, divisor: Known) -> Operands {
        let both = dividend.interval.hull(divisor.interval);
        if self.enables(Optimisation::NarrowDivision) && both.is_within(Interval::UNSIGNED_32) {
            self.count(Optimisation::NarrowDivision);
            Operands::Unsigned32
        } else if self.enables(Optimisation::UnsignedDivision) && both.low >= 0 {
            self.count(Optimisation::UnsignedDivision);
            Operands::Unsigned
        } else {
            Operands::Signed
        }
    }
}
