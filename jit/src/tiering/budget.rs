//! Keeps what the JIT costs to a small part of a run, so that `auto` never loses much to the VM alone.

use std::time::{Duration, Instant};

/// One part in so many of the time may go to tracing and compiling, and one to entering and leaving.
const COMPILING_PARTS: u32 = 10;
const HANDING_OVER_PARTS: u32 = 20;

// What things are expected to cost. Compiling is measured afterwards.
const FIRST_UNIT: Duration = Duration::from_micros(500);
const UNIT: Duration = Duration::from_micros(150);
const STEP: Duration = Duration::from_micros(3);
const TRACED_OPERATION: Duration = Duration::from_nanos(30);
/// For each entry, and for each call that is under way at an exit.
const HANDOVER_NANOSECONDS: u64 = 70;

#[derive(Debug)]
pub struct Budget {
    /// Without one, there is no bound.
    start: Option<Instant>,
    pub compiling: Duration,
    tracing: Duration,
    handovers: u64,
    /// As of the last look at the clock.
    handovers_allowed: u64,
}

impl Budget {
    pub fn new(is_bounded: bool) -> Self {
        let (start, zero) = (is_bounded.then(Instant::now), Duration::ZERO);
        Self { start, compiling: zero, tracing: zero, handovers: 0, handovers_allowed: 0 }
    }

    pub fn allows_compiling(&self, steps: usize) -> bool {
        self.allows(Duration::ZERO, steps)
    }

    /// Only if a unit of so many steps can be compiled after it.
    pub fn charge_trace(&mut self, operations: u32, steps: usize) -> bool {
        let cost = TRACED_OPERATION * operations;
        let is_allowed = self.allows(cost, steps);
        self.tracing += if is_allowed { cost } else { Duration::ZERO };
        is_allowed
    }

    fn allows(&self, trace: Duration, steps: usize) -> bool {
        let unit = UNIT + STEP * u32::try_from(steps).unwrap_or(u32::MAX);
        let total = self.compiling.max(FIRST_UNIT) + self.tracing + trace + unit;
        self.start.is_none_or(|start| total * COMPILING_PARTS <= start.elapsed())
    }

    pub fn charge_handovers(&mut self, count: usize) {
        self.handovers += count as u64;
    }

    pub fn allows_handover(&mut self) -> bool {
        if self.handovers >= self.handovers_allowed {
            let share = |start: Instant| (start.elapsed() / HANDING_OVER_PARTS).as_nanos() as u64;
            self.handovers_allowed = self.start.map_or(u64::MAX, |start| share(start) / HANDOVER_NANOSECONDS);
        }
        self.handovers < self.handovers_allowed
    }
}
