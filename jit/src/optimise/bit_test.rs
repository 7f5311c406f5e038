//! `x % 2ᵏ = 0` looks at the low bits of `x`, whatever its sign.

use mentre_vm::Tag;

use crate::ir::{Arithmetic, Operands, Step, Word};
use crate::lower::Lowering;
use crate::state::Known;

pub const BIT_TEST: &str = "remainder as a bit test";

impl Lowering<'_, '_> {
    /// A cheaper word that is zero exactly when this one is, if this one has just been computed.
    pub fn low_bits_of_remainder(&mut self, remainder: Known) -> Option<Known> {
        let last = self.tree.steps.iter().rfind(|step| !matches!(step, Step::Source(_)))?;
        let &Step::Compute(register, Arithmetic::Remainder(Operands::Signed), dividend, divisor) = last
        else {
            return None;
        };
        let Word::Constant(power @ 1..) = divisor else { return None };
        if remainder.word != Word::Register(register) || power.count_ones() != 1 {
            return None;
        }
        self.count(BIT_TEST);
        Some(Known::any(Tag::Small, self.compute(Arithmetic::And, dividend, Word::Constant(power - 1))))
    }
}
