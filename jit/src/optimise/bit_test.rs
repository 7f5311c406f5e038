//! `x % 2ᵏ = 0` looks at the low bits of `x`, whatever its sign.

use mentre_vm::Tag;

use crate::domain::Known;
use crate::ir::{Arithmetic, SsaValue};
use crate::lower::{Lowering, SignedRemainder};
use crate::optimisation::Optimisation;

impl Lowering<'_, '_> {
    /// A cheaper word that is zero exactly when this one is, if this one is the latest such remainder.
    pub fn low_bits_of_remainder(&mut self, known: Known) -> Option<Known> {
        let SignedRemainder { dividend, power, .. } = self
            .last_remainder
            .filter(|it| it.result == known.word && self.enables(Optimisation::BitTest))?;
        self.count(Optimisation::BitTest);
        Some(Known::any(Tag::Small, self.compute(Arithmetic::And, dividend, SsaValue::Constant(power - 1))))
    }
}
