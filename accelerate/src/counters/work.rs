//! What a proof may still cost.

use std::cell::Cell;

/// A unit is about the handling of one short term.
#[derive(Debug)]
pub struct Work(Cell<u64>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exhausted {
    Work,
    Degree,
}

/// A unit pays for so many operations on the words of long integers.
pub(super) const WORDS_PER_UNIT: u64 = 64;

impl Work {
    pub fn new(units: u64) -> Self {
        Self(Cell::new(units))
    }

    pub fn left(&self) -> u64 {
        self.0.get()
    }

    /// What does not suffice is spent all the same.
    #[inline]
    pub fn spend(&self, units: u64) -> Result<(), Exhausted> {
        let left = self.0.get().checked_sub(units);
        self.0.set(left.unwrap_or(0));
        left.map(drop).ok_or(Exhausted::Work)
    }

    /// Pays for multiplying or dividing integers of so many bits.
    pub fn spend_on_product(&self, left_bits: u64, right_bits: u64) -> Result<(), Exhausted> {
        self.spend(1 + (1 + left_bits / 64).saturating_mul(1 + right_bits / 64) / WORDS_PER_UNIT)
    }
}
