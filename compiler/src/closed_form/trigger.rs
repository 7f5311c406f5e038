//! The code at the head of a loop that decides when its summary is tried.

use std::collections::BTreeMap;

use mentre_vm::{Function, Instruction, Operator};

/// The jumps in its code count from its own start.
pub(super) enum Trigger {
    /// Only what comes from outside the loop runs it.
    OnEntry(Vec<Instruction>),
    EachRound(Vec<Instruction>),
}

impl Trigger {
    /// Tries a summary once in so many rounds, however many entries into the loop those take. So the rounds that
    /// have run pay for each attempt.
    pub fn countdown(global: u32, rounds: u64, summary: u32, most_bits: u64) -> Self {
        use Instruction::*;
        // The count is an integer like any other, and must not exceed the limit.
        let period = rounds.clamp(1, (1 << most_bits.min(63)) - 1) as i64;
        let mut code = vec![LoadGlobal(global), Integer(1), Binary(Operator::Subtract), StoreGlobal(global)];
        code.extend([LoadGlobal(global), Integer(0), Binary(Operator::Greater)]);
        let attempt = [Integer(period), StoreGlobal(global), Summarise(summary)];
        code.push(JumpIf(true, (code.len() + 1 + attempt.len()) as u32));
        code.extend(attempt);
        Self::EachRound(code)
    }

    fn code(&self) -> &[Instruction] {
        let (Self::OnEntry(code) | Self::EachRound(code)) = self;
        code
    }
}

/// Adds slots to the main function until it has so many globals. Each countdown ends in its first round.
pub(super) fn declare_countdowns(main: &mut Function, globals: u32) {
    let countdowns = main.slots()..globals;
    if countdowns.is_empty() {
        return;
    }
    main.shared.resize(globals as usize, true);
    let code = countdowns.flat_map(|global| [Instruction::Integer(1), Instruction::Store(global)]).collect();
    insert(main, &BTreeMap::from([(0, Trigger::OnEntry(code))]));
}

/// Puts each trigger before the instruction with its index.
pub(super) fn insert(function: &mut Function, triggers: &BTreeMap<usize, Trigger>) {
    if triggers.is_empty() {
        return;
    }
    let trigger_code = |index: usize| triggers.get(&index).map_or(&[][..], Trigger::code);
    // For each instruction, where its trigger will start.
    let mut starts = Vec::with_capacity(function.instructions.len());
    let mut length = 0;
    for index in 0..function.instructions.len() {
        starts.push(length as u32);
        length += trigger_code(index).len() + 1;
    }
    let instructions = std::mem::replace(&mut function.instructions, Vec::with_capacity(length));
    let places = std::mem::replace(&mut function.places, Vec::with_capacity(length));
    for (index, (mut instruction, place)) in instructions.into_iter().zip(places).enumerate() {
        for mut added in trigger_code(index).iter().copied() {
            if let Some(target) = added.target_mut() {
                *target += starts[index];
            }
            function.instructions.push(added);
        }
        // Code that cannot be reached may jump past the end.
        if let Some(target) = instruction.target_mut().filter(|target| (**target as usize) < starts.len()) {
            let old = *target as usize;
            let skipped = match triggers.get(&old) {
                Some(Trigger::OnEntry(code)) if old <= index => code.len(),
                Some(Trigger::OnEntry(_) | Trigger::EachRound(_)) | None => 0,
            };
            *target = starts[old] + skipped as u32;
        }
        function.instructions.push(instruction);
        function.places.resize(function.instructions.len(), place);
    }
}
