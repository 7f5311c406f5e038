//! Comparisons and conditional jumps.

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use mentre_vm::{Operand, Operator, Pc, Tag};

use super::{Fork, Lowering, Mode, Path};
use crate::ir::{Step, Test, Word};
use crate::optimise::interval;
use crate::region::Point;
use crate::state::{Known, Order, State};

/// A signed one.
#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    pub condition: IntCC,
    pub left: Known,
    pub right: Known,
}

impl Comparison {
    pub fn negated(self) -> Self {
        Self { condition: self.condition.complement(), ..self }
    }

    pub fn test(self) -> Test {
        Test(self.condition, self.left.word, self.right.word)
    }

    /// If the intervals allow only one.
    pub fn answer(self) -> Option<bool> {
        let may_hold = |it: Self| it.left.interval.such_that(it.condition, it.right.interval).is_some();
        (may_hold(self) != may_hold(self.negated())).then(|| may_hold(self))
    }

    /// Narrows the intervals to where it holds.
    pub fn assume(self, state: &mut State) {
        let Self { condition, left, right } = self;
        let order = |greater: Known, lesser: Known, gap| {
            Some(Order { greater: greater.word, lesser: lesser.word, gap })
        };
        state.order = match condition {
            IntCC::SignedGreaterThan => order(left, right, 1),
            IntCC::SignedGreaterThanOrEqual => order(left, right, 0),
            IntCC::SignedLessThan => order(right, left, 1),
            IntCC::SignedLessThanOrEqual => order(right, left, 0),
            _ => state.order,
        };
        for (one, condition, other) in [(left, condition, right), (right, condition.swap_args(), left)] {
            if let Some(interval) = one.interval.such_that(condition, other.interval) {
                state.narrow(one.word, interval);
            }
        }
    }
}

impl Lowering<'_, '_> {
    pub(super) fn comparison(&mut self, operator: Operator, mut left: Known, right: Known) -> Comparison {
        let condition = match operator {
            Operator::Less => IntCC::SignedLessThan,
            Operator::LessOrEqual => IntCC::SignedLessThanOrEqual,
            Operator::Greater => IntCC::SignedGreaterThan,
            Operator::GreaterOrEqual => IntCC::SignedGreaterThanOrEqual,
            Operator::Equal | Operator::Same => IntCC::Equal,
            Operator::NotEqual | Operator::Different => IntCC::NotEqual,
            _ => unreachable!("{operator:?} is no comparison"),
        };
        let is_zero_test =
            matches!(condition, IntCC::Equal | IntCC::NotEqual) && right.word == Word::Constant(0);
        if is_zero_test && self.optimises() {
            left = self.low_bits_of_remainder(left).unwrap_or(left);
        }
        Comparison { condition, left, right }
    }

    fn decide(&mut self, comparison: Comparison) -> Option<bool> {
        let answer = comparison.answer()?;
        if self.optimises() && comparison.left.tag == Tag::Small {
            self.count(interval::TEST_DECIDED);
        }
        Some(answer)
    }

    pub(super) fn flag(&mut self, comparison: Comparison) -> Word {
        match self.decide(comparison) {
            Some(answer) => Word::Constant(answer.into()),
            None => self.define(|to| Step::Flag(to, comparison.test())),
        }
    }

    pub(super) fn branch(
        &mut self,
        operator: Operator,
        left: Operand,
        right: Operand,
        sense: bool,
        target: Pc,
    ) -> Path<Point> {
        let on_words = |this: &mut Self| {
            let (left, right) = this.operands(operator, left, right)?;
            let comparison = this.comparison(operator, left, right);
            Ok(if sense { comparison } else { comparison.negated() })
        };
        if self.expects_words() {
            return on_words(self).and_then(|comparison| self.jump_on(comparison, target));
        }
        let jumps = self.attempt(None, |this| on_words(this).map(|comparison| this.flag(comparison)))?;
        self.jump_on_flag(Known::any(Tag::Truth, jumps), true, target)
    }

    pub(super) fn jump_if(&mut self, condition: Operand, sense: bool, target: Pc) -> Path<Point> {
        let truth = self.truth(condition)?;
        self.jump_on_flag(truth, sense, target)
    }

    pub(super) fn jump_on_flag(&mut self, flag: Known, sense: bool, target: Pc) -> Path<Point> {
        let condition = if sense { IntCC::NotEqual } else { IntCC::Equal };
        self.jump_on(Comparison { condition, left: flag, right: Known::small(0) }, target)
    }

    fn jump_on(&mut self, comparison: Comparison, target: Pc) -> Path<Point> {
        let (taken, not_taken) = (self.at.to(target), self.at.next());
        if let Some(answer) = self.decide(comparison) {
            return Ok(if answer { taken } else { not_taken });
        }
        if let Mode::Selecting { end, .. } = self.mode {
            return self.both_branches(comparison, target, end).map(|()| taken.to(end));
        }
        if let Some(end) = self.try_selecting(comparison, target) {
            return Ok(taken.to(end));
        }
        if let Some(next) = self.try_splitting(comparison, target) {
            return Ok(next);
        }
        self.fork(&[comparison], taken);
        Ok(not_taken)
    }

    /// Goes to one successor of the current jump if any of the comparisons holds. That way is lowered later.
    pub fn fork(&mut self, comparisons: &[Comparison], to: Point) {
        let (label, mut state, observed) = (self.fresh(), self.state.clone(), self.observed());
        let jumps_backward = self.code().operation(self.at.pc).target().is_some_and(|it| it <= self.at.pc);
        let mostly_jumps = jumps_backward || observed.jumps > observed.visits / 2;
        let is_likely = mostly_jumps == (to != self.at.next());
        for (index, comparison) in comparisons.iter().enumerate() {
            let is_last = index + 1 == comparisons.len();
            self.emit(if is_likely && is_last { Step::LikelyBranch } else { Step::Branch }(
                comparison.test(),
                label,
            ));
            if self.optimises() {
                comparison.negated().assume(&mut self.state);
            }
        }
        if let ([only], true) = (comparisons, self.optimises()) {
            only.assume(&mut state);
        }
        self.forks.push(Fork { label, state, done: self.done.mark(), from: self.at, to });
    }
}
