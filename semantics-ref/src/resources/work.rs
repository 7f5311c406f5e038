//! Counts the work that this thread has done, so that a search can pace itself without a clock.
//!
//! A unit is roughly a nanosecond.

use std::cell::Cell;

pub(crate) const PER_STEP: u64 = 40;
pub(crate) const PER_CONFIGURATION: u64 = 300;
/// This includes copying the configuration that the byte comes from.
pub(crate) const PER_ENCODED_BYTE: u64 = 10;
/// This is for one word of a big integer, each time that an operation goes over it.
pub(crate) const PER_WORD: u64 = 10;

thread_local! {
    static DONE: Cell<u64> = const { Cell::new(0) };
}

#[inline]
pub(crate) fn add(units: u64) {
    DONE.set(DONE.get() + units);
}

#[inline]
pub(crate) fn done() -> u64 {
    DONE.get()
}
