//! One function's instructions as they are emitted, with labels for jumps.

use mentre_outcome::Offset;
use mentre_vm::{Declared, Function, Instruction};

/// Until the function is finished, a jump holds this number in place of its target.
pub(crate) type Label = u32;

#[derive(Debug, Default)]
pub(crate) struct Assembler {
    pub function: Function,
    positions: Vec<u32>,
    /// Instructions from here on run one after the other, since no label lies between them.
    straight_from: usize,
    prologue: Vec<Instruction>,
}

impl Assembler {
    pub fn emit(&mut self, instruction: Instruction, at: Offset) {
        self.function.instructions.push(instruction);
        self.function.places.push(at);
    }

    /// Adds to the straight code that runs before all that is emitted.
    pub fn emit_first(&mut self, instructions: &[Instruction]) {
        self.prologue.extend(instructions);
    }

    pub fn new_slot(&mut self) -> u32 {
        self.function.shared.push(false);
        self.function.slots() - 1
    }

    /// The name holds from the next instruction on, until its scope is ended.
    pub fn name_slot(&mut self, slot: u32, name: String) -> usize {
        let scope = self.function.instructions.len() as u32..u32::MAX;
        self.function.declared.push(Declared { slot, name, scope });
        self.function.declared.len() - 1
    }

    pub fn end_scope(&mut self, declared: usize) {
        self.function.declared[declared].scope.end = self.function.instructions.len() as u32;
    }

    pub fn new_label(&mut self) -> Label {
        self.positions.push(u32::MAX);
        self.positions.len() as Label - 1
    }

    /// Makes the next instruction the label's target.
    pub fn bind(&mut self, label: Label) {
        self.straight_from = self.function.instructions.len();
        self.positions[label as usize] = self.straight_from as u32;
    }

    /// Gives the instructions since the last label.
    pub fn straight_code(&self) -> &[Instruction] {
        &self.function.instructions[self.straight_from..]
    }

    pub fn take_back(&mut self, count: usize) {
        let length = self.function.instructions.len() - count;
        self.function.instructions.truncate(length);
        self.function.places.truncate(length);
    }

    /// A link is the address of a frame's first slot, and every call must move the frame on.
    pub fn ensure_first_slot(&mut self) {
        if self.function.slots() == 0 {
            self.new_slot();
        }
    }

    pub fn finish(mut self) -> Function {
        self.ensure_first_slot();
        let Self { mut function, positions, prologue, .. } = self;
        let shift = prologue.len() as u32;
        for target in function.instructions.iter_mut().filter_map(Instruction::target_mut) {
            *target = positions[*target as usize].saturating_add(shift);
        }
        for Declared { scope, .. } in &mut function.declared {
            *scope = scope.start + shift..scope.end.saturating_add(shift);
        }
        let first_place = function.places.first().copied().unwrap_or(0);
        function.places.splice(..0, prologue.iter().map(|_| first_place));
        function.instructions.splice(..0, prologue);
        function
    }
}
