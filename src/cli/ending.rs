//! Tells people why a run did not finish.

use mentre_outcome::{Limit, Limits, Status};

use super::diagnostics::Message;
use super::load::Job;

/// Writes to standard error where and why the run stopped. Of a finished run there is nothing to say.
pub fn explain(status: &Status, job: &Job) {
    let message = match status {
        Status::Done | Status::OutputClosed | Status::Cancelled => return,
        Status::Stuck(stuck) => Message::stuck(stuck, job.source),
        Status::OutOfFuel => {
            let fuel = job.settings.fuel.unwrap_or_default();
            Message::headed("out of fuel", format!("the run needs more than --fuel {fuel}"))
        }
        Status::Limit(limit) => Message::limit(describe_limit(*limit, &job.settings.limits)),
    };
    message.tell();
}

/// Names the limit, its value and the option that raises it.
pub fn describe_limit(limit: Limit, limits: &Limits) -> String {
    let (passed, option) = match limit {
        Limit::CallDepth => (format!("more than {} calls are under way", limits.depth), "--max-depth"),
        Limit::IntegerSize => (format!("an integer needs more than {} bits", limits.bits), "--max-bits"),
        Limit::Memory => (
            format!("the run needs more than {} of memory", indicatif::BinaryBytes(limits.memory)),
            "--max-memory",
        ),
    };
    format!("{passed}; {option} raises this limit")
}
