use clap::Args;
use mentre_outcome::{Outcome, Status};
use mentre_render::derive::{run, step};
use mentre_semantics_ref::Computation;
use serde_json::json;

use super::diagnostics::Message;
use super::ending::{self, describe_limit};
use super::exit::{Exit, Failure};
use super::load::Job;
use super::options::{count, positive_count};
use super::showing::{OneComputation, Scene};
use super::streams::Stdout;

const EXAMPLES: &str = "\
Examples:
  mentre derive -e '(z := x; x := y); y := z' --set x=5,y=7
  mentre derive factorial.while --set x=3 --format latex > tree.tex
  mentre derive countdown.nat --step 3

Exit status: as for run.";

/// Show the derivation tree of the whole run by the natural rules, or of one small step
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Derive this step of the trace, counting from 1
    #[arg(long, value_name = "N", value_parser = positive_count)]
    step: Option<u64>,
    /// The largest tree of a whole run to build
    #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = count, conflicts_with = "step")]
    max_judgements: u64,
    #[command(flatten)]
    computation: OneComputation,
}

pub fn main(Arguments { step, max_judgements, computation }: Arguments) -> Result<Exit, Failure> {
    if computation.ordering.is_any() && step.is_none() {
        return Err(Failure::new("--order any belongs to the small-step rules; choose a step with --step"));
    }
    computation.show(|scene| match step {
        Some(number) => one_step(scene, number),
        None => whole_run(scene, max_judgements),
    })
}

fn whole_run(Scene { look, subject, job, input }: Scene, most: u64) -> Result<Exit, Failure> {
    let refuse = |reason: &str, message: String| {
        if look.is_none() {
            Stdout::line(&json!({"status": "limit", "reason": reason}).to_string())?;
        }
        Message::limit(message).tell();
        Ok(Exit::Limit)
    };
    let Some(derivation) =
        mentre_semantics_ref::derive(subject.code, input, most.try_into().unwrap_or(usize::MAX))
    else {
        let message = format!(
            "the tree has more than {most} judgements, or the run is endless and has none; --max-judgements raises this limit"
        );
        return refuse("judgements", message);
    };
    match (&derivation.outcome.status, look) {
        (&Status::Limit(limit), _) => {
            return refuse(limit.word(), describe_limit(limit, &job.settings.limits));
        }
        (_, Some(look)) => run::write(&mut Stdout, look, subject, &derivation)?,
        (_, None) => run::write_json(&mut Stdout, subject, &derivation)?,
    }
    Ok(Exit::from(&derivation.outcome.status))
}

fn one_step(Scene { look, subject, job, input }: Scene, number: u64) -> Result<Exit, Failure> {
    let mut computation = Computation::start(subject.code, input);
    let made = computation.skip_to(number - 1).and_then(|()| match computation.outcome() {
        Some(outcome) => Err(Box::new(outcome)),
        None => computation.step().map_err(|stop| Box::new(stop.outcome)),
    });
    match (made, look) {
        (Ok(transition), Some(look)) => step::write(&mut Stdout, look, subject, &transition)?,
        (Ok(transition), None) => Stdout::line(&step::to_json(subject, &transition).to_string())?,
        (Err(outcome), _) => return no_such_step(&outcome, job, number, computation.steps(), look.is_none()),
    }
    Ok(Exit::Success)
}

fn no_such_step(
    outcome: &Outcome,
    job: &Job,
    number: u64,
    last: u64,
    as_json: bool,
) -> Result<Exit, Failure> {
    let message = format!("there is no step {number}: the computation has only {last}");
    if outcome.status == Status::Done {
        return Err(Failure::new(message));
    }
    if as_json {
        Stdout::line(&json!(outcome.to_json(|at| job.source.line_column(at))).to_string())?;
    }
    Message::error(message).tell();
    ending::explain(&outcome.status, job);
    Ok(Exit::from(&outcome.status))
}
