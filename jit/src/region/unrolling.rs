//! How deep the unit of a recursive function inlines that function in itself.
//!
//! The profile is no guide here, since all of it may come from one long descent, or from the way back.

use mentre_vm::{Operation, Pc};

use super::request::{Request, Start};
use crate::callees::function_of;
use crate::optimisation::Optimisation;
use crate::shape::Shape;

#[derive(Debug, Default)]
pub struct Unrolling {
    /// The calls at which it is inlined. A plain tail call is not among them, since it has no way back to save.
    calls: Vec<Pc>,
    /// The copies that lie within each other.
    levels: usize,
    /// If there is only one such call, the operations that lead to it.
    descent: Vec<Pc>,
}

impl Unrolling {
    pub fn choose(request: &Request, shape: &Shape) -> Self {
        let (code, bounds, size) = (request.program.code(), request.options.bounds, shape.operations.len());
        let Start::Callee(callee) = request.start else { return Self::default() };
        if !request.options.enables(Optimisation::RecursionUnrolling)
            || size > usize::from(bounds.inlined_recursive_size)
        {
            return Self::default();
        }
        let is_unrolled = |&pc: &Pc| {
            matches!(code.operation(pc), Operation::Call { function, .. } if function == function_of(callee))
                && !shape.tail_calls.iter().any(|tail| tail.pc == pc && tail.pending.is_none())
        };
        let calls: Vec<Pc> = shape.operations.clone().filter(is_unrolled).collect();
        let (mut levels, mut copies, mut total) = (0, calls.len(), 0);
        while copies > 0 && total + copies * size <= usize::from(bounds.unrolled_recursion_size) {
            (levels, copies, total) = (levels + 1, copies * calls.len(), total + copies * size);
        }
        let mut descent = if calls.len() == 1 && levels > 1 { calls.clone() } else { Vec::new() };
        for pc in shape.operations.clone().rev() {
            if code.operation(pc).successors(pc).any(|next| descent.contains(&next)) {
                descent.push(pc);
            }
        }
        Self { calls, levels, descent }
    }

    /// Whether the function is inlined at the first of these calls, which the others lead to.
    pub fn covers(&self, calls: impl Iterator<Item = Pc>) -> bool {
        calls.enumerate().all(|(level, pc)| level < self.levels && self.calls.contains(&pc))
    }

    /// Whether the recursion is unrolled at one call alone. It then goes a long way down, and the same way up.
    pub fn is_linear(&self) -> bool {
        !self.descent.is_empty()
    }

    /// Whether a linear recursion may go further down from this operation.
    pub fn descends_from(&self, pc: Pc) -> bool {
        self.descent.contains(&pc)
    }
}
