//! Has a unit built, here or in the background, if the budget allows, and puts it to use.

use std::time::Instant;

use mentre_outcome::Topic;
use mentre_vm::Machine;

use super::background::Job;
use super::budget::Permit;
use super::build::{Attempt, Built, NotBuilt, build};
use super::manager::{Pending, TierManager};
use super::record::FOR_GOOD;
use crate::callees::{CalleeId, VARIANTS};
use crate::effort::{self, Effort};
use crate::ir::{Instrumentation, Watched};
use crate::native::{Backend, Refusal};
use crate::options::Tiering;
use crate::region::{EntryValues, Request, Start, smaller_region};

/// So much more is expected of a unit that has exceeded its allowance. All attempts together then cost little
/// more than the last.
const OVERRUN_FACTOR: Effort = 2;

impl TierManager<'_> {
    /// The VM has just made the call that found no code. `caller` is the entry that led there.
    pub(super) fn compile_callee(
        &mut self,
        callee: Option<CalleeId>,
        caller: usize,
        machine: &Machine,
    ) -> bool {
        let as_closure = self.program.code().function_at(machine.pc()) * VARIANTS;
        let Some(number) = self.number(Start::Callee(callee.unwrap_or(as_closure))) else { return false };
        self.records[number].is_profiled = self.records[caller].is_profiled;
        self.compile(number, caller, machine)
    }

    /// Tells whether the unit is ready now. If it is an entry, it must be the machine's next operation.
    pub(super) fn compile(&mut self, number: usize, entry: usize, machine: &Machine) -> bool {
        let clock = Instant::now();
        let attempt =
            self.permit(number).and_then(|permit| self.build_or_hand_on(number, entry, permit, machine));
        let spent = attempt.as_ref().map_or(0, |attempt| attempt.spent);
        let is_ready = attempt.is_some_and(|attempt| self.accept(number, attempt));
        self.note_wait(number, entry, is_ready);
        let time = clock.elapsed();
        self.budget.charge_building(spent, time, false);
        self.statistics.native_compile_time += time;
        is_ready
    }

    /// Takes the pending unit, if it has come.
    pub(super) fn collect(&mut self, machine: &mut Machine) {
        let has_come = |pending: &mut Pending| match self.options.tiering {
            Tiering::Lagging(ticks) => self.ticks_on_vm >= pending.ticks_at_start + u64::from(ticks),
            Tiering::Adaptive | Tiering::Simulated(_) | Tiering::Counted(_) => pending.job.is_finished(),
        };
        let Some(Pending { job, number, entry, .. }) = self.pending.take_if(has_come) else { return };
        let finished = job.wait();
        self.catalogue = finished.catalogue;
        self.budget.charge_building(finished.attempt.spent, finished.time, true);
        self.statistics.background_compile_time += finished.time;
        let is_ready = self.accept(number, finished.attempt);
        self.note_wait(number, entry, is_ready);
        if let (Start::Osr(pc), Some(_)) = (self.records[entry].start, self.records[entry].entry) {
            machine.set_mark(pc, is_ready);
        }
    }

    fn permit(&mut self, number: usize) -> Option<Permit> {
        self.most_effort = self.affordable_effort(self.options.bounds.unit_effort)?;
        let record = &mut self.records[number];
        if record.effort == 0 {
            let size = self.catalogue.expected_size(self.program, record.start, record.region_size);
            record.effort =
                (effort::UNIT + effort::EXPECTED_OPERATION * size as Effort).min(self.most_effort);
        }
        if record.setbacks >= FOR_GOOD || self.pending.is_some() {
            return None;
        }
        let mut permit = self.budget.permit(record.effort)?;
        permit.allowance.effort = permit.allowance.effort.min(self.most_effort);
        Some(permit)
    }

    fn build_or_hand_on(
        &mut self,
        number: usize,
        entry: usize,
        permit: Permit,
        machine: &Machine,
    ) -> Option<Attempt> {
        let watched = self.watched_loops(number, machine);
        let polls = self.settings.cancellation.is_some()
            || self.options.alarm.is_some()
            || self.spreader.as_ref().is_some_and(|it| it.may_ring());
        let (program, cancellation) = (self.program, &self.settings.cancellation);
        self.backend.get_or_insert_with(|| Backend::new(program, self.options, cancellation.clone()));
        if watched != Watched::All {
            self.set_alarm();
        }
        let (record, mut options) = (&self.records[number], self.options);
        options.bounds.region_size = record.region_size;
        let instrumentation =
            *self.instrumentation.get_or_insert_with(|| Instrumentation::of(program, polls));
        let request = Request {
            program,
            options,
            instrumentation: Instrumentation { watched, ..instrumentation },
            start: record.start,
            profile: &machine.profile,
            is_profiled: record.is_profiled,
            entry_values: matches!(record.start, Start::Osr(_))
                .then(|| EntryValues::of(machine, program.code())),
            operation_history: &self.operation_history,
            unit_history: &record.history,
            allowance: permit.allowance,
        };
        let backend = self.backend.as_mut().expect("it has been made above");
        backend.set_ticks(self.native_wait);
        if let Some(spreader) = &mut self.spreader {
            let hot = self.catalogue.span(program, record.start);
            spreader.consider(hot, machine, backend.tripwires(), self.statistics);
        }
        if permit.is_in_background
            && let Some(job) = Job::start(&request, &self.catalogue, backend.generator())
        {
            self.pending = Some(Pending { job, number, entry, ticks_at_start: self.ticks_on_vm });
            return None;
        }
        Some(build(request, &mut self.catalogue, backend.generator()))
    }

    fn accept(&mut self, number: usize, attempt: Attempt) -> bool {
        let record = &mut self.records[number];
        match attempt.result {
            Ok(built) => {
                record.effort = attempt.spent;
                self.install(number, built);
                return true;
            }
            Err(NotBuilt::TooCostly(needed)) if needed > self.most_effort => {
                match smaller_region(self.catalogue.expected_size(
                    self.program,
                    record.start,
                    record.region_size,
                )) {
                    Some(size) => (record.region_size, record.effort) = (size, 0),
                    None => record.setbacks = FOR_GOOD,
                }
            }
            Err(NotBuilt::TooCostly(needed)) => {
                record.effort = needed.max(OVERRUN_FACTOR * record.effort).min(self.most_effort);
            }
            Err(NotBuilt::Refused(Refusal::ByCranelift(fault))) => {
                assert!(!self.options.verify, "Cranelift refused a unit: {fault}");
                self.statistics.add(Topic::Tier, "regions that Cranelift refused", 1);
                record.setbacks = FOR_GOOD;
            }
            Err(NotBuilt::Refused(Refusal::NoMemory)) => self.stop_compiling(),
        }
        false
    }

    fn install(&mut self, number: usize, built: Built) {
        let (record, backend) = (&mut self.records[number], self.backend.as_mut().expect("it made the code"));
        record.history.entry_guards.extend(built.entry_guards);
        let kind = match record.start {
            Start::Osr(_) => {
                record.entry = Some(backend.add_entry(built.code, number));
                "regions compiled"
            }
            Start::Callee(callee) => {
                backend.add_callee(built.code, number, callee);
                "functions compiled"
            }
        };
        self.statistics.add(Topic::Tier, kind, 1);
        for optimisation in built.optimisations {
            self.statistics.add(Topic::Optimisation, optimisation.name(), 1);
        }
    }

    /// An entry is no use before the callee that it leads to is affordable.
    fn note_wait(&mut self, number: usize, entry: usize, is_ready: bool) {
        let (effort, setbacks) = (self.records[number].effort, self.records[number].setbacks);
        let entry = &mut self.records[entry];
        entry.is_waiting = !is_ready;
        if !is_ready {
            (entry.effort, entry.setbacks) = (effort, entry.setbacks.max(setbacks));
        }
    }
}
