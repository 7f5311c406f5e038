//! The variables whose stores a small innermost loop may defer until it ends.
//!
//! They are those that it reads before it assigns them, which are in registers all the way round anyway.

use std::ops::Range;

use mentre_vm::{Operand, Pc, RegisterCode, Slot};

use crate::bounds::Bounds;

#[derive(Debug)]
pub struct Deferral {
    pub operations: Range<Pc>,
    pub variables: Vec<Slot>,
}

impl Deferral {
    /// The operations must be a loop with no other inside it.
    pub fn of(code: &RegisterCode, operations: Range<Pc>, bounds: &Bounds) -> Option<Self> {
        if operations.len() > usize::from(bounds.deferring_loop_size) {
            return None;
        }
        let (mut read, mut assigned) = (Vec::new(), Vec::new());
        for operation in operations.clone().map(|pc| code.operation(pc)) {
            let slots = operation.operands().filter_map(Operand::slot).chain(operation.array_slots());
            read.extend(slots.filter(|slot| !assigned.contains(slot)));
            assigned.extend(operation.destination().filter(|slot| !assigned.contains(slot)));
        }
        assigned.retain(|slot| read.contains(slot));
        (assigned.len() <= usize::from(bounds.deferred_variables))
            .then_some(Self { operations, variables: assigned })
    }
}
