//! From bytecode to native code.
//!
//! `tiering` decides what to compile and when. `region` says which operations go into a unit, `analysis`
//! has `lower` turn them into the steps of `ir`, and `native` hands those to Cranelift and runs the result.

#![doc(hidden)]

mod analysis;
mod callees;
mod cell_map;
mod exit;
mod guesses;
mod ir;
mod listing;
mod liveness;
mod lower;
mod native;
mod optimise;
mod options;
mod region;
mod shape;
mod state;
mod tiering;

use mentre_outcome::{Console, Outcome, Settings, Statistics};
use mentre_vm::{Machine, Verified};

pub use exit::SIDE_EXITS;
pub use listing::{Stage, listing};
pub use optimise::OPTIMISATIONS;
pub use options::{Options, Tiering};

/// Whether Cranelift supports this processor.
pub fn is_available() -> bool {
    cranelift_native::builder().is_ok()
}

/// Native calls use the caller's stack, and go as deep as it allows.
pub fn run(
    program: &Verified,
    settings: &Settings,
    options: Options,
    console: &mut dyn Console,
    statistics: &mut Statistics,
) -> Outcome {
    // Native code does not check words against a limit that is lower than a word.
    if !settings.limits.admit_every_word() {
        return mentre_vm::run(program, settings, console, statistics);
    }
    Machine::run(program, settings, console, statistics, |machine, statistics| {
        tiering::Driver::new(program, options, statistics).run(machine)
    })
}
