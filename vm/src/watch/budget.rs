//! Keeps watching to a small share of the work of a run.
//!
//! Each look has a first turn, and the waits between looks grow until one pays. A further turn needs a balance, which the
//! rounds on the VM earn, or a loan on the rounds that seem to be coming. Skipped rounds repay loans, but earn nothing.

use super::Prospect;
use super::bounds::WatchBounds;

#[derive(Debug)]
pub(super) struct Budget {
    bounds: WatchBounds,
    earned: u64,
    spent: u64,
    wait: u64,
}

impl Budget {
    pub fn new(bounds: WatchBounds) -> Self {
        Self { bounds, earned: 0, spent: 0, wait: bounds.first_wait }
    }

    pub fn end_wait(&mut self) {
        self.earned += self.wait / self.bounds.rounds_per_earned_unit;
    }

    pub fn next_wait(&mut self, prospect: Prospect) -> u64 {
        self.wait = match prospect {
            Prospect::Paid => self.bounds.first_wait,
            Prospect::Poor | Prospect::Astronomic => self.bounds.longest_wait.min(4 * self.wait),
        };
        self.wait
    }

    /// As much again must be left afterwards, for a loop that only becomes regular later.
    pub fn affords(&self, work: u64, coming_rounds: u64) -> bool {
        self.spent + 2 * work <= self.earned + self.loan(coming_rounds)
    }

    pub fn loan(&self, coming_rounds: u64) -> u64 {
        self.bounds.largest_loan.min(coming_rounds / self.bounds.rounds_per_lent_unit)
    }

    /// The work that running so many paths would have taken.
    pub fn worth(&self, paths: u64) -> u64 {
        paths / self.bounds.rounds_per_saved_unit
    }

    /// Notes what a turn has spent and skipped, and gives the work that it has saved.
    pub fn settle(&mut self, spent: u64, skipped_paths: u64) -> u64 {
        let saved = self.worth(skipped_paths);
        self.spent = (self.spent + spent).saturating_sub(saved);
        saved
    }
}
