//! The loop that drives the VM, samples it, and hands over to native code at the marks.

use std::convert::Infallible;
use std::time::Duration;

use hashbrown::HashMap;
use mentre_outcome::{Settings, Statistics, Topic};
use mentre_vm::{Halt, Itinerary, Machine, Pause, Prospect, Verified};

use super::background::Job;
use super::budget::Budget;
use super::profiling::ProfilingRun;
use super::record::Record;
use crate::address_space::AddressSpace;
use crate::alarm::Alarm;
use crate::effort::Effort;
use crate::ir::{ExitReason, Instrumentation};
use crate::native::Backend;
use crate::options::Options;
use crate::region::{Catalogue, OperationHistory, Start};
use crate::spreading::{Spreader, Target};

/// Under a clock the ticks between samples start at this, and about double up to their bound.
const FIRST_TICKS_PER_SAMPLE: u32 = 31;
/// A region that was cut is long, so reaching its end counts for more than a round.
const TICKS_PER_CUT: u32 = 20;
/// Entering and leaving native code take about as long as so many rounds on the VM.
const TICKS_PER_HANDOVER: u32 = 20;
/// Without a clock, a profiling run has so many operations for each tick that makes code hot.
const PROFILED_PER_TICK: u32 = 24;

/// The unit that is being built in the background. There is at most one.
pub(super) struct Pending {
    pub job: Job,
    pub number: usize,
    /// The unit itself, or the entry that led to a call of it.
    pub entry: usize,
    pub ticks_at_start: u64,
}

pub(super) struct Approach {
    pub target: Target,
    /// Whether the head had a mark for native code.
    pub was_marked: bool,
}

pub struct TierManager<'a> {
    pub(super) program: &'a Verified,
    pub(super) settings: &'a Settings,
    pub(super) options: Options,
    pub(super) statistics: &'a mut Statistics,
    /// These two take a pass over the program, so they wait for the first unit.
    pub(super) backend: Option<Backend<'a>>,
    pub(super) instrumentation: Option<Instrumentation>,
    pub(super) catalogue: Catalogue,
    pub(super) operation_history: OperationHistory,
    pub(super) budget: Budget,
    /// The most that the latest unit could cost, however long the run.
    pub(super) most_effort: Effort,
    pub(super) records: Vec<Record>,
    pub(super) pending: Option<Pending>,
    pub(super) ticks_on_vm: u64,
    /// What the latest look that was taken for the JIT has shown.
    pub(super) prospect: Prospect,
    /// The rounds in watched units from one look to the next.
    pub(super) native_wait: u64,
    /// It calls for a look, and comes with the time that it was set to.
    pub(super) alarm: Option<(Alarm, Duration)>,
    pub(super) spreader: Option<Box<Spreader>>,
    /// The loop that is to be spread when the VM next comes to its head.
    pub(super) approach: Option<Approach>,
    numbers: HashMap<Start, usize>,
    profiling: Option<ProfilingRun>,
    address_space: AddressSpace,
    has_stopped_compiling: bool,
    ticks_per_sample: u32,
    native_runs: u64,
    /// Those of `ticks_on_vm` that stand for handovers.
    handover_ticks: u64,
}

impl<'a> TierManager<'a> {
    pub fn new(
        program: &'a Verified,
        settings: &'a Settings,
        options: Options,
        address_space: AddressSpace,
        statistics: &'a mut Statistics,
    ) -> Self {
        // A thread takes a stack and a heap of its own, and would allocate while the VM does.
        let may_start_threads = address_space == AddressSpace::Ample;
        Self {
            program,
            settings,
            options,
            statistics,
            backend: None,
            instrumentation: None,
            catalogue: Catalogue::new(options.bounds),
            operation_history: OperationHistory::default(),
            budget: Budget::new(&options, program.code().length(), may_start_threads),
            most_effort: options.bounds.unit_effort,
            records: Vec::new(),
            pending: None,
            ticks_on_vm: 0,
            prospect: Prospect::Poor,
            native_wait: 0,
            alarm: None,
            spreader: Spreader::new(options.spreading, settings.limits.memory)
                .filter(|_| may_start_threads)
                .map(Box::new),
            approach: None,
            numbers: HashMap::new(),
            profiling: None,
            address_space,
            has_stopped_compiling: false,
            ticks_per_sample: match options.tiering.count() {
                Some(_) => 1,
                None => FIRST_TICKS_PER_SAMPLE.min(options.bounds.ticks_per_sample),
            },
            native_runs: 0,
            handover_ticks: 0,
        }
    }

