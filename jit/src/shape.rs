//! What the operations of one function show about its control flow and its slots.

use std::ops::Range;

use mentre_vm::{Operation, Pc, Slot, Verified};

use crate::liveness::Liveness;
use crate::optimise::base_case;
use crate::optimise::defer::Deferral;

#[derive(Debug)]
pub struct Shape {
    pub operations: Range<Pc>,
    pub variables: Slot,
    pub returns: usize,
    pub calls_itself: bool,
    pub base_case: Vec<Pc>,
    joins: Vec<Join>,
    keeping: Vec<Keeping>,
    /// In order.
    deferrals: Vec<Deferral>,
    liveness: Liveness,
}

#[derive(Clone, Copy, Debug, Default)]
struct Join {
    predecessors: u8,
    /// Just after the last jump back to here, or zero.
    loop_end: Pc,
    is_in_earlier_loop: bool,
}

/// When a slot's value has to be in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keeping {
    /// Only at an exit.
    InRegister,
    /// So that an exit has nothing to store: always, unless a small loop defers it.
    WrittenThrough,
    /// Always, and a callee or a store through an address may change it.
    Shared,
}

impl Shape {
    pub fn of(program: &Verified, number: u32) -> Self {
        let (code, function) = (program.code(), program.function(number));
        let operations = code.body(number).operations.clone();
        let all = || operations.clone().map(|pc| code.operation(pc));
        let liveness = Liveness::of(program, number);
        // Functions declared inside this one follow its link.
        let link_is_followed = function.link.is_some()
            && all().any(|operation| {
                use Operation::*;
                matches!(operation, Address { hops: 0, .. } | Closure { hops: 0, .. } | Fork { .. })
            });
        let keeping = (0..).zip(&function.shared).map(|(slot, &is_shared)| match is_shared {
            true => Keeping::Shared,
            false if !liveness.followed.contains(&slot) || (slot == 0 && link_is_followed) => {
                Keeping::WrittenThrough
            }
            false => Keeping::InRegister,
        });
        let joins = joins(operations.start, all());
        let heads = operations.clone().zip(&joins).filter(|(_, join)| join.loop_end > 0);
        let loops: Vec<Range<Pc>> = heads.map(|(head, join)| head..join.loop_end).collect();
        let is_innermost = |&(index, own): &(usize, &Range<Pc>)| {
            loops.get(index + 1).is_none_or(|next| next.start >= own.end)
        };
        let innermost = loops.iter().enumerate().filter(is_innermost);
        Self {
            deferrals: innermost.filter_map(|(_, own)| Deferral::of(code, own.clone())).collect(),
            variables: function.slots(),
            returns: all().filter(|operation| matches!(operation, Operation::Return { .. })).count(),
            calls_itself: all()
                .any(|it| matches!(it, Operation::Call { function, .. } if function == number)),
            base_case: base_case::find(code, number),
            joins,
            keeping: keeping.collect(),
            liveness,
            operations,
        }
    }

    fn join(&self, pc: Pc) -> Join {
        self.joins[(pc - self.operations.start) as usize]
    }

    /// A loop's head counts even if only the jump backward leads to it, since intervals are widened there.
    pub fn is_join(&self, pc: Pc) -> bool {
        self.join(pc).predecessors > 1 || self.is_loop_head(pc)
    }

    pub fn is_loop_head(&self, pc: Pc) -> bool {
        self.join(pc).loop_end > 0
    }

    pub fn is_in_earlier_loop(&self, pc: Pc) -> bool {
        self.join(pc).is_in_earlier_loop
    }

    /// The operations from `head` up to the last that jumps back among them.
    pub fn loop_from(&self, head: Pc) -> Range<Pc> {
        let (mut pc, mut end) = (head, head + 1);
        while pc < end {
            end = end.max(self.join(pc).loop_end);
            pc += 1;
        }
        head..end
    }

    pub fn deferral_at(&self, pc: Pc) -> Option<&Deferral> {
        let first_after = self.deferrals.partition_point(|deferral| deferral.operations.start <= pc);
        self.deferrals[..first_after].last().filter(|deferral| deferral.operations.contains(&pc))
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

fn joins(start: Pc, operations: impl ExactSizeIterator<Item = Operation>) -> Vec<Join> {
    let mut joins = vec![Join::default(); operations.len()];
    joins[0].predecessors = 1;
    for (pc, operation) in (start..).zip(operations) {
        for next in operation.successors(pc) {
            let join = &mut joins[(next - start) as usize];
            join.predecessors = join.predecessors.saturating_add(1);
            if next <= pc {
                join.loop_end = pc + 1;
            }
        }
    }
    let mut furthest_end = 0;
    for (pc, join) in (start..).zip(&mut joins) {
        join.is_in_earlier_loop = pc < furthest_end;
        furthest_end = furthest_end.max(join.loop_end);
    }
    joins
}
