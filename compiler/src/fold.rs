//! Constant folding: computes operations on constants ahead of the run.
//!
//! An operation that would be stuck, leave the word or exceed the limit on integers is left to the run, which
//! may never come to it.

use mentre_vm::{Instruction, Tag, Value, bits_of_word, on_words};

pub(crate) const FOLDED: &str = "constant folded";
/// A name that keeps the constant it was declared with is read as that constant.
pub(crate) const PROPAGATED: &str = "constant propagated";

pub(crate) struct Folded {
    /// So many instructions are taken back.
    pub operands: usize,
    pub replacement: Option<Instruction>,
}

/// Folds `next` into the straight code before it, if it can.
pub(crate) fn fold(before: &[Instruction], next: Instruction, most_bits: u64) -> Option<Folded> {
    use Instruction::*;
    let operand = |back: usize| constant(*before.get(before.len().checked_sub(back)?)?);
    let last = operand(1)?;
    let (operands, replacement) = match next {
        Binary(operator) if operator.takes(last.tag) => {
            let left = operand(2).filter(|left| left.tag == last.tag)?;
            let Value { word, tag } = on_words(operator, left.word, last.word)?;
            if tag == Tag::Small && bits_of_word(word) > most_bits {
                return None;
            }
            (2, Some(if tag == Tag::Truth { Truth(word != 0) } else { Integer(word) }))
        }
        Negate if last.tag == Tag::Small => (1, Some(Integer(last.word.checked_neg()?))),
        Not if last.tag == Tag::Truth => (1, Some(Truth(last.word == 0))),
        JumpIf(sense, target) if last.tag == Tag::Truth => {
            (1, (sense == (last.word != 0)).then_some(Jump(target)))
        }
        Binary(_) | Negate | Not | JumpIf(..) => return None,
        Integer(_) | BigInteger(_) | Truth(_) | Unit | Nothing | Label(_) | Closure(..) => return None,
        Pop | Duplicate | Load(_) | Store(_) | LoadGlobal(_) | StoreGlobal(_) => return None,
        Address(..) | GlobalAddress(_) | Fetch | StoreAt | Find(_) => return None,
        Require(..) | RequireArity(..) | Fail(_) | Jump(_) | JumpUnless(..) => return None,
        Call(_) | CallClosure(..) | Return | Halt | Read(_) | Print(_) => return None,
        Take(_) | Replace(_) | Array(_) | Fill | Open(_) | Peek(_) => return None,
        Element(_) | StoreElement(_) | Length(_) => return None,
        Spend | Summarise(_) | Yield | Choose(_) | Fork(..) => return None,
    };
    Some(Folded { operands, replacement })
}

/// Gives the word or the truth value that an instruction pushes.
pub(crate) fn constant(instruction: Instruction) -> Option<Value> {
    if let Instruction::Integer(word) = instruction {
        Some(Value::small(word))
    } else if let Instruction::Truth(truth) = instruction {
        Some(Value::truth(truth))
    } else {
        None
    }
}
