use clap::Args;
use mentre_render::Subject;
use mentre_render::trace::{self, End};

use super::exit::{Exit, Failure};
use super::load::OneProgram;
use super::options::count;
use super::showing::{self, InputOnly, Ordering, Presentation, SHOWN_BITS};
use super::streams::{Stdout, terminal};

const EXAMPLES: &str = "\
Examples:
  mentre trace -e 'z := x; x := y; y := z' --set x=5,y=7
  mentre trace countdown.nat --format html > trace.html
  mentre trace race.while --seed 2 --fragment

Exit status: as for run, and 0 for a trace that is endless or cut.";

/// Show the computation, one configuration a line, with the rules of each step
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("max_bits", showing::help_with_bits(SHOWN_BITS)))]
pub struct Arguments {
    /// The most steps to show
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = count)]
    steps: u64,
    #[command(flatten)]
    ordering: Ordering,
    #[command(flatten)]
    presentation: Presentation,
    #[command(flatten)]
    program: OneProgram,
}

pub fn main(arguments: Arguments) -> Result<Exit, Failure> {
    let look = arguments.presentation.look()?;
    let file = arguments.program.open()?;
    let mut job = file.parse()?;
    showing::default_bits(&mut job, &arguments.program, SHOWN_BITS);
    let (code, mut input) = (arguments.ordering.code(&job)?, InputOnly(job.input()));
    let end = trace::write(
        &mut Stdout,
        look,
        Subject { code: &code, source: job.source },
        &mut input,
        arguments.steps,
    )?;
    input.0.finish()?;
    if look.is_none() && matches!(end, End::Cut) {
        terminal::tell(format_args!("The trace is cut at step {}; --steps shows more.", arguments.steps));
    }
    Ok(end.status().map_or(Exit::Success, |status| showing::exit_after(status, &job)))
}
