mod measurement;
mod report;
mod worker;

use std::time::Duration;

use clap::Args;
use mentre::unstable::{EngineOptions, describe_limit};
use mentre::{Engine, Options, Problem};
use mentre_outcome::{Limit, Limits};

use super::exit::{Exit, Failure};
use super::flags::EngineFlags;
use super::load::Programs;
use super::options::one_of;
use super::streams::terminal;
use measurement::Comparison;

const EXAMPLES: &str = "\
Examples:
  mentre bench collatz.while --set n=100000
  mentre bench programs/ --engines auto,vm --runs 20 --csv > times.csv

Exit status: 0 the outcomes agree, 1 they differ, 2 an error before the run, 4 no engine finished a program.";

/// The stack machine is there to be read, so it is timed only on request.
const USUAL_ENGINES: [Engine; 4] = [Engine::Auto, Engine::Jit, Engine::Vm, Engine::Reference];

/// Time programs on the engines, side by side
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The engines to time, separated by commas [default: auto,jit,vm,ref]
    #[arg(long, alias = "engine", value_delimiter = ',', value_parser = one_of(Engine::ALL, Engine::word))]
    engines: Vec<Engine>,
    /// Timed runs on each engine [default: from 3 to 100, as fit in half a second]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    runs: Option<u32>,
    /// Runs before those; the first gives the outcome that is compared
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    warmup: u32,
    /// Give up on an engine that takes longer than this for one run
    #[arg(long, value_name = "TIME", default_value = "10s", value_parser = super::options::duration)]
    timeout: Duration,
    #[command(flatten)]
    optimiser: EngineFlags,
    /// Print the results as one JSON object
    #[arg(long)]
    json: bool,
    /// Print the results as CSV, a row for each program and engine
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Measure one program on one engine, for the process that started this one
    #[arg(long, hide = true)]
    worker: bool,
    #[command(flatten)]
    programs: Programs,
}

impl Arguments {
    /// Engines are compared on one core each, unless `--threads` asks for more.
    fn options(&self) -> Options {
        self.optimiser.0.over(&self.programs.options().over(&Options::new().threads(1)))
    }
}

pub fn main(arguments: Arguments) -> Result<Exit, Failure> {
    if arguments.worker {
        return worker::serve(&arguments);
    }
    let engines: Vec<Engine> = match arguments.engines.as_slice() {
        [] => USUAL_ENGINES.into_iter().filter(|engine| engine.is_available()).collect(),
        chosen => chosen.to_vec(),
    };
    // A mistake in the last file should not come to light after minutes.
    let mut requests = Vec::new();
    for origin in arguments.programs.origins()? {
        let job = origin.load(&arguments.options())?;
        for &engine in &engines {
            EngineOptions::new(engine, &job).admits(&job)?;
        }
        requests.push(worker::Request::of(&job)?);
    }

    let progress = terminal::progress(Some((requests.len() * engines.len()) as u64), "measurements");
    let mut comparisons = Vec::new();
    for request in requests {
        let mut attempts = Vec::new();
        for &engine in &engines {
            progress.set_message(format!("{} on {engine}", request.name));
            attempts.push((engine, request.measure(engine)?));
            progress.inc(1);
        }
        let comparison = Comparison { name: request.name, makes_choices: request.makes_choices, attempts };
        if !arguments.json && !arguments.csv {
            progress.suspend(|| report::as_text(&comparison, arguments.timeout, comparisons.is_empty()))?;
        }
        progress.suspend(|| explain_limits(&comparison, &request.limits));
        comparisons.push(comparison);
    }
    drop(progress);

    if arguments.json {
        report::as_json(&comparisons)?;
    } else if arguments.csv {
        report::as_csv(&comparisons)?;
    }
    Ok(if comparisons.iter().any(|comparison| comparison.agreement() == Some(false)) {
        Exit::Finding
    } else if comparisons.iter().any(|comparison| comparison.conclusive().next().is_none()) {
        Exit::Limit
    } else {
        Exit::Success
    })
}

fn explain_limits(comparison: &Comparison, limits: &Limits) {
    for &limit in Limit::ALL {
        if comparison.measured().any(|measurement| measurement.reason.as_deref() == Some(limit.word())) {
            terminal::report_problem(&Problem::limit(describe_limit(limit, limits)));
        }
    }
}
