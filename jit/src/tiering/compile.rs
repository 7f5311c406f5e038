//! Has a unit built, here or in the background, if the budget allows, and puts it to use.

use std::time::Instant;

use mentre_outcome::Topic;
use mentre_vm::Machine;

use super::Driver;
use super::background::Job;
use super::budget::Permit;
use super::build::{Built, NotBuilt, build};
use crate::Tiering;
use crate::callees::{CalleeId, VARIANTS};
use crate::native::Backend;
use crate::optimise::seed::Sample;
use crate::region::{Request, Start};

/// No amount of heat makes up for so many.
const FOR_GOOD: u32 = u64::BITS;
/// To expect of a unit that has not been analysed yet.
const STEPS_PER_OPERATION: usize = 8;
/// How much more to expect of one that ran out of time, so that all attempts together cost little more than the last.
const OVERRUN_FACTOR: usize = 2;

/// The unit that is being built in the background. There is at most one.
pub struct Pending {
    job: Job,
    number: usize,
    /// The unit itself, or the entry that led to a call of it.
    entry: usize,
    ticks_at_start: u64,
}

impl Driver<'_> {
    /// The VM has just made the call that found no code. `caller` is the entry that led there.
    pub(super) fn compile_callee(
        &mut self,
        callee: Option<CalleeId>,
        caller: usize,
        machine: &mut Machine,
    ) -> bool {
        let as_closure = self.program.code().function_at(machine.pc()) * VARIANTS;
        let number = self.number(Start::Callee(callee.unwrap_or(as_closure)));
        self.records[number].is_traced = self.records[caller].is_traced;
        self.compile(number, caller, machine)
    }

    /// Tells whether the unit is ready now. If it is an entry, it must be the machine's next operation.
    pub(super) fn compile(&mut self, number: usize, entry: usize, machine: &Machine) -> bool {
        let clock = Instant::now();
        let record = &mut self.records[number];
        if record.steps == 0 {
            let size = self.catalogue.expected_size(self.program, record.start, self.options.region_size);
            record.steps = STEPS_PER_OPERATION * size;
        }
        let is_possible = record.setbacks < FOR_GOOD && self.pending.is_none();
        let permit = is_possible.then(|| self.budget.permit(record.steps)).flatten();
        let result = permit.and_then(|permit| self.build_or_hand_on(number, entry, permit, machine));
        let is_ready = result.is_some_and(|result| self.accept(number, result));
        self.note_wait(number, entry, is_ready);
        self.budget.compiling += clock.elapsed();
        is_ready
    }

    /// Takes the pending unit, if it has come.
    pub(super) fn collect(&mut self, machine: &mut Machine) {
        let has_come = |pending: &mut Pending| match self.options.tiering {
            Tiering::Lagging(ticks) => self.ticks_on_vm >= pending.ticks_at_start + u64::from(ticks),
            _ => pending.job.is_finished(),
        };
        let Some(Pending { job, number, entry, .. }) = self.pending.take_if(has_come) else { return };
        let finished = job.wait();
        self.catalogue = finished.catalogue;
        self.budget.compiling_in_background += finished.time;
        let is_ready = self.accept(number, finished.result);
        self.note_wait(number, entry, is_ready);
        if let (Start::Entry(pc), Some(_)) = (self.records[entry].start, self.records[entry].entry) {
            machine.set_mark(pc, is_ready);
        }
    }

    fn build_or_hand_on(
        &mut self,
        number: usize,
        entry: usize,
        permit: Permit,
        machine: &Machine,
    ) -> Option<Result<Built, NotBuilt>> {
        let record = &self.records[number];
        let request = Request {
            program: self.program,
            options: self.options,
            start: record.start,
            profile: &machine.profile,
            is_traced: record.is_traced,
            sample: matches!(record.start, Start::Entry(_)).then(|| Sample::of(machine, self.program.code())),
            doubts: &self.doubts,
            lessons: &record.lessons,
            deadline: permit.deadline,
        };
        let generator =
            self.backend.get_or_insert_with(|| Backend::new(self.program, self.options)).generator();
        if permit.is_in_background
            && let Some(job) = Job::start(&request, &self.catalogue, generator)
        {
            self.pending = Some(Pending { job, number, entry, ticks_at_start: self.ticks_on_vm });
            return None;
        }
        Some(build(request, &mut self.catalogue, generator))
    }

    fn accept(&mut self, number: usize, result: Result<Built, NotBuilt>) -> bool {
        match result {
            Ok(built) => {
                self.install(number, built);
                return true;
            }
            Err(NotBuilt::TooLarge { steps }) => {
                let expected = &mut self.records[number].steps;
                *expected = steps.unwrap_or(0).max(expected.saturating_mul(OVERRUN_FACTOR));
            }
            Err(NotBuilt::Refused(fault)) => {
                assert!(!self.options.verify, "Cranelift refused a unit: {fault}");
                self.statistics.add(Topic::Tier, "regions that Cranelift refused", 1);
                self.records[number].setbacks = FOR_GOOD;
            }
        }
        false
    }

    fn install(&mut self, number: usize, built: Built) {
        let (record, backend) = (&mut self.records[number], self.backend.as_mut().expect("it made the code"));
        record.steps = built.steps;
        record.lessons.seeds.extend(built.seeds);
        let kind = match record.start {
            Start::Entry(_) => {
                record.entry = Some(backend.add_entry(built.code, number));
                "regions compiled"
            }
            Start::Callee(callee) => {
                backend.add_callee(built.code, number, callee);
                "functions compiled"
            }
        };
        self.budget.charge_unit(built.operations);
        self.statistics.add(Topic::Tier, kind, 1);
        built.optimisations.iter().for_each(|name| self.statistics.add(Topic::Optimisation, name, 1));
    }

    /// An entry is no use before the callee that it leads to is affordable.
    fn note_wait(&mut self, number: usize, entry: usize, is_ready: bool) {
        let (steps, setbacks) = (self.records[number].steps, self.records[number].setbacks);
        let entry = &mut self.records[entry];
        entry.is_waiting = !is_ready;
        if !is_ready {
            (entry.steps, entry.setbacks) = (steps, entry.setbacks.max(setbacks));
        }
    }
}