    pub fn run(
        mut self,
        machine: &mut Machine,
        itinerary: Option<&mut (dyn Itinerary + '_)>,
    ) -> Result<Infallible, Halt> {
        let ending = machine.travel(itinerary, |machine| self.drive(machine));
        self.statistics.add(Topic::Tier, "entries into native code", self.native_runs);
        let rounds = self.ticks_on_vm.saturating_sub(self.handover_ticks);
        self.statistics.add(Topic::Tier, "rounds and calls on the VM", rounds);
        ending
    }

    pub(super) fn drive(&mut self, machine: &mut Machine) -> Result<Infallible, Halt> {
        if self.options.tiering.count() == Some(0) {
            machine.set_mark(machine.pc(), true);
        }
        machine.ticks = self.ticks_per_sample;
        loop {
            self.collect(machine);
            self.seek_loop_to_spread(machine);
            self.go_on_profiling(machine)?;
            match machine.interpret()? {
                Pause::Mark if self.has_approached(machine) => self.spread(machine)?,
                Pause::Mark => self.enter(machine)?,
                Pause::Tick => {
                    self.ticks_on_vm += u64::from(self.ticks_per_sample);
                    self.sample(machine)?;
                    machine.count_ticks(self.ticks_per_sample.into())?;
                    if self.options.tiering.count().is_none() || self.has_stopped_compiling {
                        self.ticks_per_sample =
                            self.options.bounds.ticks_per_sample.min(2 * self.ticks_per_sample + 1);
                    }
                    machine.ticks = self.ticks_per_sample;
                }
            }
        }
    }

    fn go_on_profiling(&mut self, machine: &mut Machine) -> Result<(), Halt> {
        if let Some(run) = &mut self.profiling
            && run.go_on(machine, self.program.code())?
            && let Some(run) = self.profiling.take()
            && let Some(entry) = self.choose_entry(&run, machine)
        {
            machine.set_mark(entry, true);
        }
        Ok(())
    }

    /// The index of the start's record, or `None` if there is no memory for a new one.
    pub(super) fn number(&mut self, start: Start) -> Option<usize> {
        if let Some(&number) = self.numbers.get(&start) {
            return Some(number);
        }
        self.affordable_effort(0)?;
        self.numbers.insert(start, self.records.len());
        self.records.push(Record::new(start, self.options.bounds.region_size));
        Some(self.records.len() - 1)
    }

    /// As much of the effort as there is memory for, or `None` once there has been none even for the records.
    pub(super) fn affordable_effort(&mut self, wanted: Effort) -> Option<Effort> {
        if self.has_stopped_compiling {
            return None;
        }
        let effort = self.address_space.admit(wanted, self.program, size_of_val(&self.records[..]) as u64);
        if effort.is_none() {
            self.stop_compiling();
        }
        effort
    }

    /// The code that there is stays in use, and the VM runs the rest.
    pub(super) fn stop_compiling(&mut self) {
        self.has_stopped_compiling = true;
        self.statistics.add(Topic::Tier, "refusals of memory for native code", 1);
    }

    fn sample(&mut self, machine: &mut Machine) -> Result<(), Halt> {
        let pc = machine.pc();
        let Some(number) = self.number(Start::Osr(pc)) else { return Ok(()) };
        let record = &mut self.records[number];
        let count = || self.catalogue.operations_per_tick(self.program, pc);
        self.budget.earn(self.ticks_per_sample, || *record.operations_per_tick.get_or_insert_with(count));
        record.samples = record.samples.saturating_add(1);
        if record.samples >= self.options.bounds.fewest_samples || self.options.tiering.count().is_some() {
            self.warm(machine, self.ticks_per_sample)?;
        }
        Ok(())
    }

    /// Credits the next operation with so many ticks, and acts if that makes it hot.
    fn warm(&mut self, machine: &mut Machine, ticks: u32) -> Result<(), Halt> {
        let pc = machine.pc();
        if machine.is_marked(pc) || self.profiling.is_some() {
            return Ok(());
        }
        let Some(number) = self.number(Start::Osr(pc)) else { return Ok(()) };
        let (record, bounds) = (&mut self.records[number], &self.options.bounds);
        record.heat += u64::from(ticks);
        let (threshold, operations) = match self.options.tiering.count() {
            None => (bounds.hot_ticks, bounds.profiled_operations),
            Some(count) => {
                (count.max(1).into(), PROFILED_PER_TICK.saturating_mul(count.saturating_add(record.setbacks)))
            }
        };
        if record.heat < threshold.saturating_mul(2u64.saturating_pow(record.setbacks)) {
            return Ok(());
        }
        // A unit that has only waited for the budget needs no second profiling run.
        let operations = if record.is_waiting { 0 } else { operations.min(bounds.profiled_operations) };
        let may_compile = self.pending.is_none() && !self.has_stopped_compiling;
        if record.entry.is_some() {
            record.heat = 0;
            let is_affordable =
                !record.is_waiting || may_compile && self.budget.permit(record.effort).is_some();
            machine.set_mark(pc, is_affordable && self.budget.allows_handover());
        } else if may_compile && self.budget.charge_profiling(operations, record.effort) {
            record.heat = 0;
            record.is_profiled |= operations > 0;
            self.profiling = Some(ProfilingRun::new(pc, operations));
            if operations > 0 {
                self.look_before_compiling(machine)?;
            }
        }
        Ok(())
    }

    /// A loop around native code makes few ticks, yet pays for a handover in each round. This lets it become hot.
    fn hasten_sample(&mut self, machine: &mut Machine) {
        if self.options.tiering.count().is_none() {
            let ticks = TICKS_PER_HANDOVER.min(machine.ticks.saturating_sub(1));
            machine.ticks -= ticks;
            self.handover_ticks += u64::from(ticks);
        }
    }

    /// The on-stack replacement at a mark, and what follows the side exit that ends it.
    fn enter(&mut self, machine: &mut Machine) -> Result<(), Halt> {
        let pc = machine.pc();
        let Some(number) = self.number(Start::Osr(pc)) else {
            machine.set_mark(pc, false);
            return Ok(());
        };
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
        let (reason, culprit) = exit?.unwrap_or((ExitReason::NoRoom, number));
        self.budget.charge_handovers(1 + calls_left - machine.calls_left());
        if !self.budget.allows_handover() {
            machine.set_mark(pc, false);
        }
        if reason.is_counted() {
            self.statistics.add(Topic::SideExit, reason.name(), 1);
        }
        match reason {
            // An exit to an earlier operation is a round of a loop that the VM has not counted.
            ExitReason::Left if machine.pc() < pc => self.warm(machine, 1)?,
            ExitReason::Left => self.hasten_sample(machine),
            ExitReason::Cut => self.warm(machine, TICKS_PER_CUT)?,
            ExitReason::LookDue => self.look_from(culprit, machine)?,
            ExitReason::Cancelled => machine.check_cancellation()?,
            ExitReason::ForTheVm | ExitReason::OutOfFuel | ExitReason::NoRoom | ExitReason::Unwinding => {
                machine.step()?
            }
            ExitReason::NotCompiled(callee) => {
                machine.step()?;
                if !self.compile_callee(callee, number, machine) {
                    machine.set_mark(pc, false);
                }
            }
            ExitReason::Failed(speculation) => self.deoptimise(speculation, culprit, machine)?,
        }
        self.look_if_alarmed(culprit, machine)
    }
}
