//! Comparisons and conditional jumps.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{Operand, Operator, Pc, Tag, arithmetic_operators};

use super::comparison::Comparison;
use super::lowering::{Fork, Lowering, OnFailure, Path};
use crate::domain::Known;
use crate::ir::{SsaValue, Step};
use crate::optimisation::Optimisation;
use crate::region::Point;

/// The signed condition of a comparison.
pub fn condition_of(operator: Operator) -> IntCC {
    match operator {
        Operator::Less => IntCC::SignedLessThan,
        Operator::LessOrEqual => IntCC::SignedLessThanOrEqual,
        Operator::Greater => IntCC::SignedGreaterThan,
        Operator::GreaterOrEqual => IntCC::SignedGreaterThanOrEqual,
        Operator::Equal | Operator::Same => IntCC::Equal,
        Operator::NotEqual | Operator::Different => IntCC::NotEqual,
        arithmetic_operators!() | Operator::And | Operator::Or => {
            unreachable!("{operator:?} is no comparison")
        }
    }
}

impl Lowering<'_, '_> {
    pub(super) fn comparison(&mut self, operator: Operator, mut left: Known, right: Known) -> Comparison {
        let condition = condition_of(operator);
        let is_zero_test =
            matches!(condition, IntCC::Equal | IntCC::NotEqual) && right.word == SsaValue::Constant(0);
        if is_zero_test {
            left = self.low_bits_of_remainder(left).unwrap_or(left);
        }
        Comparison { condition, left, right }
    }

    fn decide(&mut self, comparison: Comparison) -> Option<bool> {
        let answer = comparison.answer()?;
        if self.optimises() && comparison.left.tag == Tag::Small {
            if !self.enables(Optimisation::TestElimination) {
                return None;
            }
            self.count(Optimisation::TestElimination);
        }
        Some(answer)
    }

    pub(super) fn flag(&mut self, comparison: Comparison) -> SsaValue {
        match self.decide(comparison) {
            Some(answer) => SsaValue::Constant(answer.into()),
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
        if self.expects_two_words(left, right) {
            let truth = self.compare_wide(operator, left, right)?;
            return self.jump_on_flag(truth, sense, target);
        }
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
        if let OnFailure::Restarting { end, .. } = self.mode {
            return self.both_branches(comparison, target, end).map(|()| taken.to(end));
        }
        if let Some(end) = self.try_if_conversion(comparison, target) {
            return Ok(taken.to(end));
        }
        if let Some(next) = self.try_splitting(comparison, target) {
            return Ok(next);
        }
        if self.region.is_off_the_way(not_taken) && !self.region.is_off_the_way(taken) {
            self.fork(&[comparison.negated()], not_taken);
            return Ok(taken);
        }
        self.fork(&[comparison], taken);
        Ok(not_taken)
    }

    /// Goes to one successor of the current jump if any of the comparisons holds. That way is lowered later.
    pub fn fork(&mut self, comparisons: &[Comparison], to: Point) {
        let (label, mut state, observed) = (self.fresh(), self.state.clone(), self.observed());
        let jumps_backward = self.code().operation(self.at.pc).target().is_some_and(|it| it <= self.at.pc);
        let mostly_jumps = jumps_backward || observed.jumps > observed.visits / 2;
        let is_cold = self.region.is_off_the_way(to) && !self.region.is_off_the_way(self.at);
        let is_likely = !is_cold && mostly_jumps == (to != self.at.next());
        for (index, comparison) in comparisons.iter().enumerate() {
            let is_last = index + 1 == comparisons.len();
            let branch = if is_likely && is_last { Step::LikelyBranch } else { Step::Branch };
            self.emit(branch(comparison.test(), label));
            if self.optimises() {
                comparison.negated().assume(&mut self.state);
            }
        }
        if let ([only], true) = (comparisons, self.optimises()) {
            only.assume(&mut state);
        }
        self.forks.push(Fork { label, is_cold, state, available: self.available.mark(), from: self.at, to });
    }
}
