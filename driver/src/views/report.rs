//! What a front end learns of a view besides its document.

use std::io;

use mentre_outcome::Status;

use crate::job::Job;
use crate::{Error, Problem};

#[derive(Debug, Default)]
pub struct Report {
    pub verdict: Verdict,
    /// What the document does not say itself, such as the option that raises a limit.
    pub problems: Vec<Problem>,
    /// A trace has stopped at the number of steps that was asked for.
    pub is_cut: bool,
}

/// The class of an ending, as the command line's exit statuses tell them apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Verdict {
    #[default]
    Done,
    Stuck,
    OutOfFuel,
    /// A limit was exceeded, or the work was cancelled.
    Limit,
}

#[derive(Debug)]
pub enum ViewError {
    /// The view cannot be made as it was asked for.
    Refused(Error),
    Write(io::Error),
}

impl Report {
    pub(super) fn after(status: &Status, job: &Job) -> Self {
        let problems = if matches!(status, Status::Limit(_)) { job.explain(status) } else { None };
        Self { verdict: status.into(), problems: Vec::from_iter(problems), is_cut: false }
    }

    pub(super) fn limit(message: String) -> Self {
        Self { verdict: Verdict::Limit, problems: vec![Problem::limit(message)], is_cut: false }
    }
}

impl From<&Status> for Verdict {
    fn from(status: &Status) -> Self {
        match status {
            Status::Done | Status::OutputClosed => Self::Done,
            Status::Stuck(_) => Self::Stuck,
            Status::OutOfFuel => Self::OutOfFuel,
            Status::Limit(_) | Status::Cancelled => Self::Limit,
        }
    }
}

impl ViewError {
    pub(super) fn refused(message: impl Into<String>) -> Self {
        Self::Refused(Error::new(message))
    }
}

impl From<Error> for ViewError {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

impl From<io::Error> for ViewError {
    fn from(error: io::Error) -> Self {
        Self::Write(error)
    }
}
