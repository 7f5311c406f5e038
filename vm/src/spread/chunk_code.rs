//! The program that workers run. Its loop counts down the rounds of a chunk, and halts where the original would go on.

use mentre_outcome::Cause;

use super::loops::operation_at;
use super::plan::{Plan, Role};
use crate::stops::Liveness;
use crate::{Fault, Function, Instruction, MAIN, Operator, Pc, Slot, Verified};

#[derive(Debug)]
pub(super) struct ChunkCode {
    pub program: Verified,
    pub head: Pc,
    /// The slots of the rounds that are left, and of the number of the stop at which the chunk has halted.
    pub countdown: Slot,
    pub stop_number: Slot,
    /// The first is the loop's head.
    pub stops: Vec<Stop>,
}

#[derive(Debug)]
pub(super) struct Stop {
    /// Where the original program goes on.
    pub resume: Pc,
    /// For each variable of the plan, whether its value is needed from here on.
    pub is_needed: Vec<bool>,
}

impl ChunkCode {
    pub fn of(original: &Verified, plan: &Plan) -> Self {
        let (number, range) = (plan.activation.function, &plan.activation.instructions);
        let targets: Vec<usize> = std::iter::once(range.start).chain(plan.exits.iter().copied()).collect();
        let stops: Vec<Stop> = targets.iter().map(|&target| Stop::at(target, original, plan)).collect();
        let mut bytecode = original.bytecode().clone();
        // No one sees this fault, since the run's own machine takes over from a chunk that is stuck.
        let give_up = Instruction::Fail(bytecode.faults.len() as u32);
        bytecode.faults.push(Fault::Fixed(Cause::EndOfInput));
        let has_result = bytecode.functions[MAIN as usize].has_result;
        for &(function, index) in &plan.dead_ends {
            bytecode.functions[function as usize].instructions[index] = give_up;
        }
        let function = &mut bytecode.functions[number as usize];
        // The way into the loop may have led through a dead end, and code that is never reached is not translated.
        if range.start > 0 {
            function.instructions[0] = Instruction::Jump(range.start as u32);
        }
        // Native code may drop any variable at a `halt`, unless it is shared.
        for (index, variable) in plan.variables.iter().enumerate() {
            if let Some(slot) = own_slot(variable.address, plan) {
                function.shared[slot as usize] |=
                    number != MAIN && stops.iter().any(|it| it.is_needed[index]);
            }
        }
        let (countdown, stop_number) = (function.slots(), function.slots() + 1);
        function.shared.extend([number != MAIN; 2]);
        let halt = |stop: usize| {
            let store = [Instruction::Integer(stop as i64), Instruction::Store(stop_number)];
            store
                .into_iter()
                .chain(has_result.then_some(Instruction::Unit))
                .chain([Instruction::Halt])
                .collect()
        };
        let stub = |target| targets.iter().position(|&it| it == target).map_or(vec![give_up], halt);
        insert_countdown(function, range.clone(), countdown, give_up, stub);
        let program = Verified::with(bytecode, original.bounds()).expect("the loop keeps its stack heights");
        Self {
            head: operation_at(program.code(), number, range.start),
            program,
            countdown,
            stop_number,
            stops,
        }
    }
}

impl Stop {
    fn at(instruction: usize, program: &Verified, plan: &Plan) -> Self {
        let (function, mut liveness) = (plan.activation.function, Liveness::default());
        let resume = operation_at(program.code(), function, instruction);
        let is_listed = |slot| function == MAIN && program.bytecode().state.iter().any(|it| it.1 == slot);
        let is_needed = plan.variables.iter().map(|variable| {
            // An extreme decides about its witnesses.
            matches!(variable.role, Role::Extreme(_))
                || own_slot(variable.address, plan)
                    .is_none_or(|slot| is_listed(slot) || liveness.is_live(program, resume, slot))
        });
        Self { resume, is_needed: is_needed.collect() }
    }
}

fn own_slot(address: usize, plan: &Plan) -> Option<Slot> {
    address.checked_sub(plan.activation.frame).map(|slot| slot as Slot)
}

/// Each way out of the loop gets a `stub` of its own at the end of the function, and so does the end of the countdown.
fn insert_countdown(
    function: &mut Function,
    range: std::ops::Range<usize>,
    countdown: Slot,
    give_up: Instruction,
    stub: impl Fn(usize) -> Vec<Instruction>,
) {
    use Instruction::*;
    let test = [Load(countdown), Integer(0), Binary(Operator::Greater)];
    let count = [Load(countdown), Integer(1), Binary(Operator::Subtract), Store(countdown)];
    let guard_length = test.len() + 1 + count.len();
    // One more jump catches the path that falls out of the loop.
    let moved = |index: usize| {
        index + guard_length * usize::from(index > range.start) + usize::from(index >= range.end)
    };
    let (first_stub, mut stubs) = (moved(function.instructions.len()), Vec::new());
    let mut jump_to_stub = |target: usize| {
        let start = first_stub + stubs.len();
        stubs.extend(stub(target));
        start as u32
    };
    for (index, instruction) in function.instructions.iter_mut().enumerate() {
        if range.contains(&index) && *instruction == Return {
            *instruction = give_up;
        } else if let Some(target) = instruction.target_mut() {
            let leaves = range.contains(&index) && !range.contains(&(*target as usize));
            *target = if leaves { jump_to_stub(*target as usize) } else { moved(*target as usize) as u32 };
        }
    }
    let guard: Vec<_> =
        test.into_iter().chain([JumpIf(false, jump_to_stub(range.start))]).chain(count).collect();
    let fall_out = vec![Jump(jump_to_stub(range.end))];
    let place = function.places[range.start];
    for (at, inserted) in [(function.instructions.len(), stubs), (range.end, fall_out), (range.start, guard)]
    {
        function.places.splice(at..at, std::iter::repeat_n(place, inserted.len()));
        function.instructions.splice(at..at, inserted);
    }
}
