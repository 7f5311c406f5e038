//! The pieces that the commands' JSON has in common. Values are strings, since JSON readers round large numbers.

use mentre_outcome::{Outcome, Status};
use mentre_semantics_ref::phrase::Code;
use mentre_syntax::tree::Symbol;
use serde_json::{Map, Value};

use crate::Subject;
use crate::notation::text;

pub(crate) fn state(code: &Code, state: &[(Symbol, mentre_semantics_ref::Value)]) -> Value {
    state.iter().map(|(name, value)| (code.name(*name), text(value))).collect()
}

/// What `run --json` says of how a run ended, without its output and state, and with why it is stuck in words.
pub(crate) fn verdict(subject: Subject, outcome: &Outcome) -> Map<String, Value> {
    let mut object = outcome.to_json(|at| subject.source.line_column(at));
    object.retain(|key, _| key != "output" && key != "state");
    if let Status::Stuck(stuck) = &outcome.status {
        object.insert("message".into(), stuck.cause.to_string().into());
    }
    object
}

/// Gives what stands before an item of a list that is written piece by piece.
pub(crate) fn comma(index: usize) -> &'static str {
    if index == 0 { "" } else { "," }
}
