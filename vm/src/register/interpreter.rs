//! The interpreter of the register form, which alternates between the fast path and the slow path.

use mentre_outcome::{Console, Outcome, Settings, Statistics};

use super::quickened::{Quickened, quicken};
use crate::{Halt, Itinerary, Machine, Pc, Verified};

/// An operation that the fast path leaves over takes as long as so many short rounds, or longer.
const TICKS_PER_SLOW_OPERATION: u64 = 4;

pub fn run(
    program: &Verified,
    settings: &Settings,
    console: &mut dyn Console,
    statistics: &mut Statistics,
) -> Outcome {
    run_with_stops(program, settings, console, None, statistics)
}

pub fn run_with_stops(
    program: &Verified,
    settings: &Settings,
    console: &mut dyn Console,
    itinerary: Option<&mut (dyn Itinerary + '_)>,
    statistics: &mut Statistics,
) -> Outcome {
    let most_ticks =
        if settings.cancellation.is_some() { program.bounds().ticks_between_polls } else { u32::MAX };
    Machine::run(program, settings, console, statistics, |machine, _| {
        machine.travel(itinerary, |machine| {
            loop {
                let ticks = machine.ticks_to_look.min(most_ticks.into()) as u32;
                machine.ticks = ticks;
                machine.run_fast_path();
                machine.check_cancellation()?;
                let mut made = u64::from(ticks - machine.ticks);
                if machine.ticks > 0 {
                    machine.step_unobserved()?;
                    made += TICKS_PER_SLOW_OPERATION;
                }
                machine.count_ticks(made)?;
            }
        })
    })
}

/// Runs without the fast path, and counts the instructions that were reached.
pub fn run_observed(
    program: &Verified,
    settings: &Settings,
    console: &mut dyn Console,
    statistics: &mut Statistics,
) -> Outcome {
    Machine::run(program, settings, console, statistics, |machine, statistics| {
        let halt = loop {
            if let Err(halt) = machine.step() {
                break halt;
            }
        };
        machine.count_instructions(statistics);
        Err(halt)
    })
}

/// Why `interpret` came back before the end of the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    /// The ticks ran out, at the head of a loop or of a function.
    Tick,
    /// The next operation is marked.
    Mark,
}

impl Machine<'_> {
    /// Runs until the end or a pause. It polls for cancellation whenever it leaves the fast path.
    pub fn interpret(&mut self) -> Result<Pause, Halt> {
        loop {
            self.run_fast_path();
            self.check_cancellation()?;
            let pc = self.pc;
            if self.ticks == 0 {
                return Ok(Pause::Tick);
            }
            if self.is_marked(pc) {
                return Ok(Pause::Mark);
            }
            let flow = self.execute()?;
            self.follow(flow)?;
            if self.is_tick(pc) {
                self.ticks = self.ticks.saturating_sub(1);
                if self.ticks == 0 {
                    return Ok(Pause::Tick);
                }
            }
        }
    }

    /// Whether the operation at `pc`, which has just run, was a call or a jump backward.
    fn is_tick(&self, pc: Pc) -> bool {
        let operation = self.code.operation(pc);
        operation.callee_frame().is_some() || (operation.target().is_some() && self.pc <= pc)
    }

    /// Makes `interpret` pause before this operation, or no longer.
    pub fn set_mark(&mut self, pc: Pc, is_marked: bool) {
        self.quickened[pc as usize] = if is_marked {
            Quickened::Marked
        } else {
            quicken(self.code, pc, self.settings.limits.admit_every_word())
        };
    }

    pub fn is_marked(&self, pc: Pc) -> bool {
        self.quickened[pc as usize] == Quickened::Marked
    }
}
