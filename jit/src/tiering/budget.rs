//! Keeps compiling to a small part of a run, so that `auto` never loses much to the VM alone.

use std::time::{Duration, Instant};

/// Compiling may take one part in so many of the time since the start.
const PARTS: u32 = 9;
/// What to expect until it has been measured: for the first unit, for each unit, and for each of its steps.
const FIRST_USE: Duration = Duration::from_micros(300);
const EACH_UNIT: Duration = Duration::from_micros(150);
const EACH_STEP: Duration = Duration::from_micros(2);

#[derive(Debug)]
pub struct Budget {
    /// Without one, there is no bound.
    start: Option<Instant>,
    pub spent: Duration,
}

impl Budget {
    pub fn new(is_bounded: bool) -> Self {
        Self { start: is_bounded.then(Instant::now), spent: Duration::ZERO }
    }

    pub fn allows(&self, steps: usize) -> bool {
        let cost = EACH_UNIT + EACH_STEP * u32::try_from(steps).unwrap_or(u32::MAX);
        self.start.is_none_or(|start| (self.spent.max(FIRST_USE) + cost) * PARTS <= start.elapsed())
    }
}
