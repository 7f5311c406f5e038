//! Accounts for the memory that a run holds, the host's stack included.

use std::cell::Cell;

thread_local! {
    static HELD: Cell<u64> = const { Cell::new(0) };
}

/// The bytes that all live charges on this thread stand for.
pub(crate) fn held() -> u64 {
    HELD.get()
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

/// Runs one level of a recursion whose depth the user's program decides.
#[inline]
pub fn with_room<T>(level: impl FnOnce() -> T) -> T {
    const RED_ZONE: usize = 128 << 10;
    match stacker::remaining_stack() {
        Some(left) if left > RED_ZONE => level(),
        _ => on_new_segment(level),
    }
}

#[cold]
#[inline(never)]
fn on_new_segment<T>(level: impl FnOnce() -> T) -> T {
    const SEGMENT: usize = 2 << 20;
    let _charge = Charge::new(SEGMENT);
    stacker::grow(SEGMENT, level)
}
