//! Finds the loops that a machine is in.

use std::ops::Range;

use hashbrown::HashMap;

use crate::{Machine, Pc, RegisterCode, Verified};

/// A loop in one call of its function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Activation {
    pub head: Pc,
    pub frame: usize,
    pub(super) function: u32,
    /// From the head to the last jump back to it, or to a loop that starts in between.
    pub(super) instructions: Range<usize>,
}

impl Activation {
    pub(super) fn has_waiting_operands(&self, program: &Verified) -> bool {
        let (code, function) = (program.code(), program.function(self.function));
        // The head's operation also stands for the instructions before it that emit none.
        let absorbed = function.instructions[self.instructions.start..instruction_at(code, self.head)].iter();
        let effects = absorbed.filter_map(|&it| program.bytecode().stack_effect(function, it));
        let (pops, pushes) = effects.fold((0, 0), |sum, effect| (sum.0 + effect.0, sum.1 + effect.1));
        code.slots_in_use(self.head) + pops != function.slots() + pushes
    }
}

/// The loops of each function that has been asked about, in the order of their heads.
#[derive(Debug, Default)]
pub struct LoopIndex(HashMap<u32, Vec<Range<usize>>>);

impl LoopIndex {
    /// The loops that are under way in the innermost so many calls, the outermost first.
    pub fn enclosing(&mut self, machine: &Machine, calls: usize) -> Vec<Activation> {
        let callers = machine.waiting_calls().map(|caller| (caller.resume - 1, caller.frame as usize));
        let mut found = Vec::new();
        for (pc, frame) in std::iter::once((machine.pc, machine.frame)).chain(callers).take(calls) {
            let at = instruction_at(machine.code, pc);
            found.extend(self.matching(machine.program, pc, frame, |it| it.contains(&at)).into_iter().rev());
        }
        found.reverse();
        found
    }

    /// The loops that start among these operations of the present call.
    pub fn within(&mut self, machine: &Machine, operations: Range<Pc>) -> Vec<Activation> {
        let [first, last] = [operations.start, operations.end - 1].map(|pc| instruction_at(machine.code, pc));
        self.matching(machine.program, machine.pc, machine.frame, |it| (first..=last).contains(&it.start))
    }

    fn matching(
        &mut self,
        program: &Verified,
        pc: Pc,
        frame: usize,
        is_wanted: impl Fn(&Range<usize>) -> bool,
    ) -> Vec<Activation> {
        let function = program.code().function_at(pc);
        let loops = self.0.entry(function).or_insert_with(|| loops_of(program, function));
        let activation = |instructions: &Range<usize>| Activation {
            head: operation_at(program.code(), function, instructions.start),
            frame,
            function,
            instructions: instructions.clone(),
        };
        loops.iter().filter(|it| is_wanted(it)).map(activation).collect()
    }
}

/// It goes by the operations, since jumps that cannot be reached have none.
fn loops_of(program: &Verified, function: u32) -> Vec<Range<usize>> {
    let (code, instructions) = (program.code(), &program.function(function).instructions);
    let mut ends = std::collections::BTreeMap::new();
    for pc in code.body(function).operations.clone() {
        if code.operation(pc).target().is_some_and(|target| target <= pc) {
            // A comparison absorbs the jump that follows it.
            let mut following = instructions.iter().enumerate().skip(instruction_at(code, pc));
            let (jump, head) =
                following.find_map(|(index, it)| Some((index, it.target()?))).expect("it jumps");
            ends.insert(head as usize, jump + 1);
        }
    }
    // With `goto`, a loop that starts in another may end after it. Its summary would then run code that no survey has seen.
    let (mut loops, mut disjoint) = (Vec::new(), Vec::<Range<usize>>::new());
    for (head, mut end) in ends.into_iter().rev().filter(|(head, end)| head < end) {
        while let Some(inner) = disjoint.pop_if(|inner| inner.start < end) {
            end = end.max(inner.end);
        }
        disjoint.push(head..end);
        loops.push(head..end);
    }
    loops.reverse();
    loops
}

fn instruction_at(code: &RegisterCode, pc: Pc) -> usize {
    code.origins[pc as usize].instruction as usize
}

/// Where control is before an instruction that is reached with no operands.
pub(super) fn operation_at(code: &RegisterCode, function: u32, instruction: usize) -> Pc {
    let operations = &code.body(function).operations;
    let origins = &code.origins[operations.start as usize..operations.end as usize];
    operations.start + origins.partition_point(|origin| (origin.instruction as usize) < instruction) as Pc
}
