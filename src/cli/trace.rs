use clap::Args;
use mentre_render::trace::{self, End};

use super::exit::{Exit, Failure};
use super::options::count;
use super::showing::{self, OneComputation, Scene};
use super::streams::{Stdout, terminal};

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
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = count)]
    steps: u64,
    #[command(flatten)]
    computation: OneComputation,
}

pub fn main(Arguments { steps, computation }: Arguments) -> Result<Exit, Failure> {
    computation.show(|Scene { look, subject, job, input }| {
        let end = trace::write(&mut Stdout, look, subject, input, steps)?;
        if look.is_none() && matches!(end, End::Cut) {
            terminal::tell(format_args!("The trace is cut at step {steps}; --steps shows more."));
        }
        Ok(end.status().map_or(Exit::Success, |status| showing::exit_after(status, job)))
    })
}
