//! Ways that part and meet again within one operation. None of them may change the abstract state.

use super::lowering::Lowering;
use crate::ir::{Label, SsaValue, Step, Test};

impl Lowering<'_, '_> {
    /// Ends the current way with the steps that compute its values for a merge.
    pub fn jump_with<const N: usize>(&mut self, merge: Label, way: impl FnOnce(&mut Self) -> [SsaValue; N]) {
        let mark = self.available.mark();
        let values = way(self);
        self.available.go_back(mark);
        self.emit(Step::JumpWith(merge, values.into()));
    }

    pub fn merge<const N: usize>(&mut self, label: Label) -> [SsaValue; N] {
        let registers = [(); N].map(|()| self.fresh());
        self.emit(Step::Merge(label, registers.into()));
        registers.map(SsaValue::Register)
    }

    /// Gives the usual values, or those of the rare way if the test holds.
    pub fn unless_rarely<const N: usize>(
        &mut self,
        test: Test,
        usual: [SsaValue; N],
        rare: impl FnOnce(&mut Self) -> [SsaValue; N],
    ) -> [SsaValue; N] {
        let (otherwise, done) = (self.fresh(), self.fresh());
        self.emit(Step::Branch(test, otherwise));
        self.jump_with(done, |_| usual);
        self.emit(Step::ColdLabel(otherwise));
        self.jump_with(done, rare);
        self.merge(done)
    }
}
