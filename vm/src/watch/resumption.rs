//! Takes up skipping again after a stop, which may have cut a closed form or a rule short.

use super::{Budget, Chart};
use crate::{Halt, Machine};

/// A shorter leg is quicker to run than to skip.
const SHORTEST_LEG: u64 = 1 << 14;
/// An inner loop has ended after so many rounds, unless it is long enough for its own closed form.
const MOST_TICKS: u64 = 1 << 15;
/// Native code is to run most of a leg.
const FUEL_PER_TICK: u64 = 16;
const MOST_ATTEMPTS: u32 = 64;

impl Machine<'_> {
    pub(crate) fn resume_skipping(&mut self) -> Result<(), Halt> {
        // A look that the stop has ended has not set the next.
        if self.ticks_to_look == u64::MAX {
            self.ticks_to_look = self.watch_bounds().first_wait;
        }
        if self.fuel < SHORTEST_LEG {
            return Ok(());
        }
        if !self.program.bytecode().summaries.is_empty() {
            self.with_watcher(|machine, watcher| machine.retry_summaries(&watcher.chart))?;
        }
        // A look that the stop has ended has not repaid its loan.
        self.with_watcher(|machine, watcher| {
            watcher.budget = Budget::new(machine.watch_bounds());
            Ok(())
        })?;
        self.look()?;
        // Rules that were learnt in another phase of a period can keep a look from finding that period.
        let had_rules = self.with_watcher(|machine, watcher| {
            watcher.budget = Budget::new(machine.watch_bounds());
            Ok(!std::mem::take(&mut watcher.rules).is_empty())
        })?;
        if had_rules && self.fuel >= SHORTEST_LEG {
            self.look()?;
        }
        Ok(())
    }

    /// A closed form is tried only on entry, so each loop that is under way gets another attempt at its head.
    fn retry_summaries(&mut self, chart: &Chart) -> Result<(), Halt> {
        let (mut last_head, mut attempts) = (None, 0);
        for _ in 0..MOST_TICKS.min(self.fuel / FUEL_PER_TICK) {
            if chart.is_head(self.pc)
                && last_head.replace(self.pc) != Some(self.pc)
                && let Some(summary) = chart.loop_at(self.pc).summary
            {
                self.summarise(summary)?;
                attempts += 1;
                if attempts == MOST_ATTEMPTS {
                    break;
                }
            }
            self.ticks = 1;
            self.run_fast_path();
            self.check_cancellation()?;
            if self.ticks > 0 {
                self.step_unobserved()?;
            }
        }
        Ok(())
    }
}
