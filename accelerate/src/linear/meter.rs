//! Pays for each operation before it is done, with work and with memory. A unit of work is about a nanosecond.

use std::cell::Cell;
use std::ops::Deref;

use dashu_int::IBig;
use dashu_int::ops::RemEuclid;

use crate::polynomial::words;
use crate::{NoStretch, Resources, magnitude_bits};

pub(super) type Paid<T> = Result<T, NoStretch>;

/// The work of an operation on integers apart from their digits.
pub(super) const OVERHEAD: u64 = 16;
/// From this many words in the shorter factor on, fast multiplication costs about as much for each word of
/// the longer.
const FAST_FROM_WORDS: u64 = 256;
/// Cancellation is polled after so much work. That is often, since a tester bounds a run by its polls.
const POLLING_WORK: u64 = 1 << 10;
/// Where memory is short, rounds that take less work than this are left to run.
const RUNNABLE_WORK: u64 = 1 << 42;
/// An integer of no more bits than this has no allocation of its own.
const INLINE_BITS: u64 = 128;

pub(super) struct Meter<'a> {
    resources: &'a dyn Resources,
    allowed: Cell<u64>,
    spent: Cell<u64>,
    next_poll: Cell<u64>,
    /// The rounds are known to be skippable, and too dear to run.
    is_committed: Cell<bool>,
    held_bytes: Cell<u64>,
}

/// Memory that is in use until this is dropped.
pub(super) struct Reservation<'m> {
    bytes: u64,
    held_bytes: &'m Cell<u64>,
}

/// An integer whose memory is counted.
pub(super) struct Held<'m> {
    value: IBig,
    _room: Reservation<'m>,
}

impl<'a> Meter<'a> {
    pub fn new(resources: &'a dyn Resources) -> Self {
        let zero = || Cell::new(0);
        let is_committed = Cell::new(false);
        Self {
            resources,
            allowed: zero(),
            spent: zero(),
            next_poll: zero(),
            is_committed,
            held_bytes: zero(),
        }
    }

    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    /// Allows so much work from now on, for finding out whether rounds can be skipped.
    pub fn allow(&self, work: u64) {
        self.allowed.set(self.spent.get().saturating_add(work));
        self.is_committed.set(false);
    }

    pub fn allow_more(&self, work: u64) {
        self.allowed.set(self.allowed.get().saturating_add(work));
    }

    /// Allows so much work from now on, for skipping rounds that would take as much.
    pub fn commit(&self, work: u64) {
        self.allow(work);
        self.is_committed.set(work >= RUNNABLE_WORK);
    }

    /// Declines at once what would be declined after so much work.
    pub fn expect(&self, work: u64) -> Paid<()> {
        if self.spent.get().saturating_add(work) > self.allowed.get() {
            Err(NoStretch::Declined)
        } else {
            Ok(())
        }
    }

    #[inline]
    pub fn pay(&self, work: u64) -> Paid<()> {
        self.expect(work)?;
        let spent = self.spent.get().saturating_add(work);
        self.spent.set(spent);
        if spent >= self.next_poll.get() {
            self.next_poll.set(spent.saturating_add(POLLING_WORK));
            if self.resources.is_cancelled() {
                return Err(NoStretch::Cancelled);
            }
        }
        Ok(())
    }

