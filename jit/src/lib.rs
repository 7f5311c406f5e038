//! From bytecode to native code.
//!
//! The modules form layers, and each imports only from those listed after it:
//!
//! - `tiering` decides what to compile and when, and deoptimises. `listing` shows what would be compiled.
//! - `spreading` decides when a loop goes to other cores, and has threads run its chunks.
//! - `native` hands a unit to Cranelift, and runs the result. An `alarm` interrupts that.
//! - `analysis` lowers a region again and again, up to a fixed point.
//! - `lower` turns operations into steps, and each file of `optimise` extends it by one optimisation.
//! - `region` says which operations go into a unit, and `shape` what their functions look like.
//! - `domain` is the abstract state that the lowering carries along.
//! - `ir` is the intermediate representation, which prints and validates itself.

#![doc(hidden)]
#![deny(clippy::wildcard_enum_match_arm)]

mod address_space;
mod alarm;
mod analysis;
mod bounds;
mod callees;
mod cores;
mod domain;
mod effort;
mod ir;
mod listing;
mod lower;
mod native;
mod operations;
mod optimisation;
mod optimise;
mod options;
mod reciprocal;
mod region;
mod shape;
mod spreading;
#[cfg(test)]
mod tests;
mod tiering;

use mentre_outcome::{Console, Outcome, Settings, Statistics};
use mentre_vm::{Itinerary, Machine, Verified};

use address_space::AddressSpace;
pub use bounds::Bounds;
pub use ir::SIDE_EXITS;
pub use listing::{Stage, listing};
pub use optimisation::{OPTIMISATIONS, Optimisation, Optimisations};
pub use options::{Options, Spreading, Tiering};
use tiering::TierManager;

/// Whether Cranelift supports this processor.
pub fn is_available() -> bool {
    cranelift_native::builder().is_ok()
}

/// Native calls use the caller's stack, and go as deep as it allows. Whatever the system refuses to the
/// JIT, the run goes on on the VM.
pub fn run(
    program: &Verified,
    settings: &Settings,
    options: Options,
    console: &mut dyn Console,
    statistics: &mut Statistics,
) -> Outcome {
    run_with_stops(program, settings, options, console, None, statistics)
}

pub fn run_with_stops(
    program: &Verified,
    settings: &Settings,
    mut options: Options,
    console: &mut dyn Console,
    mut itinerary: Option<&mut (dyn Itinerary + '_)>,
    statistics: &mut Statistics,
) -> Outcome {
    // Native code does not check words against a limit that is lower than a word.
    if !settings.limits.admit_every_word() {
        return mentre_vm::run_with_stops(program, settings, console, itinerary, statistics);
    }
    let address_space = AddressSpace::for_run(settings.limits.memory);
    options.alarm =
        options.alarm.filter(|_| program.bytecode().is_watched && address_space == AddressSpace::Ample);
    let outcome = address_space.on_safe_stack(|| {
        Machine::run(program, settings, console, statistics, |machine, statistics| {
            TierManager::new(program, settings, options.within(settings.limits), address_space, statistics)
                .run(machine, itinerary.as_deref_mut())
        })
    });
    outcome.unwrap_or_else(|| mentre_vm::run_with_stops(program, settings, console, itinerary, statistics))
}
