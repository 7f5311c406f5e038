//! Lets the VM's watcher see the loops that run in native code.
//!
//! A *watched* unit counts its rounds, and leaves for a look when they run out. Under a clock, hot code gets a look before
//! it is compiled, and its unit is watched only if that has shown some prospect, so other loops pay nothing. Without a
//! clock, code is compiled before it has run, so every unit is watched at first. A unit whose looks do not pay is
//! dropped, and its next version does not count.

use mentre_outcome::Topic;
use mentre_vm::{Halt, Machine, Prospect};

use super::manager::TierManager;
use crate::region::Start;

/// A look at a loop that seems too long to be run takes one from a unit's patience.
const PATIENCE: u32 = 24;
const PATIENCE_FOR_A_POOR_LOOK: u32 = 8;

impl TierManager<'_> {
    pub(super) fn look_before_compiling(&mut self, machine: &mut Machine) -> Result<(), Halt> {
        if self.options.tiering.count().is_none() {
            self.prospect = machine.look()?;
        }
        Ok(())
    }

    /// Decides for the unit that is about to be built.
    pub(super) fn is_watched(&mut self, number: usize, machine: &Machine) -> bool {
        let is_promising = self.options.tiering.count().is_some() || self.prospect > Prospect::Poor;
        let patience = &mut self.records[number].patience;
        if machine.is_watched() && is_promising && patience.is_none() {
            *patience = Some(PATIENCE);
        }
        patience.is_some_and(|left| left > 0)
    }

    /// The machine stands at the head where the unit has left it.
    pub(super) fn look_from(&mut self, number: usize, machine: &mut Machine) -> Result<(), Halt> {
        let (head, bounds) = (machine.pc(), machine.watch_bounds());
        self.prospect = machine.look()?;
        let patience = self.records[number].patience.unwrap_or(0);
        let longer = bounds.longest_wait.min(4 * self.native_wait);
        let (patience, wait) = match self.prospect {
            Prospect::Paid => (PATIENCE, bounds.first_native_wait),
            Prospect::Astronomic => (patience.saturating_sub(1), longer),
            Prospect::Poor => (patience.saturating_sub(PATIENCE_FOR_A_POOR_LOOK), longer),
        };
        (self.records[number].patience, self.native_wait) = (Some(patience), wait);
        self.backend.as_mut().expect("it ran the code").set_ticks(wait);
        if patience == 0 {
            self.statistics.add(Topic::Tier, "units no longer watched", 1);
            self.drop_unit(number, machine);
            // The VM may enter the loop here, with another unit.
            if let Some(entry) = self.number(Start::Osr(head)) {
                self.records[entry].patience.get_or_insert(0);
            }
        }
        Ok(())
    }
}
