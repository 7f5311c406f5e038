//! Which variables of a small function may still be read.

use mentre_vm::summary::Root;
use mentre_vm::{Operand, Operation, Pc, Slot, Verified};

/// One bit for each variable.
type Variables = u32;
/// Each pass carries what it learns over one more jump backward.
const MOST_PASSES: usize = 16;

#[derive(Debug)]
pub struct Liveness {
    start: Pc,
    before: Vec<Variables>,
}

impl Liveness {
    /// `None` if the function has too many variables, or too tangled a flow.
    pub fn of(program: &Verified, function: u32) -> Option<Self> {
        let body = program.code().body(function);
        if body.variables > Variables::BITS {
            return None;
        }
        let bit = |slot: Slot| if slot < body.variables { 1 << slot } else { 0 };
        let start = body.operations.start;
        let mut before: Vec<Variables> = vec![0; body.operations.len()];
        for _ in 0..MOST_PASSES {
            let mut has_changed = false;
            for pc in body.operations.clone().rev() {
                let operation = program.code().operation(pc);
                let after =
                    operation.successors(pc).fold(0, |set, next| set | before[(next - start) as usize]);
                let kept = after & !operation.destination().map_or(0, bit);
                let live = slots_read(program, operation).fold(kept, |set, slot| set | bit(slot));
                has_changed |= std::mem::replace(&mut before[(pc - start) as usize], live) != live;
            }
            if !has_changed {
                return Some(Self { start, before });
            }
        }
        None
    }

    pub fn is_live(&self, variable: Slot, pc: Pc) -> bool {
        self.before[(pc - self.start) as usize] >> variable & 1 != 0
    }
}

/// The slots of its own frame that an operation reads, apart from the values of a call or a line.
pub fn slots_read(program: &Verified, operation: Operation) -> impl Iterator<Item = Slot> {
    let summary = match operation {
        Operation::Summarise { summary } => Some(&program.bytecode().summaries[summary as usize]),
        _ => None,
    };
    let places =
        summary.into_iter().flat_map(|summary| summary.places()).filter_map(|place| match place.root {
            Root::Slot(slot) => Some(slot),
            Root::Outer { .. } => Some(0),
            Root::Global(_) => None,
        });
    places.chain(operation.operands().filter_map(Operand::slot))
}
