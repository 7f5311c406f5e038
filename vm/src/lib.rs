//! The stack bytecode, its verifier and its interpreter.
//!
//! A [`Bytecode`] is verified, and its stack positions are then resolved to frame slots, which gives
//! [`Operation`]s. `execute` says what each operation means. `dispatch` is the fast path for machine
//! words, and leaves every other case to it.

#![doc(hidden)]

mod arithmetic;
mod bytecode;
mod code;
mod dispatch;
mod execute;
mod explore;
mod instruction;
mod listing;
mod machine;
mod memory;
mod operation;
mod profile;
mod quotient;
mod resolve;
mod scheduler;
pub mod summary;
mod threads;
mod value;
mod verify;

use mentre_outcome::{Console, Outcome, Settings, Statistics};

pub use arithmetic::on_words;
pub use bytecode::{Bytecode, Fault, Function, MAIN, Piece};
pub use code::{Body, RegisterCode, Verified};
pub use dispatch::Pause;
pub use execute::Flow;
pub use explore::explore;
pub use instruction::{INSTRUCTIONS, Instruction, Operator};
pub use listing::listing;
pub use machine::{Halt, Machine};
use memory::bits;
pub use memory::{bits_of_word, fewest_bits_of_numeral};
pub use operation::{Operand, Operation, Pc, Slot};
pub use profile::Observed;
pub use value::{Tag, Tags, Value};
pub use verify::Malformed;

pub fn run(
    program: &Verified,
    settings: &Settings,
    console: &mut dyn Console,
    statistics: &mut Statistics,
) -> Outcome {
    Machine::run(program, settings, console, statistics, |machine, _| {
        loop {
            machine.ticks = u32::MAX;
            machine.interpret()?;
        }
    })
}

/// Runs without the fast path, and counts the instructions that were reached.
pub fn run_observed(
    program: &Verified,
    settings: &Settings,
    console: &mut dyn Console,
    statistics: &mut Statistics,
) -> Outcome {
    Machine::run(program, settings, console, statistics, |machine, statistics| {
        let halt = loop {
            if let Err(halt) = machine.step() {
                break halt;
            }
        };
        machine.count_instructions(statistics);
        Err(halt)
    })
}
