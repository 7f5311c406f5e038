//! The operators on words, each with the checks that its operands' intervals leave open.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{Operand, Operator, Slot, Tag, Tags, Value, divisions};

use super::available::Expression;
use super::cells::ValueSource;
use super::lowering::{Lowering, Path};
use super::operation::GOES_ON;
use super::wide::has_wide_form;
use crate::domain::{Difference, Exact, Interval, Known, LARGEST_ROOT};
use crate::ir::ExitReason::Failed;
use crate::ir::{Arithmetic, Overflowing, Speculation, SsaValue, Step};
use crate::optimisation::Optimisation;

impl Lowering<'_, '_> {
    pub(super) fn binary(&mut self, to: Slot, operator: Operator, left: Operand, right: Operand) -> Path {
        if self.region.is_surveying
            && operator.divides()
            && let Operand::Slot(divisor) = right
        {
            self.region.survey.divisors.insert(self.local(divisor));
        }
        let to = self.slot(to);
        if self.expects_two_words(left, right) && has_wide_form(operator, right) {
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

    pub(super) fn apply(&mut self, operator: Operator, left: Known, right: Known) -> Path<Known> {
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
            divisions!() => self.divide(left, right, operator.division().expect("it is a division")),
            Operator::Monus => self.monus(left, right),
            Operator::MonusNegate => self.monus(Known::small(0), left),
            Operator::Power => self.power(left, right),
            Operator::Abs => self.abs(left),
            Operator::Min => Ok(self.minimum(left, right)),
            Operator::Max => Ok(self.maximum(left, right)),
            Operator::Gcd => self.gcd(left, right),
            Operator::Isqrt => self.isqrt(left),
            Operator::Wrap32(wrapping) => self.apply_wrapping(wrapping, 32, left, right),
            Operator::Wrap64(wrapping) => self.apply_wrapping(wrapping, 64, left, right),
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

    pub(super) fn integer(&self, word: SsaValue, interval: Interval) -> Known {
        match interval.only() {
            _ if !self.optimises() => Known::any(Tag::Small, word),
            Some(only) => Known::small(only),
            None => Known { tag: Tag::Small, word, interval },
        }
    }

    pub(super) fn exact_results(&self, arithmetic: Overflowing, left: Known, right: Known) -> Exact {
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
        exact
    }

    /// A sum, a difference or a product.
    pub fn checked(&mut self, arithmetic: Overflowing, left: Known, right: Known) -> Path<Known> {
        let exact = self.exact_results(arithmetic, left, right);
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
        self.bound_result(word, arithmetic, left, right);
        if is_square {
            self.state.narrow(left.word, Interval::new(-LARGEST_ROOT, LARGEST_ROOT));
        }
        Ok(self.integer(word, interval))
    }
}
