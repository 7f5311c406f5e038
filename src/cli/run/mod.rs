mod as_json;
mod console;
mod interrupted;
mod progress;
mod prompts;
mod shortened;
mod side_by_side;
mod stats;

use std::io::{IsTerminal, Write};
use std::time::Instant;

use clap::Args;
use mentre::Engine;
use mentre::unstable::{EngineOptions, Executable, Job, Verdict};
use mentre_outcome::{Cancellation, Limit, Outcome, Reason, Statistics, Status};

use super::exit::{Exit, Failure};
use super::flags::{EngineFlags, RulesFlags};
use super::load::{OneProgram, Origin};
use super::options::one_of;
use super::streams::{Stdout, interrupt, status_line, terminal};
use console::Streams;
use shortened::shortened;
use side_by_side::Modes;

const EXAMPLES: &str = "\
Examples:
  mentre run -e 'x := 6 * 7'
  mentre run factorial.while --set x=100
  echo 12 18 | mentre run gcd.while --json
  mentre run scope.while --scope dynamic --engine ref --semantics natural
  mentre run scope.while --scope static,dynamic

Exit status: 0 done, 1 stuck, 2 an error before the run, 3 out of fuel, 4 a limit was exceeded.";

/// Run a program
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// auto starts on the VM and moves hot code to the JIT; stack is the plain stack machine; ref follows the rules [default: auto]
    #[arg(long, value_parser = one_of(Engine::ALL, Engine::word))]
    engine: Option<Engine>,
    #[command(flatten)]
    rules: RulesFlags,
    #[command(flatten)]
    optimiser: EngineFlags,
    /// Print the outcome as one JSON object
    #[arg(long)]
    json: bool,
    /// Print the final state, and whole, even if the program has output statements
    #[arg(long, overrides_with = "no_state")]
    state: bool,
    /// Leave out the final state
    #[arg(long)]
    no_state: bool,
    /// Report times, and what ran where, on standard error
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    program: OneProgram,
    /// It changes two of the program's flags, so it comes after them.
    #[command(flatten)]
    modes: Modes,
}

impl Arguments {
    fn shows_state(&self, job: &Job) -> bool {
        !self.no_state && (self.state || self.json || !job.tree().has_output())
    }

    fn engine(&self) -> Result<Engine, Failure> {
        match (self.engine, self.rules.0.chosen_semantics()) {
            (engine, None) => Ok(engine.unwrap_or_default()),
            (None | Some(Engine::Reference), Some(_)) => Ok(Engine::Reference),
            (Some(engine), Some(_)) => {
                Err(Failure::new(format!("--semantics belongs to --engine ref, not to --engine {engine}")))
            }
        }
    }
}

pub fn main(arguments: Arguments) -> Result<Exit, Failure> {
    let engine = arguments.engine()?;
    let options = arguments.rules.0.over(&arguments.optimiser.0).over(arguments.program.options());
    let origin = arguments.program.origin();
    let contents = origin.read()?;
    if arguments.modes.are_several() {
        return side_by_side::main(&arguments, engine, &options, &origin, &contents);
    }
    let started = Instant::now();
    let mut job = origin.parse(contents, &options)?;
    terminal::report_problems(&job.warnings());
    let parsed = Instant::now();
    job.settings.reports_state = arguments.shows_state(&job);

    let mut statistics = Statistics::default();
    let engine = EngineOptions::new(engine, &job);
    let executable = Executable::compile(&job, engine, &mut statistics)?;
    let compiled = Instant::now();
    if !engine.watches_loops()
        && let Some(proof) = job.glance_for_endless()
    {
        progress::warn_later(job.warn_of_endless(&proof));
    }
    let run = Cancellation::default();
    job.settings.cancellation = Some(run.clone());
    let mut console = Streams::new(&job, arguments.json);
    progress::show_while_silent(&job, &run);
    let mut outcome = interrupt::cancelling(&run, || executable.run(&job, &mut console, &mut statistics));
    status_line::close();
    if run.is_requested() {
        interrupted::report(&arguments, &job, &console, outcome, compiled.elapsed());
        interrupt::end();
    }
    let times = stats::Times { parse: parsed - started, compile: compiled - parsed, run: compiled.elapsed() };
    if console.input.take_memory_limit() {
        outcome.status = Status::Limit(Limit::Memory);
    }
    console.input.finish()?;

    let printed = match &console.kept {
        Some(kept) => kept.print_with(outcome.to_json(|at| job.source().line_column(at))),
        None => print_results(&outcome, console.is_line_open, arguments.state),
    };
    // The object has no room for the option that raises a limit.
    if (!arguments.json || matches!(outcome.status, Status::Limit(_)))
        && let Some(problem) = job.explain(&outcome.status)
    {
        terminal::report_problem(&problem);
    }
    let lacked_input =
        outcome.status.reason() == Some(Reason::EndOfInput.word()) && job.options().chosen_input().is_none();
    if lacked_input && matches!(origin, Origin::StandardInput) && !arguments.json {
        terminal::report("note: standard input held the program, so give its input with --input");
    }
    if arguments.stats {
        stats::report(engine, &times, &statistics);
    }
    printed?;
    Ok(Verdict::from(&outcome.status).into())
}

fn print_results(outcome: &Outcome, is_line_open: bool, is_whole: bool) -> std::io::Result<()> {
    // Raw output stays exactly as it was printed, unless the state or a message on the same screen comes after it.
    let message_follows = outcome.status != Status::Done && std::io::stdout().is_terminal();
    if is_line_open && (message_follows || !outcome.state.is_empty()) {
        Stdout::line("")?;
    }
    outcome.value.iter().try_for_each(|value| Stdout::line(value))?;
    let is_whole = is_whole || !std::io::stdout().is_terminal();
    outcome.state.iter().try_for_each(|(name, value)| {
        writeln!(Stdout, "{name} = {}", if is_whole { value.into() } else { shortened(value) })
    })
}
