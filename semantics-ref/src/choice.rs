//! How a run decides an `or`.

use fastrand::Rng;

/// Says whether an `or` with this many operands before its last takes the last.
pub(crate) type Chooser<'a> = &'a mut dyn FnMut(u32) -> bool;

/// Gives every operand of `S₁ or … or Sₙ` the same chance, though they are grouped to the left.
pub(crate) fn takes_last(random: &mut Rng, others: u32) -> bool {
    random.u32(0..=others) == 0
}
