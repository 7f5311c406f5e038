//! Pays for each operation on integers before it is done, with work and with memory.
//!
//! The work that is allowed is what running the loop would cost: for an advance of some rounds, and for the
//! rounds that are known to come.

use dashu_int::IBig;

use super::{NoStretch, Resources, magnitude_bits};
use crate::polynomial::words;

/// The work of an operation or a round apart from its digits.
const OVERHEAD: u64 = 16;
/// From this many words in the shorter factor on, fast multiplication costs about as much for each word of
/// the longer.
const FAST_FROM_WORDS: u64 = 256;
/// Where memory is short, a loop with fewer rounds than this is left to run.
const RUNNABLE_ROUNDS: u64 = 1 << 40;

pub(super) struct Meter<'a> {
    resources: &'a dyn Resources,
    advance_rounds: u64,
    work_per_round: u64,
    /// The loop is known to make at least so many rounds.
    proven_rounds: u64,
    spent: u64,
    held_bits: u64,
}

impl<'a> Meter<'a> {
    pub fn new(resources: &'a dyn Resources, advance_rounds: u64, input_bits: u64) -> Self {
        let work_per_round = OVERHEAD + input_bits.div_ceil(64);
        Self { resources, advance_rounds, work_per_round, proven_rounds: 0, spent: 0, held_bits: 0 }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// Notes that the loop makes at least so many rounds, which raises the work that is allowed.
    pub fn prove(&mut self, rounds: &IBig) {
        self.proven_rounds = self.proven_rounds.max(u64::try_from(rounds).unwrap_or(u64::MAX));
    }

    /// Notes that each round does this product too, which raises the work that is allowed.
    pub fn expect_in_each_round(&mut self, left: &IBig, right: &IBig) {
        self.work_per_round = self.work_per_round.max(product_work(words(left), words(right)));
    }

    pub fn product(&mut self, left: &IBig, right: &IBig) -> Result<IBig, NoStretch> {
        self.pay(product_work(words(left), words(right)))?;
        self.find_room(self.resources.product_bytes(magnitude_bits(left), magnitude_bits(right)))?;
        Ok(left * right)
    }

    /// A division costs about twice the product of its divisor and its quotient.
    pub fn quotient(&mut self, dividend: &IBig, divisor: &IBig) -> Result<IBig, NoStretch> {
        self.pay(2 * product_work(words(divisor), words(dividend).saturating_sub(words(divisor)) + 1))?;
        self.find_room(self.resources.quotient_bytes(magnitude_bits(dividend), magnitude_bits(divisor)))?;
        Ok(dividend / divisor)
    }

    /// Pays for copies of so many bits in all, and for adding to each of them so many times.
    pub fn pay_for_sums(&mut self, bits: u64, times: u64) -> Result<(), NoStretch> {
        self.pay(bits / 64 * times)?;
        self.find_room(bytes(bits))
    }

    /// Notes that so many bits stay in use, until they are released.
    pub fn hold(&mut self, bits: u64) -> Result<(), NoStretch> {
        self.held_bits += bits;
        self.find_room(0)
    }

    pub fn release(&mut self, bits: u64) {
        self.held_bits -= bits;
    }

    fn pay(&mut self, work: u64) -> Result<(), NoStretch> {
        if self.resources.is_cancelled() {
            return Err(NoStretch::Cancelled);
        }
        self.spent = self.spent.saturating_add(OVERHEAD + work);
        let rounds = self.proven_rounds.saturating_add(self.advance_rounds);
        if self.spent > rounds.saturating_mul(self.work_per_round) {
            Err(NoStretch::Declined)
        } else {
            Ok(())
        }
    }

    fn find_room(&self, passing_bytes: u64) -> Result<(), NoStretch> {
        if self.resources.has_room(bytes(self.held_bits), passing_bytes) {
            return Ok(());
        }
        Err(if self.proven_rounds < RUNNABLE_ROUNDS { NoStretch::Declined } else { NoStretch::OutOfMemory })
    }
}

/// An integer may have a quarter of spare capacity.
fn bytes(bits: u64) -> u64 {
    bits / 8 + bits / 32
}

fn product_work(left_words: u64, right_words: u64) -> u64 {
    left_words.max(right_words) * left_words.min(right_words).min(FAST_FROM_WORDS)
}
