//! Compiles a unit, if the budget allows.

use std::time::Instant;

use mentre_outcome::Topic;
use mentre_vm::Machine;

use super::Driver;
use crate::analysis::analyse;
use crate::callees::{CalleeId, VARIANTS};
use crate::ir::Unit;
use crate::native::Backend;
use crate::optimise::seed::Sample;
use crate::region::{Request, Start};

/// No amount of heat makes up for so many.
const FOR_GOOD: u32 = u64::BITS;
/// To expect of a unit that has not been analysed yet.
const STEPS_PER_OPERATION: usize = 8;
/// How much more to expect of one whose analysis ran out of time.
const OVERRUN_FACTOR: usize = 3;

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
        let is_compiled = self.compile(number, machine);
        self.records[caller].is_waiting = !is_compiled;
        if !is_compiled {
            let (steps, setbacks) = (self.records[number].steps, self.records[number].setbacks);
            let caller = &mut self.records[caller];

            // The caller is no use before the callee is affordable.
            (caller.steps, caller.setbacks) = (steps, caller.setbacks.max(setbacks));
        }
        is_compiled
    }

    /// An entry must be the machine's next operation.
    pub(super) fn compile(&mut self, number: usize, machine: &mut Machine) -> bool {
        let record = &mut self.records[number];
        if record.steps == 0 {
            let size = self.catalogue.expected_size(self.program, record.start, self.options.region_size);
            record.steps = STEPS_PER_OPERATION * size;
        }
        if record.setbacks >= FOR_GOOD {
            return false;
        }
        if record.analysed.is_some() && !Sample::of(machine).fits(&record.lessons.seeds) {
            record.analysed = None;
        }
        if record.analysed.is_none() && self.budget.allows_compiling(record.steps) {
            self.records[number].analysed = self.timed(|driver| driver.analyse(number, machine));
        }
        let record = &mut self.records[number];
        let unit = record.analysed.take_if(|_| self.budget.allows_compiling(record.steps));
        record.is_waiting = unit.is_none();
        let Some(unit) = unit else { return false };
        let defined = self.timed(|driver| driver.define(number, &unit, machine));
        if let Err(fault) = &defined {
            assert!(!self.options.verify, "Cranelift refused a unit: {fault}");
            self.statistics.add(Topic::Tier, "regions that Cranelift refused", 1);
            self.records[number].setbacks = FOR_GOOD;
        }
        defined.is_ok()
    }

    fn timed<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let clock = Instant::now();
        let result = work(self);
        self.budget.compiling += clock.elapsed();
        result
    }

    fn analyse(&mut self, number: usize, machine: &Machine) -> Option<Unit> {
        let record = &mut self.records[number];
        let request = Request {
            program: self.program,
            options: self.options,
            start: record.start,
            profile: &machine.profile,
            is_traced: record.is_traced,
            sample: matches!(record.start, Start::Entry(_)).then(|| Sample::of(machine)),
            doubts: &self.doubts,
            lessons: &record.lessons,
            deadline: self.budget.deadline(),
        };
        let Some((unit, seeds)) = analyse(request, &mut self.catalogue) else {
            record.steps *= OVERRUN_FACTOR;
            return None;
        };
        record.lessons.seeds.extend(seeds);
        record.steps = unit.steps();
        Some(unit)
    }

    fn define(&mut self, number: usize, unit: &Unit, machine: &Machine) -> Result<(), String> {
        let record = &mut self.records[number];
        self.budget.charge_unit(unit.operations());
        let backend = match &mut self.backend {
            Some(backend) => backend,
            none => none.insert(Backend::new(self.program, self.options)?),
        };
        let kind = match record.start {
            Start::Entry(_) => {
                record.entry = Some(backend.add_entry(unit, number, &machine.profile)?);
                "regions compiled"
            }
            Start::Callee(callee) => {
                backend.add_callee(unit, number, &machine.profile, callee)?;
                "functions compiled"
            }
        };
        self.statistics.add(Topic::Tier, kind, 1);
        unit.optimisations.iter().for_each(|name| self.statistics.add(Topic::Optimisation, name, 1));
        Ok(())
    }
}
