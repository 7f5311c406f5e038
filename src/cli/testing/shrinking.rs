//! Shrinking a disagreement, with a judge to say whether each smaller case still shows it.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use mentre_difftest::{Case, Comparison, Finding, Recipe, Row, Selection, Trial, Verdict};

use super::{Judge, Patience};
use crate::cli::exit::Failure;
use crate::cli::streams::terminal;

const SHRINKING_TIME: Duration = Duration::from_secs(60);
/// Many tries hang, and each of those costs at least this much.
const SHORT_TIMEOUT: Duration = Duration::from_millis(100);

/// A smaller case that fails in the same way and keeps to `recipe`, compared on every engine.
pub fn shrink(
    judge: &mut dyn Judge,
    found: &Finding,
    recipe: &Recipe,
    patience: Patience,
) -> Result<Finding, Failure> {
    let Some(culprit) = found.comparison.culprit().filter(|row| row.engine != Trial::PARSER) else {
        return Ok(found.clone());
    };
    let only_culprit = Selection::Only(vec![culprit.engine.clone()]);
    let brisk = least_patience(judge, &found.case, culprit, patience)?;

    let (progress, started, oracle) =
        (terminal::progress(None, "tries at shrinking"), Instant::now(), mentre::engine_matrix::oracle());
    let sketch = found.case.to_sketch().map_err(|error| Failure::new(error.message))?;
    let mut smallest = Ok(found.case.clone());
    mentre_difftest::shrink(sketch, &mut |sketch, case| {
        progress.inc(1);
        if started.elapsed() > SHRINKING_TIME {
            return ControlFlow::Break(());
        }
        // Another implementation is given no fuel, so such a try would only repeat one without.
        let is_repeat = recipe.must_end_normally && case.settings.fuel.is_some();
        if is_repeat || !recipe.admits(sketch, &*oracle, brisk.fuel) {
            return ControlFlow::Continue(false);
        }
        match judge.compare(case, &only_culprit, brisk) {
            Ok(comparison) if fails_alike(&comparison, culprit) => {
                smallest = Ok(with_fuel(case, comparison.fuel));
                ControlFlow::Continue(true)
            }
            Ok(_) => ControlFlow::Continue(false),
            Err(failure) => {
                smallest = Err(failure);
                ControlFlow::Break(())
            }
        }
    });
    let case = smallest?;
    // Every engine that shares a hang would cost a whole time-out.
    let selection = if culprit.verdict == Verdict::Hung { only_culprit } else { Selection::ALL };
    let comparison = judge.compare(&case, &selection, patience)?;
    Ok(if comparison.culprit().is_some() { Finding { case, comparison } } else { found.clone() })
}

/// Edits often make a program endless, so each try gets little more fuel and time than the fault needs.
fn least_patience(
    judge: &mut dyn Judge,
    case: &Case,
    culprit: &Row,
    patience: Patience,
) -> Result<Patience, Failure> {
    let only_culprit = Selection::Only(vec![culprit.engine.clone()]);
    let mut brisk = Patience { fuel: 300, time: patience.time, waits_for_oracle: false };
    let mut timed = |case: &Case, patience| {
        let started = Instant::now();
        judge.compare(case, &only_culprit, patience).map(|comparison| (comparison, started.elapsed()))
    };
    let allowance = |needed: Duration| patience.time.min(SHORT_TIMEOUT + 4 * needed);
    let mut time = allowance(timed(&Case::least(case.language), brisk)?.1);
    let is_hang = culprit.verdict == Verdict::Hung;
    loop {
        let (comparison, needed) = timed(case, if is_hang { Patience { time, ..brisk } } else { brisk })?;
        time =
            if is_hang { time + Duration::from_micros(brisk.fuel * 20) } else { time.max(allowance(needed)) };
        if fails_alike(&comparison, culprit) || brisk.fuel >= patience.fuel {
            break;
        }
        brisk.fuel *= 10;
    }
    Ok(Patience { time, ..brisk })
}

/// On the same engine, and by a difference, a crash or a hang as `culprit` does.
fn fails_alike(comparison: &Comparison, culprit: &Row) -> bool {
    let kind = |row: &Row| std::mem::discriminant(&row.verdict);
    comparison.culprit().is_some_and(|row| row.engine == culprit.engine && kind(row) == kind(culprit))
}

fn with_fuel(case: &Case, fuel: Option<u64>) -> Case {
    let mut case = case.clone();
    case.settings.fuel = fuel;
    case
}
