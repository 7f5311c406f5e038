//! Compiles a unit, if the budget allows.

use std::time::Instant;

use mentre_outcome::Topic;
use mentre_vm::Machine;

use super::Driver;
use crate::analysis::analyse;
use crate::callees::{CalleeId, VARIANTS};
use crate::native::Backend;
use crate::optimise::seed::Sample;
use crate::region::{Request, Start};

/// No amount of heat makes up for so many.
const FOR_GOOD: u32 = u64::BITS;
/// To expect of a unit that has not been analysed yet.
const STEPS_PER_OPERATION: usize = 8;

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
        let clock = Instant::now();
        if record.steps == 0 {
            record.steps = STEPS_PER_OPERATION
                * self.catalogue.span(self.program, record.start).len().min(self.options.region_size);
        }
        record.is_waiting = !self.budget.allows_compiling(record.steps);
        let is_due = record.setbacks < FOR_GOOD && !record.is_waiting;
        let compiled = if is_due { self.analyse_and_define(number, machine) } else { Ok(false) };
        self.budget.compiling += clock.elapsed();
        compiled.unwrap_or_else(|fault| {
            assert!(!self.options.verify, "Cranelift refused a unit: {fault}");
            self.statistics.add(Topic::Tier, "regions that Cranelift refused", 1);
            self.records[number].setbacks = FOR_GOOD;
            false
        })
    }

    fn analyse_and_define(&mut self, number: usize, machine: &mut Machine) -> Result<bool, String> {
        let record = &mut self.records[number];
        let sample = Sample { frame: machine.frame(), slots: machine.slots() };
        let request = Request {
            program: self.program,
            options: self.options,
            start: record.start,
            profile: &machine.profile,
            is_traced: record.is_traced,
            sample: matches!(record.start, Start::Entry(_)).then_some(sample),
            doubts: &self.doubts,
            lessons: &record.lessons,
        };
        let (unit, seeds) = analyse(request, &mut self.catalogue);
        record.steps = unit.steps();
        record.is_waiting = !self.budget.allows_compiling(record.steps);
        if record.is_waiting {
            return Ok(false);
        }
        record.lessons.seeds.extend(seeds);
        let backend = match &mut self.backend {
            Some(backend) => backend,
            none => none.insert(Backend::new(self.program, self.options)?),
        };
        let kind = match record.start {
            Start::Entry(_) => {
                record.entry = Some(backend.add_entry(&unit, number, &machine.profile)?);
                "regions compiled"
            }
            Start::Callee(callee) => {
                backend.add_callee(&unit, number, &machine.profile, callee)?;
                "functions compiled"
            }
        };
        self.statistics.add(Topic::Tier, kind, 1);
        unit.optimisations.iter().for_each(|name| self.statistics.add(Topic::Optimisation, name, 1));
        Ok(true)
    }
}
