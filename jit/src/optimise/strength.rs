//! Cheaper instructions for arithmetic with a constant.

use crate::ir::{Arithmetic, Word};
use crate::lower::Lowering;

pub const REDUCED: &str = "multiplication as a shift";

impl Lowering<'_, '_> {
    /// The result, if there is a cheaper way to it than the instruction itself.
    pub fn reduce_strength(&mut self, arithmetic: Arithmetic, left: Word, right: Word) -> Option<Word> {
        use Arithmetic::*;
        let (word, constant) = match (left, right) {
            (word, Word::Constant(constant)) => (word, constant),
            (Word::Constant(constant), word) if matches!(arithmetic, Add | Multiply) => (word, constant),
            _ => return None,
        };
        let shift = Word::Constant(constant.checked_ilog2().unwrap_or(0).into());
        match (arithmetic, constant) {
            (Add | Subtract | ShiftRight | ShiftRightSigned, 0) | (Multiply, 1) => Some(word),
            (Multiply, 2..) if constant.count_ones() == 1 => {
                self.count(REDUCED);
                Some(self.compute(ShiftLeft, word, shift))
            }
            // Processors add a word shifted by up to three places in one instruction.
            (Multiply, 3 | 5 | 9) => {
                self.count(REDUCED);
                let shifted = self.compute(ShiftLeft, word, shift);
                Some(self.compute(Add, word, shifted))
            }
            _ => None,
        }
    }
}
