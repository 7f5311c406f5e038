//! The operators on words, each with the checks that its operands' intervals leave open.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{Operand, Operator, Slot, Tag, Value};

use super::cells::Source;
use super::operation::GOES_ON;
use super::{Ended, Lowering, Mode, Path};
use crate::exit::Reason;
use crate::ir::{Arithmetic, Operands, Step, Word};
use crate::optimise::interval::{self, Interval};
use crate::optimise::overflow::LARGEST_ROOT;
use crate::optimise::repeat::Work;
use crate::state::{Known, Order};

impl Lowering<'_, '_> {
    pub(super) fn binary(&mut self, to: Slot, operator: Operator, left: Operand, right: Operand) -> Path {
        if self.region.is_surveying
            && let (Operator::Divide | Operator::Remainder, Operand::Slot(divisor)) = (operator, right)
        {
            self.region.survey.divisors.insert(self.local(divisor));
        }
        let to = self.slot(to);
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
        if truth.tag == Tag::Truth { Ok(truth) } else { self.leave(Reason::Tag) }
    }

    /// Whether the current operator is guessed to meet one kind of word, and to give one.
    pub(super) fn expects_words(&self) -> bool {
        let observed = self.observed();
        self.likely_tag(observed.operands, Tag::Small).is_some() && !observed.results.contains(Tag::Big)
    }

    /// Both operands, with one tag that the operator takes.
    pub(super) fn operands(
        &mut self,
        operator: Operator,
        left: Operand,
        right: Operand,
    ) -> Path<(Known, Known)> {
        let known_tags = [left, right].map(|operand| match self.source(operand) {
            Source::Known(known) => Some(known.tag),
            Source::Memory(_) => None,
        });
        let candidates = known_tags.into_iter().flatten().chain(self.observed().operands.only());
        let mut candidates = candidates.chain([Tag::Small, Tag::Truth]);
        let tag = candidates.find(|&tag| tag != Tag::Big && operator.takes(tag)).unwrap_or(Tag::Small);
        let [left, right] = [left, right].map(|operand| self.expect(self.source(operand), tag));
        if left.tag == tag && right.tag == tag { Ok((left, right)) } else { self.leave(Reason::Tag) }
    }

    fn apply(&mut self, operator: Operator, left: Known, right: Known) -> Path<Known> {
        match operator {
            Operator::Add => self.checked(Arithmetic::Add, left, right),
            Operator::Subtract => self.checked(Arithmetic::Subtract, left, right),
            Operator::NaturalSubtract => {
                let left = self.guard(left, IntCC::SignedGreaterThanOrEqual, right, Reason::SideCondition)?;
                self.checked(Arithmetic::Subtract, left, right)
            }
            Operator::Multiply if self.optimises() => {
                let (left, right) = self.bound_factors(left, right)?;
                self.checked(Arithmetic::Multiply, left, right)
            }
            Operator::Multiply => self.checked(Arithmetic::Multiply, left, right),
            Operator::Divide => self.divide(left, right, false),
            Operator::Remainder => self.divide(left, right, true),
            Operator::And | Operator::Or => {
                let arithmetic = if operator == Operator::And { Arithmetic::And } else { Arithmetic::Or };
                let truth = self.compute(arithmetic, left.word, right.word);
                self.conditions.note_connective(truth, operator, left.word, right.word);
                Ok(Known::any(Tag::Truth, truth))
            }
            comparison => {
                let comparison = self.comparison(comparison, left, right);
                let truth = self.flag(comparison);
                self.conditions.note_comparison(truth, comparison, self.at.pc);
                Ok(Known::any(Tag::Truth, truth))
            }
        }
    }

    fn integer(&self, word: Word, interval: Interval) -> Known {
        match interval.only() {
            _ if !self.optimises() => Known::any(Tag::Small, word),
            Some(only) => Known::small(only),
            None => Known { tag: Tag::Small, word, interval },
        }
    }

    /// A sum, a difference or a product.
    fn checked(&mut self, arithmetic: Arithmetic, left: Known, right: Known) -> Path<Known> {
        let mut exact = left.interval.combine(
            right.interval,
            match arithmetic {
                Arithmetic::Add => |a, b| a + b,
                Arithmetic::Subtract => |a, b| a - b,
                _ => |a, b| a * b,
            },
        );
        if let Some(Order { greater, lesser, gap }) = self.state.order
            && (arithmetic, greater, lesser) == (Arithmetic::Subtract, left.word, right.word)
        {
            exact.low = exact.low.max(gap).min(exact.high);
        }
        let is_square = arithmetic == Arithmetic::Multiply && left.word == right.word && self.optimises();
        let Some(interval) =
            exact.words_within(if is_square { Interval::NOT_NEGATIVE } else { Interval::ALL })
        else {
            return self.leave(Reason::Overflow);
        };
        let word = if self.optimises() && exact.fits_word() {
            self.count(interval::CHECK_DROPPED);
            self.compute(arithmetic, left.word, right.word)
        } else if self.optimises()
            && let Some(word) = self.compare_for_overflow(arithmetic, left, right)
        {
            word
        } else {
            let checked = self.once(Work::ComputedChecked(arithmetic, left.word, right.word), |this| {
                let exit = this.exit_label(Reason::Overflow);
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
        if matches!(self.mode, Mode::Selecting { .. }) && !matches!(divisor.word, Word::Constant(1..)) {
            return Err(Ended);
        }
        let (mut dividend, divisor) =
            if self.optimises() { self.narrow_for_division(dividend, divisor)? } else { (dividend, divisor) };
        let divisor = self.guard(divisor, IntCC::NotEqual, Known::small(0), Reason::SideCondition)?;
        if divisor.interval.contains(-1) {
            dividend = self.guard(dividend, IntCC::NotEqual, Known::small(i64::MIN), Reason::Overflow)?;
        }
        let (arithmetic, interval): (fn(Operands) -> Arithmetic, _) = match is_remainder {
            true => (Arithmetic::Remainder, dividend.interval.remainder(divisor.interval)),
            false => (Arithmetic::Quotient, dividend.interval.quotient(divisor.interval)),
        };
        let word = if !self.optimises() {
            self.compute(arithmetic(Operands::Signed), dividend.word, divisor.word)
        } else if let Some(constant @ 2..) = divisor.interval.only() {
            let by_constant =
                if is_remainder { Self::remainder_by_constant } else { Self::quotient_by_constant };
            by_constant(self, dividend, constant)
        } else {
            let operands = self.division_operands(dividend, divisor);
            self.compute(arithmetic(operands), dividend.word, divisor.word)
        };
        Ok(self.integer(word, interval))
    }
}
