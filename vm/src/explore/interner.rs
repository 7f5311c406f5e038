//! Tables that keep each item once and number them from 0, so that equal numbers mean equal items.

use std::hash::Hash;
use std::ops::Index;

use mentre_outcome::Limit;

use super::budget::Budget;
pub(super) use super::lookup::Id;
use super::lookup::Lookup;

pub(super) struct Interner<T> {
    items: Vec<T>,
    lookup: Lookup,
}

impl<T: Hash + Eq> Interner<T> {
    /// The given item has the number 0.
    pub fn starting_with(first: T, budget: &Budget) -> Result<Self, Limit> {
        let mut interner = Self { items: Vec::new(), lookup: Lookup::default() };
        interner.intern(first, budget)?;
        Ok(interner)
    }

    pub fn count(&self) -> Id {
        self.items.len() as Id
    }

    pub fn intern(&mut self, item: T, budget: &Budget) -> Result<Id, Limit> {
        let hash = self.lookup.hash(&item);
        if let Some(id) = self.lookup.find(hash, |id| self[id] == item) {
            return Ok(id);
        }
        budget.grow(&mut self.items, 1)?;
        let id = self.lookup.add(hash, budget)?;
        self.items.push(item);
        Ok(id)
    }
}

impl<T> Index<Id> for Interner<T> {
    type Output = T;

    fn index(&self, id: Id) -> &T {
        &self.items[id as usize]
    }
}

/// Its items are strings of bytes, which lie one after the other.
#[derive(Default)]
pub(super) struct ByteInterner {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    lookup: Lookup,
}

/// An item that a [`ByteInterner`] lacks, with its hash.
pub(super) struct Missing<'a>(&'a [u8], u32);

impl ByteInterner {
    pub fn count(&self) -> Id {
        self.ends.len() as Id
    }

    #[inline]
    pub fn find<'a>(&self, item: &'a [u8]) -> Result<Id, Missing<'a>> {
        self.find_hashed(item, self.hash(item))
    }

    #[inline]
    pub fn hash(&self, item: &[u8]) -> u32 {
        self.lookup.hash(item)
    }

    #[inline]
    pub fn prefetch(&self, hash: u32) {
        self.lookup.prefetch(hash);
    }

    #[inline]
    pub fn find_hashed<'a>(&self, item: &'a [u8], hash: u32) -> Result<Id, Missing<'a>> {
        self.lookup.find(hash, |id| self[id] == *item).ok_or(Missing(item, hash))
    }

    #[inline]
    pub fn add(&mut self, Missing(item, hash): Missing, budget: &Budget) -> Result<Id, Limit> {
        budget.grow(&mut self.bytes, item.len())?;
        budget.grow(&mut self.ends, 1)?;
        let id = self.lookup.add(hash, budget)?;
        self.bytes.extend_from_slice(item);
        self.ends.push(self.bytes.len());
        Ok(id)
    }

    pub fn intern(&mut self, item: &[u8], budget: &Budget) -> Result<Id, Limit> {
        self.find(item).or_else(|missing| self.add(missing, budget))
    }

    /// Adds an item, and tells whether it is new.
    pub fn insert(&mut self, item: &[u8], budget: &Budget) -> Result<bool, Limit> {
        let count = self.count();
        Ok(self.intern(item, budget)? == count)
    }
}

impl Index<Id> for ByteInterner {
    type Output = [u8];

    #[inline]
    fn index(&self, id: Id) -> &[u8] {
        let start = if id == 0 { 0 } else { self.ends[id as usize - 1] };
        &self.bytes[start..self.ends[id as usize]]
    }
}
