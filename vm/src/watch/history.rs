//! The steps that a run has just made, and the repetitions at their end.
//!
//! For windows of 1, 4, 16, … steps, a table says where the same window has last ended. The distance to there is a
//! period if the hashes of the last two stretches of that length agree.

use hashbrown::HashMap;

use super::shape::{Shape, Step, mix};
use crate::Pc;

const BASE: u64 = 0x2545_F491_4F6C_DD1D;

/// A head with its frame. The least of a period is that of its outermost loop.
pub(super) type Position = (usize, Pc);

#[derive(Debug, Default)]
pub(super) struct History {
    /// Each comes with the position at which it started.
    steps: Vec<(Position, Step)>,
    /// For the steps up to each, a hash that depends on their order, and one that does not.
    prefixes: Vec<(u64, u64)>,
    windows: HashMap<u64, usize>,
    /// The periods that have been offered, by the hash that all their rotations share.
    offers: HashMap<u64, Offers>,
}

#[derive(Debug, Default)]
struct Offers {
    failures: u32,
    /// It is offered again when it has been found so many more times.
    wait: u64,
}

/// Steps that have just come twice in a row.
pub(super) struct Repetition {
    pub shape: Shape,
    /// How often no rule has been found for them.
    pub failures: u32,
    key: u64,
}

impl History {
    pub fn length(&self) -> usize {
        self.steps.len()
    }

    /// The steps that follow do not continue those so far.
    pub fn interrupt(&mut self) {
        if !self.steps.is_empty() {
            (self.steps, self.prefixes, self.windows) = Default::default();
        }
    }

    /// Adds a step from one position to another, and gives the repetitions that are worth a proof now.
    pub fn push(&mut self, from: Position, step: Step, to: Position) -> Vec<Repetition> {
        let (ordered, unordered) = self.prefix(self.steps.len());
        let hash = step.hash();
        self.prefixes.push((ordered.wrapping_mul(BASE).wrapping_add(hash), unordered.wrapping_add(hash)));
        self.steps.push((from, step));

        let (end, mut window, mut last_period) = (self.steps.len(), 1, 0);
        let mut repetitions = Vec::new();
        while window <= end {
            let key = mix(self.hash(end, window), window as u64);
            let period = self.windows.insert(key, end).map_or(end, |earlier| end - earlier);
            if period != last_period
                && 2 * period <= end
                && self.steps[end - period].0 == to
                && self.hash(end, period) == self.hash(end - period, period)
            {
                last_period = period;
                repetitions.extend(self.offer(period));
            }
            window *= 4;
        }
        repetitions
    }

    fn offer(&mut self, period: usize) -> Option<Repetition> {
        let start = self.steps.len() - period;
        let key = self.prefix(self.steps.len()).1.wrapping_sub(self.prefix(start).1);
        let offers = self.offers.entry(key).or_default();
        if offers.wait > 0 {
            offers.wait -= 1;
            return None;
        }
        // At the head of an inner loop, that loop's own variables would need formulas too.
        let steps = &self.steps[start..];
        let outermost = (0..period).min_by_key(|&index| steps[index].0)?;
        if outermost > 0 {
            offers.wait = outermost as u64 - 1;
            return None;
        }
        let shape = Shape::new(steps.iter().map(|(_, step)| step.clone()).collect(), 1);
        Some(Repetition { shape, failures: offers.failures, key })
    }

    /// Each failure doubles the wait until the same steps are offered again.
    pub fn note_failure(&mut self, repetition: &Repetition) {
        let offers = self.offers.entry(repetition.key).or_default();
        offers.wait = (repetition.shape.steps.len() as u64) << offers.failures.min(u32::BITS);
        offers.failures += 1;
    }

    pub fn note_success(&mut self, repetition: &Repetition) {
        self.offers.remove(&repetition.key);
    }

    fn prefix(&self, length: usize) -> (u64, u64) {
        length.checked_sub(1).map_or((0, 0), |last| self.prefixes[last])
    }

    fn hash(&self, end: usize, length: usize) -> u64 {
        self.prefix(end)
            .0
            .wrapping_sub(self.prefix(end - length).0.wrapping_mul(BASE.wrapping_pow(length as u32)))
    }
}
