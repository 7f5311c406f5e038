//! How a run ended.

use std::collections::BTreeMap;

use serde_json::{Map, Value};

use crate::worded::worded_enum;
use crate::{Offset, Refusal, Stuck};

worded_enum! {
    Limit { CallDepth = "call-depth", IntegerSize = "integer-size", Memory = "memory", }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    Done,
    Stuck(Stuck),
    OutOfFuel,
    Limit(Limit),
    /// The reader of the output went away.
    OutputClosed,
    /// Its [`crate::Cancellation`] was requested.
    Cancelled,
}

impl Status {
    pub fn word(&self) -> &'static str {
        match self {
            Self::Done => "done",
            Self::Stuck(_) => "stuck",
            Self::OutOfFuel => "out-of-fuel",
            Self::Limit(_) => "limit",
            Self::OutputClosed => "output-closed",
            Self::Cancelled => "cancelled",
        }
    }

    pub fn reason(&self) -> Option<&'static str> {
        match self {
            Self::Stuck(stuck) => Some(stuck.cause.reason().word()),
            Self::Limit(limit) => Some(limit.word()),
            Self::Done | Self::OutOfFuel | Self::OutputClosed | Self::Cancelled => None,
        }
    }
}

impl From<Refusal> for Status {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Closed => Self::OutputClosed,
            Refusal::Full => Self::Limit(Limit::Memory),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Outcome {
    pub status: Status,
    /// One entry for each `print`. An engine that writes to a console leaves this to the console's owner.
    pub output: Vec<String>,
    pub state: BTreeMap<String, String>,
    /// The value of a finished `l1` program.
    pub value: Option<String>,
}

impl Outcome {
    /// The object that `run --json` prints. `locate` gives the line and the column of a place.
    pub fn to_json(&self, locate: impl FnOnce(Offset) -> (usize, usize)) -> Map<String, Value> {
        let mut object = Map::new();
        object.insert("status".into(), self.status.word().into());
        if let Some(reason) = self.status.reason() {
            object.insert("reason".into(), reason.into());
        }
        if let Status::Stuck(stuck) = &self.status {
            let (line, column) = locate(stuck.at);
            object.insert("line".into(), line.into());
            object.insert("column".into(), column.into());
        }
        if let Some(value) = &self.value {
            object.insert("value".into(), value.as_str().into());
        }
        object.insert("output".into(), self.output.as_slice().into());
        object
            .insert("state".into(), self.state.iter().map(|(name, value)| (name, value.as_str())).collect());
        object
    }
}
