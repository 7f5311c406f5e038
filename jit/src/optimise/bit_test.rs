//! `x % 2ᵏ = 0` looks at the low bits of `x`, whatever its sign.

use mentre_vm::Tag;

use crate::ir::{Arithmetic, Word};
use crate::lower::Lowering;
use crate::state::Known;

pub const BIT_TEST: &str = "remainder as a bit test";

/// `result` is `dividend % power`, for a dividend that may be negative.
#[derive(Clone, Copy, Debug)]
pub struct SignedRemainder {
    pub result: Word,
    pub dividend: Word,
    pub power: i64,
}

impl Lowering<'_, '_> {
    /// A cheaper word that is zero exactly when this one is, if this one is the latest such remainder.
    pub fn low_bits_of_remainder(&mut self, known: Known) -> Option<Known> {
        let SignedRemainder { dividend, power, .. } =
            self.last_remainder.filter(|it| it.result == known.word)?;
        self.count(BIT_TEST);
        Some(Known::any(Tag::Small, self.compute(Arithmetic::And, dividend, Word::Constant(power - 1))))
    }
}
