//! The contents of a range of addresses, as a persistent vector that is cheap to copy and to compare.
//!
//! The last few codes are the *tail*, which lies in the vector itself, and all before them are in a trie. So a short
//! vector needs no trie, and a long one seldom changes its trie when it is used as a stack.

use mentre_outcome::Limit;

use super::encoding::{Decoder, Encoder};
use super::trie::{Forest, Node, Trie};
use super::values::{Code, NOTHING};

/// Vectors with equal ranges and contents are equal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Slots {
    start: u32,
    /// It follows from `start` and `end`.
    tail_start: u32,
    end: u32,
    trie: Trie,
    /// It holds nothing beyond `end`.
    tail: Node,
}

impl Slots {
    /// A vector that holds nothing at each of its addresses.
    #[inline]
    pub fn new(start: u32, end: u32, forest: &Forest) -> Self {
        let is_short = end - start <= forest.fanout();
        let tail_start = if is_short { start } else { (end - 1) & !(forest.fanout() - 1) };
        Self { start, tail_start, end, ..Self::default() }
    }

    pub fn start(&self) -> u32 {
        self.start
    }

    pub fn end(&self) -> u32 {
        self.end
    }

    /// An address beyond the end holds nothing.
    #[inline]
    pub fn get(&self, address: u32, forest: &Forest) -> Code {
        match address.checked_sub(self.tail_start) {
            Some(offset) => self.tail.get(offset as usize).copied().unwrap_or(NOTHING),
            None => forest.get(self.trie, address),
        }
    }

    /// The address must be in the range.
    #[inline]
    pub fn set(&mut self, address: u32, code: Code, forest: &mut Forest) -> Result<(), Limit> {
        match address.checked_sub(self.tail_start) {
            Some(offset) => self.tail[offset as usize] = code,
            None => self.trie = forest.set(self.trie, address, &[code])?,
        }
        Ok(())
    }

    /// Moves the end. New addresses hold nothing.
    #[inline]
    pub fn resize(&mut self, end: u32, forest: &mut Forest) -> Result<(), Limit> {
        if end == self.end {
            return Ok(());
        }
        if end < self.end {
            self.tail[end.saturating_sub(self.tail_start) as usize..].fill(NOTHING);
        }
        if Self::new(self.start, end, forest).tail_start == self.tail_start {
            self.end = end;
        } else {
            *self = Self::from_trie(self.start, end, self.to_trie(forest)?, forest)?;
        }
        Ok(())
    }

    /// This vector followed by one that starts at its end.
    pub fn concatenate(&self, next: &Self, forest: &mut Forest) -> Result<Self, Limit> {
        assert_eq!(self.end, next.start);
        if next.end - self.start <= forest.fanout() {
            let mut whole = Self { end: next.end, ..*self };
            whole.tail[self.tail().len()..][..next.tail().len()].copy_from_slice(next.tail());
            return Ok(whole);
        }
        let (low, high) = (self.to_trie(forest)?, next.to_trie(forest)?);
        Self::from_trie(self.start, next.end, forest.union(low, high)?, forest)
    }

    /// Writes the contents, but not the range.
    #[inline]
    pub fn encode(&self, encoder: &mut Encoder) {
        if self.tail_start > self.start {
            encoder.number(self.trie.root);
            encoder.number(self.trie.height);
        }
        for &code in self.tail() {
            encoder.number(code);
        }
    }

    #[inline]
    pub fn decode(&mut self, start: u32, end: u32, decoder: &mut Decoder, forest: &Forest) {
        *self = Self::new(start, end, forest);
        if self.tail_start > start {
            self.trie = Trie { root: decoder.number(), height: decoder.number() };
        }
        self.tail[..(end - self.tail_start) as usize].fill_with(|| decoder.number());
    }

    fn tail(&self) -> &[Code] {
        &self.tail[..(self.end - self.tail_start) as usize]
    }

    fn to_trie(self, forest: &mut Forest) -> Result<Trie, Limit> {
        forest.set(self.trie, self.tail_start, self.tail())
    }

    fn from_trie(start: u32, end: u32, trie: Trie, forest: &mut Forest) -> Result<Self, Limit> {
        let mut slots = Self::new(start, end, forest);
        for (code, address) in slots.tail.iter_mut().zip(slots.tail_start..end) {
            *code = forest.get(trie, address);
        }
        slots.trie = forest.truncate(trie, slots.tail_start)?;
        Ok(slots)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Bounds;
    use crate::explore::budget::Budget;

    fn built(start: u32, codes: &[Code], forest: &mut Forest) -> Slots {
        let mut slots = Slots::new(start, start + codes.len() as u32, forest);
        for (address, &code) in (start..).zip(codes) {
            slots.set(address, code, forest).unwrap();
        }
        slots
    }

    #[test]
    fn a_vector_depends_on_its_contents_and_not_on_how_it_came_by_them() {
        for seed in 0..40 {
            let mut random = fastrand::Rng::with_seed(seed);
            let budget = Budget::new(u64::MAX);
            let bounds = if seed % 2 == 0 { Bounds::USUAL } else { Bounds::drawn(seed) };
            let forest = &mut Forest::new(bounds, &budget).unwrap();
            let start = random.u32(..300);
            let (mut slots, mut model) = (Slots::new(start, start, forest), Vec::new());
            for _ in 0..200 {
                let scale = 1 << random.u32(1..9);
                match random.u32(..4) {
                    0 => {
                        model.resize(random.usize(..scale), NOTHING);
                        slots.resize(start + model.len() as u32, forest).unwrap();
                    }
                    1 => {
                        let more: Vec<Code> = (0..random.usize(..scale)).map(|_| random.u32(..3)).collect();
                        slots = slots.concatenate(&built(slots.end, &more, forest), forest).unwrap();
                        model.extend(more);
                    }
                    _ if model.is_empty() => {}
                    _ => {
                        let index = random.usize(..model.len());
                        model[index] = random.u32(..3);
                        slots.set(start + index as u32, model[index], forest).unwrap();
                    }
                }
                let contents: Vec<Code> =
                    (start..slots.end).map(|address| slots.get(address, forest)).collect();
                assert_eq!(contents, model, "seed {seed}");
                assert_eq!(slots, built(start, &model, forest), "seed {seed}");
            }
        }
    }
}
