//! The command that is left of a program or a call, from the head of one of its loops on.

use mentre_outcome::Language;
use mentre_outcome::snapshot::Snapshot;

use super::Variables;
use super::descent::declared_value;
use crate::phrase::{Code, Definition, Id, Phrase};

/// Each declaration on the path gets its present value as its initialiser. Gives nothing if an operand waits for the loop.
pub(super) fn build(code: &mut Code, path: &[Id], declared: &Variables, snapshot: &Snapshot) -> Option<Id> {
    let mut declared = declared.iter().rev();
    let head = *path.last()?;
    let mut left = match code[head] {
        Phrase::While { body, next, .. } => round(code, body, next),
        _ => head,
    };
    for pair in path.windows(2).rev() {
        let (whole, part) = (pair[0], pair[1]);
        let mut phrase = code[whole].clone();
        match &mut phrase {
            Phrase::While { body, next, .. } if *body == part => {
                left = round(code, left, *next);
                continue;
            }
            Phrase::While { step, .. } if *step == Some(part) => {
                left = round(code, left, whole);
                continue;
            }
            Phrase::Sequence { first: inner, .. }
            | Phrase::Block(inner)
            | Phrase::Labels { body: inner, .. }
            | Phrase::If { condition: inner, .. }
            | Phrase::Binary { left: inner, .. }
            | Phrase::Assign { value: inner, .. }
                if *inner == part =>
            {
                *inner = left;
            }
            Phrase::Sequence { .. } | Phrase::If { .. } | Phrase::Labelled { .. } | Phrase::Repeat { .. } => {
                continue;
            }
            Phrase::Declare { definition, rest, .. } if *rest == part => {
                *rest = left;
                let value = declared_value(code, &code[whole], &mut declared, snapshot)?;
                let value = value.map(|value| code.add(code.start(whole), Phrase::Value(value)));
                match definition {
                    Definition::Variable { initialiser, .. } => *initialiser = value,
                    Definition::Constant(expression) => *expression = value?,
                    Definition::Routine(_) => {}
                }
            }
            _ => return None,
        }
        left = code.add(code.start(whole), phrase);
    }
    Some(left)
}

/// Only `while` can leave a round.
fn round(code: &mut Code, first: Id, second: Id) -> Id {
    let at = code.start(second);
    let phrase = match code.language {
        Language::While => Phrase::Round { first, second },
        Language::Nat | Language::L1 | Language::Lw | Language::Small => {
            Phrase::Sequence { first, at, second }
        }
    };
    code.add(at, phrase)
}
