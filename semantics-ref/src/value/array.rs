//! Arrays, as persistent tries.
//!
//! A copy shares every node, and a write copies only the shared nodes on the way to its element. So the states that a
//! search or a derivation keeps cost little. A program decides how deep arrays nest, so nothing here recurses over that.

use std::cell::OnceCell;
use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use super::Value;
use crate::resources::memory::{Charge, bytes_of};
use crate::resources::work;

/// A node has this many items at most.
const WIDTH: u64 = 32;

#[derive(Clone)]
pub struct Array(Rc<Node>);

/// The length of an array decides the shape of its trie, so equal arrays have equal tries.
#[derive(Clone)]
struct Node {
    /// They are elements at height 0, and above it the arrays that this one is joined from. Only the last of those may
    /// have room left.
    items: Vec<Value>,
    height: u32,
    length: u64,
    is_open: bool,
    extent: OnceCell<Extent>,
    digest: OnceCell<Digest>,
    charge: Charge,
}

/// How much an array's text shows, at every depth. An array that holds another twice doubles these, so they saturate.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    pub elements: u64,
    /// The bits of all the integers.
    pub bits: u64,
}

/// Stands for an array in comparisons. Two that differ have the same by a chance of 2⁻¹²⁸.
pub(crate) type Digest = [u64; 2];

/// A part of an array's text.
pub(super) enum Piece<'a> {
    Open(&'a Array),
    Close,
    /// An element that is no array.
    Scalar(&'a Value),
}

impl Array {
    pub(crate) fn of(mut items: Vec<Value>) -> Self {
        let mut height = 0;
        while items.len() as u64 > WIDTH {
            let joined = |chunk: &[Value]| Value::Array(Self::joined(chunk.to_vec(), height));
            items = items.chunks(WIDTH as usize).map(joined).collect();
            height += 1;
        }
        items.shrink_to_fit();
        Self::joined(items, height)
    }

    pub(crate) fn filled(length: u64, element: &Value) -> Self {
        let mut array = Self::of(Vec::new());
        array.extend_to(length, element);
        array
    }

    fn joined(items: Vec<Value>, height: u32) -> Self {
        let length = match height {
            0 => items.len() as u64,
            _ => items.iter().map(|part| as_part(part).length()).sum(),
        };
        let (extent, digest, charge) = Default::default();
        let mut node = Node { items, height, length, is_open: false, extent, digest, charge };
        node.recharge();
        Self(Rc::new(node))
    }

    pub fn length(&self) -> u64 {
        self.0.length
    }

    /// Whether it reads as 0 past its end, and grows on a write there.
    pub fn is_open(&self) -> bool {
        self.0.is_open
    }

    pub(crate) fn open(&mut self) {
        self.node_mut().is_open = true;
    }

    pub(crate) fn get(&self, index: u64) -> Option<&Value> {
        if index >= self.length() {
            return None;
        }
        let mut node = &*self.0;
        while node.height > 0 {
            node = &as_part(&node.items[node.digit(index)]).0;
        }
        Some(&node.items[node.digit(index)])
    }

    /// The index must be below the length.
    pub(crate) fn get_mut(&mut self, index: u64) -> &mut Value {
        let node = self.node_mut();
        let (digit, height) = (node.digit(index), node.height);
        let item = &mut node.items[digit];
        if height == 0 { item } else { as_part_mut(item).get_mut(index) }
    }

    /// Adds copies of `element` until there are `length`.
    pub(crate) fn extend_to(&mut self, length: u64, element: &Value) {
        while length > WIDTH.pow(self.0.height + 1) {
            let is_open = std::mem::take(&mut self.node_mut().is_open);
            *self = Self::joined(vec![Value::Array(self.clone())], self.0.height + 1);
            self.node_mut().is_open = is_open;
        }
        self.fill_to(length, element);
    }

    /// Extends it at its present height. The new parts that are full are one node.
    fn fill_to(&mut self, length: u64, element: &Value) {
        if length == self.length() {
            return;
        }
        let node = self.node_mut();
        node.length = length;
        if node.height == 0 {
            node.items.resize(length as usize, element.clone());
            return node.recharge();
        }
        let (span, height) = (WIDTH.pow(node.height), node.height - 1);
        let part = |length| {
            let mut part = Self::joined(Vec::new(), height);
            part.fill_to(length, element);
            Value::Array(part)
        };
        let before_last = node.items.len().saturating_sub(1) as u64 * span;
        if let Some(last) = node.items.last_mut() {
            as_part_mut(last).fill_to(span.min(length - before_last), element);
        }
        let full_parts = (length / span) as usize;
        if node.items.len() < full_parts {
            node.items.resize(full_parts, part(span));
        }
        if node.items.len() as u64 * span < length {
            node.items.push(part(length % span));
        }
        node.recharge();
    }

    fn node_mut(&mut self) -> &mut Node {
        let node = Rc::make_mut(&mut self.0);
        (node.extent, node.digest) = Default::default();
        node
    }

    pub fn extent(&self) -> Extent {
        self.summary(
            |node| &node.extent,
            |node| {
                let own = Extent { elements: if node.height == 0 { node.length } else { 0 }, bits: 0 };
                node.items.iter().map(Value::extent).fold(own, |sum, item| Extent {
                    elements: sum.elements.saturating_add(item.elements),
                    bits: sum.bits.saturating_add(item.bits),
                })
            },
        )
    }

    pub(crate) fn digest(&self) -> Digest {
        self.summary(
            |node| &node.digest,
            |node| {
                work::add(work::PER_STEP * node.items.len() as u64);
                let mut hasher = DefaultHasher::new();
                (node.height, node.is_open, &node.items).hash(&mut hasher);
                let mut salted = DefaultHasher::new();
                (u64::MAX, node.height, node.is_open, &node.items).hash(&mut salted);
                [hasher.finish(), salted.finish()]
            },
        )
    }

    /// Gives what each node remembers. `summarise` sees a node only once the arrays in it have theirs.
    fn summary<T: Copy>(&self, cache: fn(&Node) -> &OnceCell<T>, summarise: fn(&Node) -> T) -> T {
        if let Some(&known) = cache(&self.0).get() {
            return known;
        }
        let mut waiting = vec![(&*self.0, self.0.items.iter())];
        while let Some((node, items)) = waiting.last_mut() {
            match items.next() {
                Some(Value::Array(Self(inner))) if cache(inner).get().is_none() => {
                    waiting.push((inner, inner.items.iter()));
                }
                Some(_) => {}
                None => {
                    cache(node).get_or_init(|| summarise(node));
                    waiting.pop();
                }
            }
        }
        *cache(&self.0).get().expect("the root is the last to be summarised")
    }

    /// The elements that differ from those of `earlier`, unless the lengths do or there are more than `most`.
    pub fn differences(&self, earlier: &Self, most: usize) -> Option<Vec<(u64, Value)>> {
        if self.length() != earlier.length() {
            return None;
        }
        let (mut waiting, mut found) = (vec![(self, earlier, 0)], Vec::new());
        while let Some((new, old, first)) = waiting.pop() {
            let pairs = new.0.items.iter().zip(&old.0.items).enumerate().rev();
            for (digit, (item, old_item)) in pairs.filter(|(_, (item, old_item))| item != old_item) {
                let index = first + digit as u64 * WIDTH.pow(new.0.height);
                match new.0.height {
                    0 => found.push((index, item.clone())),
                    _ => waiting.push((as_part(item), as_part(old_item), index)),
                }
            }
            if found.len() > most {
                return None;
            }
        }
        found.sort_by_key(|&(index, _)| index);
        Some(found)
    }

    /// Its text from left to right, without the commas.
    pub(super) fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        // Each node under way has its remaining items, and says whether it is a whole array.
        let mut waiting = vec![(&*self.0, self.0.items.iter(), true)];
        std::iter::once(Piece::Open(self)).chain(std::iter::from_fn(move || {
            loop {
                let (node, items, is_whole) = waiting.last_mut()?;
                let (is_element, is_whole) = (node.height == 0, *is_whole);
                match items.next() {
                    Some(Value::Array(inner)) => {
                        waiting.push((&inner.0, inner.0.items.iter(), is_element));
                        if is_element {
                            return Some(Piece::Open(inner));
                        }
                    }
                    Some(scalar) => return Some(Piece::Scalar(scalar)),
                    None => {
                        waiting.pop();
                        if is_whole {
                            return Some(Piece::Close);
                        }
                    }
                }
            }
        }))
    }
}

