//! Brings the run to the head of a loop that is to be spread, and gives each worker a JIT of its own.
//!
//! The alarm stops native code somewhere in a round. No unit that starts after a loop's head jumps back to it, so the VM
//! gets there, and finds a mark.

use mentre_outcome::Statistics;
use mentre_vm::spread::SpreadLoop;
use mentre_vm::{Halt, Machine, Prospect};

use super::manager::{Approach, TierManager};
use crate::address_space::AddressSpace;
use crate::options::{Options, Spreading};
use crate::spreading::{Shift, Target};

impl TierManager<'_> {
    #[inline]
    pub(super) fn seek_loop_to_spread(&mut self, machine: &mut Machine) {
        if let Some(spreader) = &mut self.spreader
            && spreader.is_due()
            && let Some(target) = spreader.choose(machine, self.prospect > Prospect::Poor, self.statistics)
        {
            self.end_approach(machine);
            let head = target.activation.head;
            self.approach = Some(Approach { target, was_marked: machine.is_marked(head) });
            machine.set_mark(head, true);
        }
    }

    pub(super) fn has_approached(&self, machine: &Machine) -> bool {
        self.approach.as_ref().is_some_and(|it| it.target.activation.head == machine.pc())
    }

    fn end_approach(&mut self, machine: &mut Machine) -> Option<Target> {
        let Approach { target, was_marked } = self.approach.take()?;
        machine.set_mark(target.activation.head, was_marked);
        Some(target)
    }

    pub(super) fn spread(&mut self, machine: &mut Machine) -> Result<(), Halt> {
        let target = self.end_approach(machine).filter(|it| it.activation.frame == machine.frame());
        let (Some(target), Some(spreader)) = (target, &mut self.spreader) else { return Ok(()) };
        let options = Options { spreading: Spreading::Off, alarm: None, ..self.options };
        let work = |spread: &SpreadLoop, shift: Shift| work(spread, options, shift);
        spreader.spread(&target, machine, self.settings, &work, self.statistics)
    }
}

/// Lets the shift run chunks on one new worker.
fn work(spread: &SpreadLoop, options: Options, shift: Shift) {
    let (settings, mut statistics) = (spread.settings(), Statistics::default());
    let options = options.within(settings.limits);
    let mut manager =
        TierManager::new(spread.program(), settings, options, AddressSpace::Ample, &mut statistics);
    manager.budget = manager.budget.for_worker();
    spread.with_worker(|worker| {
        shift(&mut |chunk| {
            let before = manager.statistics.native_compile_time;
            let result = worker.run(chunk, |machine| manager.drive(machine))?;
            Some((result, manager.statistics.native_compile_time - before))
        });
    });
}
