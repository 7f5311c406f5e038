//! The pieces that the commands' JSON has in common. Values are strings, since JSON readers round large numbers.

use mentre_outcome::{Outcome, Status};
use mentre_semantics_ref::phrase::Code;
use mentre_semantics_ref::{Context, Denotable, JudgementForm, Place};
use mentre_syntax::tree::Symbol;
use serde_json::{Map, Value};

use crate::notation::text;
use crate::{Blanks, Subject};

pub(crate) fn state(code: &Code, state: &[(Symbol, mentre_semantics_ref::Value)]) -> Value {
    state.iter().map(|(name, value)| (code.name(*name), text(value))).collect()
}

/// Labels alone give the judgements of a program an environment, but no locations.
pub(crate) fn has_stores(code: &Code) -> bool {
    code.declares_anything() && code.judgement_form() == JudgementForm::Stores
}

/// One side of a judgement, or a line of a trace, gets its state, and its environment and store where it has them.
pub(crate) fn add_memory(
    object: &mut Value,
    code: &Code,
    valuation: &[(Symbol, mentre_semantics_ref::Value)],
    context: Option<&Context>,
) {
    object["state"] = state(code, valuation);
    let Some(context) = context else { return };
    let location = |(name, denotable): &(Symbol, Denotable)| match denotable {
        Denotable::Location(Place(number)) => Some((code.name(*name), format!("l{number}"))),
        Denotable::Constant(_) | Denotable::Closure(_) | Denotable::Label(_) => None,
    };
    let content = |number| (format!("l{number}"), context.content(Place(number)).as_ref().map(text));
    object["environment"] = context.variables.iter().filter_map(location).collect();
    object["store"] = (1..=context.allocated()).map(content).collect();
}

/// Like [`verdict`], but a sheet that hides configurations has only the status.
pub(crate) fn sheet_verdict(subject: Subject, outcome: &Outcome, blanks: Blanks) -> Map<String, Value> {
    let mut object = verdict(subject, outcome);
    object.retain(|key, _| key == "status" || !blanks.hides_configurations());
    object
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
