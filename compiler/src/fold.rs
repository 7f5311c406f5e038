//! Computes operations on constants ahead of the run, unless they would be stuck or leave the word.

use mentre_vm::{Instruction, Tag, Value, on_words};

pub(crate) const FOLDED: &str = "constant folded";
/// A name that keeps the constant it was declared with is read as that constant.
pub(crate) const PROPAGATED: &str = "constant propagated";

/// If `next` can be folded into the code before it: how many instructions go, and what comes instead.
pub(crate) fn fold(before: &[Instruction], next: Instruction) -> Option<(usize, Option<Instruction>)> {
    let operand = |back: usize| constant(*before.get(before.len().checked_sub(back)?)?);
    let last = operand(1)?;
    Some(match (next, last.tag) {
        (Instruction::Binary(operator), tag) if operator.takes(tag) => {
            let left = operand(2).filter(|left| left.tag == tag)?;
            let Value { word, tag } = on_words(operator, left.word, last.word)?;
            (
                2,
                Some(if tag == Tag::Truth {
                    Instruction::Truth(word != 0)
                } else {
                    Instruction::Integer(word)
                }),
            )
        }
        (Instruction::Negate, Tag::Small) => (1, Some(Instruction::Integer(last.word.checked_neg()?))),
        (Instruction::Not, Tag::Truth) => (1, Some(Instruction::Truth(last.word == 0))),
        (Instruction::JumpIf(sense, target), Tag::Truth) => {
            (1, (sense == (last.word != 0)).then_some(Instruction::Jump(target)))
        }
        _ => return None,
    })
}

pub(crate) fn constant(instruction: Instruction) -> Option<Value> {
    match instruction {
        Instruction::Integer(word) => Some(Value::small(word)),
        Instruction::Truth(truth) => Some(Value::truth(truth)),
        _ => None,
    }
}
