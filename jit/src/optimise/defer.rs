//! The few variables that a small innermost loop updates are stored when it ends, not in each round.
//!
//! Only those that it reads before it assigns them: they are in registers all the way round in any case.

use std::ops::Range;

use mentre_vm::{Operand, Pc, RegisterCode, Slot};

use crate::exit::Reason;
use crate::ir::{Arithmetic, Cell, Step, Test, Word};
use crate::lower::{Lowering, Mode};
use crate::shape::Keeping;
use crate::state::Stored;

pub const DEFERRED: &str = "store moved out of a loop";

const MOST_OPERATIONS: usize = 64;
const MOST_VARIABLES: usize = 8;

#[derive(Debug)]
pub struct Deferral {
    pub operations: Range<Pc>,
    variables: Vec<Slot>,
}

impl Deferral {
    /// For a loop with no other inside it.
    pub fn of(code: &RegisterCode, operations: Range<Pc>) -> Option<Self> {
        (operations.len() <= MOST_OPERATIONS).then_some(())?;
        let (mut read, mut assigned) = (Vec::new(), Vec::new());
        for operation in operations.clone().map(|pc| code.operation(pc)) {
            read.extend(
                operation.operands().filter_map(Operand::slot).filter(|slot| !assigned.contains(slot)),
            );
            assigned.extend(operation.destination().filter(|slot| !assigned.contains(slot)));
        }
        assigned.retain(|slot| read.contains(slot));
        (assigned.len() <= MOST_VARIABLES).then_some(Self { operations, variables: assigned })
    }
}

impl Lowering<'_, '_> {
    pub fn is_store_deferred(&self, cell: Cell) -> bool {
        let Cell::Local(offset) = cell else { return false };
        let region = &*self.region;
        let owner = region.outwards(self.at).find(|point| region.contexts[point.context].base <= offset);
        region.request.options.optimise
            && owner.is_some_and(|point| {
                let context = &region.contexts[point.context];
                let (slot, deferral) = (offset - context.base, context.shape.deferral_at(point.pc));
                context.shape.keeping(slot) == Keeping::WrittenThrough
                    && deferral.is_some_and(|deferral| deferral.variables.contains(&slot))
            })
    }

    pub fn holds_unstored(&self, word: Word) -> bool {
        self.state.cells.iter().any(|(_, held)| held.known.word == word && held.stored != Stored::All)
    }

    /// Leaves if `sum` has wrapped around. The exit gets the old value of `left` back from the sum, so that
    /// the addition may overwrite it.
    pub fn exit_undoing_addition(&mut self, wrapped: Test, sum: Word, left: Word, right: Word) {
        if self.mode != Mode::Plain || left == right || matches!(left, Word::Constant(_)) {
            return self.exit_if(wrapped, Reason::Overflow);
        }
        let (label, old, state) = (self.fresh(), self.fresh(), self.state.clone());
        for held in self.state.cells.values_mut().filter(|held| held.known.word == left) {
            held.known.word = Word::Register(old);
        }
        let exit = self.exit_steps(Reason::Overflow);
        self.state = state;
        let undo = [Step::ColdLabel(label), Step::Compute(old, Arithmetic::Subtract, sum, right)];
        self.cold_steps.extend(undo.into_iter().chain(exit));
        self.tree.steps.push(Step::Branch(wrapped, label));
    }
}
