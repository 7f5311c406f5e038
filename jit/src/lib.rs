//! From bytecode to native code.

mod options;

use mentre_outcome::{Console, Outcome, Settings, Statistics};
use mentre_vm::Verified;

pub use options::{Options, Tiering};

/// The names under which optimisations are counted.
pub const OPTIMISATIONS: &[&str] = &[];
/// The names under which side exits are counted.
pub const SIDE_EXITS: &[&str] = &[];

/// Whether Cranelift supports this processor.
pub fn is_available() -> bool {
    cranelift_native::builder().is_ok()
}

pub fn run(
    program: &Verified,
    settings: &Settings,
    _options: Options,
    console: &mut dyn Console,
    statistics: &mut Statistics,
) -> Outcome {
    mentre_vm::run(program, settings, console, statistics)
}
