//! Powers and the other functions of words. None of them branches, except to a side exit.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::words;

use super::comparison::Comparison;
use super::lowering::{Ended, Lowering, OnFailure, Path};
use crate::domain::{Interval, Known};
use crate::ir::ExitReason::Failed;
use crate::ir::{Arithmetic, Helper, NO_WORD, Overflowing, Speculation, SsaValue, Step, Test};

const ZERO: SsaValue = SsaValue::Constant(0);

/// Up to this constant exponent a power is a few products. Beyond it, only a tiny base gives a word.
pub(super) const MOST_MULTIPLIED_OUT: i64 = 32;

impl Lowering<'_, '_> {
    pub(super) fn minimum(&mut self, left: Known, right: Known) -> Known {
        let word = self.left_if(IntCC::SignedLessThanOrEqual, left, right);
        self.integer(word, left.interval.minimum(right.interval))
    }

    pub(super) fn maximum(&mut self, left: Known, right: Known) -> Known {
        let word = self.left_if(IntCC::SignedGreaterThanOrEqual, left, right);
        self.integer(word, left.interval.maximum(right.interval))
    }

    fn left_if(&mut self, condition: IntCC, left: Known, right: Known) -> SsaValue {
        let comparison = Comparison { condition, left, right };
        match comparison.answer() {
            Some(true) => left.word,
            Some(false) => right.word,
            None => self.select(comparison.test(), left.word, right.word),
        }
    }

    pub(super) fn monus(&mut self, left: Known, right: Known) -> Path<Known> {
        let is_ordered =
            self.state.difference.is_some_and(|it| (it.greater, it.lesser) == (left.word, right.word));
        let exact = left.interval.combine(right.interval, |a, b| (a - b).max(0));
        let difference = if is_ordered || left.interval.low >= right.interval.high {
            self.checked(Overflowing::Subtract, left, right)?
        } else if exact.fits_word() {
            let wrapped = self.compute(Arithmetic::Subtract, left.word, right.word);
            let word = self.select(Test(IntCC::SignedLessThan, left.word, right.word), ZERO, wrapped);
            self.integer(word, Interval::ALL)
        } else {
            let greater = self.maximum(left, right);
            self.checked(Overflowing::Subtract, greater, right)?
        };
        let interval = exact.words_within(difference.interval).unwrap_or(difference.interval);
        Ok(self.integer(difference.word, interval))
    }

    pub(super) fn abs(&mut self, operand: Known) -> Path<Known> {
        let operand =
            self.guard(operand, IntCC::NotEqual, Known::small(i64::MIN), Failed(Speculation::Overflow))?;
        let word = self.wrapping_abs(operand);
        Ok(self.integer(
            word,
            operand.interval.magnitudes().words_within(Interval::ALL).unwrap_or(Interval::ALL),
        ))
    }

    pub(super) fn wrapping_abs(&mut self, operand: Known) -> SsaValue {
        if operand.interval.low >= 0 {
            return operand.word;
        }
        let negated = self.compute(Arithmetic::Subtract, ZERO, operand.word);
        self.select(Test(IntCC::SignedLessThan, operand.word, ZERO), negated, operand.word)
    }

    pub(super) fn power(&mut self, base: Known, exponent: Known) -> Path<Known> {
        let exponent = self.not_negative(exponent)?;
        if let Some(constant @ ..=MOST_MULTIPLIED_OUT) = exponent.interval.only() {
            // With one check of the base, no product needs its own.
            let bases = Interval::of_bases(constant as u32);
            let Some(interval) = base.interval.meet(bases) else {
                return self.leave(Failed(Speculation::Overflow));
            };
            self.guard_within(base, bases, Failed(Speculation::Overflow))?;
            let word = self.multiply_out(base.word, constant);
            return Ok(self.integer(word, interval.power(constant as u32)));
        }
        if base.interval.only() == Some(2) {
            let most = Known::small(i64::from(i64::BITS) - 2);
            let Interval { low, high } = self
                .guard(exponent, IntCC::SignedLessThanOrEqual, most, Failed(Speculation::Overflow))?
                .interval;
            let word = self.compute(Arithmetic::ShiftLeft, SsaValue::Constant(1), exponent.word);
            let [low, high] =
                [low.max(0), high].map(|exponent| words::power(2, exponent).unwrap_or(i64::MAX));
            return Ok(self.integer(word, Interval::new(low, high)));
        }
        let word = self.checked_function(Helper::Power, base, exponent)?;
        Ok(self.integer(word, if base.interval.low >= 0 { Interval::NOT_NEGATIVE } else { Interval::ALL }))
    }

    /// The power modulo 2⁶⁴.
    pub(super) fn wrapping_power(&mut self, base: Known, exponent: Known) -> Path<SsaValue> {
        let exponent = self.not_negative(exponent)?;
        if let Some(constant @ ..=MOST_MULTIPLIED_OUT) = exponent.interval.only() {
            return Ok(self.multiply_out(base.word, constant));
        }
        if base.interval.only() == Some(2) {
            let shifted = self.compute(Arithmetic::ShiftLeft, SsaValue::Constant(1), exponent.word);
            let is_within_word =
                Test(IntCC::SignedLessThan, exponent.word, SsaValue::Constant(i64::BITS.into()));
            return Ok(self.select(is_within_word, shifted, ZERO));
        }
        self.function(Helper::WrappingPower, &[base, exponent])
    }

    fn multiply_out(&mut self, base: SsaValue, exponent: i64) -> SsaValue {
        match exponent {
            0 => SsaValue::Constant(1),
            1 => base,
            _ => {
                let root = self.multiply_out(base, exponent / 2);
                let square = self.compute(Arithmetic::Multiply, root, root);
                if exponent % 2 == 0 { square } else { self.compute(Arithmetic::Multiply, square, base) }
            }
        }
    }

    pub(super) fn gcd(&mut self, left: Known, right: Known) -> Path<Known> {
        let word = self.checked_function(Helper::Gcd, left, right)?;
        Ok(self.integer(
            word,
            left.interval.gcd(right.interval).words_within(Interval::ALL).unwrap_or(Interval::ALL),
        ))
    }

    pub(super) fn isqrt(&mut self, radicand: Known) -> Path<Known> {
        let radicand = self.not_negative(radicand)?;
        let word = self.function(Helper::Isqrt, &[radicand])?;
        let Interval { low, high } = radicand.interval;
        Ok(self.integer(word, Interval::new(low.max(0).isqrt(), high.isqrt())))
    }

    fn not_negative(&mut self, operand: Known) -> Path<Known> {
        self.guard(
            operand,
            IntCC::SignedGreaterThanOrEqual,
            Known::small(0),
            Failed(Speculation::SideCondition),
        )
    }

    fn checked_function(&mut self, helper: Helper, left: Known, right: Known) -> Path<SsaValue> {
        let word = self.function(helper, &[left, right])?;
        self.exit_if(Test(IntCC::Equal, word, SsaValue::Constant(NO_WORD)), Failed(Speculation::Overflow));
        Ok(word)
    }

    pub(super) fn function(&mut self, helper: Helper, arguments: &[Known]) -> Path<SsaValue> {
        // A call costs more than a branch, so it is not made where the program may not need it.
        if matches!(self.mode, OnFailure::Restarting { .. }) {
            return Err(Ended);
        }
        Ok(self.define(|to| Step::Help(Some(to), helper, arguments.iter().map(|it| it.word).collect())))
    }
}
