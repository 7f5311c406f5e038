//! Shrinking a disagreement, asking the target whether each smaller case still shows it.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use mentre_difftest::{Case, Comparison, Finding, GeneratorOptions, Row, Selection, Trial, Verdict};

use super::{RunBounds, Target};
use crate::cli::exit::Failure;
use crate::cli::streams::terminal;

const SHRINKING_TIME: Duration = Duration::from_secs(60);
/// Many tries hang, and each of those costs at least this much.
const SHORT_TIMEOUT: Duration = Duration::from_millis(100);

/// A smaller case that fails in the same way and keeps to `generator`, compared on every engine.
pub fn shrink(
    target: &mut dyn Target,
    found: &Finding,
    generator: &GeneratorOptions,
    bounds: RunBounds,
) -> Result<Finding, Failure> {
    let Some(culprit) = found.comparison.culprit().filter(|row| row.engine != Trial::PARSER) else {
        return Ok(found.clone());
    };
    let only_culprit = Selection::Only(vec![culprit.engine.clone()]);
    let start = with_lowered_limits(target, &found.case, culprit, bounds)?;
    let tight = tightest_bounds(target, &start, culprit, bounds)?;

    let (progress, started, oracle) =
        (terminal::progress(None, "tries at shrinking"), Instant::now(), mentre::engine_matrix::oracle());
    let mutable = start.to_mutable().map_err(|error| Failure::new(error.message))?;
    let mut smallest = Ok(start);
    mentre_difftest::shrink(mutable, &mut |mutable, case| {
        progress.inc(1);
        if started.elapsed() > SHRINKING_TIME {
            return ControlFlow::Break(());
        }
        // Another implementation is given no fuel, so such a try would only repeat one without.
        let is_repeat = generator.must_end_normally && case.settings.fuel.is_some();
        if is_repeat || !generator.admits(mutable, &*oracle, tight.fuel) {
            return ControlFlow::Continue(false);
        }
        match target.compare(case, &only_culprit, tight) {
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
    let comparison = target.compare(&case, &selection, bounds)?;
    Ok(if comparison.culprit().is_some() { Finding { case, comparison } } else { found.clone() })
}

/// Edits often make values or calls explode, and the default limits take seconds to reach.
fn with_lowered_limits(
    target: &mut dyn Target,
    case: &Case,
    culprit: &Row,
    bounds: RunBounds,
) -> Result<Case, Failure> {
    let low = case.within_generated_limits();
    let only_culprit = Selection::Only(vec![culprit.engine.clone()]);
    let still_fails = low != *case && fails_alike(&target.compare(&low, &only_culprit, bounds)?, culprit);
    Ok(if still_fails { low } else { case.clone() })
}

/// Edits often make a program endless, so each try gets little more fuel and time than the fault needs.
fn tightest_bounds(
    target: &mut dyn Target,
    case: &Case,
    culprit: &Row,
    bounds: RunBounds,
) -> Result<RunBounds, Failure> {
    let only_culprit = Selection::Only(vec![culprit.engine.clone()]);
    let mut tight = RunBounds { fuel: 300, timeout: bounds.timeout, waits_for_oracle: false };
    let mut timed = |case: &Case, bounds| {
        let started = Instant::now();
        target.compare(case, &only_culprit, bounds).map(|comparison| (comparison, started.elapsed()))
    };
    let allowance = |needed: Duration| bounds.timeout.min(SHORT_TIMEOUT + 4 * needed);
    let mut time = allowance(timed(&Case::least(case.language), tight)?.1);
    let is_hang = culprit.verdict == Verdict::Hung;
    loop {
        let (comparison, needed) =
            timed(case, if is_hang { RunBounds { timeout: time, ..tight } } else { tight })?;
        time =
            if is_hang { time + Duration::from_micros(tight.fuel * 20) } else { time.max(allowance(needed)) };
        if fails_alike(&comparison, culprit) || tight.fuel >= bounds.fuel {
            break;
        }
        tight.fuel *= 10;
    }
    Ok(RunBounds { timeout: time, ..tight })
}

/// Whether the same engine fails as in `culprit`, and in the same way: by a difference, a crash or a hang.
fn fails_alike(comparison: &Comparison, culprit: &Row) -> bool {
    let kind = |row: &Row| std::mem::discriminant(&row.verdict);
    comparison.culprit().is_some_and(|row| row.engine == culprit.engine && kind(row) == kind(culprit))
}

fn with_fuel(case: &Case, fuel: Option<u64>) -> Case {
    let mut case = case.clone();
    case.settings.fuel = fuel;
    case
}
