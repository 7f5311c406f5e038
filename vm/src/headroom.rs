//! Finds out ahead of an allocation whether the system would grant it.
//!
//! The system may grant less than the memory limit allows, as under `ulimit -v`. Most allocations cannot fail
//! gracefully, so a machine first makes and frees one that can, and that is at least as large.

use std::cell::Cell;

use mentre_outcome::Limit;

/// One trial covers so many bytes of later allocations. A run that allocates less makes no trial.
const BATCH_BYTES: u64 = 1 << 20;
/// So many bytes stay free for what is not counted, and for reporting the outcome.
const SPARE_BYTES: u64 = 2 << 20;

#[derive(Debug)]
pub(crate) struct Headroom {
    /// What is left of the last trial. Freeing memory adds nothing to it.
    confirmed_bytes: Cell<u64>,
}

impl Default for Headroom {
    fn default() -> Self {
        Self { confirmed_bytes: Cell::new(BATCH_BYTES) }
    }
}

impl Headroom {
    /// Makes sure that so many bytes can be allocated next.
    #[inline]
    pub fn claim(&self, bytes: u64) -> Result<(), Limit> {
        match self.confirmed_bytes.get().checked_sub(bytes) {
            Some(left) => self.confirmed_bytes.set(left),
            None => self.try_allocating(bytes)?,
        }
        Ok(())
    }

    /// Makes room for so many more elements.
    #[inline]
    pub fn grow<T>(&self, vector: &mut Vec<T>, more: usize) -> Result<(), Limit> {
        if vector.capacity() - vector.len() >= more {
            return Ok(());
        }
        self.grow_to(vector, next_capacity(vector, more))
    }

    #[inline]
    pub fn push<T>(&self, vector: &mut Vec<T>, element: T) -> Result<(), Limit> {
        self.grow(vector, 1)?;
        vector.push(element);
        Ok(())
    }

    pub fn grow_to<T>(&self, vector: &mut Vec<T>, capacity: usize) -> Result<(), Limit> {
        let before = vector.capacity();
        vector.try_reserve_exact(capacity.saturating_sub(vector.len())).map_err(|_| Limit::Memory)?;
        self.note_allocation(((vector.capacity() - before) * size_of::<T>()) as u64)
    }

    /// Accounts for an allocation that has succeeded, and makes sure that the spare bytes are still there.
    fn note_allocation(&self, bytes: u64) -> Result<(), Limit> {
        if bytes <= self.confirmed_bytes.get() { self.claim(bytes) } else { self.try_allocating(0) }
    }

    #[cold]
    fn try_allocating(&self, bytes: u64) -> Result<(), Limit> {
        let bytes = usize::try_from(bytes.saturating_add(BATCH_BYTES + SPARE_BYTES)).unwrap_or(usize::MAX);
        let mut trial = Vec::<u8>::new();
        trial.try_reserve_exact(bytes).map_err(|_| Limit::Memory)?;
        // The optimiser may otherwise drop an allocation that nothing uses, and take it to succeed.
        std::hint::black_box(&trial);
        self.confirmed_bytes.set(BATCH_BYTES);
        Ok(())
    }
}

/// A long vector grows by a quarter, so that little of its capacity is idle.
pub(crate) fn next_capacity<T>(vector: &[T], more: usize) -> usize {
    let step = if size_of_val(vector) as u64 > BATCH_BYTES { vector.len() / 4 } else { vector.len() };
    vector.len() + more.max(step)
}

#[test]
fn what_no_system_grants_is_the_memory_limit() {
    let headroom = Headroom::default();
    assert_eq!(headroom.claim(8 << 20), Ok(()));
    assert_eq!(headroom.claim(1 << 62), Err(Limit::Memory));
    assert_eq!(headroom.grow(&mut vec![0_u64], usize::MAX / 16), Err(Limit::Memory));
}
