//! A short run on the VM's general path, which fills the profile before a unit is compiled.
//!
//! It also notices when the hot code lies in a loop that comes round often. Compiling that one at once
//! saves compiling each loop and function inside it first. Code that is left too soon to repay an entry
//! is compiled only in that way.

use std::cmp::Reverse;

use mentre_vm::{Halt, Machine, Pc};

use super::Driver;
use crate::Tiering;
use crate::region::Start;

/// For an outer loop to be preferred: its rounds within the trace, its size, and its setbacks so far.
const FEWEST_ROUNDS: u32 = 3;
const MOST_OPERATIONS: usize = 200;
const MOST_STEPS: usize = 1500;
const MOST_SETBACKS: u32 = 2;
/// The VM runs so many operations in the time that entering and leaving native code take.
const FEWEST_PER_ENTRY: u64 = 40;
const SETBACKS_WHEN_BRIEF: u32 = 4;

#[derive(Debug)]
pub struct Trace {
    entry: Pc,
    operations_left: u32,
    /// The outermost loop so far, by the calls that were left there and by its head.
    outermost: Option<(Reverse<u64>, Pc)>,
    rounds: u32,
}

impl Trace {
    pub fn new(entry: Pc, operations: u32) -> Self {
        Self { entry, operations_left: operations, outermost: None, rounds: 0 }
    }

    fn note_round(&mut self, machine: &Machine) {
        let head = (Reverse(machine.calls_left()), machine.pc());
        if self.outermost.is_none_or(|outermost| head < outermost) {
            (self.outermost, self.rounds) = (Some(head), 0);
        }
        self.rounds += u32::from(self.outermost == Some(head));
    }
}

impl Driver<'_> {
    /// Goes on with the trace, if there is one, up to its end or to a mark.
    pub(super) fn go_on_tracing(&mut self, machine: &mut Machine) -> Result<(), Halt> {
        while let Some(trace) = self.trace.as_mut().filter(|trace| trace.operations_left > 0) {
            let pc = machine.pc();
            trace.operations_left -= 1;
            if machine.is_marked(pc) {
                return Ok(());
            }
            machine.step()?;
            if machine.pc() <= pc && self.program.code().operation(pc).target().is_some() {
                trace.note_round(machine);
            }
        }
        if let Some(trace) = self.trace.take()
            && let Some(entry) = self.choose_entry(&trace, machine)
        {
            machine.set_mark(entry, true);
        }
        Ok(())
    }

    fn choose_entry(&mut self, trace: &Trace, machine: &Machine) -> Option<Pc> {
        if self.options.tiering != Tiering::Adaptive {
            return Some(trace.entry);
        }
        let is_brief = self.is_brief(trace.entry, machine);
        let outer = self.outer_loop(trace, is_brief, machine);
        if is_brief && outer.is_none() {
            let number = self.number(Start::Entry(trace.entry));
            self.records[number].samples = 0;
            self.records[number].setbacks += SETBACKS_WHEN_BRIEF;
            return None;
        }
        outer.or(Some(trace.entry))
    }

    fn outer_loop(&mut self, trace: &Trace, is_only_hope: bool, machine: &Machine) -> Option<Pc> {
        let (_, head) = trace.outermost.filter(|_| is_only_hope || trace.rounds >= FEWEST_ROUNDS)?;
        (!machine.is_marked(head) && !self.is_brief(head, machine)).then_some(())?;
        let (inner, outer) = (self.number(Start::Entry(trace.entry)), self.number(Start::Entry(head)));
        let record = &mut self.records[outer];
        let is_small = record.steps <= MOST_STEPS
            && self.catalogue.span(self.program, record.start).len() <= MOST_OPERATIONS;
        ((is_small || is_only_hope) && record.entry.is_none() && record.setbacks <= MOST_SETBACKS)
            .then_some(())?;
        record.is_traced = true;
        // Small units must not use up the budget for which the outer one waits.
        self.records[inner].steps = self.records[inner].steps.max(self.records[outer].steps);
        Some(head)
    }

    /// Whether the profile shows that control leaves the region soon after it has come to `entry`.
    fn is_brief(&mut self, entry: Pc, machine: &Machine) -> bool {
        let (mut operations, mut entries) = (0, u64::from(machine.profile[entry as usize].visits));
        for pc in self.catalogue.span(self.program, Start::Entry(entry)).take(self.options.region_size) {
            let (operation, observed) = (self.program.code().operation(pc), machine.profile[pc as usize]);
            if operation.callee_frame().is_some() {
                return false;
            }
            operations += u64::from(observed.visits);
            if operation.target() == Some(entry) {
                entries = entries.saturating_sub(observed.jumps.into());
            }
        }
        operations < entries * FEWEST_PER_ENTRY
    }
}
