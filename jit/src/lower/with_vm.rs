//! Operations that native code has the VM execute, without leaving: big integers, input, output, summaries.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::summary::Root;

use super::lowering::{Ended, Lowering, OnFailure, Path};
use crate::domain::AbstractState;
use crate::ir::ExitReason::Failed;
use crate::ir::{Executed, ExitReason, SlotRef, Speculation, SsaValue, Step, Test};
use crate::operations::{follows_addresses, slots_read, uses_fuel};
use crate::shape::Keeping;

impl Lowering<'_, '_> {
    /// Has the VM execute the current operation, which writes `target`. Gives 1 if it jumps, else 0.
    pub(super) fn execute(&mut self, target: Option<SlotRef>) -> Path<SsaValue> {
        self.flush_operands()?;
        let (pc, base) = (self.at.pc, self.context().base);
        let uses_fuel = uses_fuel(self.code().operation(pc));
        let executed = self.define(|to| Step::Execute { to, pc, base, uses_fuel });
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
        if let Some(target) = target {
            self.forget(target);
        }
        Ok(executed)
    }

    /// Tries the current operation on words, and has the VM execute it when a check of that fails.
    pub(super) fn attempt(
        &mut self,
        target: Option<SlotRef>,
        on_words: impl FnOnce(&mut Self) -> Path<SsaValue>,
    ) -> Path<SsaValue> {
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
