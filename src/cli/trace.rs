use clap::Args;
use mentre::{Format, View};

use super::exit::{Exit, Failure};
use super::options::count;
use super::streams::{Stdout, terminal};
use super::views::{self, OneComputation};

const EXAMPLES: &str = "\
Examples:
  mentre trace -e 'z := x; x := y; y := z' --set x=5,y=7
  mentre trace countdown.nat --format html > trace.html
  mentre trace race.while --seed 2 --fragment

Exit status: as for run, and 0 for a trace that is endless or cut.";

/// Show the computation, one configuration a line, with the rules of each step
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The most steps to show
    #[arg(long, value_name = "N", default_value_t = View::DEFAULT_STEPS, value_parser = count)]
    steps: u64,
    #[command(flatten)]
    computation: OneComputation,
}

pub fn main(Arguments { steps, computation }: Arguments) -> Result<Exit, Failure> {
    let view = computation.view()?.steps(steps);
    let report = computation.show(|job, input| job.trace(&view, input, &mut Stdout))?;
    if report.is_cut && view.format() == Format::Json {
        terminal::report(format_args!("The trace is cut at step {steps}; --steps shows more."));
    }
    Ok(views::conclude(&report))
}
