//! From the syntax tree to stack bytecode.
//!
//! Whatever sets the languages and their modes apart ends here: scopes, passing modes and jumps out of
//! calls all become the same few instructions.
//!
//! `usage`, `open_arrays` and `alias` survey the names, and `lower` then emits the code in one pass. It applies `fold`,
//! `rotate` and `definite_assignment` as it goes. `last_use` and `closed_form` work on the finished bytecode.

#![doc(hidden)]
#![forbid(unsafe_code)]
#![deny(clippy::wildcard_enum_match_arm)]

mod alias;
mod assembler;
mod bounds;
mod closed_form;
mod definite_assignment;
mod fold;
mod last_use;
mod lower;
mod open_arrays;
mod rotate;
mod scope;
mod static_scope;
mod usage;

use mentre_outcome::{Settings, Statistics};
use mentre_syntax::tree::Program;
use mentre_vm::Verified;

pub use bounds::Bounds;

/// The names that are counted under `Topic::Optimisation`.
pub const OPTIMISATIONS: &[&str] = &[
    fold::FOLDED,
    fold::PROPAGATED,
    definite_assignment::CHECK_DROPPED,
    rotate::ROTATED,
    last_use::MOVED,
    closed_form::FOUND,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    pub optimise: bool,
    /// Gives loops closed forms and lets a run watch them, if `optimise` is on too.
    pub accelerate: bool,
    /// The rounds from which a closed form is quicker than its loop.
    pub summary_threshold: u64,
    /// Marks every step, as `mentre_vm::explore` needs.
    pub for_exploring: bool,
    /// Fills the table of sites, which snapshots need.
    pub for_sampling: bool,
    /// Notes the name of each declared slot, for a run that is to be shown.
    pub names_slots: bool,
    pub bounds: Bounds,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            optimise: true,
            accelerate: true,
            summary_threshold: 8192,
            for_exploring: false,
            for_sampling: false,
            names_slots: false,
            bounds: Bounds::default(),
        }
    }
}

/// The program must have passed its checks, and the settings must fit it.
pub fn compile(
    program: &Program,
    settings: &Settings,
    options: &Options,
    statistics: &mut Statistics,
) -> Verified {
    let mut bytecode = lower::lower(program, settings, options, statistics);
    bytecode.is_watched = options.optimise && options.accelerate && !options.for_exploring;
    // A countdown needs the integer 1.
    if bytecode.is_watched && settings.limits.bits > 0 {
        closed_form::summarise_loops(&mut bytecode, settings.limits, options, statistics);
    }
    Verified::new(bytecode).unwrap_or_else(|malformed| panic!("the compiler is at fault: {malformed}"))
}

/// Runs a recursive step where the host's stack has room for it.
fn with_stack_room<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, step)
}
