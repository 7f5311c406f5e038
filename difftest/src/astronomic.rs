//! Generated loops of astronomic length, which are sampled if they are skipped and are cut short if not.

use fastrand::Rng;
use mentre_outcome::{InputItem, Settings, Status};
use mentre_syntax::tree::Program;

use crate::case::Case;
use crate::engine::{Answer, Query};
use crate::harness::{Harness, Purpose};
use crate::sampled::HUGE_FUEL;
use crate::trial::Trial;

/// A run that ends within so many rounds is an ordinary case.
const PROBE_FUEL: u64 = 5000;
const SAMPLED: &str = "sampled";
/// The outcome under which a tally counts a loop that has been cut short.
pub(crate) const NOT_SKIPPED: &str = "astronomic, not skipped";
/// The fuel that such a loop is left with.
const SHORT_FUEL: u64 = 600;

impl Harness<'_> {
    /// Takes huge fuel away from a case that would take too long to spend it, and tells whether it has.
    pub(crate) fn shorten_unskipped(
        &mut self,
        program: &Program<'_>,
        input: &[InputItem],
        case: &mut Case,
    ) -> bool {
        let is_too_long = case.settings.fuel.is_some_and(|fuel| fuel >= HUGE_FUEL)
            && !self.ends_soon(Query { program, settings: &case.settings, input });
        if is_too_long {
            case.settings.fuel = Some(SHORT_FUEL);
        }
        is_too_long
    }

    /// Samples a case that the rules cannot follow. One with the most fuel there is is sampled without fuel too, since
    /// its loop may be longer still, and engines make other code for that.
    pub(crate) fn astronomic_trial(
        &mut self,
        program: &Program<'_>,
        input: &[InputItem],
        case: &mut Case,
        rng: &mut Rng,
    ) -> Option<Trial> {
        // The scout tells a long run from a short one far sooner than the rules do.
        let probe = Settings { fuel: Some(PROBE_FUEL), ..case.settings.clone() };
        if case.settings.fuel.is_none_or(|fuel| fuel < HUGE_FUEL)
            || self.scouted_status(Query { program, settings: &probe, input }) != Some(Status::OutOfFuel)
        {
            return self.sampled_trial(program, input, case, rng);
        }
        case.settings.seed = rng.u64(..1_000_000);
        let mut cases = vec![case.clone()];
        let settings = Settings { fuel: None, ..case.settings.clone() };
        if case.settings.fuel == Some(u64::MAX)
            && self.ends_soon(Query { program, settings: &settings, input })
        {
            cases.push(Case { settings, ..case.clone() });
        }
        // What a sampled engine counts depends on the clock, so only the scout's counts go into the tally.
        let mut trial = self.with_counts(Trial::new(case, SAMPLED));
        for case in &cases {
            match self.sample(Query { program, settings: &case.settings, input }, &case.text, 0) {
                Some(comparison) => trial.record(case, comparison),
                None => trial.is_inconclusive = true,
            }
            if trial.is_inconclusive || trial.finding.is_some() {
                break;
            }
        }
        Some(trial)
    }

    fn ends_soon(&mut self, query: Query<'_>) -> bool {
        matches!(self.scouted_status(query), Some(Status::Done | Status::Stuck(_) | Status::OutOfFuel))
    }

    fn scouted_status(&mut self, query: Query<'_>) -> Option<Status> {
        match self.ask(&*self.matrix.impatient_scout, Purpose::Scout, query) {
            Answer::Run(outcome) => Some(outcome.status),
            Answer::Search(_) => None,
        }
    }
}
