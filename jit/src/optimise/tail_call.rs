//! A callee's last call to itself is a jump to its start.
//!
//! The jump moves the frame up as the call would, so the check for room still bounds the depth, and a side exit
//! finds the skipped calls between the unit's first frame and its current one. What such a call would add to
//! its result, or multiply it by, goes into an accumulator. It is also left in the skipped frame, so after a side
//! exit the VM drops the accumulator and finishes in the program's own order.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{Operand, Tag};

use crate::domain::Known;
use crate::ir::ExitReason::Failed;
use crate::ir::{Accumulator, Helper, Overflowing, Speculation, SsaValue, Step, UnitVariable};
use crate::lower::{Ended, Lowering, Path, ValueSource};
use crate::optimisation::Optimisation;
use crate::region::ROOT;
use crate::shape::TailCall;

impl Lowering<'_, '_> {
    /// Whether the current operation is a call that should be a jump.
    pub fn is_at_tail_call(&self) -> bool {
        self.at.context == ROOT && self.region.jumps.index_of(self.at.pc).is_some()
    }

    /// Does for the current call all that its frame will be needed for, or else nothing.
    pub fn leave_frame_behind(&mut self) -> Path {
        let index = self.region.jumps.index_of(self.at.pc).ok_or(Ended)?;
        let call: TailCall = self.region.jumps.calls[index].clone();
        if let Some(pending) = &call.pending {
            let operands: Vec<Operand> = pending.operands.iter().map(|&(_, operand)| operand).collect();
            let total = self.accumulate(&operands, true)?;
            self.emit(Step::Set(UnitVariable::Accumulator(self.accumulator()), total.word));
            self.count(Optimisation::Accumulation);
        }
        call.slots_needed().for_each(|slot| self.flush(self.local(slot)));
        if let Some(marker) = self.region.jumps.marker {
            self.write(self.slot(marker), Known::small(index as i64));
            self.flush(self.local(marker));
        }
        self.count(Optimisation::TailCalls);
        Ok(())
    }

    /// The result of the unit's first call, when its current frame returns this one.
    pub fn accumulated_result(&mut self, result: Operand) -> Path<ValueSource> {
        let total = self.accumulate(&[result], false);
        total.map(ValueSource::Known).or_else(|Ended| self.leave(Failed(Speculation::Accumulator)))
    }

    /// The caller looks for a result's digits or array in the frame that it made, which jumps may have left behind.
    pub fn bring_result_back(&mut self, result_tag: SsaValue) {
        if self.region.jumps.calls.is_empty() {
            return;
        }
        let (boxed, done) = (self.fresh(), self.fresh());
        self.branch_unless_plain(result_tag, boxed);
        self.emit(Step::Jump(done));
        self.emit(Step::Label(boxed));
        let first_frame = self.get(UnitVariable::FirstFrame);
        self.emit(Step::Help(None, Helper::Move, vec![first_frame, self.slot(0).address()]));
        self.emit(Step::Jump(done));
        self.emit(Step::Label(done));
    }

    fn accumulator(&self) -> Accumulator {
        self.region.jumps.accumulator.expect("a call leaves something pending")
    }

    /// Combines the accumulator with the operands. If they cannot be words, nothing has changed.
    fn accumulate(&mut self, operands: &[Operand], are_pending: bool) -> Path<Known> {
        let accumulator = self.accumulator();
        let mut total = Known::any(Tag::Small, self.get(UnitVariable::Accumulator(accumulator)));
        self.restarting(Speculation::Accumulator, self.at.pc, |this| {
            for &operand in operands {
                let operand = this.expect(this.source(operand), Tag::Small);
                if operand.tag != Tag::Small {
                    return Err(Ended);
                }
                total = match accumulator {
                    Accumulator::Sum if operand.word == SsaValue::Constant(0) => total,
                    Accumulator::Sum => this.checked(Overflowing::Add, total, operand)?,
                    Accumulator::Product => {
                        // A factor of zero would hide how large the product of the later ones is.
                        if are_pending {
                            let failed = Failed(Speculation::Accumulator);
                            this.guard(operand, IntCC::NotEqual, Known::small(0), failed)?;
                        }
                        this.checked(Overflowing::Multiply, total, operand)?
                    }
                };
            }
            Ok(())
        })?;
        Ok(total)
    }
}
