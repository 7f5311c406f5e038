//! Guesses how many rounds a loop has to go, from how fast the two sides of its tests come closer.
//!
//! The guess only decides how much work may be lent to watching.

use std::collections::{BTreeMap, BTreeSet};

use dashu_int::ops::Abs;

use super::bounds::WatchBounds;
use super::chart::Chart;
use crate::{Machine, Operand, Operation, Pc, Tag, Value, bits};

/// Longer integers are not subtracted for a guess.
const LONGEST_BITS: u64 = 1 << 12;
/// A gap that stays below this, and does not change, is that of a flag.
const FLAG_GAP: f64 = 256.0;

#[derive(Debug, Default)]
pub(super) struct Outlook {
    gaps: BTreeMap<Pc, Gaps>,
    heads: BTreeSet<Pc>,
    /// The length of the longest result. Long integers make a round dear.
    longest_bits: u64,
}

/// The distances between the two sides of one comparison.
#[derive(Debug)]
struct Gaps {
    least: f64,
    most: f64,
    last: f64,
    count: f64,
    has_shrunk: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Guess {
    pub head: Option<Pc>,
    /// They are weighted by the length of their integers.
    pub rounds: u64,
    pub is_doubtful: bool,
}

impl Outlook {
    pub fn note_head(&mut self, head: Pc) {
        self.heads.insert(head);
    }

    /// Looks at the operation that the machine is about to execute.
    pub fn note(&mut self, machine: &Machine, operation: Operation) {
        let (Operation::Branch { operator, left, right, .. }
        | Operation::Binary { operator, left, right, .. }) = operation
        else {
            return;
        };
        let longest = machine.bits_of(left).max(machine.bits_of(right));
        self.longest_bits = self.longest_bits.max(longest);
        if !operator.is_comparison() {
            return;
        }
        let gap = if longest > LONGEST_BITS { 0.0 } else { gap(machine, left, right) };
        let first = Gaps { least: gap, most: gap, last: gap, count: 0.0, has_shrunk: false };
        let gaps = self.gaps.entry(machine.pc).or_insert(first);
        *gaps = Gaps {
            least: gaps.least.min(gap),
            most: gaps.most.max(gap),
            last: gap,
            count: gaps.count + 1.0,
            has_shrunk: gaps.has_shrunk || gap < gaps.last,
        };
    }

    /// Gives the loop that seems to have the most rounds to go.
    pub fn guess(&self, machine: &Machine, chart: &Chart, bounds: &WatchBounds) -> Guess {
        let guesses = self.heads.iter().map(|&head| {
            let own = chart.loop_at(head);
            let tests =
                self.gaps.range(head..=own.end).filter(|&(&pc, _)| decides_exit(machine, chart, head, pc));
            let foreseen = tests.map(|(_, gaps)| gaps.rounds()).collect::<Vec<_>>();
            let is_doubtful = foreseen.is_empty() || foreseen.contains(&None);
            let fuel = machine.settings.fuel.map(|_| machine.fuel);
            let calls = own.is_recursion.then(|| machine.calls_left());
            // Whoever gives a loop of that kind much fuel expects it to be spent.
            let doubt = (is_doubtful && fuel.is_none()).then_some(bounds.doubtful_rounds);
            let rounds = foreseen.into_iter().chain([fuel, calls, doubt]).flatten().min().unwrap_or(0);
            Guess {
                head: Some(head),
                rounds: rounds.saturating_mul(1 + self.longest_bits / 256),
                is_doubtful,
            }
        });
        guesses.rev().max_by_key(|guess| guess.rounds).unwrap_or_default()
    }
}

impl Gaps {
    /// A flag says nothing, and neither does a gap that only grows.
    fn rounds(&self) -> Option<u64> {
        let says_nothing = !self.has_shrunk && (self.most > self.least || self.most < FLAG_GAP);
        let step = ((self.most - self.least) / self.count).max(1.0);
        (!says_nothing).then_some((self.least / step) as u64)
    }
}

/// Whether the first branch from the comparison on may leave the loop.
fn decides_exit(machine: &Machine, chart: &Chart, head: Pc, comparison: Pc) -> bool {
    const LOOK_AHEAD: usize = 8;
    let mut following = (comparison..=chart.loop_at(head).end).take(LOOK_AHEAD);
    let branch = following.find(|&pc| machine.code.operation(pc).target().is_some());
    branch.is_some_and(|branch| chart.is_exit(machine.code, head, branch))
}

fn gap(machine: &Machine, left: Operand, right: Operand) -> f64 {
    const LARGEST: f64 = 1e300;
    if let (Value { tag: Tag::Small, word: left }, Value { tag: Tag::Small, word: right }) =
        (machine.value(left), machine.value(right))
    {
        return left.abs_diff(right) as f64;
    }
    let [Some(left), Some(right)] = [left, right].map(|operand| machine.integer_of(operand)) else {
        return 0.0;
    };
    let gap = (left - right).abs();
    if bits(&gap) > 900 { LARGEST } else { gap.to_f64().value() }
}
