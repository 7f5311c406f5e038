//! Guesses how many rounds a loop has to go, from how fast the two sides of its tests come closer.
//!
//! The guess only decides how much work may be lent to watching.

use std::collections::BTreeMap;

use dashu_int::IBig;
use dashu_int::ops::Abs;

use super::ROUNDS_PER_SKIP;
use super::bounds::WatchBounds;
use super::chart::Chart;
use crate::{Machine, Operation, Pc};

/// A gap that stays below this, and does not change, is that of a flag.
const FLAG_GAP: f64 = 256.0;
/// Fewer rounds than this show neither a flag nor a loop without an end.
const FEWEST_ROUNDS: u64 = 8;
const FEWEST_RETURNS: u64 = 2;
/// A round is about twice as dear with integers of so many bits.
const BITS_PER_WEIGHT: u64 = 256;

#[derive(Debug, Default)]
pub(super) struct Outlook {
    gaps: BTreeMap<Pc, Gaps>,
    /// How often control has come to each head.
    heads: BTreeMap<Pc, u64>,
    /// For each head, the rounds that its skips have been as dear as.
    skips: BTreeMap<Pc, u64>,
    /// The length of the longest operand.
    longest_bits: u64,
    /// For each operation on big integers, the length of its first operands and of its last, unless it has ever fallen.
    lengths: BTreeMap<Pc, Option<(u64, u64)>>,
}

/// The distances between the two sides of one comparison.
#[derive(Debug, Default)]
struct Gaps {
    last: IBig,
    count: u64,
    /// These three are by how much the gap has shrunk since the first.
    progress: f64,
    least_progress: f64,
    most_progress: f64,
    first_step: f64,
    last_step: f64,
    has_shrunk: bool,
    has_slowed: bool,
    /// The first gap, and whether the comparison held with it.
    first: (IBig, bool),
    /// How often the first gap has come again.
    returns: u64,
    has_flipped: bool,
}

/// What one test says about the end of its loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Forecast {
    Rounds(u64),
    Flag,
    /// The two sides only move apart.
    Never,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Guess {
    pub head: Option<Pc>,
    /// They are weighted by the length of their integers, and by the inner loops that they skip.
    pub rounds: u64,
    pub is_doubtful: bool,
}

impl Outlook {
    pub fn note_head(&mut self, head: Pc) {
        *self.heads.entry(head).or_default() += 1;
    }

    pub fn note_skip(&mut self, head: Pc, paths: u64) {
        *self.skips.entry(head).or_default() += paths.min(ROUNDS_PER_SKIP);
    }

    pub fn is_ample(&self) -> bool {
        self.heads.values().sum::<u64>() >= 4 * FEWEST_ROUNDS
    }

    /// Looks at the operation that the machine is about to execute.
    pub fn note(&mut self, machine: &Machine, operation: Operation, bounds: &WatchBounds) {
        let (Operation::Branch { operator, left, right, .. }
        | Operation::Binary { operator, left, right, .. }) = operation
        else {
            return;
        };
        let longest = machine.bits_of(left).max(machine.bits_of(right));
        self.longest_bits = self.longest_bits.max(longest);
        if longest > BITS_PER_WEIGHT {
            let lengths = self.lengths.entry(machine.pc).or_insert(Some((longest, longest)));
            *lengths = lengths.filter(|&(_, last)| last <= longest).map(|(first, _)| (first, longest));
        }
        if operator.is_comparison() {
            let difference = || Some(machine.integer_of(left)? - machine.integer_of(right)?);
            let difference =
                if longest > bounds.longest_bits { None } else { difference() }.unwrap_or_default();
            let holds = operator.holds(difference.cmp(&IBig::ZERO));
            self.gaps.entry(machine.pc).or_default().push(difference.abs(), holds);
        }
    }

