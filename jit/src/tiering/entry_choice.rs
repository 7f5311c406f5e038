//! Where to enter native code once hot code has been profiled.
//!
//! The hot code may lie in a loop that comes round often. Compiling that one at once saves compiling each loop
//! and function inside it first. Code that is left too soon to repay an entry is compiled only in that way.

use mentre_vm::{Machine, Pc};

use super::manager::TierManager;
use super::profiling::ProfilingRun;
use crate::effort::{Effort, MILLISECOND};
use crate::region::Start;

// An outer loop is preferred only with so many rounds while it was profiled, and within these bounds.
const FEWEST_ROUNDS: u32 = 3;
const MOST_OPERATIONS: usize = 200;
const MOST_EFFORT: Effort = 4 * MILLISECOND;
const MOST_SETBACKS: u32 = 2;
/// The VM runs so many operations in the time that entering and leaving native code take.
const FEWEST_PER_ENTRY: u64 = 40;
const SETBACKS_WHEN_BRIEF: u32 = 4;

impl TierManager<'_> {
    pub(super) fn choose_entry(&mut self, run: &ProfilingRun, machine: &Machine) -> Option<Pc> {
        if self.options.tiering.count().is_some() {
            return Some(run.entry);
        }
        self.affordable_effort(0)?;
        let is_brief = self.is_brief(run.entry, machine);
        let outer = self.outer_loop(run, is_brief, machine);
        if is_brief && outer.is_none() {
            let number = self.number(Start::Osr(run.entry))?;
            self.records[number].samples = 0;
            self.records[number].setbacks += SETBACKS_WHEN_BRIEF;
            return None;
        }
        outer.or(Some(run.entry))
    }

    fn outer_loop(&mut self, run: &ProfilingRun, is_only_hope: bool, machine: &Machine) -> Option<Pc> {
        let (head, _) =
            run.outermost_loop().filter(|&(_, rounds)| is_only_hope || rounds >= FEWEST_ROUNDS)?;
        if machine.is_marked(head) || self.is_brief(head, machine) {
            return None;
        }
        let (inner, outer) = (self.number(Start::Osr(run.entry))?, self.number(Start::Osr(head))?);
        let record = &mut self.records[outer];
        let is_small = record.effort <= MOST_EFFORT
            && self.catalogue.span(self.program, record.start).len() <= MOST_OPERATIONS;
        if !(is_small || is_only_hope) || record.entry.is_some() || record.setbacks > MOST_SETBACKS {
            return None;
        }
        record.is_profiled = true;
        // Small units must not use up the budget for which the outer one waits.
        self.records[inner].effort = self.records[inner].effort.max(self.records[outer].effort);
        Some(head)
    }

    /// Whether the profile shows that control leaves the region soon after it has come to `entry`.
    fn is_brief(&mut self, entry: Pc, machine: &Machine) -> bool {
        let (mut operations, mut entries) = (0, u64::from(machine.profile[entry as usize].visits));
        for pc in self.catalogue.span(self.program, Start::Osr(entry)).take(self.options.bounds.region_size) {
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
