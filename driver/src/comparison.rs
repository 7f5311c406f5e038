//! Holding every engine against the rules.

use mentre_difftest::{Harness, Selection, Verdict};

use crate::engine_matrix::{COMPARISON_FUEL, all_engines};
use crate::job::Job;
use crate::{Error, Options, Program};

/// What [`Program::compare`](crate::Program::compare) found.
///
/// ```
/// use mentre_driver::{Comparison, Language, Options, Program};
///
/// let doubling = Program::parse("x := 1; while i < 70 do (x := 2 * x; i := i + 1)", Language::While)?;
/// assert!(matches!(doubling.compare(&Options::new())?, Comparison::NoDifference { fuel: None, .. }));
/// assert_eq!(doubling.compare(&Options::new().max_bits(64))?, Comparison::Inconclusive);
/// # Ok::<(), mentre_driver::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Comparison {
    /// Every engine that stayed within the limits gave an outcome that the rules allow.
    #[non_exhaustive]
    NoDifference {
        /// The bound up to which they were compared, if there was one.
        fuel: Option<u64>,
    },
    /// An engine is wrong. The texts are for people, and their wording may change.
    #[non_exhaustive]
    Difference {
        /// The first such engine, with its options.
        engine: String,
        /// The first thing that differs.
        message: String,
    },
    /// The rules, or all the engines, exceeded a limit, or the comparison was cancelled.
    Inconclusive,
}

impl Program {
    /// Holds every engine and semantics against the small-step rules, as `mentre diff` does.
    ///
    /// Without fuel, a program that has not ended after ten million rounds and calls is compared up to there.
    pub fn compare(&self, options: &Options) -> Result<Comparison, Error> {
        let job = Job::new(self, options)?;
        let case = job.to_case(job.options().chosen_input().unwrap_or_default().into());
        let compared = crate::on_large_stack(|| {
            Harness::new(&all_engines(), &mut |_, _| {}).compare(&case, &Selection::ALL, COMPARISON_FUEL)
        });
        // Engines that were stopped at different points have not disagreed.
        if job.settings.is_cancelled() {
            return Ok(Comparison::Inconclusive);
        }
        compared.map(Comparison::of).map_err(|error| Error::of(&[error], job.source()))
    }
}

impl Comparison {
    fn of(comparison: mentre_difftest::Comparison) -> Self {
        if let Some(culprit) = comparison.culprit() {
            let message = match &culprit.verdict {
                Verdict::Differs(it) => {
                    format!("{}: {}, where the rules give {}", it.what, it.found, it.expected)
                }
                _ => culprit.status.clone(),
            };
            return Self::Difference { engine: culprit.engine.clone(), message };
        }
        // The first row is that of the rules.
        match comparison.rows.iter().filter(|row| row.verdict == Verdict::Agrees).count() {
            0 | 1 => Self::Inconclusive,
            _ => Self::NoDifference { fuel: comparison.fuel },
        }
    }
}

#[cfg(test)]
mod tests {
    use mentre_difftest::{Difference, Row};

    use super::*;

    #[test]
    fn one_wrong_engine_is_a_difference() {
        let row = |engine: &str, verdict| Row { engine: engine.into(), status: "done".into(), verdict };
        let wrong = Verdict::Differs(Difference::new("variable x", 1, 2));
        let rows = vec![row("ref", Verdict::Agrees), row("vm", Verdict::Agrees), row("jit", wrong)];
        assert_eq!(
            Comparison::of(mentre_difftest::Comparison { rows, fuel: None }),
            Comparison::Difference {
                engine: "jit".into(),
                message: "variable x: 2, where the rules give 1".into()
            }
        );
    }
}
