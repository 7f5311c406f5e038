//! Operations that native code has the VM execute, without leaving: big integers, summaries and the like.

use std::sync::Arc;

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::summary::Root;
use mentre_vm::{BigOperation, Executed, Tag};

use super::lowering::{Ended, Lowering, OnFailure, Path};
use crate::domain::{AbstractState, WideRange};
use crate::ir::ExitReason::Failed;
use crate::ir::{ExitReason, SlotRef, Speculation, SsaValue, Step, Test};
use crate::operations::{follows_addresses, may_share_array, slots_read, uses_fuel};
use crate::optimisation::Optimisation;
use crate::region::Point;
use crate::shape::Keeping;

impl Lowering<'_, '_> {
    /// Has the VM execute the current operation, which writes `target`. Gives 1 if it jumps, else 0.
    pub(super) fn execute(&mut self, target: Option<SlotRef>) -> Path<SsaValue> {
        self.flush_operands()?;
        let (pc, base) = (self.at.pc, self.context().base);
        let uses_fuel = uses_fuel(self.code().operation(pc));
        let executed = match BigOperation::at(self.code(), pc).map(Arc::new) {
            Some(operation) => {
                self.define(|to| Step::ExecuteBig { to, pc, base, operation, is_fused: false })
            }
            None => self.define(|to| Step::Execute { to, pc, base, uses_fuel }),
        };
        self.exit_if_halted(executed);
        if may_share_array(self.code().operation(pc)) {
            self.share_arrays();
        }
        if let Some(target) = target {
            self.forget(target);
        }
        Ok(executed)
    }

    /// Has the VM execute a big product together with the sum that takes it, and tells where control goes on.
    pub(super) fn try_fusing(&mut self) -> Option<Point> {
        let (pc, base, observed) = (self.at.pc, self.context().base, self.observed());
        let is_long =
            observed.results.only() == Some(Tag::Big) && WideRange::expected(observed.result_width).is_none();
        if !is_long || !self.enables(Optimisation::FusedMultiplyAdd) || self.context().is_base_case {
            return None;
        }
        let operation = Arc::new(BigOperation::fused_at(self.code(), pc)?);
        self.flush_operands().ok()?;
        for slot in slots_read(self.region.request.program, pc + 1) {
            self.flush(self.local(slot));
        }
        self.count(Optimisation::FusedMultiplyAdd);
        let executed = self.define(|to| Step::ExecuteBig { to, pc, base, operation, is_fused: true });
        self.exit_if_halted(executed);
        for written in [pc, pc + 1]
            .into_iter()
            .filter_map(|pc| self.code().operation(pc).destination())
            .collect::<Vec<_>>()
        {
            self.forget(self.slot(written));
        }
        Some(self.at.to(pc + 2))
    }

    /// What an outcome shows must have been stored, apart from wide integers.
    pub(super) fn exit_if_halted(&mut self, executed: SsaValue) {
        // The run has ended, and its outcome shows only what is written through, and the variables that are wide.
        let mut wides = self.state.wides.clone();
        wides.retain(|cell| self.keeping(cell) != Keeping::InRegister);
        let state = std::mem::replace(&mut self.state, AbstractState { wides, ..Default::default() });
        self.exits.clear();
        self.exit_if(
            Test(IntCC::Equal, executed, SsaValue::Constant(Executed::Halted as i64)),
            ExitReason::ForTheVm,
        );
        self.exits.clear();
        self.state = state;
    }

    /// Tries the current operation on words, and has the VM execute it when a check of that fails.
    pub(super) fn attempt(
        &mut self,
        target: Option<SlotRef>,
        on_words: impl FnOnce(&mut Self) -> Path<SsaValue>,
    ) -> Path<SsaValue> {
        let observed = self.observed();
        if [observed.operands, observed.results].contains(&Tag::Big.into()) {
            return self.execute(target);
        }
        self.flush_operands()?;
        let (before, fallback, done) = (self.state.clone(), self.fresh(), self.fresh());
        let mark = self.available.mark();
        self.mode = OnFailure::Attempting { fallback, is_used: false };
        let attempted = on_words(self);
        let mode = std::mem::replace(&mut self.mode, OnFailure::Exiting);
        if mode == (OnFailure::Attempting { fallback, is_used: false }) {
            return attempted;
        }
        if let Ok(jumps) = attempted {
            if let Some(SlotRef::Cell(cell)) = target {
                self.flush(cell);
            }
            self.emit(Step::JumpWith(done, vec![jumps]));
        }
        self.state = before;
        self.available.go_back(mark);
        self.emit(Step::ColdLabel(fallback));
        let jumps = self.execute(target)?;
        self.emit(Step::JumpWith(done, vec![jumps]));
        let [jumps] = self.merge(done);
        Ok(jumps)
    }

    fn flush_operands(&mut self) -> Path {
        if self.mode != OnFailure::Exiting {
            return Err(Ended);
        }
        self.write_through_deferred();
        if follows_addresses(self.code().operation(self.at.pc)) {
            self.box_cells(|this, cell| this.keeping(cell) != Keeping::InRegister);
        }
        for slot in slots_read(self.region.request.program, self.at.pc) {
            self.flush(self.local(slot));
        }
        Ok(())
    }

    pub(super) fn summarise(&mut self, summary: u32) -> Path {
        // Most loops with a closed form are never long enough for it, and the call would cost them their intervals.
        if self.observed().visits == 0 && self.may_speculate() && self.optimises() {
            return self.leave(Failed(Speculation::LongLoop));
        }
        self.execute(None)?;
        for place in self.region.request.program.bytecode().summaries[summary as usize].written_places() {
            match place.root {
                Root::Slot(slot) if !place.is_fetched => self.forget(SlotRef::Cell(self.local(slot))),
                Root::Global(slot) if !place.is_fetched => self.forget(SlotRef::Cell(self.global(slot))),
                Root::Slot(_) | Root::Global(_) | Root::Outer { .. } => self.forget_shared_cells(),
            }
        }
        Ok(())
    }
}