    /// Gives the loop that seems to have the most rounds to go.
    pub fn guess(&self, machine: &Machine, chart: &Chart, bounds: &WatchBounds) -> Guess {
        let guesses = self.heads.iter().map(|(&head, &arrivals)| {
            let own = chart.loop_at(head);
            let tests =
                self.gaps.range(head..=own.end).filter(|&(&pc, _)| decides_exit(machine, chart, head, pc));
            let forecasts: Vec<Forecast> = tests.map(|(_, gaps)| gaps.forecast()).collect();
            let fuel = machine.settings.fuel.map(|_| machine.fuel);
            let calls = own.is_recursion.then(|| machine.calls_left());
            let foreseen = forecasts.iter().filter_map(|forecast| match *forecast {
                Forecast::Rounds(rounds) => Some(rounds),
                Forecast::Flag => Some(bounds.doubtful_rounds),
                Forecast::Never => None,
            });
            let foreseen = foreseen.min();
            let is_doubtful = foreseen.map_or(arrivals >= FEWEST_ROUNDS, |it| it == bounds.doubtful_rounds);
            // Whoever gives fuel to a loop without an end expects it to be spent.
            let unforeseen = if is_doubtful { fuel.or(calls).unwrap_or(bounds.doubtful_rounds) } else { 0 };
            let rounds = [fuel, calls].into_iter().flatten().fold(foreseen.unwrap_or(unforeseen), u64::min);
            let inner_rounds: u64 =
                self.skips.range(head..=own.end).filter(|it| *it.0 != head).map(|it| it.1).sum();
            let mean_bits = self.mean_bits(arrivals, rounds).min(machine.settings.limits.bits);
            let rounds = rounds.saturating_mul(1 + mean_bits / BITS_PER_WEIGHT + inner_rounds / arrivals);
            Guess { head: Some(head), rounds, is_doubtful }
        });
        guesses.rev().max_by_key(|guess| guess.rounds).unwrap_or_default()
    }

    /// Integers that have only grown in the rounds that were seen are taken to go on by a bit in each, at most.
    fn mean_bits(&self, seen_rounds: u64, coming_rounds: u64) -> u64 {
        let growth = self.lengths.values().flatten().map(|(first, last)| last - first).max().unwrap_or(0);
        self.longest_bits + coming_rounds.saturating_mul(growth.min(seen_rounds)) / seen_rounds / 2
    }
}

impl Gaps {
    fn push(&mut self, gap: IBig, holds: bool) {
        if self.count == 0 {
            self.first = (gap.clone(), holds);
        } else {
            self.returns += u64::from(gap == self.first.0 && gap != self.last);
            self.has_flipped |= holds != self.first.1;
            let step = approximately(&(&self.last - &gap));
            if self.count == 1 {
                self.first_step = step;
            } else {
                self.has_slowed |= step < self.last_step;
            }
            self.last_step = step;
            self.has_shrunk |= step > 0.0;
            self.progress += step;
            self.least_progress = self.least_progress.min(self.progress);
            self.most_progress = self.most_progress.max(self.progress);
        }
        (self.last, self.count) = (gap, self.count + 1);
    }

    fn forecast(&self) -> Forecast {
        // A gap that goes round and round may be small without ever closing.
        if self.returns >= FEWEST_RETURNS && !self.has_flipped {
            return Forecast::Flag;
        }
        let least = approximately(&self.last) + self.progress - self.most_progress;
        let (range, count) = (self.most_progress - self.least_progress, self.count as f64);
        if self.count >= FEWEST_ROUNDS && !self.has_shrunk {
            if range > 0.0 {
                return Forecast::Never;
            } else if least < FLAG_GAP {
                return Forecast::Flag;
            }
        }
        let mut rounds = least / (range / count).max(1.0);
        // A test such as `d * d <= n` closes its gap ever faster.
        if !self.has_slowed && self.last_step > self.first_step {
            rounds = rounds.min((2.0 * least * count / (self.last_step - self.first_step)).sqrt());
        }
        Forecast::Rounds(rounds as u64)
    }
}

/// Whether the first branch from the comparison on may leave the loop.
fn decides_exit(machine: &Machine, chart: &Chart, head: Pc, comparison: Pc) -> bool {
    const LOOK_AHEAD: usize = 8;
    let mut following = (comparison..=chart.loop_at(head).end).take(LOOK_AHEAD);
    let branch = following.find(|&pc| machine.code.operation(pc).target().is_some());
    branch.is_some_and(|branch| chart.is_exit(machine.code, head, branch))
}

fn approximately(integer: &IBig) -> f64 {
    const LARGEST: f64 = 1e280;
    integer.to_f64().value().clamp(-LARGEST, LARGEST)
}
