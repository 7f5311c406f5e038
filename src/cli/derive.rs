use clap::Args;
use mentre::View;

use super::exit::{Exit, Failure};
use super::options::{count, positive_count};
use super::streams::Stdout;
use super::views::{self, OneComputation};

const EXAMPLES: &str = "\
Examples:
  mentre derive -e '(z := x; x := y); y := z' --set x=5,y=7
  mentre derive factorial.while --set x=3 --format latex > tree.tex
  mentre derive countdown.nat --step 3
  mentre derive -e 'x * (y + 1)' --set x=3
  mentre derive scope.while --scope mixed --blank rules

Exit status: as for run.";

/// Show the derivation tree of the whole run by the natural rules, or of one small step
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Derive this step of the trace, counting from 1
    #[arg(long, value_name = "N", value_parser = positive_count)]
    step: Option<u64>,
    /// The largest tree of a whole run to build
    #[arg(long, value_name = "N", default_value_t = View::DEFAULT_JUDGEMENTS, value_parser = count, conflicts_with = "step")]
    max_judgements: u64,
    #[command(flatten)]
    computation: OneComputation,
}

pub fn main(Arguments { step, max_judgements, computation }: Arguments) -> Result<Exit, Failure> {
    if computation.order.is_any() && step.is_none() {
        return Err(Failure::new("--order any belongs to the small-step rules; choose a step with --step"));
    }
    let view = computation.view()?.max_judgements(max_judgements);
    let report = computation.show(|job, input| match step {
        Some(number) => job.derive_step(number, &view, input, &mut Stdout),
        None => job.derive(&view, input, &mut Stdout),
    })?;
    Ok(views::conclude(&report))
}
