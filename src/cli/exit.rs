//! How a command ends: its exit status, or the failure that kept it from its work.

use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

use mentre::Problem;
use mentre::unstable::{Verdict, ViewError};
use serde_json::{Value, json};

use super::streams::{Stdout, terminal};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// Done, or no difference.
    Success = 0,
    /// Stuck, or a difference.
    Finding = 1,
    /// A usage, file, syntax or type error.
    Error = 2,
    OutOfFuel = 3,
    /// A limit was exceeded, or nothing could be compared.
    Limit = 4,
}

impl Exit {
    /// The status that these errors before a run lead to.
    pub fn after(errors: &[Problem]) -> Self {
        match errors {
            [] => Self::Success,
            _ if errors.iter().all(|error| error.source_limit().is_some()) => Self::Limit,
            _ => Self::Error,
        }
    }
}

impl From<Verdict> for Exit {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Done => Self::Success,
            Verdict::Stuck => Self::Finding,
            Verdict::OutOfFuel => Self::OutOfFuel,
            Verdict::Limit => Self::Limit,
        }
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(exit as u8)
    }
}

#[derive(Debug)]
pub enum Failure {
    /// The usage, a file, or a program is wrong.
    Errors(Vec<Problem>),
    /// Standard output has failed. `?` makes any `io::Error` this, so give those of other files their own message.
    Write(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Write(error)
    }
}

impl From<mentre::Error> for Failure {
    fn from(error: mentre::Error) -> Self {
        Self::Errors(error.problems().to_vec())
    }
}

impl From<ViewError> for Failure {
    fn from(error: ViewError) -> Self {
        match error {
            ViewError::Refused(error) => error.into(),
            ViewError::Write(error) => error.into(),
        }
    }
}

impl Failure {
    /// An error without a place.
    pub fn new(message: impl Into<String>) -> Self {
        Self::Errors(vec![Problem::error(message.into())])
    }

    /// The text without places or colours, for a cell of a table.
    pub fn message(&self) -> String {
        match self {
            Self::Errors(errors) => {
                errors.iter().map(|error| error.message.as_str()).collect::<Vec<_>>().join("\n")
            }
            Self::Write(error) => format!("cannot write the output: {error}"),
        }
    }

    pub fn report(self, as_json: bool) -> Exit {
        match self {
            Self::Errors(errors) => {
                if as_json {
                    let _ = Stdout::line(&errors_to_json(&errors).to_string()).and_then(|()| Stdout.flush());
                } else {
                    terminal::report_problems(&errors);
                }
                return Exit::after(&errors);
            }
            Self::Write(error) if error.kind() == io::ErrorKind::BrokenPipe => return Exit::Success,
            Self::Write(error) => {
                // Two threads may meet the same fault.
                static REPORTED: AtomicBool = AtomicBool::new(false);
                if !REPORTED.swap(true, Ordering::Relaxed) {
                    terminal::report_problem(&Problem::error(format!("cannot write the output: {error}")));
                }
            }
        }
        Exit::Error
    }
}

pub fn errors_to_json(errors: &[Problem]) -> Value {
    let listed: Vec<Value> = errors.iter().map(Problem::to_json).collect();
    match Exit::after(errors) {
        Exit::Success => json!({"status": "ok", "errors": listed}),
        Exit::Limit => json!({"status": "limit", "reason": errors[0].source_limit(), "errors": listed}),
        _ => json!({"status": "error", "errors": listed}),
    }
}
