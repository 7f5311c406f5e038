//! Maps from names to locations.

use std::rc::Rc;

use mentre_outcome::Scope;
use mentre_syntax::tree::Symbol;

use crate::resources::memory::Charge;
use crate::value::Location;

/// A copy is cheap, and a look-up costs the same however many calls are under way.
#[derive(Clone, Debug, Default)]
pub(crate) struct Environment {
    /// Every name but the procedures of `while`.
    pub names: Trie,
    pub procedures: Trie,
}

impl Environment {
    /// A name that nothing binds has its global cell, which is numbered like its symbol.
    #[inline]
    pub fn location(&self, symbol: Symbol) -> Location {
        self.names.get(symbol).unwrap_or(Location(symbol.0))
    }

    /// Where the body of a routine that was declared in `self` finds its names.
    pub fn for_call_from(&self, caller: &Self, scope: Scope) -> Self {
        match scope {
            Scope::Static => self.clone(),
            Scope::Mixed => Self { names: caller.names.clone(), procedures: self.procedures.clone() },
            Scope::Dynamic => caller.clone(),
        }
    }
}

/// A persistent trie over the digits of a symbol. It is at most eleven levels deep.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trie(Option<Rc<TrieNode>>);

/// Each block and call under way holds its own copy of a path, so nodes are small: 64 bytes of either kind of slot.
const LOCATIONS: usize = 16;
const CHILDREN: usize = 8;
const ABSENT: Location = Location(u32::MAX);

#[derive(Clone, Debug)]
struct TrieNode {
    /// The place of the digit that picks a slot.
    shift: u32,
    slots: Slots,
    _charge: Charge,
}

#[derive(Clone, Debug)]
enum Slots {
    Locations([Location; LOCATIONS]),
    Children([Trie; CHILDREN]),
}

impl Trie {
    #[inline]
    pub fn get(&self, symbol: Symbol) -> Option<Location> {
        let mut node = self.0.as_ref().filter(|root| root.covers(symbol))?;
        loop {
            match &node.slots {
                Slots::Children(children) => node = children[node.digit(symbol)].0.as_ref()?,
                Slots::Locations(locations) => {
                    return Some(locations[node.digit(symbol)]).filter(|&location| location != ABSENT);
                }
            }
        }
    }

    pub fn bind(&mut self, symbol: Symbol, location: Location) {
        let root = self.0.get_or_insert_with(|| TrieNode::empty(0));
        while !root.covers(symbol) {
            let mut children: [Trie; CHILDREN] = Default::default();
            children[0] = Self(Some(Rc::clone(root)));
            *root = TrieNode::new(root.shift + root.slots.digit_bits(), Slots::Children(children));
        }
        let mut node = Rc::make_mut(root);
        loop {
            let (digit, shift) = (node.digit(symbol), node.shift);
            match &mut node.slots {
                Slots::Children(children) => {
                    let below = if shift == LOCATIONS.ilog2() { 0 } else { shift - CHILDREN.ilog2() };
                    node = Rc::make_mut(children[digit].0.get_or_insert_with(|| TrieNode::empty(below)));
                }
                Slots::Locations(locations) => return locations[digit] = location,
            }
        }
    }
}

impl TrieNode {
    fn new(shift: u32, slots: Slots) -> Rc<Self> {
        const HEADERS: usize = 32;
        Rc::new(Self { shift, slots, _charge: Charge::new(size_of::<Self>() + HEADERS) })
    }

    fn empty(shift: u32) -> Rc<Self> {
        Self::new(
            shift,
            if shift == 0 {
                Slots::Locations([ABSENT; LOCATIONS])
            } else {
                Slots::Children(Default::default())
            },
        )
    }

    fn covers(&self, symbol: Symbol) -> bool {
        symbol.0 >> self.shift < 1 << self.slots.digit_bits()
    }

    fn digit(&self, symbol: Symbol) -> usize {
        (symbol.0 >> self.shift) as usize % (1 << self.slots.digit_bits())
    }
}

impl Slots {
    fn digit_bits(&self) -> u32 {
        match self {
            Self::Locations(_) => LOCATIONS.ilog2(),
            Self::Children(_) => CHILDREN.ilog2(),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn earlier_versions_keep_their_bindings() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut versions = vec![(Trie::default(), BTreeMap::new())];
        let symbols = [0, 1, 15, 16, 17, 127, 128, 1023, 1024, 4096, 100_000, u32::MAX].map(Symbol);
        for location in (0..200).map(Location) {
            let (mut trie, mut model) = versions[random.usize(..versions.len())].clone();
            let symbol = symbols[random.usize(..symbols.len())];
            trie.bind(symbol, location);
            model.insert(symbol, location);
            versions.push((trie, model));
        }
        for (trie, model) in &versions {
            assert_eq!(symbols.map(|it| trie.get(it)), symbols.map(|it| model.get(&it).copied()));
        }
    }
}
