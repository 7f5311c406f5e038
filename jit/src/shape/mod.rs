//! What the operations of one function show about its control flow and its slots.

mod base_case;
mod deferral;
mod indexing;
mod liveness;
mod loops;
mod repetition;
mod tail_calls;

use std::collections::BTreeMap;
use std::ops::Range;

use mentre_vm::{Operation, Pc, Slot, Verified};

use crate::bounds::Bounds;
use crate::operations::{Effect, effect, exposes_frame};
use deferral::Deferral;
pub use indexing::{IndexLimit, Sum, Summand, is_invariant, limits as index_limits, origin};
use liveness::Liveness;
use loops::Loops;
pub use repetition::{Arguments, substitute};
pub use tail_calls::TailCall;

#[derive(Debug)]
pub struct Shape {
    pub operations: Range<Pc>,
    pub variables: Slot,
    /// The number of its `Return` operations.
    pub returns: usize,
    pub calls_itself: bool,
    pub base_case: Vec<Pc>,
    /// They are in the order of the text.
    pub tail_calls: Vec<TailCall>,
    /// Its calls to itself that may repeat one another, if it is pure.
    pub pure_calls: BTreeMap<Pc, Arguments>,
    pub loops: Loops,
    keeping: Vec<Keeping>,
    /// They are in the order of their loops.
    deferrals: Vec<Deferral>,
    liveness: Liveness,
}

/// When a slot's value has to be in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keeping {
    /// It is stored only at a side exit.
    InRegister,
    /// It is stored at once, unless a small loop defers that, so a side exit has nothing to store.
    WrittenThrough,
    /// It is always stored at once, and a callee or a store through an address may change it.
    Shared,
}

impl Shape {
    pub fn of(program: &Verified, number: u32, bounds: &Bounds) -> Self {
        let (code, function) = (program.code(), program.function(number));
        let operations = code.body(number).operations.clone();
        let all = || operations.clone().map(|pc| code.operation(pc));
        let liveness = Liveness::of(program, number, bounds);
        // Functions declared inside this one follow its link.
        let link_is_followed = function.link.is_some() && all().any(exposes_frame);
        let keeping = (0..).zip(&function.shared).map(|(slot, &is_shared)| match is_shared {
            true => Keeping::Shared,
            false if !liveness.followed.contains(&slot) || (slot == 0 && link_is_followed) => {
                Keeping::WrittenThrough
            }
            false => Keeping::InRegister,
        });
        let loops = Loops::of(code, operations.clone());
        let is_small = operations.len() <= usize::from(bounds.inlined_recursive_size);
        Self {
            tail_calls: tail_calls::find(code, number, usize::from(bounds.tail_size)),
            pure_calls: if is_small { repetition::find(program, number, &loops) } else { BTreeMap::new() },
            deferrals: loops.innermost().filter_map(|own| Deferral::of(code, own, bounds)).collect(),
            variables: function.slots(),
            returns: all().filter(|&operation| effect(operation) == Effect::Returns).count(),
            calls_itself: all()
                .any(|it| matches!(it, Operation::Call { function, .. } if function == number)),
            base_case: base_case::find(code, number, usize::from(bounds.base_case_size)),
            loops,
            keeping: keeping.collect(),
            liveness,
            operations,
        }
    }

    /// Whether the operation at `pc` lies in a loop that defers its stores to the slot.
    pub fn defers(&self, slot: Slot, pc: Pc) -> bool {
        let first_after = self.deferrals.partition_point(|deferral| deferral.operations.start <= pc);
        let nearest = self.deferrals[..first_after].last();
        nearest
            .is_some_and(|deferral| deferral.operations.contains(&pc) && deferral.variables.contains(&slot))
    }

    pub fn keeping(&self, slot: Slot) -> Keeping {
        match self.keeping.get(slot as usize) {
            Some(&keeping) => keeping,
            None if self.liveness.followed.contains(&slot) => Keeping::InRegister,
            None => Keeping::WrittenThrough,
        }
    }

    /// Whether anything may read the slot, from this operation on, before it is assigned.
    pub fn is_live(&self, slot: Slot, pc: Pc) -> bool {
        self.keeping(slot) != Keeping::InRegister || self.liveness.is_live(slot, pc)
    }
}
