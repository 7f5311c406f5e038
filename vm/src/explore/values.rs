//! Values as codes of 32 bits. Equal values have equal codes.
//!
//! A code that ends in the bit 1 holds a small integer, and one that ends in 10 an address. One that ends in 00 is
//! the number of any other value in a table, so a big integer or an array is kept once however many configurations hold it.

use std::rc::Rc;

use mentre_outcome::Limit;

use super::budget::Budget;
use super::interner::Interner;
use super::trie::Trie;
use crate::register::array::{Allocator, Handle, Item};
use crate::register::digits::Digits;
use crate::register::memory::Memory;
use crate::{Bounds, Tag, Value};

pub(super) type Code = u32;

/// The code of [`Value::NOTHING`].
pub(super) const NOTHING: Code = 0;
/// The code of the integer 0.
pub(super) const ZERO: Code = 0b1;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Entry {
    Plain(Value),
    Big(Rc<Digits>),
    Array(ArrayEntry),
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct ArrayEntry {
    pub elements: Trie,
    pub length: u32,
    pub is_open: bool,
}

pub(super) struct ValueTable<'a> {
    entries: Interner<Entry>,
    immediate_bits: u32,
    budget: &'a Budget,
}

impl<'a> ValueTable<'a> {
    pub fn new(bounds: Bounds, budget: &'a Budget) -> Result<Self, Limit> {
        let entries = Interner::starting_with(Entry::Plain(Value::NOTHING), budget)?;
        Ok(Self { entries, immediate_bits: bounds.immediate_bits, budget })
    }

    /// The code of the value at an address.
    #[inline]
    pub fn encode(&mut self, memory: &Memory, address: usize) -> Result<Code, Limit> {
        match memory.slots[address] {
            Value { tag: Tag::Big, .. } => self.encode_digits(memory.digits(address)),
            Value { tag: Tag::Array, .. } => Ok(memory.arrays.get(address).stands_for()),
            plain => self.encode_plain(plain),
        }
    }

    pub fn encode_array(&mut self, array: ArrayEntry) -> Result<Code, Limit> {
        Ok(self.entries.intern(Entry::Array(array), self.budget)? << 2)
    }

    pub fn encode_digits(&mut self, digits: &Rc<Digits>) -> Result<Code, Limit> {
        let count = self.entries.count();
        let id = self.entries.intern(Entry::Big(Rc::clone(digits)), self.budget)?;
        if id == count {
            self.budget.hold(digits.bytes())?;
        }
        Ok(id << 2)
    }

    #[inline]
    pub fn encode_plain(&mut self, value: Value) -> Result<Code, Limit> {
        assert!(value.tag.is_plain());
        // Integers of either sign take turns, so that those near zero have short codes.
        let zigzag = ((value.word << 1) ^ (value.word >> 63)) as u64;
        Ok(if value.tag == Tag::Small && zigzag >> self.immediate_bits == 0 {
            (zigzag as Code) << 1 | 0b1
        } else if value.tag == Tag::Address && value.word >> self.immediate_bits == 0 {
            (value.word as Code) << 2 | 0b10
        } else if value == Value::NOTHING {
            NOTHING
        } else {
            self.entries.intern(Entry::Plain(value), self.budget)? << 2
        })
    }

    /// Puts the value with this code at an address.
    #[inline]
    pub fn decode(&self, code: Code, memory: &mut Memory, address: usize) {
        match self.entry(code) {
            Entry::Plain(value) => memory.slots[address] = value,
            Entry::Big(digits) => memory.share_digits(address, &digits),
            Entry::Array(_) => memory.set_array(address, Handle::stand_in(code)),
        }
    }

    pub fn array(&self, code: Code) -> Option<ArrayEntry> {
        if let Entry::Array(array) = self.entry(code) { Some(array) } else { None }
    }

    /// The value as an element, unless it is an array.
    pub fn item(&self, code: Code, allocator: Allocator) -> Result<Option<Item>, Limit> {
        Ok(match self.entry(code) {
            Entry::Plain(value) => Item::of_plain(value),
            Entry::Big(digits) => Some(allocator.hold_digits(&digits)?),
            Entry::Array(_) => None,
        })
    }

    /// The text in a message of a value that an array can hold.
    pub fn brief(&self, code: Code) -> String {
        match self.entry(code) {
            Entry::Plain(value) => {
                Item::of_plain(value).map_or_else(|| value.tag.phrase().into(), |it| it.brief())
            }
            Entry::Big(digits) => digits.integer.view().brief(),
            Entry::Array(_) => Tag::Array.phrase().into(),
        }
    }

    #[inline]
    fn entry(&self, code: Code) -> Entry {
        if code & 0b1 != 0 {
            let zigzag = i64::from(code >> 1);
            Entry::Plain(Value::small((zigzag >> 1) ^ -(zigzag & 1)))
        } else if code & 0b10 != 0 {
            Entry::Plain(Value::address(code as usize >> 2))
        } else {
            self.entries[code >> 2].clone()
        }
    }
}
