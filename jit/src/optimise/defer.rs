//! The few variables that a small innermost loop updates are stored when it ends, not in each round.

use crate::domain::Stored;
use crate::ir::ExitReason::Failed;
use crate::ir::{Arithmetic, Cell, Speculation, SsaValue, Step, Test};
use crate::lower::{Lowering, OnFailure};
use crate::optimisation::Optimisation;
use crate::shape::Keeping;

impl Lowering<'_, '_> {
    pub fn is_store_deferred(&self, cell: Cell) -> bool {
        let Cell::Local(offset) = cell else { return false };
        let region = &*self.region;
        let owner = region.outwards(self.at).find(|point| region.contexts[point.context].base <= offset);
        self.enables(Optimisation::StoreDeferral)
            && owner.is_some_and(|point| {
                let context = &region.contexts[point.context];
                let slot = offset - context.base;
                context.shape.keeping(slot) == Keeping::WrittenThrough && context.shape.defers(slot, point.pc)
            })
    }

    pub fn holds_unstored(&self, word: SsaValue) -> bool {
        self.state.cells.iter().any(|(_, held)| held.known.word == word && held.stored != Stored::All)
    }

    /// Leaves if `sum` has wrapped around. The exit gets the old value of `left` back from the sum, so that
    /// the addition may overwrite it.
    pub fn exit_undoing_addition(&mut self, wrapped: Test, sum: SsaValue, left: SsaValue, right: SsaValue) {
        if self.mode != OnFailure::Exiting || left == right || matches!(left, SsaValue::Constant(_)) {
            return self.exit_if(wrapped, Failed(Speculation::Overflow));
        }
        let (label, old, state) = (self.fresh(), self.fresh(), self.state.clone());
        for held in self.state.cells.values_mut().filter(|held| held.known.word == left) {
            held.known.word = SsaValue::Register(old);
        }
        let exit = self.exit_steps(Failed(Speculation::Overflow));
        self.state = state;
        let undo = [Step::ColdLabel(label), Step::Compute(old, Arithmetic::Subtract, sum, right)];
        self.tree.cold_steps.extend(undo.into_iter().chain(exit));
        self.emit(Step::Branch(wrapped, label));
    }
}
