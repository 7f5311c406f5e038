//! Which slots may be kept in registers only, and where those may still be read.

use std::ops::Range;

use mentre_vm::summary::Root;
use mentre_vm::{MAIN, Operand, Operation, Pc, Slot, Verified};

/// One bit for each slot that is followed.
type Slots = u64;
/// Other slots are stored at once, which bounds what an exit has to store.
const MOST_VARIABLES: Slot = 32;
const MOST_OPERANDS: Slot = 8;
/// Each pass carries what it learns over one more jump backward.
const MOST_PASSES: usize = 16;

#[derive(Debug)]
pub struct Liveness {
    /// The lowest operands, and before them the variables of a small function.
    pub followed: Range<Slot>,
    start: Pc,
    before: Vec<Slots>,
}

impl Liveness {
    pub fn of(program: &Verified, function: u32) -> Self {
        let body = program.code().body(function);
        // An outcome shows the main function's variables, wherever the run ends.
        let first = if function == MAIN || body.variables > MOST_VARIABLES { body.variables } else { 0 };
        let (start, before) = (body.operations.start, vec![0; body.operations.len()]);
        let mut liveness = Self { followed: first..body.variables + MOST_OPERANDS, start, before };
        if (0..MOST_PASSES).all(|_| liveness.improve(program)) {
            liveness.followed = 0..0;
        }
        liveness
    }

    /// Tells whether anything has changed.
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

    /// For a slot that is followed.
    pub fn is_live(&self, slot: Slot, pc: Pc) -> bool {
        self.before[(pc - self.start) as usize] & self.bit(slot) != 0
    }
}

/// The slots of its own frame that an operation reads.
pub fn slots_read(program: &Verified, pc: Pc) -> impl Iterator<Item = Slot> {
    let operation = program.code().operation(pc);
    let (passed, summary) = match operation {
        Operation::Call { frame: first, .. }
        | Operation::CallClosure { frame: first, .. }
        | Operation::Print { first, .. } => (first..program.code().slots_in_use(pc), None),
        Operation::Summarise { summary } => (0..0, Some(&program.bytecode().summaries[summary as usize])),
        _ => (0..0, None),
    };
    let places =
        summary.into_iter().flat_map(|summary| summary.places()).filter_map(|place| match place.root {
            Root::Slot(slot) => Some(slot),
            Root::Outer { .. } => Some(0),
            Root::Global(_) => None,
        });
    places.chain(passed).chain(operation.operands().filter_map(Operand::slot))
}
