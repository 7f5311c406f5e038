//! Strength reduction: cheaper instructions for arithmetic with a constant.

use crate::ir::{Arithmetic, SsaValue};
use crate::lower::Lowering;
use crate::optimisation::Optimisation;

impl Lowering<'_, '_> {
    /// The result, if there is a cheaper way to it than the instruction itself.
    pub fn reduce_strength(
        &mut self,
        arithmetic: Arithmetic,
        left: SsaValue,
        right: SsaValue,
    ) -> Option<SsaValue> {
        use Arithmetic::*;
        if !self.enables(Optimisation::StrengthReduction) {
            return None;
        }
        let (word, constant) = match (left, right) {
            (word, SsaValue::Constant(constant)) => (word, constant),
            (SsaValue::Constant(constant), word) if matches!(arithmetic, Add | Multiply | MultiplyHigh) => {
                (word, constant)
            }
            _ => return None,
        };
        let shift = SsaValue::Constant(constant.checked_ilog2().unwrap_or(0).into());
        match (arithmetic, constant) {
            (Add | Subtract | ShiftRight | ShiftRightSigned, 0) | (Multiply, 1) => Some(word),
            (Multiply, 2..) if constant.count_ones() == 1 => {
                self.count(Optimisation::StrengthReduction);
                Some(self.compute(ShiftLeft, word, shift))
            }
            (MultiplyHigh, 2..) if constant.count_ones() == 1 => {
                self.count(Optimisation::StrengthReduction);
                Some(self.compute(
                    ShiftRight,
                    word,
                    SsaValue::Constant((u64::BITS - constant.ilog2()).into()),
                ))
            }
            // Processors add a word shifted by up to three places in one instruction.
            (Multiply, 3 | 5 | 9) => {
                self.count(Optimisation::StrengthReduction);
                let shifted = self.compute(ShiftLeft, word, shift);
                Some(self.compute(Add, word, shifted))
            }
            _ => None,
        }
    }
}
