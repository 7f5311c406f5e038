//! What building a unit costs. It is counted, not measured, so it is the same in every run.

use std::time::Instant;

/// One is about a nanosecond of an ordinary processor's time.
pub type Effort = u64;

pub const MICROSECOND: Effort = 1000;
pub const MILLISECOND: Effort = 1000 * MICROSECOND;

/// Every unit costs this much, however small it is.
pub const UNIT: Effort = 100 * MICROSECOND;
/// This is expected for each operation of a unit that has not been analysed yet.
pub const EXPECTED_OPERATION: Effort = 20 * MICROSECOND;

// The analysis pays these each time that it lowers an operation, or follows an edge.
pub const LOWERED_OPERATION: Effort = 200;
pub const LOWERED_STEP: Effort = 50;
pub const TRACKED_CELL: Effort = 20;

// Cranelift's SSA construction and register allocation visit every block for each variable.
pub const GENERATED_STEP: Effort = 1500;
pub const VARIABLE_IN_BLOCK: Effort = 20;
pub const BLOCK_ARGUMENT: Effort = 300;

/// Neither the analysis nor Cranelift holds more memory than this for each unit of effort.
pub const BYTES_PER_EFFORT: u64 = 1;

/// What one unit may cost before it is given up.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    pub effort: Effort,
    pub deadline: Option<Instant>,
}
