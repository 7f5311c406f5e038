//! How a command ends: its exit status, or the failure that kept it from its work.

use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

use mentre_outcome::Status;
use mentre_syntax::{Diagnostic, Source};
use serde_json::{Value, json};

use super::diagnostics::Message;
use super::streams::Stdout;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// Done, or no difference.
    Success = 0,
    /// Stuck, or a difference.
    Finding = 1,
    /// A usage, file, syntax or type error.
    Error = 2,
    OutOfFuel = 3,
    /// A limit was passed, or nothing could be compared.
    Limit = 4,
}

impl Exit {
    /// After these errors before a run.
    pub fn after(errors: &[Message]) -> Self {
        match errors {
            [] => Self::Success,
            _ if errors.iter().all(|error| error.source_limit.is_some()) => Self::Limit,
            _ => Self::Error,
        }
    }
}

impl From<&Status> for Exit {
    fn from(status: &Status) -> Self {
        match status {
            Status::Done | Status::OutputClosed => Self::Success,
            Status::Stuck(_) => Self::Finding,
            Status::OutOfFuel => Self::OutOfFuel,
            Status::Limit(_) | Status::Cancelled => Self::Limit,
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
    /// Of usage, of a file, or of a program before its run.
    Errors(Vec<Message>),
    /// Of standard output. `?` makes any `io::Error` this, so give those of other files their own message.
    Write(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Write(error)
    }
}

impl Failure {
    /// An error without a place.
    pub fn new(message: impl Into<String>) -> Self {
        Self::Errors(vec![Message::error(message.into())])
    }

    pub fn of(diagnostics: &[Diagnostic], source: &Source) -> Self {
        Self::Errors(diagnostics.iter().map(|diagnostic| Message::of(diagnostic, source)).collect())
    }

    pub fn report(self, as_json: bool) -> Exit {
        match self {
            Self::Errors(errors) => {
                if as_json {
                    let _ = Stdout::line(&errors_to_json(&errors).to_string()).and_then(|()| Stdout.flush());
                } else {
                    Message::tell_all(&errors);
                }
                return Exit::after(&errors);
            }
            Self::Write(error) if error.kind() == io::ErrorKind::BrokenPipe => return Exit::Success,
            Self::Write(error) => {
                // Two threads may meet the same fault.
                static TOLD: AtomicBool = AtomicBool::new(false);
                if !TOLD.swap(true, Ordering::Relaxed) {
                    Message::error(format!("cannot write the output: {error}")).tell();
                }
            }
        }
        Exit::Error
    }
}

pub fn errors_to_json(errors: &[Message]) -> Value {
    let listed: Vec<Value> = errors.iter().map(Message::to_json).collect();
    match Exit::after(errors) {
        Exit::Success => json!({"status": "ok", "errors": listed}),
        Exit::Limit => json!({"status": "limit", "reason": errors[0].source_limit, "errors": listed}),
        _ => json!({"status": "error", "errors": listed}),
    }
}
