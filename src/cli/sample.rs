//! What `diff --sample` finds in one program, for people and as JSON.

use std::io::Write;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use mentre::Engine;
use mentre::unstable::{Disagreement, Plan, Sampling, Unsampled};
use mentre_difftest::{Case, Comparison, Difference, Query};
use mentre_outcome::{Cancellation, Settings, Statistics, split_input};
use serde_json::{Map, Value, json};

use super::background::in_background;
use super::exit::Failure;
use super::streams::Stdout;
use super::testing::{brief, comparison_to_json, counted};

/// The end of each window is kept until the last has been checked.
const MOST_WINDOWS: u64 = 100_000;
/// It is well below the time after which a campaign takes a worker for hung.
const TIME_IN_CAMPAIGN: Duration = Duration::from_secs(1);

pub fn windows(text: &str) -> Result<u64, String> {
    let windows = super::options::positive_count(text)?;
    if windows <= MOST_WINDOWS {
        Ok(windows)
    } else {
        Err(format!("at most {MOST_WINDOWS} windows can be checked"))
    }
}

pub fn sample(case: &Case, windows: u64) -> Result<Sampling, Unsampled> {
    let arena = bumpalo::Bump::new();
    let (program, input) = (case.parse(&arena).map_err(|error| error.message)?, split_input(&case.input));
    let query = Query { program: &program, settings: &case.settings, input: &input };
    mentre::unstable::sample(query, &case.text, Plan::of(windows), &mut Statistics::default())
}

/// A generated loop that is not skipped would never end, and that is no fault of the engine.
pub fn sample_briefly(
    query: Query<'_>,
    text: &str,
    fewest_rounds: u64,
    statistics: &mut Statistics,
) -> Option<Comparison> {
    let (cancellation, (_running, ended)) = (Cancellation::default(), mpsc::channel::<()>());
    let settings = Settings { cancellation: Some(cancellation.clone()), ..query.settings.clone() };
    in_background(move || {
        if ended.recv_timeout(TIME_IN_CAMPAIGN) == Err(RecvTimeoutError::Timeout) {
            cancellation.request();
        }
    })
    .ok()?;
    mentre::unstable::sample_for_tester(
        Query { settings: &settings, ..query },
        text,
        fewest_rounds,
        statistics,
    )
}

pub fn to_json(case: &Case, sampled: &Result<Sampling, Unsampled>) -> Map<String, Value> {
    let sampling = match sampled {
        Ok(sampling) => sampling,
        Err(why) => {
            let entries = [("engines", json!([])), ("windows", json!(0)), ("not_sampled", json!(why))];
            return entries.into_iter().map(|(key, value)| (key.into(), value)).collect();
        }
    };
    let mut object = comparison_to_json(&sampling.to_comparison(Engine::Auto, case.settings.fuel));
    object.extend(Coverage::default().with(sampling).to_json());
    if let Some(Disagreement { window: Some((start, end)), .. }) = &sampling.disagreement {
        object.insert("window".into(), json!({"from": start.to_string(), "to": end.to_string()}));
    }
    object
}

/// How much has been checked, of one run or of several.
#[derive(Default)]
pub struct Coverage {
    windows: u64,
    rounds: mentre::unstable::Rounds,
    rounds_checked: u64,
}

impl Coverage {
    pub fn with(self, sampling: &Sampling) -> Self {
        Self {
            windows: self.windows + sampling.windows,
            rounds: self.rounds + &sampling.rounds,
            rounds_checked: self.rounds_checked + sampling.rounds_checked,
        }
    }

    pub fn to_json(&self) -> Map<String, Value> {
        let (rounds, checked) = (self.rounds.to_string(), self.rounds_checked.to_string());
        let entries =
            [("windows", json!(self.windows)), ("rounds", json!(rounds)), ("rounds_checked", json!(checked))];
        entries.into_iter().map(|(key, value)| (key.into(), value)).collect()
    }
}

pub fn report(name: &str, sampled: &Result<Sampling, Unsampled>) -> Result<(), Failure> {
    let Sampling { rounds, status, windows, rounds_checked, disagreement } = match sampled {
        Ok(sampling) => sampling,
        Err(why) => return Ok(writeln!(Stdout, "{name}: cannot be sampled: {why}")?),
    };
    if let Some(disagreement) = disagreement {
        return Ok(writeln!(Stdout, "{name}: disagreement\n{}", describe(disagreement))?);
    }
    let (all, checked) = (rounds.to_string(), rounds_checked.to_string());
    let windows = counted(*windows, "window");
    writeln!(
        Stdout,
        "{name}: no difference between the rules and the default engine in {windows} ({status})"
    )?;
    if all == checked {
        writeln!(
            Stdout,
            "The rules checked all {} rounds and calls, which is evidence for the whole run.",
            number(&all)
        )?;
    } else {
        let (share, checked, all) = (share(*rounds_checked, &all), number(&checked), number(&all));
        writeln!(
            Stdout,
            "The rules checked {checked} of {all} rounds and calls, {share}. That is evidence, not proof."
        )?;
    }
    Ok(())
}

fn describe(Disagreement { difference, window, circumstances }: &Disagreement) -> String {
    let Difference { what, expected, found } = difference;
    let (expected, found) = (brief(expected, found), brief(found, expected));
    match window {
        Some((start, end)) => format!(
            "First difference: {what} is {expected} by the rules, but {found} on the default engine.\n\
             The window is from round {start} to round {end}. {circumstances}"
        ),
        None => format!(
            "Two runs on the default engine end differently: {what} is {expected}, and then {found}.\n{circumstances}"
        ),
    }
}

/// `digits` is a natural number, which may be beyond the range of a float.
fn number(digits: &str) -> String {
    match digits.parse::<u64>() {
        Ok(count) => indicatif::HumanCount(count).to_string(),
        Err(_) => format!("about {}.{}e{}", &digits[..1], &digits[1..3], digits.len() - 1),
    }
}

fn share(checked: u64, all: &str) -> String {
    let leading = &all[..all.len().min(15)];
    let share = checked as f64 / leading.parse::<f64>().expect("they are digits");
    let scientific = format!("{share:.1e}");
    let (mantissa, order) = scientific.split_once('e').expect("it has an exponent");
    let order = order.parse::<i64>().expect("it is an exponent") - (all.len() - leading.len()) as i64;
    match order {
        -5.. => format!("{:.*}% of the run", (-1 - order).max(0) as usize, 100.0 * share),
        _ => format!("a share of {mantissa}e{order}"),
    }
}
