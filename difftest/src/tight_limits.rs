//! Fuel, and limits on integers and calls, that are aimed at what a program really reaches.
//!
//! A limit that is drawn blindly is either never met or met by the first numeral. An engine that is off by one
//! goes wrong only if the limit is the program's peak, or one below.

use fastrand::Rng;
use mentre_outcome::{Limit, Limits, Settings, Status};
use mentre_syntax::tree::Kind;

use crate::engine::{Answer, Query};
use crate::generate::draw_weighted;
use crate::harness::Harness;
use crate::judgement::Cutoff;

/// Engines treat a limit on integers in another way from here on, since every machine word is within it.
const WORD_BITS: u64 = 64;

#[derive(Clone, Copy)]
enum Aim {
    AtPeak,
    JustBelowPeak,
    /// The run ends somewhere on its way to the peak.
    BelowPeak,
    /// The run stays well within the limit, though what an optimisation computes on the side may not.
    AbovePeak,
    /// The limit is at the edge of one word or of two.
    AtWord,
}

impl Harness<'_> {
    /// Fuel that is likely to run out on the way, or nothing for a run with enough.
    pub(crate) fn scarce_fuel(&mut self, query: Query<'_>, fuel_bound: u64, rng: &mut Rng) -> Option<u64> {
        match rng.u32(..10) {
            _ if query.program.makes_choices() => Some(rng.u64(..6)),
            0 => None,
            // A function may run long without a trace in the state, so only its end shows what it has spent.
            1..4 if has_calls(query) => Some(self.barely_enough_fuel(query, fuel_bound, rng)),
            _ => {
                let most = fuel_bound >> rng.u32(3..7);
                Some(rng.u64(..=most))
            }
        }
    }

    /// The least fuel that does not run out, or one unit less.
    pub(crate) fn barely_enough_fuel(&mut self, query: Query<'_>, fuel_bound: u64, rng: &mut Rng) -> u64 {
        let needed = first_where(0, fuel_bound, |fuel| {
            let settings = Settings { fuel: Some(fuel), reports_state: false, ..query.settings.clone() };
            let answer = self.expect(Query { settings: &settings, ..query });
            !matches!(answer, Answer::Run(outcome) if outcome.status == Status::OutOfFuel)
        });
        needed.saturating_sub(rng.u64(..2))
    }

    /// The query's limits with one of them tightened, or nothing for most programs that would gain little by it.
    pub(crate) fn tight_limits(&mut self, query: Query<'_>, rng: &mut Rng) -> Option<Limits> {
        let limits = query.settings.limits;
        let makes_choices = query.program.makes_choices();
        if has_calls(query) && rng.u32(..100) < if makes_choices { 70 } else { 22 } {
            let peak = self.peak(query, Limit::CallDepth, 0);
            let aim = draw_weighted(rng, &[(3, Aim::AtPeak), (6, Aim::JustBelowPeak), (2, Aim::BelowPeak)]);
            // A limit of 0 ends the run at its first call, before any code is hot.
            if peak > 1 || rng.u32(..5) == 0 {
                return Some(Limits { depth: aim.limit(0, peak, rng), ..limits });
            }
        }
        if rng.u32(..100) >= 55 {
            return None;
        }
        let leaves_word = self.exceeds(query, Limit::IntegerSize, WORD_BITS - 1);
        let aims = if leaves_word {
            [
                (5, Aim::AtPeak),
                (6, Aim::JustBelowPeak),
                (5, Aim::BelowPeak),
                (1, Aim::AbovePeak),
                (3, Aim::AtWord),
            ]
        } else if rng.u32(..100) < 40 {
            [
                (3, Aim::AtPeak),
                (4, Aim::JustBelowPeak),
                (2, Aim::BelowPeak),
                (0, Aim::AbovePeak),
                (2, Aim::AtWord),
            ]
        } else {
            return None;
        };
        let least = if leaves_word { WORD_BITS } else { 0 };
        let peak = self.peak(query, Limit::IntegerSize, least);
        Some(Limits { bits: draw_weighted(rng, &aims).limit(least, peak, rng), ..limits })
    }

    /// The lowest limit from `least` on that the oracle does not exceed, or else the query's own.
    fn peak(&mut self, query: Query<'_>, limit: Limit, least: u64) -> u64 {
        let Limits { depth, bits, .. } = query.settings.limits;
        let most = if limit == Limit::CallDepth { depth } else { bits };
        first_where(least, most, |value| !self.exceeds(query, limit, value))
    }

    fn exceeds(&mut self, query: Query<'_>, limit: Limit, value: u64) -> bool {
        let mut settings = Settings { reports_state: false, ..query.settings.clone() };
        if limit == Limit::CallDepth {
            settings.limits.depth = value;
        } else {
            settings.limits.bits = value;
        }
        self.expect(Query { settings: &settings, ..query }).cutoff() == Some(Cutoff::Limit(limit))
    }
}

fn has_calls(query: Query<'_>) -> bool {
    query.program.body.contains(|term| matches!(term.kind, Kind::Call(_) | Kind::Apply(_)))
}

/// The first value from `least` on that is enough, or else `most`. Runs with little are short, so it tries those first.
fn first_where(least: u64, most: u64, mut is_enough: impl FnMut(u64) -> bool) -> u64 {
    // The answer is in `low..=high`.
    let (mut low, mut high) = (least, least + 1);
    while high < most && !is_enough(high) {
        (low, high) = (high + 1, most.min(least + 4 * (high - least)));
    }
    while low < high {
        let middle = low.midpoint(high);
        if is_enough(middle) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    high
}

impl Aim {
    fn limit(self, least: u64, peak: u64, rng: &mut Rng) -> u64 {
        match self {
            Self::AtPeak => peak,
            Self::JustBelowPeak => peak.saturating_sub(1),
            Self::BelowPeak => rng.u64(least..=peak),
            Self::AbovePeak => peak + rng.u64(1..=peak.max(1)),
            Self::AtWord if peak > 2 * WORD_BITS - 2 && rng.bool() => 2 * WORD_BITS - rng.u64(..2),
            Self::AtWord => WORD_BITS - u64::from(rng.u32(..4) == 0),
        }
    }
}
