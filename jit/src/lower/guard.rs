//! Checks, and where they lead when they fail.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::Pc;

use super::available::Expression;
use super::cells::{box_step, stores};
use super::comparison::Comparison;
use super::lowering::{Ended, Lowering, OnFailure, Path};
use crate::domain::{Interval, Known, Stored};
use crate::ir::{ExitReason, Label, SideExit, SlotRef, Speculation, SsaValue, Step, Test};
use crate::region::Point;

impl Lowering<'_, '_> {
    /// Whether the current operation may rely on its profile.
    pub fn may_speculate(&self) -> bool {
        let request = &self.region.request;
        request.allows_speculation()
            && request.operation_history.deoptimisations(self.at.pc) < self.bounds().operation_deoptimisations
            && !matches!(self.mode, OnFailure::Attempting { .. })
    }

    /// Values mostly grow, so those seen early in a run have to be well within 32 bits to promise that.
    pub fn has_seen_only_small_operands(&self) -> bool {
        const SMALL: std::ops::Range<i64> = 0..1 << 26;
        self.observed().visits > 0 && SMALL.contains(&self.observed().words) && self.may_speculate()
    }

    /// Where a check that fails goes. It must be asked for before the current operation has any effect.
    pub fn exit_label(&mut self, reason: ExitReason) -> Label {
        match &mut self.mode {
            OnFailure::Exiting => {}
            OnFailure::Restarting { exit, .. } => return *exit,
            OnFailure::Attempting { fallback, is_used } => {
                *is_used = true;
                return *fallback;
            }
        }
        if let Some(&(_, label)) = self.exits.iter().find(|&&(made_for, _)| made_for == reason) {
            return label;
        }
        let label = self.fresh();
        self.exits.push((reason, label));
        let steps = self.exit_steps(reason);
        self.tree
            .cold_steps
            .extend([Step::ColdLabel(label), Step::Source(self.at.pc)].into_iter().chain(steps));
        label
    }

    /// Lowers the operations from the current one up to `end` as one: nothing is stored until all are done, and a
    /// check that fails has the VM start them again. If they cannot be lowered so, nothing has changed.
    pub fn restarting(
        &mut self,
        speculation: Speculation,
        end: Pc,
        lower: impl FnOnce(&mut Self) -> Path,
    ) -> Path {
        let (start, mode, before) = (self.at, self.mode, self.state.clone());
        let exit = self.exit_label(ExitReason::Failed(speculation));
        let (steps, counts, mark) =
            (self.tree.steps.len(), self.tree.optimisations.len(), self.available.mark());
        self.mode = OnFailure::Restarting { exit, end };
        let lowered = lower(self);
        (self.at, self.mode) = (start, mode);
        if lowered.is_err() {
            self.tree.steps.truncate(steps);
            self.tree.optimisations.truncate(counts);
            self.available.go_back(mark);
            self.state = before;
        }
        lowered
    }

    pub fn exit_steps(&self, reason: ExitReason) -> Vec<Step> {
        let with_base = |point: Point| (point.pc, self.region.contexts[point.context].base);
        let mut frames: Vec<_> = self.region.outwards(self.at).map(with_base).collect();
        frames.reverse();
        let stores = self.state.cells.iter().flat_map(|(cell, &held)| stores(cell, held, Stored::All));
        let unboxed = self.state.wides.iter().filter(|(_, held)| !held.is_stored);
        let boxes = unboxed.map(|(cell, held)| box_step(SlotRef::Cell(cell), held.wide));
        stores.chain(boxes).chain([Step::Exit(SideExit { reason, frames })]).collect()
    }

    pub fn exit_if(&mut self, test: Test, reason: ExitReason) {
        self.once(Expression::Refuted(test), |this| {
            let label = this.exit_label(reason);
            this.emit(Step::Branch(test, label));
            None
        });
    }

    pub fn leave<T>(&mut self, reason: ExitReason) -> Path<T> {
        if self.mode == OnFailure::Exiting {
            self.tree.steps.extend(self.exit_steps(reason));
        } else {
            let label = self.exit_label(reason);
            self.emit(Step::Jump(label));
        }
        Err(Ended)
    }

    /// Goes on only if the comparison holds, and gives `left` with what that shows.
    pub fn guard(&mut self, left: Known, condition: IntCC, right: Known, reason: ExitReason) -> Path<Known> {
        let comparison = Comparison { condition, left, right };
        let Some(interval) = left.interval.such_that(condition, right.interval) else {
            return self.leave(reason);
        };
        if comparison.answer().is_none() {
            self.exit_if(comparison.negated().test(), reason);
        }
        if !self.optimises() {
            return Ok(left);
        }
        comparison.assume(&mut self.state);
        Ok(Known { interval, ..left })
    }

    pub fn guard_within(&mut self, known: Known, bounds: Interval, reason: ExitReason) -> Path<Known> {
        // Taken as unsigned, a negative word is above any bound.
        if bounds.low == 0 && known.interval.low < 0 && known.interval.high > bounds.high {
            self.exit_if(
                Test(IntCC::UnsignedGreaterThan, known.word, SsaValue::Constant(bounds.high)),
                reason,
            );
            self.state.narrow(known.word, bounds);
            return Ok(Known { interval: bounds, ..known });
        }
        let known = self.guard(known, IntCC::SignedGreaterThanOrEqual, Known::small(bounds.low), reason)?;
        self.guard(known, IntCC::SignedLessThanOrEqual, Known::small(bounds.high), reason)
    }
}
