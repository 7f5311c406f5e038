//! Limits on integers and calls that are aimed at what a program really reaches.
//!
//! A limit that is drawn blindly is either never met or met by the first numeral. An engine that is off by one
//! goes wrong only if the limit is the program's peak, or one below.

use fastrand::Rng;
use mentre_outcome::{Limit, Limits, Settings};
use mentre_syntax::tree::Kind;

use crate::engine::Query;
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
    AtWord,
}

impl Harness<'_> {
    /// The query's limits with one of them tightened, or nothing for most programs that would gain little by it.
    pub(crate) fn tight_limits(&mut self, query: Query<'_>, rng: &mut Rng) -> Option<Limits> {
        let limits = query.settings.limits;
        let has_calls =
            query.program.body.contains(|term| matches!(term.kind, Kind::Call(_) | Kind::Apply(_)));
        let makes_choices = query.program.makes_choices();
        if has_calls && rng.u32(..100) < if makes_choices { 70 } else { 22 } {
            let peak = self.peak(query, Limit::CallDepth, 0);
            let aim = draw_weighted(rng, &[(3, Aim::AtPeak), (6, Aim::JustBelowPeak), (2, Aim::BelowPeak)]);
            // A limit of 0 ends the run at its first call, before any code is hot.
            if peak > 1 || rng.u32(..5) == 0 {
                return Some(Limits { depth: aim.limit(0, peak, rng), ..limits });
            }
        }
        if rng.u32(..100) >= 45 {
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
        // The peak is in `low..=high`. Runs under low limits are short, so the search starts there.
        let (mut low, mut high) = (least, least + 1);
        while high < most && self.exceeds(query, limit, high) {
            (low, high) = (high + 1, most.min(least + 4 * (high - least)));
        }
        while low < high {
            let middle = low.midpoint(high);
            if self.exceeds(query, limit, middle) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        high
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

impl Aim {
    fn limit(self, least: u64, peak: u64, rng: &mut Rng) -> u64 {
        match self {
            Self::AtPeak => peak,
            Self::JustBelowPeak => peak.saturating_sub(1),
            Self::BelowPeak => rng.u64(least..=peak),
            Self::AbovePeak => peak + rng.u64(1..=peak.max(1)),
            Self::AtWord => WORD_BITS,
        }
    }
}
