//! The operators on words, each with the checks that its operands' intervals leave open.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{Operand, Operator, Slot, Tag, Tags, Value};

use super::available::Expression;
use super::cells::ValueSource;
use super::lowering::{Ended, Lowering, OnFailure, Path};
use super::operation::GOES_ON;
use crate::domain::{Difference, Interval, Known, LARGEST_ROOT};
use crate::ir::ExitReason::Failed;
use crate::ir::{Arithmetic, Operands, Overflowing, Speculation, SsaValue, Step};
use crate::optimisation::Optimisation;

impl Lowering<'_, '_> {
    pub(super) fn binary(&mut self, to: Slot, operator: Operator, left: Operand, right: Operand) -> Path {
        if self.region.is_surveying
            && let (Operator::Divide | Operator::Remainder, Operand::Slot(divisor)) = (operator, right)
        {
            self.region.survey.divisors.insert(self.local(divisor));
        }
        let to = self.slot(to);
        if self.expects_two_words(left, right) {
            return self.wide_binary(to, operator, left, right);
        }
        let on_words = |this: &mut Self| {
            let (left, right) = this.operands(operator, left, right)?;
            let result = this.apply(operator, left, right)?;
            this.write(to, result);
            Ok(GOES_ON)
        };
        if self.expects_words() { on_words(self) } else { self.attempt(Some(to), on_words) }.map(drop)
    }

    pub(super) fn negate(&mut self, to: Slot, from: Operand) -> Path {
        self.binary(to, Operator::Subtract, Operand::Constant(Value::small(0)), from)
    }

    pub(super) fn not(&mut self, to: Slot, from: Operand) -> Path {
        let truth = self.truth(from)?;
        let negated = self.apply(Operator::Equal, truth, Known::constant(Value::truth(false)))?;
        self.write(self.slot(to), negated);
        Ok(())
    }

    pub(super) fn truth(&mut self, operand: Operand) -> Path<Known> {
        let truth = self.expect(self.source(operand), Tag::Truth);
        if truth.tag == Tag::Truth { Ok(truth) } else { self.leave(Failed(Speculation::Tag)) }
    }

    /// Whether the current operator is expected to meet one kind of word, and to give one.
    pub(super) fn expects_words(&self) -> bool {
        let observed = self.observed();
        self.likely_tag(observed.operands, Tag::Small).is_some() && Tags::PLAIN.includes(observed.results)
    }

    /// Both operands, with one tag that the operator takes.
    pub(super) fn operands(
        &mut self,
        operator: Operator,
        left: Operand,
        right: Operand,
    ) -> Path<(Known, Known)> {
        let known_tags = [left, right].map(|operand| match self.source(operand) {
            ValueSource::Known(known) => Some(known.tag),
            ValueSource::Wide(_) => Some(Tag::Small),
            ValueSource::Memory(_) => None,
        });
        let candidates = known_tags.into_iter().flatten().chain(self.observed().operands.only());
        let mut candidates = candidates.chain([Tag::Small, Tag::Truth]);
        let tag = candidates.find(|&tag| tag.is_plain() && operator.takes(tag)).unwrap_or(Tag::Small);
        let [left, right] = [left, right].map(|operand| self.expect(self.source(operand), tag));
        if left.tag == tag && right.tag == tag {
            Ok((left, right))
        } else {
            self.leave(Failed(Speculation::Tag))
        }
    }

    fn apply(&mut self, operator: Operator, left: Known, right: Known) -> Path<Known> {
        match operator {
            Operator::Add => self.checked(Overflowing::Add, left, right),
            Operator::Subtract => self.checked(Overflowing::Subtract, left, right),
            Operator::NaturalSubtract => {
                let left = self.guard(
                    left,
                    IntCC::SignedGreaterThanOrEqual,
                    right,
                    Failed(Speculation::SideCondition),
                )?;
                self.checked(Overflowing::Subtract, left, right)
            }
            Operator::Multiply if self.enables(Optimisation::OverflowByComparison) => {
                let (left, right) = self.bound_factors(left, right)?;
                self.checked(Overflowing::Multiply, left, right)
            }
            Operator::Multiply => self.checked(Overflowing::Multiply, left, right),
            Operator::Divide => self.divide(left, right, false),
            Operator::Remainder => self.divide(left, right, true),
            Operator::And | Operator::Or => {
                let arithmetic = if operator == Operator::And { Arithmetic::And } else { Arithmetic::Or };
                let truth = self.compute(arithmetic, left.word, right.word);
                self.conditions.note_connective(truth, operator, left.word, right.word);
                Ok(Known::any(Tag::Truth, truth))
            }
            Operator::Less
            | Operator::LessOrEqual
            | Operator::Greater
            | Operator::GreaterOrEqual
            | Operator::Equal
            | Operator::NotEqual
            | Operator::Same
            | Operator::Different => {
                let comparison = self.comparison(operator, left, right);
                let truth = self.flag(comparison);
                self.conditions.note_comparison(truth, comparison, self.at.pc);
                Ok(Known::any(Tag::Truth, truth))
            }
        }
    }

