//! A hash table from the hashes of items to their numbers, with linear probing.
//!
//! A search spends much of its time waiting for this table's memory. Here an entry costs one cache miss, and it can be
//! fetched ahead, which a general table does not offer.

use std::hash::{BuildHasher, Hash};

use hashbrown::DefaultHashBuilder;
use mentre_outcome::Limit;

use super::budget::Budget;

pub(super) type Id = u32;

/// A number leaves two bits of its word free.
const MOST_ITEMS: usize = 1 << 30;

/// Each number comes with its hash, so that neither growing nor a near miss reads an item. No hash is zero.
type Entry = (u32, Id);
const VACANT: Entry = (0, 0);

pub(super) struct Lookup {
    /// Their number is a power of two, and a quarter of them at least are vacant.
    entries: Vec<Entry>,
    count: usize,
    hasher: DefaultHashBuilder,
}

impl Default for Lookup {
    fn default() -> Self {
        Self { entries: vec![VACANT; 16], count: 0, hasher: DefaultHashBuilder::default() }
    }
}

impl Lookup {
    #[inline]
    pub fn hash(&self, item: impl Hash) -> u32 {
        // The hasher's own bits cluster on keys that differ by little, which linear probing does not forgive.
        (self.hasher.hash_one(item).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32 | 1
    }

    /// Brings the place of a hash into the processor's cache. The misses of several such reads in a row overlap.
    #[inline]
    pub fn prefetch(&self, hash: u32) {
        std::hint::black_box(self.entries[self.home(hash)].0);
    }

    #[inline]
    pub fn find(&self, hash: u32, is_wanted: impl Fn(Id) -> bool) -> Option<Id> {
        let mut index = self.home(hash);
        loop {
            match self.entries[index] {
                VACANT => return None,
                (other, id) if other == hash && is_wanted(id) => return Some(id),
                _ => index = (index + 1) & (self.entries.len() - 1),
            }
        }
    }

    /// Gives the next number.
    #[inline]
    pub fn add(&mut self, hash: u32, budget: &Budget) -> Result<Id, Limit> {
        let id = self.count;
        if id == MOST_ITEMS {
            return Err(Limit::Memory);
        } else if id == self.entries.len() / 4 * 3 {
            self.grow(budget)?;
        }
        self.place((hash, id as Id));
        self.count += 1;
        Ok(id as Id)
    }

    /// The highest bits of a hash decide, so that growing reads and writes the entries in order.
    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.entries.len() as u64) >> 32) as usize
    }

    #[inline]
    fn place(&mut self, entry: Entry) {
        let mut index = self.home(entry.0);
        while self.entries[index] != VACANT {
            index = (index + 1) & (self.entries.len() - 1);
        }
        self.entries[index] = entry;
    }

    /// The table moves to one of twice its size, and both exist for a while.
    #[cold]
    fn grow(&mut self, budget: &Budget) -> Result<(), Limit> {
        let (before, length) = (size_of_val(&self.entries[..]) as u64, 2 * self.entries.len());
        budget.admit(2 * before)?;
        let mut larger = Vec::new();
        larger.try_reserve_exact(length).map_err(|_| Limit::Memory)?;
        larger.resize(length, VACANT);
        for entry in std::mem::replace(&mut self.entries, larger) {
            if entry != VACANT {
                self.place(entry);
            }
        }
        budget.count(before)
    }
}
