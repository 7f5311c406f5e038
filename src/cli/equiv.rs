use std::io::Write;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use mentre::unstable::{Job, describe_limit, prove_endless};
use mentre_difftest::{Counterexample, Equivalence, EquivalenceSearch, OneSided, Side, Start};
use mentre_outcome::{Limits, Semantics};
use serde_json::{Map, Value, json};

use super::exit::{Exit, Failure};
use super::flags::{ProgramFlags, help_with_bits};
use super::load::Origin;
use super::options::{count, duration, one_of, positive_count};
use super::streams::{Stdout, terminal, words_of_option};
use super::testing::{brief, counted, shell_line};

const EXAMPLES: &str = "\
Examples:
  mentre equiv swap.while swap-by-adding.while --vars x,y
  mentre equiv solution.while answer.while --set base=10 --runs 100000

What --set and --input give stays fixed; the rest of the start state and the input are varied.
Many starts make a program endless or its numbers huge, so here a run has --fuel 100000,
--max-bits 16384 and --max-states 100000 unless they are given.";

const SIDES: [&str; 2] = ["a", "b"];
const FUEL: u64 = 100_000;
const BITS: u64 = 1 << 14;

/// Look for a start state or an input on which two programs differ
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("max-bits", help_with_bits(BITS)))]
pub struct Arguments {
    /// A program
    #[arg(value_name = "A")]
    first: PathBuf,
    /// The program to compare it with
    #[arg(value_name = "B")]
    second: PathBuf,
    /// Compare the final values of these variables only. The output is always compared
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    vars: Vec<String>,
    /// How many starts to try
    #[arg(long, visible_alias = "count", value_name = "N", default_value_t = 3000, value_parser = positive_count)]
    runs: u64,
    /// Stop after this time, as in 60s
    #[arg(long, value_parser = duration)]
    time: Option<Duration>,
    /// Configurations that the search of a program with `or` or `par` keeps
    #[arg(long, value_name = "N", default_value_t = 100_000, value_parser = count)]
    max_states: u64,
    /// By the natural rules, a stuck run and an endless one are alike
    #[arg(long, default_value = "small-step", value_parser = one_of(&[Semantics::SmallStep, Semantics::Natural], Semantics::word))]
    semantics: Semantics,
    /// Count a start on which only one program ends as a difference, even without a proof that the other never does
    #[arg(long)]
    strict: bool,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: ProgramFlags,
}

pub fn main(arguments: Arguments) -> Result<Exit, Failure> {
    let load =
        |path: &PathBuf| Origin::of(path).load(&arguments.flags.0).map(|job| job.with_default_bits(BITS));
    let jobs = [load(&arguments.first)?, load(&arguments.second)?];
    let sides = jobs.each_ref().map(|job| side(job, &arguments));
    let variables = arguments.vars.iter().map(|name| {
        let is_known = |name: &String| sides.iter().any(|side| side.program.symbols.contains(&name.as_str()));
        let name = mentre_syntax::canonical_name(name.trim()).map(String::from).filter(is_known).ok_or(name);
        name.map_err(|name| Failure::new(format!("--vars: neither program has a variable `{name}`")))
    });
    let variables = variables.collect::<Result<_, _>>()?;
    let (engine, search) = mentre::engine_matrix::quick_engines();
    let seed = arguments.flags.0.chosen_seed().unwrap_or_default();
    let search = EquivalenceSearch {
        sides,
        variables,
        runs: arguments.runs,
        seed,
        engine: &*engine,
        search: &*search,
        prove_endless,
        semantics: arguments.semantics,
        is_strict: arguments.strict,
    };

    let (progress, started) = (terminal::progress(Some(arguments.runs), "runs"), Instant::now());
    let result = search.search(&mut || {
        progress.inc(1);
        if arguments.time.is_some_and(|time| started.elapsed() > time) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    drop(progress);
    if arguments.json {
        Stdout::line(&to_json(&result, &jobs).to_string())?;
    } else {
        report(&result, &jobs, arguments.semantics, &search.sides[0].settings.limits)?;
    }
    Ok(match result {
        Equivalence { counterexample: Some(_), .. } => Exit::Finding,
        Equivalence { alike: 0, .. } => Exit::Limit,
        _ => Exit::Success,
    })
}

fn side<'j>(job: &'j Job, arguments: &Arguments) -> Side<'j> {
    let mut settings = job.settings.clone();
    settings.fuel.get_or_insert(FUEL);
    settings.limits.states = arguments.max_states;
    // A start state in a file is an example of one, and only the command line's is meant to hold.
    let flags = &arguments.flags.0;
    let example = settings.start.extract_if(.., |(name, _)| !flags.sets(name)).collect();
    Side { program: *job.tree(), settings, example, input: flags.chosen_input().map(words_of_option) }
}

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
fn endless_loops(found: &Counterexample, jobs: &[Job; 2]) -> Vec<(usize, (usize, usize), String)> {
    let of = |index: usize| {
        let (span, why) = jobs[index].why_endless(found.proofs[index].as_ref()?);
        Some((index, jobs[index].source().line_column(span.start), why))
    };
    (0..jobs.len()).filter_map(of).collect()
}

fn report(
    result: &Equivalence,
    jobs: &[Job; 2],
    semantics: Semantics,
    limits: &Limits,
) -> std::io::Result<()> {
    let names = jobs.each_ref().map(|job| job.source().name());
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

fn to_json(result: &Equivalence, jobs: &[Job; 2]) -> Value {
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
