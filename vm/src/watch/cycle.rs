//! Finds a state that comes round after more rounds than a history holds, by Brent's algorithm.
//!
//! Counters and sums beside the cycle never come round, but their differences do. So each round is reduced to a weighted
//! sum of its variables, and what is compared is a hash of the latest high differences of that. The length that this
//! gives is only a guess at a period, which is then proved like any other.

use mentre_accelerate::counters::Work;

use super::Look;
use super::history::Position;
use super::outlook::Guess;
use super::shape::{Shape, Step, mix};
use crate::Halt;

/// A variable may grow by a polynomial of a degree below this.
const ORDER: usize = 4;
/// The VM makes so many backward jumps for a unit of work, with the comparisons.
const TICKS_PER_UNIT: u64 = 2;
/// The proof for a cycle that has been found may cost so many times the loan on a loop.
const LOANS_PER_PROOF: u64 = 8;
/// What a proof costs for each round, in times the work of following it once.
const PASSES: u64 = 12;

impl Look<'_, '_> {
    /// Searches with so much work, and gives the work that it has taken in all.
    pub(super) fn seek_cycle(&mut self, guess: Guess, work: u64) -> Result<u64, Halt> {
        let Some(head) = guess.head.filter(|&head| !self.watcher.chart.loop_at(head).is_recursion) else {
            return Ok(0);
        };
        let Some(frame) = self.machine.frame_of(self.machine.code.function_at(head)) else { return Ok(0) };
        let (head, mut ticks) = ((frame, head), work * TICKS_PER_UNIT);
        self.forget_path();
        if !self.come_round(head, &mut ticks)? {
            return Ok(work);
        }
        let rounds = |rounds| Shape::new([Step::Round].into(), rounds);
        self.turn.work = Work::new(work);
        let variables = self.prover().written(&rounds(self.bounds.rounds_before_cycle));
        let surveyed = work - self.turn.work.left();
        let Ok(variables) = variables else { return Ok(surveyed) };
        let Some(length) = self.cycle_length(head, &variables, ticks)? else { return Ok(work + surveyed) };

        let expected = PASSES * (1 + surveyed / self.bounds.rounds_before_cycle) * length;
        let allowed = work.max(LOANS_PER_PROOF * self.watcher.budget.loan(guess.rounds)).min(work + expected);
        self.turn.work = Work::new(allowed);
        self.discover(&rounds(length), self.bounds.sampled_periods)?;
        Ok(work + surveyed + allowed - self.turn.work.left())
    }

    fn cycle_length(
        &mut self,
        head: Position,
        variables: &[usize],
        mut ticks: u64,
    ) -> Result<Option<u64>, Halt> {
        let weights: Vec<u64> = variables.iter().map(|&address| mix(address as u64, 1 << 40) | 1).collect();
        let (mut differences, mut hash) = ([0u64; ORDER], 0u64);
        let (mut kept, mut length, mut horizon) = (None, 0, 1);
        while self.come_round(head, &mut ticks)? {
            ticks = ticks.saturating_sub(variables.len() as u64 / 8);
            let weighted = variables
                .iter()
                .zip(&weights)
                .map(|(&it, weight)| weight.wrapping_mul(self.machine.low_word(it)));
            let mut difference = weighted.fold(0, u64::wrapping_add);
            for earlier in &mut differences {
                difference = difference.wrapping_sub(std::mem::replace(earlier, difference));
            }
            // The shift lets a round be forgotten after 32 more.
            hash = (hash << 2).wrapping_add(mix(difference, 1));
            length += 1;
            if kept == Some(hash) {
                return Ok(Some(length));
            } else if length == horizon {
                (kept, length, horizon) = (Some(hash), 0, 2 * horizon);
            }
        }
        Ok(None)
    }
}
