mod report;

use std::io::Write;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use mentre::unstable::{Job, StartStates, prove_endless, start_states};
use mentre_difftest::{Equivalence, EquivalenceSearch, Side, combinations};
use mentre_outcome::{Integers, Literal, Semantics};
use serde_json::{Value, json};

use self::report::{report, to_json};
use super::exit::{Exit, Failure, errors_to_json};
use super::flags::{ProgramFlags, help_with_bits};
use super::load::Origin;
use super::options::{count, duration, one_of, positive_count};
use super::streams::{Stdout, terminal, words_of_option};
use super::testing::counted;

const EXAMPLES: &str = "\
Examples:
  mentre equiv swap.while swap-by-adding.while --vars x,y
  mentre equiv solution.while answer.while --set base=10 --runs 100000
  mentre equiv solution.while answers/ --over n=0..20 --vars result

What --set and --input give stays fixed; the rest of the start state and the input are varied.
Many starts make a program endless or its numbers huge, so here a run has --fuel 100000,
--max-bits 16384 and --max-states 100000 unless they are given.";

const RUNS: u64 = 3000;
const FUEL: u64 = 100_000;
const BITS: u64 = 1 << 14;

/// Look for a start state or an input on which two programs differ
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("max-bits", help_with_bits(BITS)))]
pub struct Arguments {
    /// A program
    #[arg(value_name = "A")]
    first: PathBuf,
    /// The programs to compare it with, or folders of them
    #[arg(value_name = "B", required = true)]
    others: Vec<PathBuf>,
    /// Start these variables with every combination of these values only, as in x=0..10,y=1,5 (repeatable)
    #[arg(long, value_name = "NAME=VALUES", value_parser = start_states)]
    over: Vec<StartStates>,
    /// Compare the final values of these variables only. The output is always compared
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    vars: Vec<String>,
    /// How many starts to try [default: 3000, or every combination of --over if those are more]
    #[arg(long, visible_alias = "count", value_name = "N", value_parser = positive_count)]
    runs: Option<u64>,
    /// Stop after this time, as in 60s, for each pair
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
    let options = arguments.flags.0.clone().starting_over(&arguments.over);
    let load = |origin: &Origin| origin.load(&options).map(|job| job.with_default_bits(BITS));
    let first = load(&Origin::of(&arguments.first))?;
    if let [only] = &arguments.others[..]
        && !only.is_dir()
    {
        let (exit, object) = compare(&arguments, [&first, &load(&Origin::of(only))?])?;
        if arguments.json {
            Stdout::line(&object.to_string())?;
        }
        return Ok(exit);
    }
    let origins =
        arguments.others.iter().map(|path| Origin::within(path)).collect::<Result<Vec<_>, _>>()?.concat();
    let (mut exits, mut results) = (Vec::new(), Vec::new());
    for origin in &origins {
        if !arguments.json {
            writeln!(Stdout, "== {}", origin.name())?;
        }
        let (exit, object) = match load(origin).and_then(|other| compare(&arguments, [&first, &other])) {
            Err(Failure::Errors(errors)) => {
                errors.iter().filter(|_| !arguments.json).for_each(terminal::report_problem);
                (Exit::after(&errors), errors_to_json(&errors))
            }
            compared => compared?,
        };
        let mut result = json!({"file": origin.name()});
        result
            .as_object_mut()
            .expect("it is an object")
            .extend(object.as_object().cloned().unwrap_or_default());
        results.push(result);
        exits.push(exit);
    }
    conclude(&exits, results, arguments.json)
}

/// The worst of the pairs decides the exit status.
fn conclude(exits: &[Exit], results: Vec<Value>, as_json: bool) -> Result<Exit, Failure> {
    let count = |exit| exits.iter().filter(|&&other| other == exit).count();
    let ranked = [(Exit::Finding, "different"), (Exit::Error, "error"), (Exit::Limit, "inconclusive")];
    let (exit, status) =
        ranked.into_iter().find(|&(exit, _)| count(exit) > 0).unwrap_or((Exit::Success, "no-difference"));
    Stdout::line(&if as_json {
        json!({"status": status, "results": results}).to_string()
    } else {
        let (programs, different, alike) =
            (counted(exits.len() as u64, "program"), count(Exit::Finding), count(Exit::Success));
        format!(
            "\n{programs}: {different} different, {alike} with no difference, {} not compared",
            exits.len() - different - alike
        )
    })?;
    Ok(exit)
}

/// Prints the result for people unless JSON is wanted, and gives it as JSON.
fn compare(arguments: &Arguments, jobs: [&Job; 2]) -> Result<(Exit, Value), Failure> {
    let sides = jobs.map(|job| side(job, arguments));
    let over = chosen_values(arguments, &sides)?;
    let runs = arguments.runs.unwrap_or(RUNS.max(combinations(&over)));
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
        over,
        runs,
        seed,
        engine: &*engine,
        search: &*search,
        prove_endless,
        semantics: arguments.semantics,
        is_strict: arguments.strict,
    };

    let (progress, started) = (terminal::progress(Some(runs), "runs"), Instant::now());
    let result = search.search(&mut || {
        progress.inc(1);
        if arguments.time.is_some_and(|time| started.elapsed() > time) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    drop(progress);
    if !arguments.json {
        report(&result, jobs, arguments.semantics, &search.sides[0].settings.limits)?;
    }
    let exit = match result {
        Equivalence { counterexample: Some(_), .. } => Exit::Finding,
        Equivalence { alike: 0, .. } => Exit::Limit,
        _ => Exit::Success,
    };
    Ok((exit, to_json(&result, jobs)))
}

/// The values of `--over`, with each variable once.
fn chosen_values(
    arguments: &Arguments,
    sides: &[Side<'_>; 2],
) -> Result<Vec<(String, Vec<Literal>)>, Failure> {
    let mut over: Vec<(String, Vec<Literal>)> = Vec::new();
    for (name, values) in arguments.over.iter().flat_map(StartStates::choices) {
        let users: Vec<_> =
            sides.iter().filter(|side| side.program.symbols.contains(&name.as_str())).collect();
        let fits = |value: &Literal, side: &Side<'_>| {
            side.can_start_with(name, value)
                && !(side.settings.dialect.integers == Integers::Naturals && value.has_negative())
        };
        if users.is_empty() {
            return Err(Failure::new(format!("--over: neither program has a variable `{name}`")));
        } else if arguments.flags.0.sets(name) {
            return Err(Failure::new(format!("--over: `{name}` has its value from --set")));
        } else if let Some(misfit) = values.iter().find(|value| !users.iter().all(|side| fits(value, side))) {
            return Err(Failure::new(format!("--over: `{name}` cannot start as {misfit}")));
        }
        match over.iter_mut().find(|(known, _)| known == name) {
            Some((_, earlier)) => earlier.extend(values.iter().cloned()),
            None => over.push((name.clone(), values.clone())),
        }
    }
    Ok(over)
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
