//! What is directly inside a phrase.

use super::phrase::{Definition, Id, Oversized, Phrase};
use crate::value::Value;

impl Phrase {
    /// The phrases directly inside this one, in the order of the text. Those that a step can happen in come first.
    pub fn parts_mut(&mut self) -> Vec<&mut Id> {
        use Phrase::*;
        match self {
            Value(_) | Variable(_) | Input(_) | Text(_) | Target(_) | Running => vec![],
            Oversized(self::Oversized::Numeral(..)) => vec![],
            Oversized(self::Oversized::Start(program, _)) => vec![program],
            Skip | Abort { .. } | Read { .. } | Goto(_) | Exit(_) | NoResult(_) => vec![],
            Unary { operand: part, .. } | Assign { value: part, .. } | Assert { condition: part, .. } => {
                vec![part]
            }
            Discard(part) | Block(part) | Labels { body: part, .. } | Labelled { body: part, .. } => {
                vec![part]
            }
            Binary { left, right, .. } | Or { left, right, .. } | Par { left, right, .. } => {
                vec![left, right]
            }
            Update { left: first, value: second, .. }
            | Sequence { first, second, .. }
            | Round { first, second } => {
                vec![first, second]
            }
            While { condition, step, body, .. } => {
                [condition].into_iter().chain(step).chain([body]).collect()
            }
            Repeat { body, until, .. } => vec![body, until],
            If { condition, then, otherwise, .. } => vec![condition, then, otherwise],
            Call { arguments: parts, .. }
            | BuiltIn { arguments: parts, .. }
            | Array(parts)
            | Print(parts) => parts.iter_mut().collect(),
            Element { indices, .. } | ReadElement { indices, .. } => indices.iter_mut().collect(),
            AssignElement { indices, value, .. } => indices.iter_mut().chain([value]).collect(),
            Return(value) => value.iter_mut().collect(),
            Declare { definition, rest, .. } => match definition {
                Definition::Variable { initialiser: Some(value), .. } | Definition::Constant(value) => {
                    vec![value, rest]
                }
                Definition::Variable { initialiser: None, .. } | Definition::Routine(_) => vec![rest],
            },
        }
    }

    /// Whether a phrase of `while` gives a value.
    pub fn is_expression(&self) -> bool {
        use Phrase::*;
        matches!(
            self,
            Value(_)
                | Variable(_)
                | Unary { .. }
                | Binary { .. }
                | BuiltIn { .. }
                | Array(_)
                | Element { .. }
                | Call { is_expression: true, .. }
                | NoResult(_)
                | Oversized(self::Oversized::Numeral(..))
        )
    }

    /// What a phrase that takes no step stands for. A string of a `print` stays in its phrase, and only keeps its place.
    #[inline]
    pub(crate) fn as_value(&self) -> Option<Value> {
        match self {
            Self::Value(value) => Some(value.clone()),
            Self::Text(_) => Some(Value::Skip),
            _ => None,
        }
    }

    /// The operands of a phrase of `while` are the expressions directly inside it, in the order of their evaluation.
    pub(crate) fn operand(&self, index: usize) -> Option<Id> {
        use Phrase::*;
        let nth = |operands: &[Id]| operands.get(index).copied();
        match self {
            Unary { operand: only, .. } | Assign { value: only, .. } => nth(&[*only]),
            If { condition, .. } | While { condition, .. } | Assert { condition, .. } => nth(&[*condition]),
            Binary { left, right, .. } => nth(&[*left, *right]),
            Call { arguments: list, .. } | BuiltIn { arguments: list, .. } | Array(list) | Print(list) => {
                nth(list)
            }
            Element { indices, .. } | ReadElement { indices, .. } => nth(indices),
            AssignElement { indices, value, .. } => {
                nth(indices).or((index == indices.len()).then_some(*value))
            }
            Return(value) => nth(value.as_slice()),
            Declare { definition, .. } => nth(definition.expression().as_slice()),
            Value(_) | Variable(_) | Text(_) | Skip | Abort { .. } | Read { .. } | Exit(_) => None,
            Sequence { .. } | Round { .. } | Repeat { .. } | Or { .. } | Par { .. } | Block(_) => None,
            Running | NoResult(_) | Oversized(_) => None,
            Input(_) | Update { .. } | Target(_) | Discard(_) | Labels { .. } | Labelled { .. } | Goto(_) => {
                None
            }
        }
    }

    /// Like [`Phrase::parts_mut`], with the body of a declared routine too.
    pub fn parts(&self) -> Vec<Id> {
        let body = match self {
            Self::Declare { definition: Definition::Routine(routine), .. } => Some(routine.body),
            _ => None,
        };
        body.into_iter().chain(self.clone().parts_mut().into_iter().map(|part| *part)).collect()
    }
}
