//! Half the calls of a recursion return at once. Those are answered at the call.
//!
//! The base case is the part of a function that reaches a `Return` without any effect. Where control
//! leaves it, nothing has happened yet, and the function is called after all.

use mentre_vm::{Operation, Pc, RegisterCode};

pub const INLINED: &str = "base case inlined";

const MOST_OPERATIONS: usize = 12;

/// Its operations, or none.
pub fn find(code: &RegisterCode, function: u32) -> Vec<Pc> {
    let body = code.body(function);
    let has_no_effect = |operation: Operation| {
        use Operation::*;
        match operation {
            Move { to, .. } | Binary { to, .. } | Negate { to, .. } | Not { to, .. } | Fetch { to, .. } => {
                to >= body.variables
            }
            Jump { .. } | JumpIf { .. } | Branch { .. } | Require { .. } | Return { .. } => true,
            _ => false,
        }
    };
    let mut reached = Vec::new();
    let mut waiting = std::collections::VecDeque::from([body.operations.start]);
    while let Some(pc) = waiting.pop_front().filter(|_| reached.len() < 2 * MOST_OPERATIONS) {
        if !reached.contains(&pc) && has_no_effect(code.operation(pc)) {
            reached.push(pc);
            waiting.extend(code.operation(pc).successors(pc));
        }
    }
    reached.sort_unstable();
    let mut returning = Vec::new();
    for &pc in reached.iter().rev() {
        let operation = code.operation(pc);
        if matches!(operation, Operation::Return { .. })
            || operation.successors(pc).any(|next| returning.contains(&next))
        {
            returning.push(pc);
        }
    }
    if returning.len() <= MOST_OPERATIONS && returning.contains(&body.operations.start) {
        returning
    } else {
        Vec::new()
    }
}
