//! Keeps what the JIT costs in proportion: to the time so far under `auto`, which thus never loses much to
//! the VM alone, and otherwise to the size of the program.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use crate::Tiering;

/// One part in so many of the time may go to tracing and compiling, and one to entering and leaving.
const COMPILING_PARTS: u32 = 12;
const HANDING_OVER_PARTS: u32 = 25;
/// A unit that takes longer than expected is given up here.
const OVERRUN_PARTS: u32 = 8;
/// So much may be compiled on a spare core before the run has earned it. It is bounded too, since that
/// core may turn out to be busy.
const HEAD_START: Duration = Duration::from_millis(10);

// What things are expected to cost. Compiling is measured afterwards.
const FIRST_UNIT: Duration = Duration::from_micros(500);
const UNIT: Duration = Duration::from_micros(100);
const ANALYSED_STEP: Duration = Duration::from_nanos(1000);
const GENERATED_STEP: Duration = Duration::from_nanos(1500);
const TRACED_OPERATION: Duration = Duration::from_nanos(45);
const THREAD: Duration = Duration::from_micros(60);
/// A thread gets a copy of the profile.
const COPIED_OPERATION: Duration = Duration::from_nanos(10);
/// For each entry, and for each call that is under way at an exit.
const HANDOVER_NANOSECONDS: u64 = 100;

/// Without the clock, so many operations may be compiled, and the program so many times over. Each loop of
/// a nest holds those within it, so there has to be a bound. Every tick on the VM earns one operation more.
const FREE_OPERATIONS: i64 = 20_000;
const COPIES_OF_PROGRAM: i64 = 2;

static HAS_SPARE_CORE: LazyLock<bool> =
    LazyLock::new(|| std::thread::available_parallelism().is_ok_and(|cores| cores.get() > 1));

/// Where a unit may be built, and by when.
#[derive(Clone, Copy, Debug)]
pub struct Permit {
    pub is_in_background: bool,
    pub deadline: Option<Instant>,
}

#[derive(Debug)]
pub struct Budget {
    tiering: Tiering,
    start: Instant,
    program_length: u32,
    /// The run stands still for this.
    pub compiling: Duration,
    pub compiling_in_background: Duration,
    tracing: Duration,
    operations_left: i64,
    handovers: u64,
    /// As of the last look at the clock.
    handovers_allowed: u64,
}

pub fn time_to_generate(steps: usize) -> Duration {
    GENERATED_STEP * u32::try_from(steps).unwrap_or(u32::MAX)
}

impl Budget {
    pub fn new(tiering: Tiering, program_length: u32) -> Self {
        Self {
            tiering,
            start: Instant::now(),
            program_length,
            compiling: Duration::ZERO,
            compiling_in_background: Duration::ZERO,
            tracing: Duration::ZERO,
            operations_left: FREE_OPERATIONS + COPIES_OF_PROGRAM * i64::from(program_length),
            handovers: 0,
            handovers_allowed: if tiering == Tiering::Adaptive { 0 } else { u64::MAX },
        }
    }

    /// For a unit of about so many steps.
    pub fn permit(&self, steps: usize) -> Option<Permit> {
        self.permit_after(Duration::ZERO, steps)
    }

    /// Only if a unit of so many steps can be compiled after it.
    pub fn charge_trace(&mut self, operations: u32, steps: usize) -> bool {
        let cost = TRACED_OPERATION * operations;
        let is_allowed = self.permit_after(cost, steps).is_some();
        self.tracing += if is_allowed { cost } else { Duration::ZERO };
        is_allowed
    }

    fn permit_after(&self, trace: Duration, steps: usize) -> Option<Permit> {
        if self.tiering != Tiering::Adaptive {
            let is_in_background = matches!(self.tiering, Tiering::Lagging(_));
            return (self.operations_left > 0).then_some(Permit { is_in_background, deadline: None });
        }
        let now = Instant::now();
        let elapsed = now - self.start;
        let held_up = self.compiling + self.tracing + trace;
        let spent = self.compiling.max(FIRST_UNIT) + self.tracing + trace + self.compiling_in_background;
        let unit = UNIT + ANALYSED_STEP * u32::try_from(steps).unwrap_or(u32::MAX) + time_to_generate(steps);
        let within = |head_start: Duration, is_in_background: bool| {
            let deadline = now + head_start.max(elapsed / OVERRUN_PARTS).saturating_sub(spent);
            let permit = Permit { is_in_background, deadline: Some(deadline) };
            (spent + unit <= head_start.max(elapsed / COMPILING_PARTS)).then_some(permit)
        };
        let handing_on = THREAD + COPIED_OPERATION * self.program_length;
        let may_hand_on = handing_on < unit && held_up + handing_on <= elapsed / COMPILING_PARTS;
        if may_hand_on && *HAS_SPARE_CORE { within(HEAD_START, true) } else { within(Duration::ZERO, false) }
    }

    pub fn charge_unit(&mut self, operations: usize) {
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
            let share = self.start.elapsed() / HANDING_OVER_PARTS;
            self.handovers_allowed = share.as_nanos() as u64 / HANDOVER_NANOSECONDS;
        }
        self.handovers < self.handovers_allowed
    }
}
