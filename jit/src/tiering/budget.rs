//! Keeps what the JIT costs in proportion: to the time so far under `auto`, which thus never loses much to
//! the VM alone, and otherwise to the size of the program.

use std::time::{Duration, Instant};

use crate::Tiering;

/// One part in so many of the time may go to tracing and compiling, and one to entering and leaving.
const COMPILING_PARTS: u32 = 9;
const HANDING_OVER_PARTS: u32 = 20;
/// An analysis that takes longer than expected is given up here.
const OVERRUN_PARTS: u32 = 7;

// What things are expected to cost. Compiling is measured afterwards.
const FIRST_UNIT: Duration = Duration::from_micros(500);
const UNIT: Duration = Duration::from_micros(100);
const STEP: Duration = Duration::from_micros(2);
const TRACED_OPERATION: Duration = Duration::from_nanos(40);
/// For each entry, and for each call that is under way at an exit.
const HANDOVER_NANOSECONDS: u64 = 70;

/// Without the clock, so many operations may be compiled, and the program so many times over. Each loop of
/// a nest holds those within it, so there has to be a bound. Every tick on the VM earns one operation more.
const FREE_OPERATIONS: i64 = 20_000;
const COPIES_OF_PROGRAM: i64 = 2;

#[derive(Debug)]
pub struct Budget {
    /// `None` where the clock is not to be read.
    start: Option<Instant>,
    pub compiling: Duration,
    tracing: Duration,
    has_compiled: bool,
    operations_left: i64,
    handovers: u64,
    /// As of the last look at the clock.
    handovers_allowed: u64,
}

impl Budget {
    pub fn new(tiering: Tiering, program_length: u32) -> Self {
        Self {
            start: (tiering == Tiering::Adaptive).then(Instant::now),
            compiling: Duration::ZERO,
            tracing: Duration::ZERO,
            has_compiled: false,
            operations_left: FREE_OPERATIONS + COPIES_OF_PROGRAM * i64::from(program_length),
            handovers: 0,
            handovers_allowed: 0,
        }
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
        let Some(start) = self.start else { return self.operations_left > 0 };
        let unit = UNIT + STEP * u32::try_from(steps).unwrap_or(u32::MAX);
        let first = if self.has_compiled { Duration::ZERO } else { FIRST_UNIT };
        (self.compiling + self.tracing + trace + first + unit) * COMPILING_PARTS <= start.elapsed()
    }

    /// For an analysis that starts now.
    pub fn deadline(&self) -> Option<Instant> {
        let share = self.start?.elapsed() / OVERRUN_PARTS;
        Some(Instant::now() + share.saturating_sub(self.compiling + self.tracing))
    }

    pub fn charge_unit(&mut self, operations: usize) {
        self.has_compiled = true;
        self.operations_left -= operations as i64;
    }

    pub fn earn(&mut self, ticks: u32) {
        self.operations_left += i64::from(ticks);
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
