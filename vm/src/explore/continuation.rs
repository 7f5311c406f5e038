//! What a thread goes on with when its function returns, as linked lists that all configurations share.

use hashbrown::HashMap;
use mentre_outcome::{Limit, Side};

use super::budget::Budget;
use super::interner::{Id, Interner};
use crate::{Operand, Operation, Pc, Tag, Value, Verified};

/// The main function's continuation has the number 0.
pub(super) type ContinuationId = Id;
/// The place outside every `par` has the number 0.
pub(super) type SideId = Id;

/// A call or a `Fork` that waits, with the state in which its thread goes on after it.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Continuation {
    pub pc: Pc,
    pub frame: u32,
    pub depth: u32,
    pub next: ContinuationId,
    /// The side of a `par` that it waits for, or in which its callee runs.
    pub side: SideId,
}

pub(super) struct Continuations<'a> {
    program: &'a Verified,
    entries: Interner<Continuation>,
    /// Each is an operand of a `par`, with the side that this `par` is in.
    sides: Interner<(u32, SideId)>,
    /// The answers of `is_tail_call`, by the call and the one that waits for its function.
    tail_calls: HashMap<(Pc, Pc), bool>,
    budget: &'a Budget,
}

impl<'a> Continuations<'a> {
    pub fn new(program: &'a Verified, budget: &'a Budget) -> Result<Self, Limit> {
        let entries = Interner::starting_with(Continuation::default(), budget)?;
        let sides = Interner::starting_with((u32::MAX, 0), budget)?;
        Ok(Self { program, entries, sides, tail_calls: HashMap::new(), budget })
    }

    pub fn get(&self, id: ContinuationId) -> Continuation {
        self.entries[id]
    }

    /// The continuation of a callee. A tail call passes on its caller's, so that a recursion can end at any depth
    /// in constant time.
    pub fn of_callee(&mut self, call: Continuation) -> Result<ContinuationId, Limit> {
        if self.is_tail_call(call.pc, self.entries[call.next].pc)? {
            return Ok(call.next);
        }
        self.entries.intern(call, self.budget)
    }

    /// The continuation of one operand of a `par`.
    pub fn of_side(&mut self, fork: Continuation, operand: u32) -> Result<ContinuationId, Limit> {
        let side = self.sides.intern((operand, fork.side), self.budget)?;
        self.entries.intern(Continuation { side, ..fork }, self.budget)
    }

    pub fn side(&self, mut id: SideId) -> Side {
        let mut side = Side::new();
        while id != 0 {
            let (operand, outer) = self.sides[id];
            side.push(operand);
            id = outer;
        }
        side.reverse();
        side
    }

    /// Whether nothing that follows the call at `pc` matters: its function only restores binding cells before it
    /// returns, and what follows the call at `waiting` restores the same cells once more.
    fn is_tail_call(&mut self, pc: Pc, waiting: Pc) -> Result<bool, Limit> {
        const BYTES_PER_ANSWER: u64 = 48;
        if let Some(&answer) = self.tail_calls.get(&(pc, waiting)) {
            return Ok(answer);
        }
        let answer = self.epilogue(pc).is_some_and(|cells| {
            let overwritten = self.epilogue(waiting).unwrap_or_default();
            cells.iter().all(|cell| overwritten.binary_search(cell).is_ok())
        });
        self.budget.hold(BYTES_PER_ANSWER)?;
        self.tail_calls.try_reserve(1).map_err(|_| Limit::Memory)?;
        self.tail_calls.insert((pc, waiting), answer);
        Ok(answer)
    }

    /// The globals that are restored after the call at `pc`, in order, if its function then returns with no other
    /// effect outside its frame.
    fn epilogue(&self, mut pc: Pc) -> Option<Vec<i64>> {
        let code = self.program.code();
        code.operation(pc).callee_frame()?;
        let mut cells = Vec::new();
        pc += 1;
        loop {
            let operation = code.operation(pc);
            if let Operation::StoreAt {
                address: Operand::Constant(Value { tag: Tag::Address, word }), ..
            } = operation
            {
                cells.push(word);
            } else if operation == (Operation::Return { result: None }) {
                cells.sort_unstable();
                return Some(cells);
            } else if !matches!(operation, Operation::Move { .. } | Operation::Jump { .. }) {
                return None;
            }
            pc = operation.target().unwrap_or(pc + 1);
        }
    }
}
