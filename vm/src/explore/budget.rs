//! Counts the memory of a search. Everything that grows with the search grows through here.

use std::cell::Cell;

use mentre_outcome::Limit;

use crate::headroom::{Headroom, next_capacity};
use crate::register::memory::Memory;

pub(super) struct Budget {
    held: Cell<u64>,
    /// The bytes that are left below the limit.
    room: Cell<u64>,
    headroom: Headroom,
}

impl Budget {
    pub fn new(limit: u64) -> Self {
        Self { held: Cell::new(0), room: Cell::new(limit), headroom: Headroom::default() }
    }

    pub fn held(&self) -> u64 {
        self.held.get()
    }

    pub fn room(&self) -> u64 {
        self.room.get()
    }

    /// Lets the search and the machine that makes its steps each know what the other holds.
    pub fn reconcile(&self, memory: &mut Memory) {
        memory.other_bytes = self.held.get();
        self.room.set(memory.room());
    }

    /// Counts so many bytes, which are about to be allocated, for the rest of the search.
    pub fn hold(&self, bytes: u64) -> Result<(), Limit> {
        self.admit(bytes)?;
        self.count(bytes)
    }

    /// Makes sure that so many bytes can be allocated next, and does not count them.
    pub fn admit(&self, bytes: u64) -> Result<(), Limit> {
        if bytes > self.room.get() { Err(Limit::Memory) } else { self.headroom.claim(bytes) }
    }

    /// Counts so many bytes, which have been allocated, for the rest of the search.
    pub fn count(&self, bytes: u64) -> Result<(), Limit> {
        self.room.set(self.room.get().checked_sub(bytes).ok_or(Limit::Memory)?);
        self.held.update(|held| held + bytes);
        Ok(())
    }

    /// Makes room for so many more elements.
    #[inline]
    pub fn grow<T>(&self, vector: &mut Vec<T>, more: usize) -> Result<(), Limit> {
        if vector.capacity() - vector.len() >= more { Ok(()) } else { self.reallocate(vector, more) }
    }

    #[inline]
    pub fn push<T>(&self, vector: &mut Vec<T>, element: T) -> Result<(), Limit> {
        self.grow(vector, 1)?;
        vector.push(element);
        Ok(())
    }

    #[cold]
    fn reallocate<T>(&self, vector: &mut Vec<T>, more: usize) -> Result<(), Limit> {
        let capacity = next_capacity(vector, more);
        self.count((capacity - vector.capacity()) as u64 * size_of::<T>() as u64)?;
        self.headroom.grow_to(vector, capacity)
    }
}
