//! What a search for a difference has found, for people and as JSON.

use std::io::Write;

use mentre::unstable::{Job, describe_limit};
use mentre_difftest::{Counterexample, Equivalence, OneSided, Start};
use mentre_outcome::{Limits, Semantics};
use serde_json::{Map, Value, json};

use crate::cli::streams::Stdout;
use crate::cli::testing::{brief, counted, shell_line};

const SIDES: [&str; 2] = ["a", "b"];

/// The options with which `run` starts in the same way.
fn options_for(start: &Start) -> String {
    let state: Vec<_> = start.state.iter().map(|(name, value)| format!("{name}={value}")).collect();
    let input: Vec<_> = start.input.iter().map(ToString::to_string).collect();
    let options = [("--set", state.join(",")), ("--input", input.join(" "))];
    let given = options.iter().filter(|(_, value)| !value.is_empty());
    let line = shell_line(given.flat_map(|(flag, value)| [*flag, value]));
    if line.is_empty() { "no start state and no input".into() } else { line }
}

/// The programs that are endless from the counterexample, each with its loop's line and column, and the reason.
fn endless_loops(found: &Counterexample, jobs: [&Job; 2]) -> Vec<(usize, (usize, usize), String)> {
    let of = |index: usize| {
        let (span, why) = jobs[index].why_endless(found.proofs[index].as_ref()?);
        Some((index, jobs[index].source().line_column(span.start), why))
    };
    (0..jobs.len()).filter_map(of).collect()
}

pub fn report(
    result: &Equivalence,
    jobs: [&Job; 2],
    semantics: Semantics,
    limits: &Limits,
) -> std::io::Result<()> {
    let names = jobs.map(|job| job.source().name());
    if let Some(found @ Counterexample { start, difference, .. }) = &result.counterexample {
        let width = names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
        writeln!(Stdout, "They differ with {}, in {}:", options_for(start), difference.what)?;
        writeln!(Stdout, "  {:width$}  {}", names[0], brief(&difference.expected, &difference.found))?;
        writeln!(Stdout, "  {:width$}  {}", names[1], brief(&difference.found, &difference.expected))?;
        for (index, (line, _), why) in endless_loops(found, jobs) {
            writeln!(Stdout, "The loop at line {line} of {} never ends: {why}.", names[index])?;
        }
        return Ok(());
    }
    match result.alike {
        0 => writeln!(Stdout, "Nothing could be compared.")?,
        alike => writeln!(Stdout, "Found no difference in {}.", counted(alike, "run"))?,
    }
    if result.stuck > 0 {
        writeln!(Stdout, "In {} of them both programs were stuck.", indicatif::HumanCount(result.stuck))?;
    }
    if result.endless > 0 {
        let how = if semantics == Semantics::Natural { "endless or stuck" } else { "endless" };
        writeln!(Stdout, "In {} of them both programs were {how}.", indicatif::HumanCount(result.endless))?;
    }
    if result.out_of_fuel > 0 {
        writeln!(
            Stdout,
            "Not compared: {} that ran out of fuel; --fuel gives more.",
            counted(result.out_of_fuel, "run")
        )?;
    }
    if result.over_limit > 0 {
        let too_many_states = || {
            format!("there are more than {} configurations; --max-states raises this limit", limits.states)
        };
        let why = result.limit.map_or_else(too_many_states, |limit| describe_limit(limit, limits));
        writeln!(
            Stdout,
            "Not compared: {} that exceeded a limit: {why}.",
            counted(result.over_limit, "run")
        )?;
    }
    if let Some(OneSided { start, ended, .. }) = &result.one_sided {
        let (start, ended, stopped) = (options_for(start), names[*ended], names[1 - ended]);
        writeln!(
            Stdout,
            "With {start}, {ended} ended and {stopped} did not; --strict makes that a difference."
        )?;
    }
    Ok(())
}

pub fn to_json(result: &Equivalence, jobs: [&Job; 2]) -> Value {
    let start_to_json = |start: &Start| {
        let state: Map<_, _> =
            start.state.iter().map(|(name, value)| (name.clone(), value.to_string().into())).collect();
        json!({"state": state, "input": start.input.iter().map(ToString::to_string).collect::<Vec<_>>()})
    };
    let mut object = json!({
        "status": if result.counterexample.is_some() { "different" } else if result.alike > 0 { "no-difference" } else { "inconclusive" },
        "runs": result.alike,
        "both_stuck": result.stuck,
        "both_endless": result.endless,
        "out_of_fuel": result.out_of_fuel,
        "past_limit": result.over_limit,
    });
    if let Some(found @ Counterexample { start, difference, .. }) = &result.counterexample {
        object["counterexample"] = start_to_json(start);
        object["difference"] =
            json!({"in": difference.what, "a": difference.expected, "b": difference.found});
        for (index, (line, column), why) in endless_loops(found, jobs) {
            object["endless"][SIDES[index]] = json!({"line": line, "column": column, "reason": why});
        }
    }
    if let Some(OneSided { start, ended, stop }) = &result.one_sided {
        let mut one_sided = start_to_json(start);
        one_sided["ended"] = SIDES[*ended].into();
        object["only_one_ended"] = one_sided.clone();
        one_sided["stopped_by"] = stop.word().into();
        object["one_sided"] = one_sided;
    }
    object
}
