//! Accounts for the memory that a run holds, the host's stack included.

use std::cell::Cell;

use mentre_outcome::Limit;

use crate::halt::{Halt, exceeded};

/// A level of a recursion starts on a new segment of stack if less than this is left.
const RED_ZONE: usize = 128 << 10;
const SEGMENT: usize = 2 << 20;

thread_local! {
    static HELD: Cell<u64> = const { Cell::new(0) };
    /// The system has been seen to have room for a run to use this many bytes.
    static CONFIRMED: Cell<u64> = const { Cell::new(0) };
    /// While a recursion is on further segments, this is what it has left of the thread's own stack.
    static LEFT_BELOW_SEGMENTS: Cell<Option<usize>> = const { Cell::new(None) };
}

/// The memory that one run may use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Allowance {
    limit: u64,
    /// These bytes were charged before the run began, and do not count against it.
    held_by_others: u64,
    stack_at_start: usize,
}

impl Allowance {
    pub fn from_now(limit: u64) -> Self {
        const TOO_FEW_TO_ASK_FOR: u64 = 256 << 10;
        CONFIRMED.set(TOO_FEW_TO_ASK_FOR);
        Self { limit, held_by_others: HELD.get(), stack_at_start: own_stack_left() }
    }

    #[inline]
    pub fn used(&self) -> u64 {
        HELD.get().saturating_sub(self.held_by_others)
            + self.stack_at_start.saturating_sub(own_stack_left()) as u64
    }

    /// Refuses further bytes that would exceed the limit, or that the system may not have.
    #[inline]
    pub fn check(&self, further_bytes: u64) -> Result<(), Halt> {
        let bytes = self.used().saturating_add(further_bytes);
        if bytes > self.limit || bytes > CONFIRMED.get() && !confirm(bytes, further_bytes) {
            return exceeded(Limit::Memory);
        }
        Ok(())
    }
}

#[inline]
fn own_stack_left() -> usize {
    LEFT_BELOW_SEGMENTS.get().or_else(stacker::remaining_stack).unwrap_or(0)
}

/// Asks the system for as much again as a run is about to use, since any of its vectors may double.
///
/// A failed allocation aborts the process, and a cap such as `ulimit -v` may be below the limit.
#[cold]
fn confirm(bytes: u64, further_bytes: u64) -> bool {
    let wanted = bytes.saturating_add(further_bytes).saturating_add(2 * SEGMENT as u64);
    let mut trial = Vec::<u8>::new();
    let is_granted = usize::try_from(wanted).is_ok_and(|wanted| trial.try_reserve_exact(wanted).is_ok());
    // An unused allocation may be optimised away, and then always succeeds.
    std::hint::black_box(&mut trial);
    if is_granted {
        CONFIRMED.set(bytes + bytes / 8);
    }
    is_granted
}

/// Counts some bytes as held for as long as it lives.
#[derive(Debug, Default)]
pub(crate) struct Charge(u64);

impl Charge {
    pub fn new(bytes: usize) -> Self {
        let mut charge = Self(0);
        charge.set(bytes);
        charge
    }

    pub fn add(&mut self, bytes: usize) {
        self.set(self.0 as usize + bytes);
    }

    pub fn set(&mut self, bytes: usize) {
        HELD.set(HELD.get() - self.0 + bytes as u64);
        self.0 = bytes as u64;
    }
}

impl Clone for Charge {
    fn clone(&self) -> Self {
        Self::new(self.0 as usize)
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.set(0);
    }
}

pub(crate) fn bytes_of<T>(items: &Vec<T>) -> usize {
    items.capacity() * size_of::<T>()
}

/// Runs one level of a recursion whose depth the text of the user's program decides.
#[inline]
pub fn with_room<T>(level: impl FnOnce() -> T) -> T {
    if has_room() { level() } else { on_new_segment(level) }
}

/// Runs one level of a recursion of the rules, which ends with a limit where the stack cannot grow.
#[inline]
pub(crate) fn descend<T>(allowance: Allowance, level: impl FnOnce() -> Result<T, Halt>) -> Result<T, Halt> {
    if has_room() {
        return level();
    }
    allowance.check(SEGMENT as u64)?;
    on_new_segment(level)
}

#[inline]
pub(crate) fn has_room() -> bool {
    stacker::remaining_stack().is_some_and(|left| left > RED_ZONE)
}

#[cold]
#[inline(never)]
fn on_new_segment<T>(level: impl FnOnce() -> T) -> T {
    /// Restores the thread's record also when a panic unwinds.
    struct Restore(Option<usize>);

    impl Drop for Restore {
        fn drop(&mut self) {
            LEFT_BELOW_SEGMENTS.set(self.0);
        }
    }

    let _charge = Charge::new(SEGMENT);
    let _restore = Restore(LEFT_BELOW_SEGMENTS.replace(Some(own_stack_left())));
    stacker::grow(SEGMENT, level)
}
