//! What is known about one place where a unit may start.

use crate::effort::Effort;
use crate::native::Entry;
use crate::region::{Start, UnitHistory};

/// No amount of heat makes up for so many setbacks.
pub const FOR_GOOD: u32 = u64::BITS;

#[derive(Debug)]
pub struct Record {
    pub start: Start,
    /// The code for an on-stack replacement. That of a callee is in the backend's table.
    pub entry: Option<Entry>,
    pub history: UnitHistory,
    pub samples: u8,
    /// The ticks since it was last acted on.
    pub heat: u64,
    /// Each doubles the heat that it needs.
    pub setbacks: u32,
    /// What its unit has cost or is expected to cost. It is zero until that is needed.
    pub effort: Effort,
    /// It shrinks when the unit costs more than any may.
    pub region_size: usize,
    /// The VM's operations for each tick here, once they have been counted.
    pub operations_per_tick: Option<u64>,
    pub is_profiled: bool,
    /// It is hot, but its unit or a callee of that is not compiled yet.
    pub is_waiting: bool,
    /// While this is above 0, all the loops of its unit are watched, and at 0 none is.
    pub patience: Option<u32>,
}

impl Record {
    pub fn new(start: Start, region_size: usize) -> Self {
        Self {
            start,
            entry: None,
            history: UnitHistory::default(),
            samples: 0,
            heat: 0,
            setbacks: 0,
            effort: 0,
            region_size,
            operations_per_tick: None,
            is_profiled: false,
            is_waiting: false,
            patience: None,
        }
    }
}
