//! Takes a run back and forth between the VM and native code.
//!
//! Where the VM's ticks run out often, code is hot. The VM then traces it for a while, to fill the profile,
//! and marks it. When it next comes to the mark, the code is compiled for the values that it finds there.

mod background;
mod budget;
mod build;
mod compile;
mod learn;
mod trace;

use std::convert::Infallible;

use hashbrown::HashMap;
use mentre_outcome::{Statistics, Topic};
use mentre_vm::{Halt, Machine, Pause, Verified};

use crate::exit::Reason;
use crate::guesses::{Doubts, Lessons};
use crate::native::{Backend, Entry};
use crate::region::{Catalogue, Start};
use crate::{Options, Tiering};
use budget::Budget;
use compile::Pending;
use trace::Trace;

/// Primes, so that samples do not keep falling on the same loop of a nest.
const FIRST_TICKS_PER_SAMPLE: u32 = 31;
const MOST_TICKS_PER_SAMPLE: u32 = 997;
const FEWEST_SAMPLES: u8 = 10;
/// In ticks.
const ADAPTIVE_THRESHOLD: u64 = 200;
/// A region that was cut is long, so reaching its end counts for more than a round.
const TICKS_PER_CUT: u32 = 20;
/// In operations.
const LONGEST_TRACE: u32 = 4000;
const TRACED_PER_TICK: u32 = 24;

/// The history of one place to start from.
#[derive(Debug)]
struct Record {
    start: Start,
    entry: Option<Entry>,
    lessons: Lessons,
    samples: u8,
    heat: u64,
    /// Each doubles the heat that it needs.
    setbacks: u32,
    /// As last analysed, or as expected.
    steps: usize,
    is_traced: bool,
    is_waiting: bool,
}

pub struct Driver<'a> {
    program: &'a Verified,
    options: Options,
    statistics: &'a mut Statistics,
    backend: Option<Backend<'a>>,
    catalogue: Catalogue,
    doubts: Doubts,
    budget: Budget,
    records: Vec<Record>,
    numbers: HashMap<Start, usize>,
    trace: Option<Trace>,
    pending: Option<Pending>,
    ticks_per_sample: u32,
    native_runs: u64,
    ticks_on_vm: u64,
}

impl<'a> Driver<'a> {
    pub fn new(program: &'a Verified, options: Options, statistics: &'a mut Statistics) -> Self {
        let is_adaptive = options.tiering == Tiering::Adaptive;
        Self {
            program,
            options,
            statistics,
            backend: None,
            catalogue: Catalogue::default(),
            doubts: Doubts::default(),
            budget: Budget::new(options.tiering, program.code().length()),
            records: Vec::new(),
            numbers: HashMap::new(),
            trace: None,
            pending: None,
            ticks_per_sample: if is_adaptive { FIRST_TICKS_PER_SAMPLE } else { 1 },
            native_runs: 0,
            ticks_on_vm: 0,
        }
    }

    pub fn run(mut self, machine: &mut Machine) -> Result<Infallible, Halt> {
        let ending = self.drive(machine);
        self.statistics.native_compile_time += self.budget.compiling;
        self.statistics.background_compile_time += self.budget.compiling_in_background;
        self.statistics.add(Topic::Tier, "entries into native code", self.native_runs);
        self.statistics.add(Topic::Tier, "rounds and calls on the VM", self.ticks_on_vm);
        ending
    }

    fn drive(&mut self, machine: &mut Machine) -> Result<Infallible, Halt> {
        if self.options.tiering == Tiering::Counted(0) {
            machine.set_mark(machine.pc(), true);
        }
        machine.ticks = self.ticks_per_sample;
        loop {
            self.collect(machine);
            self.go_on_tracing(machine)?;
            match machine.interpret()? {
                Pause::Mark => self.enter(machine)?,
                Pause::Tick => {
                    self.ticks_on_vm += u64::from(self.ticks_per_sample);
                    self.budget.earn(self.ticks_per_sample);
                    self.sample(machine);
                    if self.options.tiering == Tiering::Adaptive {
                        self.ticks_per_sample = MOST_TICKS_PER_SAMPLE.min(2 * self.ticks_per_sample + 1);
                    }
                    machine.ticks = self.ticks_per_sample;
                }
            }
        }
    }

