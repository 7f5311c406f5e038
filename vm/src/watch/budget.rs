//! Keeps watching to a small share of the work of a run.
//!
//! Each look has a first turn, and the waits between looks grow until one pays. A further turn needs a balance, which the
//! rounds on the VM earn, or a loan on the rounds that seem to be coming. Skipped rounds repay loans, but earn nothing.
//! Earnings are saved up for ever longer, so that a proof of any size is affordable in the end.

use super::Prospect;
use super::bounds::WatchBounds;

#[derive(Debug)]
pub(super) struct Budget {
    bounds: WatchBounds,
    earned: u64,
    /// What has been earned since, and may not be spent yet.
    savings: u64,
    spent: u64,
    wait: u64,
}

impl Budget {
    pub fn new(bounds: WatchBounds) -> Self {
        Self { bounds, earned: 0, savings: 0, spent: 0, wait: bounds.first_wait }
    }

    pub fn end_wait(&mut self) {
        self.earn(self.wait / self.bounds.rounds_per_earned_unit);
    }

    /// Half is held back until the whole has doubled.
    pub fn earn(&mut self, work: u64) {
        self.earned += work / 2;
        self.savings += work - work / 2;
        if 3 * self.savings >= self.earned {
            self.earned += std::mem::take(&mut self.savings);
        }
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
        (coming_rounds / self.bounds.rounds_per_lent_unit)
            .min(self.bounds.largest_loan)
            .max(self.bounds.smallest_loan)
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
