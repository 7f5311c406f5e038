//! Generated loops of astronomic length, which are sampled if they are skipped and are cut short if not.

use fastrand::Rng;
use mentre_outcome::{InputItem, Outcome, Settings, Status};
use mentre_syntax::tree::Program;

use crate::case::Case;
use crate::engine::{Answer, Query};
use crate::harness::{Harness, Purpose};
use crate::sampled::HUGE_FUEL;
use crate::trial::Trial;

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
        // What a sampled engine counts depends on the clock, so only the scout's counts go into the tally.
        let scouted = self.statistics.clone();
        let mut trial = self.sampled_trial(program, input, case, rng)?;
        if trial.finding.is_none() && case.settings.fuel == Some(u64::MAX) {
            let settings = Settings { fuel: None, ..case.settings.clone() };
            let query = Query { program, settings: &settings, input };
            if self.ends_soon(query)
                && let Some(comparison) = self.sample(query, &case.text, 0)
            {
                trial.record(&Case { settings, ..case.clone() }, comparison);
            }
        }
        self.statistics = scouted;
        Some(self.with_counts(trial))
    }

    fn ends_soon(&mut self, query: Query<'_>) -> bool {
        let answer = self.ask(&*self.matrix.impatient_scout, Purpose::Scout, query);
        matches!(
            answer,
            Answer::Run(Outcome { status: Status::Done | Status::Stuck(_) | Status::OutOfFuel, .. })
        )
    }
}
