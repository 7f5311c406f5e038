//! Gordon's function J, which gives each label the command that a jump to it runs.

use mentre_syntax::tree::Symbol;

use super::foreign_phrases;
use crate::phrase::{Code, Id, Phrase};
use crate::rule_set::no_rule;

/// The labels that belong to `command`, in the order of the text, so that the later of two equal ones wins.
///
/// What follows a label is grouped to the right, which lets labels share it.
pub(crate) fn landings(code: &mut Code, command: Id) -> Vec<(Symbol, Id)> {
    let mut landings = Vec::new();
    let mut waiting = vec![(command, None)];
    while let Some((command, rest)) = waiting.pop() {
        match code[command] {
            // J(L: C) = J(C)[C/L]
            Phrase::Labelled { label, body } => {
                landings.push((label.symbol, followed_by(code, body, rest)));
                waiting.push((body, rest));
            }
            // J(C₁; C₂) L = J(C₂) L, or else (J(C₁) L; C₂)
            Phrase::Sequence { first, second, .. } => {
                waiting.push((second, rest));
                waiting.push((first, Some(followed_by(code, second, rest))));
            }
            // J(if E then C₁ else C₂) = J(C₁)[J(C₂)]
            Phrase::If { then, otherwise, .. } => waiting.extend([(otherwise, rest), (then, rest)]),
            // J(while E do C) L = (J(C) L; while E do C)
            Phrase::While { body, .. } => waiting.push((body, Some(followed_by(code, command, rest)))),
            // A block owns the labels in it, and the other phrases hold no command.
            Phrase::Value(_)
            | Phrase::Variable(_)
            | Phrase::Input(_)
            | Phrase::Unary { .. }
            | Phrase::Binary { .. }
            | Phrase::Call { .. }
            | Phrase::Skip
            | Phrase::Assign { .. }
            | Phrase::Update { .. }
            | Phrase::Target(_)
            | Phrase::Print(_)
            | Phrase::Block(_)
            | Phrase::Declare { .. }
            | Phrase::Labels { .. }
            | Phrase::Goto(_) => {}
            foreign_phrases!() | Phrase::Running => no_rule(&code[command]),
            Phrase::Oversized(_) => {}
        }
    }
    landings
}

fn followed_by(code: &mut Code, first: Id, rest: Option<Id>) -> Id {
    let at = code.start(first);
    rest.map_or(first, |second| code.add(at, Phrase::Sequence { first, at, second }))
}
