//! Keeps what the JIT costs in proportion to the work that it could save.
//!
//! Under `auto` that is a small part of the time so far, so the run never loses much to the VM alone. Without a
//! clock it is a fixed amount, and then as much as the VM has worked.

use std::time::{Duration, Instant};

use crate::cores::cores;
use crate::effort::{self, Allowance, Effort, MICROSECOND, MILLISECOND};
use crate::options::{Options, Tiering};

/// One part in so many of the time may go to profiling and compiling, and one to entering and leaving.
const COMPILING_PARTS: u64 = 12;
const HANDING_OVER_PARTS: u64 = 25;
/// A unit that takes longer than expected is given up here.
const OVERRUN_PARTS: u64 = 8;
/// So much may be compiled on a spare core before the run has earned it. It is bounded too, since that
/// core may turn out to be busy.
const HEAD_START: Effort = 10 * MILLISECOND;
/// A worker counts as having run for so long when it starts.
const WORKERS_CREDIT: Duration = Duration::from_millis(600);

// These are what things are expected to cost. Under a real clock, compiling is measured afterwards.
const FIRST_UNIT: Effort = 500 * MICROSECOND;
const PROFILED_OPERATION: Effort = 45;
const INTERPRETED_OPERATION: Effort = 2;
/// The VM pauses for this long at a tick that is counted.
const COUNTED_TICK: Effort = 50;
const THREAD: Effort = 60 * MICROSECOND;
/// A thread gets a copy of the profile.
const COPIED_OPERATION: Effort = 10;
/// It is paid for each entry, and for each call that is under way at an exit.
const HANDOVER: Effort = 100;

/// Where a unit may be built, and what it may cost.
#[derive(Clone, Copy, Debug)]
pub struct Permit {
    pub is_in_background: bool,
    pub allowance: Allowance,
}

#[derive(Debug)]
pub struct Budget {
    tiering: Tiering,
    start: Instant,
    may_start_threads: bool,
    program_length: u32,
    free_effort: Effort,
    /// What the VM has done, by count. A real clock does not need it.
    interpreting: Effort,
    /// The run stands still for this.
    compiling: Effort,
    compiling_in_background: Effort,
    profiling: Effort,
    handovers: u64,
    /// It is as of the last look at the clock.
    handovers_allowed: u64,
}

impl Budget {
    pub fn new(options: &Options, program_length: u32, may_start_threads: bool) -> Self {
        Self {
            tiering: options.tiering,
            start: Instant::now(),
            may_start_threads,
            program_length,
            free_effort: options.bounds.free_effort,
            interpreting: 0,
            compiling: 0,
            compiling_in_background: 0,
            profiling: 0,
            handovers: 0,
            handovers_allowed: if options.tiering.count().is_some() { u64::MAX } else { 0 },
        }
    }

    /// The budget of a worker. Its code is known to be hot, and no core is spare.
    pub fn for_worker(self) -> Self {
        Self {
            start: self.start.checked_sub(WORKERS_CREDIT).unwrap_or(self.start),
            may_start_threads: false,
            ..self
        }
    }

    /// Allows a unit that is expected to cost so much, if the run can afford it now.
    pub fn permit(&self, unit: Effort) -> Option<Permit> {
        self.permit_after(0, unit)
    }

    /// Allows a profiling run, but only if such a unit can be compiled after it.
    pub fn charge_profiling(&mut self, operations: u32, unit: Effort) -> bool {
        let cost = PROFILED_OPERATION * Effort::from(operations);
        let is_allowed = self.permit_after(cost, unit).is_some();
        if is_allowed {
            self.profiling += cost;
        }
        is_allowed
    }

    fn permit_after(&self, profiling: Effort, unit: Effort) -> Option<Permit> {
        let unit = unit.max(effort::UNIT);
        if self.tiering.count().is_some() {
            let earned = self.free_effort + self.interpreting;
            let effort = earned.saturating_sub(self.compiling + self.compiling_in_background);
            let is_in_background = matches!(self.tiering, Tiering::Lagging(_)) && self.may_start_threads;
            let allowance = Allowance { effort, deadline: None };
            return (unit <= effort).then_some(Permit { is_in_background, allowance });
        }
        let (elapsed, profiling) = (self.elapsed(), self.profiling + profiling);
        let handing_on = THREAD + COPIED_OPERATION * Effort::from(self.program_length);
        let is_in_background = self.tiering == Tiering::Adaptive
            && self.may_start_threads
            && handing_on < unit
            && self.compiling + profiling + handing_on <= elapsed / COMPILING_PARTS
            && cores() > 1;
        let head_start = if is_in_background { HEAD_START } else { 0 };
        let spent = self.compiling.max(FIRST_UNIT) + profiling + self.compiling_in_background;
        if spent + unit > head_start.max(elapsed / COMPILING_PARTS) {
            return None;
        }
        let effort = head_start.max(elapsed / OVERRUN_PARTS) - spent;
        let allowance = if self.tiering == Tiering::Adaptive {
            Allowance {
                effort: Effort::MAX,
                deadline: Some(self.start + Duration::from_nanos(elapsed + effort)),
            }
        } else {
            Allowance { effort, deadline: None }
        };
        Some(Permit { is_in_background, allowance })
    }

    fn elapsed(&self) -> Effort {
        if self.tiering == Tiering::Adaptive {
            self.start.elapsed().as_nanos() as Effort
        } else {
            self.interpreting + self.profiling + self.compiling
        }
    }

    /// Only a real clock goes by the time that was measured.
    pub fn charge_building(&mut self, counted: Effort, measured: Duration, was_in_background: bool) {
        let account = if was_in_background { &mut self.compiling_in_background } else { &mut self.compiling };
        *account += if self.tiering == Tiering::Adaptive { measured.as_nanos() as Effort } else { counted };
    }

    /// Notes that the VM has run so many ticks, of about so many operations each.
    pub fn earn(&mut self, ticks: u32, operations_each: impl FnOnce() -> u64) {
        let each = match self.tiering {
            Tiering::Adaptive => return,
            Tiering::Simulated(microseconds) => Effort::from(microseconds) * MICROSECOND,
            Tiering::Counted(_) | Tiering::Lagging(_) => {
                COUNTED_TICK + INTERPRETED_OPERATION * operations_each()
            }
        };
        // The bound keeps every sum of efforts from overflowing.
        self.interpreting = (self.interpreting + each * Effort::from(ticks)).min(Effort::MAX / 4);
    }

    pub fn charge_handovers(&mut self, count: u64) {
        self.handovers += count;
    }

    pub fn allows_handover(&mut self) -> bool {
        if self.handovers >= self.handovers_allowed {
            self.handovers_allowed = self.elapsed() / HANDING_OVER_PARTS / HANDOVER;
        }
        self.handovers < self.handovers_allowed
    }
}