    fn number(&mut self, start: Start) -> usize {
        *self.numbers.entry(start).or_insert_with(|| {
            let record = Record {
                start,
                entry: None,
                lessons: Lessons::default(),
                samples: 0,
                heat: 0,
                setbacks: 0,
                steps: 0,
                is_traced: false,
                is_waiting: false,
            };
            self.records.push(record);
            self.records.len() - 1
        })
    }

    /// Under `auto`, a sample or two in one place may be chance, and would not repay a trace.
    fn sample(&mut self, machine: &mut Machine) {
        let number = self.number(Start::Entry(machine.pc()));
        let samples = &mut self.records[number].samples;
        *samples = samples.saturating_add(1);
        if *samples >= FEWEST_SAMPLES || self.options.tiering != Tiering::Adaptive {
            self.warm(machine, self.ticks_per_sample);
        }
    }

    /// Credits the next operation with so many ticks, and acts if that makes it hot.
    fn warm(&mut self, machine: &mut Machine, ticks: u32) {
        let pc = machine.pc();
        if machine.is_marked(pc) || self.trace.is_some() {
            return;
        }
        let number = self.number(Start::Entry(pc));
        let record = &mut self.records[number];
        record.heat += u64::from(ticks);
        let (threshold, trace) = match self.options.tiering {
            Tiering::Adaptive => (ADAPTIVE_THRESHOLD, LONGEST_TRACE),
            Tiering::Counted(count) | Tiering::Lagging(count) => {
                (count.max(1).into(), TRACED_PER_TICK.saturating_mul(count.saturating_add(record.setbacks)))
            }
        };
        let threshold = threshold.saturating_mul(2u64.saturating_pow(record.setbacks));
        if record.heat < threshold {
            return;
        }
        // A unit that has only waited for the budget needs no second trace.
        let trace = if record.is_waiting { 0 } else { trace.min(LONGEST_TRACE) };
        if record.entry.is_some() {
            record.heat = 0;
            let is_affordable =
                !record.is_waiting || self.pending.is_none() && self.budget.permit(record.steps).is_some();
            machine.set_mark(pc, is_affordable && self.budget.allows_handover());
        } else if self.pending.is_none() && self.budget.charge_trace(trace, record.steps) {
            record.heat = 0;
            record.is_traced |= trace > 0;
            self.trace = Some(Trace::new(pc, trace));
        }
    }

    /// At a mark.
    fn enter(&mut self, machine: &mut Machine) -> Result<(), Halt> {
        let pc = machine.pc();
        let number = self.number(Start::Entry(pc));
        if self.records[number].entry.is_none() {
            self.compile(number, number, machine);
        }
        let (Some(entry), Some(backend)) = (self.records[number].entry, &mut self.backend) else {
            machine.set_mark(pc, false);
            return Ok(());
        };
        let calls_left = machine.calls_left();
        let exit = backend.run(entry, machine);
        self.native_runs += u64::from(!matches!(exit, Ok(None)));
        let (reason, culprit) = exit?.unwrap_or((Reason::NoRoom, number));
        self.budget.charge_handovers(1 + (calls_left - machine.calls_left()) as usize);
        if !self.budget.allows_handover() {
            machine.set_mark(pc, false);
        }
        if let Some(name) = reason.name() {
            self.statistics.add(Topic::SideExit, name, 1);
        }
        match reason {
            // An exit to an earlier operation is a round of a loop that the VM has not counted.
            Reason::Left if machine.pc() < pc => self.warm(machine, 1),
            Reason::Left => {}
            Reason::Cut => self.warm(machine, TICKS_PER_CUT),
            Reason::ForTheVm | Reason::OutOfFuel | Reason::NoRoom | Reason::Unwinding => machine.step()?,
            Reason::NotCompiled(callee) => {
                machine.step()?;
                if !self.compile_callee(callee, number, machine) {
                    machine.set_mark(pc, false);
                }
            }
            wrong_guess => self.learn(wrong_guess, culprit, machine)?,
        }
        Ok(())
    }
}
