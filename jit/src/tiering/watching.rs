//! Lets the VM's watcher see the loops that run in native code.
//!
//! A *watched* loop counts its rounds, and leaves for a look when they run out. Under a clock, hot code gets a look before
//! it is compiled. Unless that shows some prospect, only the loops that have never run are watched, so the hot ones pay
//! nothing. Without a clock, code is compiled before it has run, so every loop is watched at first. A unit whose looks do
//! not pay is dropped, and its next version does not count.
//!
//! No verdict is final, since a look may come at a bad moment and a loop may become regular late. Units that do not count
//! get a look when an alarm rings, and count again if that pays.

use mentre_outcome::Topic;
use mentre_vm::{Halt, Machine, Prospect};

use super::manager::TierManager;
use crate::alarm::Alarm;
use crate::ir::Watched;
use crate::native::Bell;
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
    pub(super) fn watched_loops(&mut self, number: usize, machine: &Machine) -> Watched {
        let is_promising = self.options.tiering.count().is_some() || self.prospect > Prospect::Poor;
        let (patience, bounds) = (&mut self.records[number].patience, machine.watch_bounds());
        if !machine.is_watched() || *patience == Some(0) {
            Watched::None
        } else if is_promising || patience.is_some() {
            patience.get_or_insert(PATIENCE);
            self.native_wait = bounds.first_native_wait;
            Watched::All
        } else {
            if self.native_wait == 0 {
                self.native_wait = bounds.first_wait;
            }
            Watched::Unseen
        }
    }

    pub(super) fn set_alarm(&mut self) {
        if let (None, Some(wait), Some(backend)) = (&self.alarm, self.options.alarm, &self.backend) {
            let alarm = Alarm::start(backend.tripwires().clone(), Bell::Look);
            self.alarm = alarm.inspect(|alarm| alarm.set(wait)).map(|alarm| (alarm, wait));
        }
    }

    /// The unit has just been left, for whatever reason.
    pub(super) fn look_if_alarmed(&mut self, number: usize, machine: &mut Machine) -> Result<(), Halt> {
        let Some((alarm, wait)) = self.alarm.as_mut().filter(|(alarm, _)| alarm.silence()) else {
            return Ok(());
        };
        self.statistics.add(Topic::Tier, "looks by the clock", 1);
        let has_paid = machine.look_after(*wait)? == Prospect::Paid;
        *wait = self.options.alarm.filter(|_| has_paid).unwrap_or(2 * *wait);
        alarm.set(*wait);
        if has_paid && self.records[number].patience.replace(PATIENCE).unwrap_or(0) == 0 {
            self.drop_unit(number, machine);
        }
        Ok(())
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
