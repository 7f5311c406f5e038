//! Operations that native code has the VM execute, without leaving: big integers, input, output, summaries.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::Operation;
use mentre_vm::summary::Root;

use super::{Ended, Lowering, Mode, Path};
use crate::exit::Reason;
use crate::ir::{Place, Step, Test, Word};
use crate::liveness::slots_read;
use crate::native::Executed;

impl Lowering<'_, '_> {
    /// Has the VM execute the current operation, which writes `target`. Gives 1 if it jumps, else 0.
    pub(super) fn execute(&mut self, target: Option<Place>) -> Path<Word> {
        self.flush_operands()?;
        let (pc, base) = (self.at.pc, self.context().base);
        let spends_fuel = matches!(self.code().operation(pc), Operation::Summarise { .. });
        let executed = self.define(|to| Step::Execute { to, pc, base, spends_fuel });
        // The run has ended, and its outcome shows only what is written through.
        let state = std::mem::take(&mut self.state);
        self.exits.clear();
        self.exit_if(Test(IntCC::Equal, executed, Word::Constant(Executed::Halted as i64)), Reason::ForTheVm);
        self.exits.clear();
        self.state = state;
        target.into_iter().for_each(|target| self.forget(target));
        Ok(executed)
    }

    /// Tries the current operation on words, and has the VM execute it when a check of that fails.
    pub(super) fn attempt(
        &mut self,
        target: Option<Place>,
        on_words: impl FnOnce(&mut Self) -> Path<Word>,
    ) -> Path<Word> {
        self.flush_operands()?;
        let (before, fallback, done) = (self.state.clone(), self.fresh(), self.fresh());
        let mark = self.done.mark();
        self.mode = Mode::Attempting { fallback, is_used: false };
        let attempted = on_words(self);
        if std::mem::replace(&mut self.mode, Mode::Plain) == (Mode::Attempting { fallback, is_used: false }) {
            return attempted;
        }
        if let Ok(jumps) = attempted {
            if let Some(Place::Cell(cell)) = target {
                self.flush(cell);
            }
            self.emit(Step::JumpWith(done, jumps));
        }
        self.state = before;
        self.done.go_back(mark);
        self.emit(Step::ColdLabel(fallback));
        let jumps = self.execute(target)?;
        self.emit(Step::JumpWith(done, jumps));
        Ok(self.define(|to| Step::Merge(done, to)))
    }

    fn flush_operands(&mut self) -> Path {
        if self.mode != Mode::Plain {
            return Err(Ended);
        }
        self.write_through_deferred();
        for slot in slots_read(self.region.request.program, self.at.pc) {
            self.flush(self.local(slot));
        }
        Ok(())
    }

    pub(super) fn summarise(&mut self, summary: u32) -> Path {
        // Most loops with a closed form are never long enough for it, and the call would cost them their intervals.
        if self.observed().visits == 0 && self.may_guess() && self.optimises() {
            return self.leave(Reason::LongLoop);
        }
        self.execute(None)?;
        for place in self.region.request.program.bytecode().summaries[summary as usize].written_places() {
            match place.root {
                Root::Slot(slot) if !place.is_fetched => self.forget(Place::Cell(self.local(slot))),
                Root::Global(slot) if !place.is_fetched => self.forget(Place::Cell(self.global(slot))),
                _ => self.forget_shared_cells(),
            }
        }
        Ok(())
    }
}
