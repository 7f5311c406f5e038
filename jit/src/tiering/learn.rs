//! After a wrong guess the unit is dropped, and what went wrong is kept for the next version of it.

use mentre_vm::{Halt, Machine, Operand};

use super::Driver;
use crate::exit::Reason;
use crate::optimise::seed::Sample;
use crate::region::Start;

impl Driver<'_> {
    /// The machine stands where unit `culprit` has left it.
    pub(super) fn learn(
        &mut self,
        reason: Reason,
        culprit: usize,
        machine: &mut Machine,
    ) -> Result<(), Halt> {
        let (pc, record) = (machine.pc(), &mut self.records[culprit]);
        record.lessons.wrong_guesses += 1;
        record.setbacks += 1;
        match (record.start, &mut self.backend) {
            (Start::Entry(entry), _) => {
                record.entry = None;
                machine.set_mark(entry, false);
            }
            (Start::Callee(callee), backend) => {
                backend.iter_mut().for_each(|backend| backend.remove_callee(callee))
            }
        }
        match reason {
            Reason::Selection => _ = self.doubts.unselectable.insert(pc),
            Reason::Hoisting(cell) => _ = record.lessons.unhoistable.insert((pc, cell)),
            Reason::Seed => Sample::of(machine, self.program.code()).admit(&mut record.lessons.seeds),
            // The profile always learns these from the step below.
            Reason::OperandWidth | Reason::LongLoop => {}
            _ => self.doubts.blame(pc),
        }
        match self.program.code().operation(pc).callee_frame() {
            Some(frame) if reason == Reason::ResultTag => {
                let tag = machine.value(Operand::Slot(frame)).tag;
                let call = &mut machine.profile[pc as usize];
                call.results = call.results.with(tag);
                machine.resume_at(pc + 1, machine.frame());
                Ok(())
            }
            _ => machine.step(),
        }
    }
}
