//! Numbers configurations in the order in which they are found, and finds them again by their fingerprints.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::memory::bytes_of;

pub(super) type Number = u32;

/// A search keeps millions, and its time goes to waiting for memory. So the fingerprints lie end to end, and
/// the table can grow without looking at them.
#[derive(Default)]
pub(super) struct Numbering {
    fingerprints: Vec<u8>,
    /// For each number, where its fingerprint ends.
    ends: Vec<usize>,
    table: HashTable<(ShortHash, Number)>,
    hasher: DefaultHashBuilder,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct ShortHash(u32);

impl Numbering {
    pub fn count(&self) -> usize {
        self.ends.len()
    }

    pub fn find(&self, fingerprint: &[u8]) -> Option<Number> {
        let hash = self.hash(fingerprint);
        let is_same = |&(other, number): &_| other == hash && self.fingerprint(number) == fingerprint;
        self.table.find(hash.widened(), is_same).map(|&(_, number)| number)
    }

    /// Gives the next number to a new configuration. One without a fingerprint is never found again.
    pub fn add(&mut self, fingerprint: Option<&[u8]>) -> Number {
        let number = self.count() as Number;
        if let Some(fingerprint) = fingerprint {
            let hash = self.hash(fingerprint);
            self.table.insert_unique(hash.widened(), (hash, number), |(hash, _)| hash.widened());
            // Doubling could take twice the limit on memory.
            if self.fingerprints.spare_capacity_mut().len() < fingerprint.len() {
                self.fingerprints.reserve_exact(fingerprint.len() + self.fingerprints.len() / 8);
            }
            self.fingerprints.extend_from_slice(fingerprint);
        }
        self.ends.push(self.fingerprints.len());
        number
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.fingerprints) + bytes_of(&self.ends) + self.table.allocation_size()
    }

    fn fingerprint(&self, number: Number) -> &[u8] {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.fingerprints[start..self.ends[number as usize]]
    }

    fn hash(&self, fingerprint: &[u8]) -> ShortHash {
        ShortHash(self.hasher.hash_one(fingerprint) as u32)
    }
}

impl ShortHash {
    /// The table takes a bucket from the low bits, and a tag from the high ones.
    fn widened(self) -> u64 {
        u64::from(self.0) << 32 | u64::from(self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fingerprints_are_found_again_among_configurations_without_one() {
        let mut numbering = Numbering::default();
        let fingerprint = |number: Number| (!number.is_multiple_of(3)).then(|| number.to_string());
        // So many that some short hashes are equal.
        for number in 0..500_000 {
            assert_eq!(numbering.add(fingerprint(number).as_deref().map(str::as_bytes)), number);
        }
        for number in 0..500_000 {
            assert_eq!(numbering.find(number.to_string().as_bytes()), fingerprint(number).map(|_| number));
        }
    }
}
