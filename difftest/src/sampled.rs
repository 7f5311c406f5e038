//! Cases whose fuel is more than the rules can spend.

use fastrand::Rng;
use mentre_outcome::{InputItem, Settings, Statistics, Status};
use mentre_syntax::tree::Program;

use crate::case::Case;
use crate::comparison::Comparison;
use crate::engine::{Answer, Query};
use crate::harness::Harness;
use crate::trial::Trial;

/// The rules would take an hour for so many rounds.
pub const HUGE_FUEL: u64 = 10_000_000_000;
/// A run that ends within so many rounds is an ordinary case, whatever its fuel.
const PROBE_FUEL: u64 = 100_000;

/// Holds an engine against the rules in windows of a run, given the program's text. It gives nothing if the run has fewer
/// rounds than the number, or cannot be sampled.
pub type Sampler = fn(Query<'_>, &str, u64, &mut Statistics) -> Option<Comparison>;

impl Harness<'_> {
    /// Whether the query has huge fuel, and does not end on a little.
    pub(crate) fn outlasts_oracle(&mut self, query: Query<'_>) -> bool {
        if query.settings.fuel.is_none_or(|fuel| fuel < HUGE_FUEL) || query.program.makes_choices() {
            return false;
        }
        let limits = crate::lowered(query.settings.limits);
        let settings =
            Settings { fuel: Some(PROBE_FUEL), limits, reports_state: false, ..query.settings.clone() };
        let probed = self.expect(Query { settings: &settings, ..query });
        matches!(probed, Answer::Run(outcome) if outcome.status == Status::OutOfFuel)
    }

    /// Gives nothing for a case that the rules can follow, and leaves that no more fuel than they can spend.
    pub(crate) fn sampled_trial(
        &mut self,
        program: &Program<'_>,
        input: &[InputItem],
        case: &mut Case,
        rng: &mut Rng,
    ) -> Option<Trial> {
        if !self.outlasts_oracle(Query { program, settings: &case.settings, input }) {
            case.settings.fuel =
                case.settings.fuel.map(|fuel| if fuel < HUGE_FUEL { fuel } else { PROBE_FUEL });
            return None;
        }
        case.settings.seed = rng.u64(..1_000_000);
        let mut trial = Trial::new(case, "sampled");
        match self.sample(Query { program, settings: &case.settings, input }, &case.text, 0) {
            Some(comparison) => trial.record(case, comparison),
            None => trial.is_inconclusive = true,
        }
        Some(self.with_counts(trial))
    }

    pub(crate) fn sample(&mut self, query: Query<'_>, text: &str, fewest_rounds: u64) -> Option<Comparison> {
        self.announce_oracle("the sampled engine", query);
        (self.matrix.sampler)(query, text, fewest_rounds, &mut self.statistics)
    }
}
