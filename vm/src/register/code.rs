//! A whole program in register form.

use std::ops::Range;

use crate::{Operation, Pc, Slot};

/// The operations of all functions, one after the other.
#[derive(Debug, Default)]
pub struct RegisterCode {
    pub(crate) operations: Vec<Operation>,
    pub(crate) origins: Vec<Origin>,
    pub(crate) bodies: Vec<Body>,
}

/// The instruction that an operation was translated from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    pub function: u32,
    pub instruction: u32,
    pub slots_in_use: Slot,
}

/// One function in register form.
#[derive(Clone, Debug)]
pub struct Body {
    pub operations: Range<Pc>,
    /// The slots below the operand stack.
    pub variables: Slot,
    pub frame_size: Slot,
}

impl RegisterCode {
    pub fn length(&self) -> Pc {
        self.operations.len() as Pc
    }

    pub fn operation(&self, pc: Pc) -> Operation {
        self.operations[pc as usize]
    }

    pub fn body(&self, function: u32) -> &Body {
        &self.bodies[function as usize]
    }

    pub fn bodies(&self) -> &[Body] {
        &self.bodies
    }

    pub fn function_at(&self, pc: Pc) -> u32 {
        self.origins[pc as usize].function
    }

    /// The variables and the operands that wait, before this operation. Slots from here up are dead.
    pub fn slots_in_use(&self, pc: Pc) -> Slot {
        self.origins[pc as usize].slots_in_use
    }

    /// Whether the slot belongs to the operand stack, so that the operation which pops it may take its digits.
    pub fn is_operand(&self, pc: Pc, slot: Slot) -> bool {
        slot >= self.body(self.function_at(pc)).variables
    }

    /// Whether a slot that this operation reads is dead afterwards. The operation must be one that goes on.
    pub fn is_last_use(&self, pc: Pc, slot: Slot) -> bool {
        // The next operation may count the slot as in use for an operand that it reads from elsewhere.
        let is_popped = matches!(self.operation(pc), Operation::Replace { .. });
        self.is_operand(pc, slot) && (is_popped || slot >= self.slots_in_use(pc + 1))
    }
}
