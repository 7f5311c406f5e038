//! Quotients and remainders of words, however they round.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_outcome::Division;
use mentre_vm::Tag;

use super::lowering::{Ended, Lowering, OnFailure, Path};
use crate::domain::{Interval, Known};
use crate::ir::ExitReason::Failed;
use crate::ir::{Arithmetic, Operands, Speculation, SsaValue, Test};
use crate::optimisation::Optimisation;

const ZERO: SsaValue = SsaValue::Constant(0);

impl Lowering<'_, '_> {
    pub(super) fn divide(
        &mut self,
        dividend: Known,
        divisor: Known,
        (rounding, is_remainder): (Division, bool),
    ) -> Path<Known> {
        // In a branch that should not run, intervals do not hold, and so cannot rule out a trap.
        if matches!(self.mode, OnFailure::Restarting { .. })
            && !matches!(divisor.word, SsaValue::Constant(1..))
        {
            return Err(Ended);
        }
        let (mut dividend, mut divisor) =
            if self.optimises() { self.narrow_for_division(dividend, divisor)? } else { (dividend, divisor) };
        if self.optimises() && rounding != Division::Truncate {
            divisor = self.divisor_as_seen(divisor)?;
        }
        let divisor =
            self.guard(divisor, IntCC::NotEqual, Known::small(0), Failed(Speculation::SideCondition))?;
        if divisor.interval.contains(-1) {
            dividend =
                self.guard(dividend, IntCC::NotEqual, Known::small(i64::MIN), Failed(Speculation::Overflow))?;
        }
        let is_positive = divisor.interval.low > 0;
        let truncates = match rounding {
            Division::Truncate => true,
            Division::Floor => dividend.interval.low >= 0 && is_positive,
            Division::Euclid => dividend.interval.low >= 0,
        };
        let word = if truncates {
            self.truncated(dividend, divisor, is_remainder)
        } else if is_positive {
            self.rounded_down(dividend, divisor, is_remainder)
        } else {
            self.corrected(dividend, divisor, (rounding, is_remainder))
        };
        let interval = match (truncates, is_remainder) {
            (true, true) => dividend.interval.remainder(divisor.interval),
            (true, false) => dividend.interval.quotient(divisor.interval),
            (false, true) => divisor.interval.rounded_remainders(rounding),
            (false, false) => dividend.interval.rounded_quotient(divisor.interval),
        };
        Ok(self.integer(word, interval))
    }

    fn truncated(&mut self, dividend: Known, divisor: Known, is_remainder: bool) -> SsaValue {
        if self.enables(Optimisation::DivisionByConstant)
            && let Some(constant @ 2..) = divisor.interval.only()
        {
            let by_constant =
                if is_remainder { Self::remainder_by_constant } else { Self::quotient_by_constant };
            by_constant(self, dividend, constant)
        } else if let Some(word) = self.divide_by_cached_reciprocal(dividend, divisor, is_remainder) {
            word
        } else {
            let arithmetic: fn(Operands) -> Arithmetic =
                if is_remainder { Arithmetic::Remainder } else { Arithmetic::Quotient };
            let operands = self.division_operands(dividend, divisor);
            self.compute(arithmetic(operands), dividend.word, divisor.word)
        }
    }

    /// The divisor is positive. A negative dividend is the complement of a natural number, and so is its quotient.
    fn rounded_down(&mut self, dividend: Known, divisor: Known, is_remainder: bool) -> SsaValue {
        use Arithmetic::*;
        if self.enables(Optimisation::DivisionByConstant)
            && let Some(power) = divisor.interval.only().filter(|constant| constant.count_ones() == 1)
        {
            self.count(Optimisation::DivisionByConstant);
            let (arithmetic, constant) =
                if is_remainder { (And, power - 1) } else { (ShiftRightSigned, power.ilog2().into()) };
            return self.compute(arithmetic, dividend.word, SsaValue::Constant(constant));
        }
        let (sign, Interval { low, high }) = (self.sign_of(dividend.word), dividend.interval);
        let word = self.compute(Xor, dividend.word, sign);
        let natural = Known { tag: Tag::Small, word, interval: Interval::new(0, high.max(!low)) };
        let result = self.truncated(natural, divisor, is_remainder);
        let complemented = self.compute(Xor, result, sign);
        if !is_remainder {
            return complemented;
        }
        let correction = self.compute(And, divisor.word, sign);
        self.compute(Add, complemented, correction)
    }

    /// Moves the truncated quotient away from zero if its remainder has the wrong sign.
    fn corrected(
        &mut self,
        dividend: Known,
        divisor: Known,
        (rounding, is_remainder): (Division, bool),
    ) -> SsaValue {
        use Arithmetic::*;
        let quotient = self.truncated(dividend, divisor, false);
        let multiple = self.compute(Multiply, quotient, divisor.word);
        let remainder = self.compute(Subtract, dividend.word, multiple);
        let step = if rounding == Division::Floor {
            let signs = self.compute(Xor, remainder, divisor.word);
            let differ = self.sign_of(signs);
            self.select(Test(IntCC::Equal, remainder, ZERO), ZERO, differ)
        } else {
            let is_negative = self.sign_of(remainder);
            let negated = self.compute(Subtract, ZERO, is_negative);
            self.select(Test(IntCC::SignedLessThan, divisor.word, ZERO), negated, is_negative)
        };
        if !is_remainder {
            return self.compute(Add, quotient, step);
        }
        let correction = self.compute(Multiply, step, divisor.word);
        self.compute(Subtract, remainder, correction)
    }
}