    pub fn reserve(&self, bits: u64) -> Paid<Reservation<'_>> {
        self.find_room(bytes(bits))?;
        Ok(self.count(bits))
    }

    /// Counts an integer for which room was found before it was made.
    pub fn hold(&self, value: IBig) -> Held<'_> {
        Held { _room: self.count(magnitude_bits(&value)), value }
    }

    pub fn copy(&self, value: &IBig) -> Paid<IBig> {
        self.pay_for_digits(magnitude_bits(value))?;
        Ok(value.clone())
    }

    pub fn sum(&self, left: &IBig, right: &IBig) -> Paid<IBig> {
        self.pay_for_digits(magnitude_bits(left).max(magnitude_bits(right)))?;
        Ok(left + right)
    }

    pub fn difference(&self, left: &IBig, right: &IBig) -> Paid<IBig> {
        self.pay_for_digits(magnitude_bits(left).max(magnitude_bits(right)))?;
        Ok(left - right)
    }

    pub fn product(&self, left: &IBig, right: &IBig) -> Paid<IBig> {
        if words(left).min(words(right)) >= FAST_FROM_WORDS {
            // Powers of two and factorials end in many zeros, which would be multiplied like any other digits.
            let zeros = [left, right].map(|factor| factor.trailing_zeros().unwrap_or(0));
            let (all_zeros, bits) = (zeros[0] + zeros[1], magnitude_bits(left) + magnitude_bits(right));
            if all_zeros as u64 > bits / 32 {
                let _room = self.reserve(2 * bits)?;
                self.pay_for_digits(bits)?;
                return Ok(self.product(&(left >> zeros[0]), &(right >> zeros[1]))? << all_zeros);
            }
        }
        self.pay(OVERHEAD + product_work(words(left), words(right)))?;
        if words(left) + words(right) > 16 {
            self.find_room(self.resources.product_bytes(magnitude_bits(left), magnitude_bits(right)))?;
        }
        Ok(mentre_integer::product(left, right))
    }

    /// The remainder that is not negative.
    pub fn residue(&self, dividend: &IBig, modulus: &IBig) -> Paid<IBig> {
        self.pay_for_division(dividend, modulus)?;
        Ok(dividend.rem_euclid(modulus).into())
    }

    pub fn pay_for_division(&self, dividend: &IBig, divisor: &IBig) -> Paid<()> {
        self.pay(OVERHEAD + quotient_work(words(dividend), words(divisor)))?;
        if words(dividend) + words(divisor) > 16 {
            self.find_room(self.resources.quotient_bytes(magnitude_bits(dividend), magnitude_bits(divisor)))?;
        }
        Ok(())
    }

    /// Pays for writing an integer of so many bits.
    pub fn pay_for_digits(&self, bits: u64) -> Paid<()> {
        self.pay(OVERHEAD + bits / 64)?;
        if bits > 1024 { self.find_room(bytes(bits).saturating_mul(2)) } else { Ok(()) }
    }

    fn count(&self, bits: u64) -> Reservation<'_> {
        let bytes = bytes(bits);
        self.held_bytes.set(self.held_bytes.get() + bytes);
        Reservation { bytes, held_bytes: &self.held_bytes }
    }

    fn find_room(&self, passing_bytes: u64) -> Paid<()> {
        if self.resources.has_room(self.held_bytes.get(), passing_bytes) {
            return Ok(());
        }
        Err(if self.is_committed.get() { NoStretch::OutOfMemory } else { NoStretch::Declined })
    }
}

impl Drop for Reservation<'_> {
    fn drop(&mut self) {
        self.held_bytes.set(self.held_bytes.get() - self.bytes);
    }
}

impl Held<'_> {
    pub fn release(self) -> IBig {
        self.value
    }
}

impl Deref for Held<'_> {
    type Target = IBig;

    fn deref(&self) -> &IBig {
        &self.value
    }
}

/// An integer may have a quarter of spare capacity.
fn bytes(bits: u64) -> u64 {
    if bits <= INLINE_BITS { 0 } else { bits / 8 + bits / 32 + 32 }
}

pub(super) fn product_work(left_words: u64, right_words: u64) -> u64 {
    left_words.max(right_words).saturating_mul(left_words.min(right_words).min(FAST_FROM_WORDS))
}

/// A division costs about twice the product of its divisor and its quotient.
pub(super) fn quotient_work(dividend_words: u64, divisor_words: u64) -> u64 {
    product_work(divisor_words, dividend_words.saturating_sub(divisor_words) + 1).saturating_mul(2)
}