fn as_part(item: &Value) -> &Array {
    let Value::Array(part) = item else { unreachable!("above height 0 the items are arrays") };
    part
}

fn as_part_mut(item: &mut Value) -> &mut Array {
    let Value::Array(part) = item else { unreachable!("above height 0 the items are arrays") };
    part
}

impl Node {
    fn digit(&self, index: u64) -> usize {
        ((index >> (WIDTH.ilog2() * self.height)) % WIDTH) as usize
    }

    fn recharge(&mut self) {
        const HEADERS: usize = 48;
        self.charge.set(size_of::<Self>() + HEADERS + bytes_of(&self.items));
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let mut waiting = std::mem::take(&mut self.items);
        while let Some(item) = waiting.pop() {
            if let Value::Array(Array(inner)) = item
                && let Some(mut node) = Rc::into_inner(inner)
            {
                waiting.append(&mut node.items);
            }
        }
    }
}

impl PartialEq for Array {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0) || self.length() == other.length() && self.digest() == other.digest()
    }
}

impl Eq for Array {}

impl Hash for Array {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.digest().hash(hasher);
    }
}

impl fmt::Debug for Array {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.shortened(32))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(model: &[i64]) -> Array {
        Array::of(model.iter().copied().map(Value::Word).collect())
    }

    #[test]
    fn earlier_versions_keep_their_elements_and_equal_ones_are_equal() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut versions = vec![(words(&[]), Vec::new())];
        for word in 1..300 {
            let (mut array, mut model) = versions[random.usize(..versions.len())].clone();
            if model.is_empty() || random.bool() {
                let length =
                    [1, 31, 32, 33, 64, 1023, 1024, 1025, 2100][random.usize(..9)].max(model.len() + 1);
                array.extend_to(length as u64, &Value::Word(word));
                model.resize(length, word);
            } else {
                let (before, index) = (array.clone(), random.usize(..model.len()));
                (*array.get_mut(index as u64), model[index]) = (Value::Word(word), word);
                assert_eq!(array.differences(&before, 1), Some(vec![(index as u64, Value::Word(word))]));
            }
            assert_eq!((&array, array.extent().elements), (&words(&model), model.len() as u64));
            versions.push((array, model));
        }
        for (array, model) in &versions {
            assert_eq!(array.to_string(), format!("{model:?}"));
            assert_eq!(array.get(model.len() as u64), None);
            assert!((0..).zip(model).all(|(index, &word)| array.get(index) == Some(&Value::Word(word))));
        }
    }

    #[test]
    fn an_array_stays_open_as_it_grows() {
        let (mut grown, mut whole) = (words(&[]), words(&[0; 2000]));
        grown.open();
        grown.extend_to(2000, &Value::Word(0));
        assert_ne!(grown, whole);
        whole.open();
        assert_eq!(grown, whole);
    }
}