    fn integer(&self, word: SsaValue, interval: Interval) -> Known {
        match interval.only() {
            _ if !self.optimises() => Known::any(Tag::Small, word),
            Some(only) => Known::small(only),
            None => Known { tag: Tag::Small, word, interval },
        }
    }

    /// A sum, a difference or a product.
    pub fn checked(&mut self, arithmetic: Overflowing, left: Known, right: Known) -> Path<Known> {
        let mut exact = left.interval.combine(
            right.interval,
            match arithmetic {
                Overflowing::Add => |a, b| a + b,
                Overflowing::Subtract => |a, b| a - b,
                Overflowing::Multiply => |a, b| a * b,
            },
        );
        if let Some(Difference { greater, lesser, gap }) = self.state.difference
            && (arithmetic, greater, lesser) == (Overflowing::Subtract, left.word, right.word)
        {
            exact.low = exact.low.max(gap).min(exact.high);
        }
        let is_square = arithmetic == Overflowing::Multiply && left.word == right.word && self.optimises();
        let Some(interval) =
            exact.words_within(if is_square { Interval::NOT_NEGATIVE } else { Interval::ALL })
        else {
            return self.leave(Failed(Speculation::Overflow));
        };
        let word = if self.enables(Optimisation::OverflowCheckElimination) && exact.fits_word() {
            self.count(Optimisation::OverflowCheckElimination);
            self.compute(arithmetic.wrapping(), left.word, right.word)
        } else if self.enables(Optimisation::OverflowByComparison)
            && let Some(word) = self.compare_for_overflow(arithmetic, left, right)
        {
            word
        } else {
            let checked = self.once(Expression::ComputedChecked(arithmetic, left.word, right.word), |this| {
                let exit = this.exit_label(Failed(Speculation::Overflow));
                Some(this.define(|to| Step::ComputeChecked(to, arithmetic, left.word, right.word, exit)))
            });
            checked.expect("it has a result")
        };
        if is_square {
            self.state.narrow(left.word, Interval::new(-LARGEST_ROOT, LARGEST_ROOT));
        }
        Ok(self.integer(word, interval))
    }

    fn divide(&mut self, dividend: Known, divisor: Known, is_remainder: bool) -> Path<Known> {
        // In a branch that should not run, intervals do not hold, and so cannot rule out a trap.
        if matches!(self.mode, OnFailure::Restarting { .. })
            && !matches!(divisor.word, SsaValue::Constant(1..))
        {
            return Err(Ended);
        }
        let (mut dividend, divisor) =
            if self.optimises() { self.narrow_for_division(dividend, divisor)? } else { (dividend, divisor) };
        let divisor =
            self.guard(divisor, IntCC::NotEqual, Known::small(0), Failed(Speculation::SideCondition))?;
        if divisor.interval.contains(-1) {
            dividend =
                self.guard(dividend, IntCC::NotEqual, Known::small(i64::MIN), Failed(Speculation::Overflow))?;
        }
        let (arithmetic, interval): (fn(Operands) -> Arithmetic, _) = match is_remainder {
            true => (Arithmetic::Remainder, dividend.interval.remainder(divisor.interval)),
            false => (Arithmetic::Quotient, dividend.interval.quotient(divisor.interval)),
        };
        let word = if self.enables(Optimisation::DivisionByConstant)
            && let Some(constant @ 2..) = divisor.interval.only()
        {
            let by_constant =
                if is_remainder { Self::remainder_by_constant } else { Self::quotient_by_constant };
            by_constant(self, dividend, constant)
        } else if let Some(word) = self.divide_by_cached_reciprocal(dividend, divisor, is_remainder) {
            word
        } else {
            let operands = self.division_operands(dividend, divisor);
            self.compute(arithmetic(operands), dividend.word, divisor.word)
        };
        Ok(self.integer(word, interval))
    }
}
