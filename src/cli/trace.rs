use clap::Args;
use mentre::unstable::requests::Schedule;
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
  mentre trace race.while --schedule 2,1,2
  mentre trace --lang nat -e '((X + 2) - Y)' --set X=3,Y=1
  mentre trace factorial.while --set x=3 --blank states
  mentre trace -e 'x := 2 * y + 1' --machine

Exit status: as for run, and 0 for a trace that is endless or cut.";

/// Show the computation, one configuration a line, with the rules of each step
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The most steps to show
    #[arg(long, value_name = "N", default_value_t = View::DEFAULT_STEPS, value_parser = count)]
    steps: u64,
    /// The sides to move, as explore lists them: 2,1,2.1, with L or R at an `or`; --seed decides the rest
    #[arg(long, value_name = "SIDES", value_parser = str::parse::<Schedule>)]
    schedule: Option<Schedule>,
    /// Show the stack machine's run of the -O0 code, an instruction a line, in place of the rules' steps
    #[arg(long, conflicts_with = "schedule")]
    machine: bool,
    #[command(flatten)]
    computation: OneComputation,
}

pub fn main(Arguments { steps, schedule, machine, computation }: Arguments) -> Result<Exit, Failure> {
    let view = computation.view()?.steps(steps);
    let report = computation.show(|job, input| {
        if machine {
            job.trace_machine(&view, input, &mut Stdout)
        } else {
            job.trace_along(schedule.unwrap_or_default(), &view, input, &mut Stdout)
        }
    })?;
    if report.is_cut && view.format() == Format::Json {
        terminal::report(format_args!("The trace is cut at step {steps}; --steps shows more."));
    }
    Ok(views::conclude(&report))
}
