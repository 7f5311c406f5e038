//! What `trace`, `derive`, `denote` and `explore` share.

mod computation;
mod ordering;
mod presentation;

use mentre_outcome::Status;

pub use self::computation::{OneComputation, Scene};
pub use self::ordering::Ordering;
pub use self::presentation::{Format, Presentation};
use super::ending;
use super::exit::Exit;
use super::load::Job;

/// The document says how a run has ended, but not which option raises a limit.
pub fn exit_after(status: &Status, job: &Job) -> Exit {
    if let Status::Limit(_) = status {
        ending::explain(status, job);
    }
    status.into()
}
