//! Values as codes of 32 bits. Equal values have equal codes.
//!
//! A code that ends in the bit 1 holds a small integer, and one that ends in 10 an address. One that ends in 00 is
//! the number of any other value in a table, so a big integer is kept once however many configurations hold it.

use std::rc::Rc;

use mentre_outcome::Limit;

use super::budget::Budget;
use super::interner::Interner;
use crate::register::digits::Digits;
use crate::register::memory::Memory;
use crate::{Bounds, Tag, Value};

pub(super) type Code = u32;

/// The code of [`Value::NOTHING`].
pub(super) const NOTHING: Code = 0;

#[derive(PartialEq, Eq, Hash)]
enum Entry {
    Plain(Value),
    Big(Rc<Digits>),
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
        let value = memory.slots[address];
        if value.tag != Tag::Big {
            return self.encode_plain(value);
        }
        let digits = memory.digits(address);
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
        if code & 0b1 != 0 {
            let zigzag = i64::from(code >> 1);
            memory.slots[address] = Value::small((zigzag >> 1) ^ -(zigzag & 1));
        } else if code & 0b10 != 0 {
            memory.slots[address] = Value::address(code as usize >> 2);
        } else {
            match &self.entries[code >> 2] {
                Entry::Plain(value) => memory.slots[address] = *value,
                Entry::Big(digits) => memory.share_digits(address, digits),
            }
        }
    }
}
