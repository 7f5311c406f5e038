//! Shrinking a disagreement, asking the target whether each smaller case still shows it.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use mentre_difftest::{
    Case, Comparison, Finding, GeneratorOptions, Row, Selection, Trial, Verdict, is_same_message,
};

use super::table::{FLOODED, UNREADABLE};
use super::{RunBounds, Target};
use crate::cli::exit::Failure;
use crate::cli::streams::terminal;

const SHRINKING_TIME: Duration = Duration::from_secs(60);
/// Many tries hang, and each of those costs at least this much.
const SHORT_TIMEOUT: Duration = Duration::from_millis(100);

/// A smaller case that fails in the same way and keeps to `generator`, compared on every engine. No try is
/// started that might not end by `deadline`.
pub fn shrink(
    target: &mut dyn Target,
    found: &Finding,
    generator: &GeneratorOptions,
    bounds: RunBounds,
    deadline: Option<Instant>,
) -> Result<Finding, Failure> {
    let Some(culprit) = found.comparison.culprit().filter(|row| row.engine != Trial::PARSER) else {
        return Ok(found.clone());
    };
    // A hang has to be seen once more in full.
    let last_run = if culprit.verdict == Verdict::Hung { bounds.timeout } else { Duration::ZERO };
    let started = Instant::now();
    let is_late = |next: Duration| {
        let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        started.elapsed() > SHRINKING_TIME || left.is_some_and(|left| left <= next.saturating_add(last_run))
    };
    if is_late(Duration::ZERO) {
        return Ok(found.clone());
    }
    let only_culprit = Selection::Only(vec![culprit.engine.clone()]);
    let start = with_lowered_limits(target, found, &only_culprit, bounds)?;
    let tight = tightest_bounds(target, &start, found, &only_culprit, bounds)?;

    let (progress, oracle) =
        (terminal::progress(None, "tries at shrinking"), mentre::engine_matrix::oracle());
    let mutable = start.to_mutable().map_err(|error| Failure::new(error.message))?;
    let mut smallest = Ok(start);
    mentre_difftest::shrink(mutable, &mut |mutable, case| {
        progress.inc(1);
        if is_late(tight.timeout) {
            return ControlFlow::Break(());
        }
        // Another implementation is given no fuel, so such a try would only repeat one without.
        let is_repeat = generator.must_end_normally && case.settings.fuel.is_some();
        if is_repeat || !generator.admits(mutable, &*oracle, tight.fuel) {
            return ControlFlow::Continue(false);
        }
        match target.compare(case, &only_culprit, tight) {
            Ok(comparison) if fails_alike(case, &comparison, found) => {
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
    // Among all our engines an earlier one may now disagree too.
    let is_kept = if generator.must_end_normally {
        fails_alike(&case, &comparison, found)
    } else {
        comparison.culprit().is_some()
    };
    Ok(if is_kept { Finding { case, comparison } } else { found.clone() })
}

/// Edits often make values or calls explode, and the default limits take seconds to reach.
fn with_lowered_limits(
    target: &mut dyn Target,
    found: &Finding,
    only_culprit: &Selection,
    bounds: RunBounds,
) -> Result<Case, Failure> {
    let low = found.case.within_generated_limits();
    let still_fails =
        low != found.case && fails_alike(&low, &target.compare(&low, only_culprit, bounds)?, found);
    Ok(if still_fails { low } else { found.case.clone() })
}

/// Edits often make a program endless, so each try gets little more fuel and time than the fault needs.
fn tightest_bounds(
    target: &mut dyn Target,
    case: &Case,
    found: &Finding,
    only_culprit: &Selection,
    bounds: RunBounds,
) -> Result<RunBounds, Failure> {
    let mut tight = RunBounds { fuel: 300, timeout: bounds.timeout, waits_for_oracle: false };
    let mut timed = |case: &Case, bounds| {
        let started = Instant::now();
        target.compare(case, only_culprit, bounds).map(|comparison| (comparison, started.elapsed()))
    };
    let allowance = |needed: Duration| bounds.timeout.min(SHORT_TIMEOUT + 4 * needed);
    let mut time = allowance(timed(&Case::least(case.language), tight)?.1);
    let is_hang = found.comparison.culprit().is_some_and(|row| row.verdict == Verdict::Hung);
    loop {
        let (comparison, needed) =
            timed(case, if is_hang { RunBounds { timeout: time, ..tight } } else { tight })?;
        time =
            if is_hang { time + Duration::from_micros(tight.fuel * 20) } else { time.max(allowance(needed)) };
        if fails_alike(case, &comparison, found) || tight.fuel >= bounds.fuel {
            break;
        }
        tight.fuel *= 10;
    }
    Ok(RunBounds { timeout: time, ..tight })
}

/// Whether the same engine fails on `case` as in `found`, and in the same way: by a difference, a hang, or a crash
/// or complaint with the same kind of message.
pub(super) fn fails_alike(case: &Case, comparison: &Comparison, found: &Finding) -> bool {
    let (Some(row), Some(culprit)) = (comparison.culprit(), found.comparison.culprit()) else { return false };
    let is_same = |one: &str, other: &str| is_same_message(one, other, [&case.text, &found.case.text]);
    let is_answer = |row: &Row| ![UNREADABLE, FLOODED].contains(&row.status.as_str());
    row.engine == culprit.engine
        && match (&row.verdict, &culprit.verdict) {
            (Verdict::Hung, Verdict::Hung) => true,
            (Verdict::Crashed(one), Verdict::Crashed(other)) => {
                row.status == culprit.status
                    && one.lines().next() == other.lines().next()
                    && is_same(one, other)
            }
            (Verdict::Differs(_), Verdict::Differs(_)) if is_answer(row) && is_answer(culprit) => true,
            (Verdict::Differs(one), Verdict::Differs(other)) => {
                row.status == culprit.status && is_same(&one.found, &other.found)
            }
            _ => false,
        }
}

fn with_fuel(case: &Case, fuel: Option<u64>) -> Case {
    let mut case = case.clone();
    case.settings.fuel = fuel;
    case
}
