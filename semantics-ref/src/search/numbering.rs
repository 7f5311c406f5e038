//! Numbers configurations in the order in which they are found, and finds them again by their encodings.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::resources::memory::bytes_of;

pub(crate) type Number = u32;

/// A search keeps millions, and its time goes to waiting for memory. So the encodings lie end to end, and
/// the table can grow without looking at them.
#[derive(Default)]
pub(crate) struct Numbering {
    encodings: Vec<u8>,
    /// For each number, where its encoding ends.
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

    pub fn find(&self, encoding: &[u8]) -> Option<Number> {
        let hash = self.hash(encoding);
        let is_same = |&(other, number): &_| other == hash && self.encoding(number) == encoding;
        self.table.find(hash.widened(), is_same).map(|&(_, number)| number)
    }

    /// Gives the next number to a new configuration. One without an encoding is never found again.
    pub fn add(&mut self, encoding: Option<&[u8]>) -> Number {
        let number = self.count() as Number;
        if let Some(encoding) = encoding {
            let hash = self.hash(encoding);
            self.table.insert_unique(hash.widened(), (hash, number), |(hash, _)| hash.widened());
            // Doubling could take twice the limit on memory.
            if self.encodings.spare_capacity_mut().len() < encoding.len() {
                self.encodings.reserve_exact(encoding.len() + self.encodings.len() / 8);
            }
            self.encodings.extend_from_slice(encoding);
        }
        self.ends.push(self.encodings.len());
        number
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.encodings) + bytes_of(&self.ends) + self.table.allocation_size()
    }

    fn encoding(&self, number: Number) -> &[u8] {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.encodings[start..self.ends[number as usize]]
    }

    fn hash(&self, encoding: &[u8]) -> ShortHash {
        ShortHash(self.hasher.hash_one(encoding) as u32)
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
    fn encodings_are_found_again_among_configurations_without_one() {
        let mut numbering = Numbering::default();
        let encoding = |number: Number| (!number.is_multiple_of(3)).then(|| number.to_string());
        // So many that some short hashes are equal.
        for number in 0..500_000 {
            assert_eq!(numbering.add(encoding(number).as_deref().map(str::as_bytes)), number);
        }
        for number in 0..500_000 {
            assert_eq!(numbering.find(number.to_string().as_bytes()), encoding(number).map(|_| number));
        }
    }
}
