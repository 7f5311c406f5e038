//! Which slots may be kept in registers only, and where those may still be read.

use std::ops::Range;

use mentre_vm::{MAIN, Pc, Slot, Verified};

use crate::bounds::Bounds;
use crate::operations::slots_read;

/// One bit for each slot that is followed. Half of them are for variables, and half for operands.
type Slots = u64;
const HALF: Slot = Slots::BITS / 2;

#[derive(Debug)]
pub struct Liveness {
    /// The lowest operands, and before them the variables of a small function.
    pub followed: Range<Slot>,
    start: Pc,
    before: Vec<Slots>,
}

impl Liveness {
    pub fn of(program: &Verified, function: u32, bounds: &Bounds) -> Self {
        let body = program.code().body(function);
        // An outcome shows the main function's variables, wherever the run ends.
        let follows_variables = function != MAIN && body.variables <= bounds.live_variables.min(HALF);
        let first = if follows_variables { 0 } else { body.variables };
        let followed = first..body.variables + bounds.live_operands.min(HALF);
        let (start, before) = (body.operations.start, vec![0; body.operations.len()]);
        let mut liveness = Self { followed, start, before };
        if (0..bounds.liveness_passes).all(|_| liveness.improve(program)) {
            // No fixed point was reached, so every slot has to count as live.
            liveness.followed = 0..0;
        }
        liveness
    }

    /// Makes one pass backward, and tells whether anything has changed.
    fn improve(&mut self, program: &Verified) -> bool {
        let mut has_changed = false;
        for index in (0..self.before.len()).rev() {
            let pc = self.start + index as Pc;
            let operation = program.code().operation(pc);
            let after =
                operation.successors(pc).fold(0, |set, next| set | self.before[(next - self.start) as usize]);
            let written = operation.destination().or(operation.callee_frame());
            let kept = after & !written.map_or(0, |slot| self.bit(slot));
            let live = slots_read(program, pc).fold(kept, |set, slot| set | self.bit(slot));
            has_changed |= std::mem::replace(&mut self.before[index], live) != live;
        }
        has_changed
    }

    fn bit(&self, slot: Slot) -> Slots {
        if self.followed.contains(&slot) { 1 << (slot - self.followed.start) } else { 0 }
    }

    /// The slot must be one that is followed.
    pub fn is_live(&self, slot: Slot, pc: Pc) -> bool {
        self.before[(pc - self.start) as usize] & self.bit(slot) != 0
    }
}
