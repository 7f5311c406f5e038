//! Deoptimisation: a unit whose speculation has failed is dropped, and its next version goes without it.

use mentre_vm::{Halt, Machine};

use super::manager::TierManager;
use crate::ir::Speculation;
use crate::region::{EntryValues, Start};

impl TierManager<'_> {
    /// The machine stands where unit `culprit` has left it.
    pub(super) fn deoptimise(
        &mut self,
        failed: Speculation,
        culprit: usize,
        machine: &mut Machine,
    ) -> Result<(), Halt> {
        let (pc, record) = (machine.pc(), &mut self.records[culprit]);
        record.history.deoptimisations += 1;
        record.setbacks += 1;
        self.drop_unit(culprit, machine);
        let record = &mut self.records[culprit];
        match failed {
            Speculation::IfConversion | Speculation::Wrapping => {
                _ = self.operation_history.unrestartable.insert(pc)
            }
            Speculation::Hoisting(cell) => _ = record.history.unhoistable.insert((pc, cell)),
            Speculation::ViewHoisting(cell) => {
                *record.history.view_hoisting_failures.entry((pc, cell)).or_default() += 1
            }
            Speculation::RowHoisting(cell) => {
                *record.history.row_hoisting_failures.entry((pc, cell)).or_default() += 1
            }
            Speculation::IndexBound => _ = record.history.unbounded.insert(pc),
            Speculation::Accumulator => record.history.has_failed_to_accumulate = true,
            Speculation::TwoWords => _ = self.operation_history.too_wide.insert(pc),
            Speculation::WideHoisting(cell) => {
                *record.history.wide_hoisting_failures.entry((pc, cell)).or_default() += 1;
                // At the entry, the range may have grown out of a guard on a word.
                if record.start == Start::Osr(pc) {
                    EntryValues::of(machine, self.program.code()).admit(&mut record.history.entry_guards);
                }
            }
            Speculation::EntryGuard => {
                EntryValues::of(machine, self.program.code()).admit(&mut record.history.entry_guards)
            }
            // The profile always learns these from the step below.
            Speculation::OperandWidth | Speculation::LongLoop => {}
            Speculation::Tag
            | Speculation::ResultTag
            | Speculation::Element
            | Speculation::Overflow
            | Speculation::SideCondition => self.operation_history.blame(pc),
        }
        match self.program.code().operation(pc).callee_frame() {
            Some(frame) if failed == Speculation::ResultTag => {
                machine.note_result(pc, machine.frame() + frame as usize);
                machine.resume_at(pc + 1, machine.frame());
                Ok(())
            }
            _ => machine.step(),
        }
    }

    pub(super) fn drop_unit(&mut self, number: usize, machine: &mut Machine) {
        let record = &mut self.records[number];
        match record.start {
            Start::Osr(entry) => {
                record.entry = None;
                machine.set_mark(entry, false);
            }
            Start::Callee(callee) => self.backend.as_mut().expect("it ran the code").remove_callee(callee),
        }
    }
}
