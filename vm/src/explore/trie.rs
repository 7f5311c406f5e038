//! Persistent maps from addresses to codes, as radix trees whose nodes are hash-consed.
//!
//! A change makes a new path from the root and shares the rest. Tries with equal contents are equal.

use mentre_outcome::Limit;

use super::budget::Budget;
use super::interner::{Id, Interner};
use super::values::{Code, NOTHING};
use crate::Bounds;

pub(super) const WIDEST_FANOUT: usize = 1 << Bounds::USUAL.fanout_bits;

/// A leaf holds codes, and any other node the numbers of its children.
pub(super) type Node = [u32; WIDEST_FANOUT];

/// This node is all zeros, so at any height it stands for a subtree that holds nothing.
const EMPTY: Id = 0;

/// It has the least height that its contents allow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Trie {
    pub root: Id,
    /// It is 0 if the root is a leaf.
    pub height: u32,
}

/// The nodes of all the tries of a search.
pub(super) struct Forest<'a> {
    nodes: Interner<Node>,
    fanout_bits: u32,
    budget: &'a Budget,
}

impl<'a> Forest<'a> {
    pub fn new(bounds: Bounds, budget: &'a Budget) -> Result<Self, Limit> {
        let nodes = Interner::starting_with(Node::default(), budget)?;
        Ok(Self { nodes, fanout_bits: bounds.fanout_bits, budget })
    }

    pub fn fanout(&self) -> u32 {
        1 << self.fanout_bits
    }

    pub fn get(&self, trie: Trie, address: u32) -> Code {
        if !self.spans(trie.height, address) {
            return NOTHING;
        }
        (0..=trie.height).rev().fold(trie.root, |node, height| self.nodes[node][self.digit(address, height)])
    }

    /// Stores codes from an address on.
    pub fn set(&mut self, mut trie: Trie, mut address: u32, mut codes: &[Code]) -> Result<Trie, Limit> {
        while !codes.is_empty() {
            let left_in_leaf = self.fanout() as usize - self.digit(address, 0);
            let (part, rest) = codes.split_at(codes.len().min(left_in_leaf));
            while !self.spans(trie.height, address) {
                trie = self.raise(trie)?;
            }
            trie.root = self.set_below(trie.root, trie.height, address, part)?;
            (address, codes) = (address + part.len() as u32, rest);
        }
        Ok(self.lower(trie))
    }

    /// Forgets the addresses from `end` up.
    pub fn truncate(&mut self, mut trie: Trie, end: u32) -> Result<Trie, Limit> {
        if self.spans(trie.height, end) {
            trie.root = self.truncate_below(trie.root, trie.height, end)?;
        }
        Ok(self.lower(trie))
    }

    /// All addresses that hold something in one trie must lie below those of the other.
    pub fn union(&mut self, mut low: Trie, mut high: Trie) -> Result<Trie, Limit> {
        while low.height < high.height {
            low = self.raise(low)?;
        }
        while high.height < low.height {
            high = self.raise(high)?;
        }
        Ok(Trie { root: self.union_below(low.root, high.root, low.height)?, height: low.height })
    }

    fn set_below(&mut self, id: Id, height: u32, address: u32, codes: &[Code]) -> Result<Id, Limit> {
        let (mut node, digit) = (self.nodes[id], self.digit(address, height));
        if height == 0 {
            node[digit..digit + codes.len()].copy_from_slice(codes);
        } else {
            node[digit] = self.set_below(node[digit], height - 1, address, codes)?;
        }
        self.replace(id, node)
    }

    fn truncate_below(&mut self, id: Id, height: u32, end: u32) -> Result<Id, Limit> {
        let (mut node, digit) = (self.nodes[id], self.digit(end, height));
        node[digit] = if height == 0 { NOTHING } else { self.truncate_below(node[digit], height - 1, end)? };
        node[digit + 1..].fill(EMPTY);
        self.replace(id, node)
    }

    fn union_below(&mut self, low: Id, high: Id, height: u32) -> Result<Id, Limit> {
        if low == EMPTY || high == EMPTY {
            return Ok(low | high);
        }
        let (mut node, other) = (self.nodes[low], self.nodes[high]);
        for (child, other) in node.iter_mut().zip(other) {
            *child = if height == 0 { *child | other } else { self.union_below(*child, other, height - 1)? };
        }
        self.replace(low, node)
    }

    fn replace(&mut self, id: Id, node: Node) -> Result<Id, Limit> {
        if self.nodes[id] == node { Ok(id) } else { self.nodes.intern(node, self.budget) }
    }

    /// Puts a root above the present one.
    fn raise(&mut self, trie: Trie) -> Result<Trie, Limit> {
        let mut node = Node::default();
        node[0] = trie.root;
        Ok(Trie { root: self.replace(EMPTY, node)?, height: trie.height + 1 })
    }

    /// Takes away the roots that have only a first child.
    fn lower(&self, mut trie: Trie) -> Trie {
        while trie.height > 0 && self.nodes[trie.root][1..].iter().all(|&child| child == EMPTY) {
            trie = Trie { root: self.nodes[trie.root][0], height: trie.height - 1 };
        }
        trie
    }

    fn spans(&self, height: u32, address: u32) -> bool {
        u64::from(address) >> (self.fanout_bits * (height + 1)) == 0
    }

    /// Which child of a node at this height leads to the address.
    fn digit(&self, address: u32, height: u32) -> usize {
        (address >> (self.fanout_bits * height) & (self.fanout() - 1)) as usize
    }
}
