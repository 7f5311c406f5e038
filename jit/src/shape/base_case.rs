//! The base case of a function: the part that reaches a `Return` without any effect.
//!
//! Half the calls of a recursion return at once, and inlining the base case answers those at the call.
//! Where control leaves it, nothing has happened yet, and the function is called after all.

use std::collections::VecDeque;

use mentre_vm::{Pc, RegisterCode};

use crate::operations::{Effect, effect};

/// Gives its operations, or none if there are more than `most_operations`.
pub fn find(code: &RegisterCode, function: u32, most_operations: usize) -> Vec<Pc> {
    let body = code.body(function);
    let has_no_effect = |pc: Pc| match effect(code.operation(pc)) {
        Effect::Computes | Effect::Fetches => {
            code.operation(pc).destination().is_some_and(|to| to >= body.variables)
        }
        Effect::Requires | Effect::Jumps | Effect::Branches | Effect::Returns => true,
        Effect::Addresses | Effect::Calls | Effect::SpendsFuel | Effect::Opaque => false,
    };
    let mut reached = Vec::new();
    let mut waiting = VecDeque::from([body.operations.start]);
    while reached.len() < 2 * most_operations
        && let Some(pc) = waiting.pop_front()
    {
        if !reached.contains(&pc) && has_no_effect(pc) {
            reached.push(pc);
            waiting.extend(code.operation(pc).successors(pc));
        }
    }
    reached.sort_unstable();
    let mut returning = Vec::new();
    for &pc in reached.iter().rev() {
        let operation = code.operation(pc);
        if effect(operation) == Effect::Returns
            || operation.successors(pc).any(|next| returning.contains(&next))
        {
            returning.push(pc);
        }
    }
    if returning.len() <= most_operations && returning.contains(&body.operations.start) {
        returning
    } else {
        Vec::new()
    }
}
