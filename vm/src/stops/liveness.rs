//! Which variables may still be read. Native code and moved arrays leave anything in the others.

use std::collections::{HashMap, HashSet};

use crate::{Operand, Pc, Slot, Verified};

#[derive(Default)]
pub(crate) struct Liveness(HashMap<(Pc, Slot), bool>);

impl Liveness {
    pub fn is_live(&mut self, program: &Verified, pc: Pc, slot: Slot) -> bool {
        program.function(program.code().function_at(pc)).shared[slot as usize]
            || *self.0.entry((pc, slot)).or_insert_with(|| is_read_from(program, pc, slot))
    }
}

/// Whether some path reads the slot before it overwrites it.
fn is_read_from(program: &Verified, start: Pc, slot: Slot) -> bool {
    let (mut waiting, mut seen) = (vec![start], HashSet::from([start]));
    while let Some(pc) = waiting.pop() {
        let operation = program.code().operation(pc);
        if operation.operands().filter_map(Operand::slot).chain(operation.array_slots()).any(|it| it == slot)
        {
            return true;
        }
        if operation.destination() != Some(slot) {
            waiting.extend(operation.successors(pc).filter(|&next| seen.insert(next)));
        }
    }
    false
}
