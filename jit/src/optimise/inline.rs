//! Which calls are lowered in place. The callee keeps the slots that it would have had, so an exit in it
//! only has to tell the VM that the call is under way.

use hashbrown::HashSet;
use mentre_vm::{Operation, Verified};

use crate::region::{Catalogue, Point, Region, Start};

pub const INLINED: &str = "call inlined";

pub const DEEPEST: usize = 6;
/// In operations: at a call that the VM has not seen run, at one that it has, and of a function in itself.
const LARGEST_COLD: usize = 40;
const LARGEST_HOT: usize = 300;
const LARGEST_RECURSIVE: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inlining {
    Whole,
    BaseCase,
}

impl Region<'_> {
    pub fn choose_inlining(&mut self, call: Point, function: u32) -> Option<Inlining> {
        let shape = self.shape(function);
        let callers: Vec<u32> = self.callers(call.context).map(|context| context.function).collect();
        let is_recursive = shape.calls_itself || callers.contains(&function);
        let largest = match self.request.start {
            Start::Callee(_) if callers == [function] => LARGEST_RECURSIVE,
            _ if is_recursive => 0,
            _ if self.request.profile[call.pc as usize].visits > 0 => LARGEST_HOT,
            _ => LARGEST_COLD,
        };
        // A call of a closure cannot be taken up again once the closure has become the link.
        let is_direct = matches!(self.request.program.code().operation(call.pc), Operation::Call { .. });
        let (inlining, size) = match shape.operations.len() {
            // The time goes to the callee's own unit, so the entry that leads there is kept small.
            _ if callers == [function] && matches!(self.request.start, Start::Entry(_)) => return None,
            _ if !self.request.options.optimise || callers.len() > DEEPEST => return None,
            size if size <= largest.min(self.operations_left) => (Inlining::Whole, size),
            _ if is_direct && !shape.base_case.is_empty() => (Inlining::BaseCase, shape.base_case.len()),
            _ => return None,
        };
        self.operations_left = self.operations_left.checked_sub(size)?;
        Some(inlining)
    }
}

impl Catalogue {
    /// About how many operations a unit will have, with the calls that are inlined in it.
    pub fn expected_size(&mut self, program: &Verified, start: Start, most: usize) -> usize {
        let (mut spans, mut size) = (vec![self.span(program, start)], 0);
        // Each call counts once, since functions may call each other.
        let mut counted = HashSet::new();
        while let Some(span) = spans.pop().filter(|_| size < most) {
            size += span.len();
            for pc in span.take(most) {
                if let Operation::Call { function, .. } = program.code().operation(pc)
                    && let operations = program.code().body(function).operations.clone()
                    && operations.len() <= LARGEST_HOT
                    && !self.shape(program, function).calls_itself
                    && counted.insert(pc)
                {
                    spans.push(operations);
                }
            }
        }
        size.min(most)
    }
}
