//! The table that owns the arrays in slots, under the slots' addresses.
//!
//! A slot with the tag `Array` has the address of its entry's array as its word. Overwriting the slot leaves the
//! entry, which then costs at worst a needless copy, and goes with the next sweep. The compiler emits `replace`
//! wherever that copy could happen.

use std::cell::Cell;
use std::rc::Rc;

use mentre_outcome::Limit;

use super::{Allocator, Handle};
use crate::headroom::Headroom;
use crate::{Tag, Value};

#[derive(Default)]
pub(crate) struct ArrayTable {
    /// Its capacity covers every slot, so that a copy never has to allocate.
    entries: Vec<Option<Handle>>,
    ledger: Rc<Cell<u64>>,
    /// How often a write has found its array shared.
    pub copies: Cell<u64>,
}

impl ArrayTable {
    pub const BYTES_PER_SLOT: u64 = size_of::<Option<Handle>>() as u64;

    /// The bytes of all arrays, and of the digits in them.
    pub fn bytes(&self) -> u64 {
        self.ledger.get()
    }

    pub fn cover(&mut self, slots: usize, headroom: &Headroom) -> Result<(), Limit> {
        headroom.grow_to(&mut self.entries, slots)
    }

    /// `room` is what the memory limit leaves.
    pub fn allocator<'a>(&'a self, room: u64, headroom: &'a Headroom) -> Allocator<'a> {
        Allocator {
            ledger: &self.ledger,
            copies: &self.copies,
            most_bytes: self.bytes().saturating_add(room),
            headroom,
        }
    }

    pub fn get(&self, address: usize) -> &Handle {
        self.entries[address].as_ref().expect("the slot holds an array")
    }

    /// A dead slot may have kept its tag, and lost its array.
    pub fn try_get(&self, address: usize) -> Option<&Handle> {
        self.entries.get(address)?.as_ref()
    }

    /// What is done with it must leave the array at its address.
    pub fn get_mut(&mut self, address: usize) -> &mut Handle {
        self.entries[address].as_mut().expect("the slot holds an array")
    }

    /// Lets `change` replace the array in a slot, as unsharing it does.
    pub fn update<T>(
        &mut self,
        slots: &mut [Value],
        address: usize,
        (room, headroom): (u64, &Headroom),
        change: impl FnOnce(Allocator, &mut Handle) -> T,
    ) -> T {
        let most_bytes = self.bytes().saturating_add(room);
        let handle = self.entries[address].as_mut().expect("the slot holds an array");
        let result =
            change(Allocator { ledger: &self.ledger, copies: &self.copies, most_bytes, headroom }, handle);
        slots[address].word = handle.word();
        result
    }

    #[inline]
    pub fn set(&mut self, slots: &mut [Value], address: usize, handle: Handle) {
        slots[address] = Value { tag: Tag::Array, word: handle.word() };
        if address >= self.entries.len() {
            self.entries.resize(address + 1, None);
        }
        self.entries[address] = Some(handle);
    }

    /// Leaves nothing in the slot.
    #[inline]
    pub fn take(&mut self, slots: &mut [Value], address: usize) -> Handle {
        slots[address] = Value::NOTHING;
        self.entries[address].take().expect("the slot holds an array")
    }

    /// Lets go of the array that a slot has held, unless it still holds one.
    #[inline]
    pub fn release_overwritten(&mut self, slots: &[Value], address: usize) {
        if slots[address].tag != Tag::Array
            && let Some(entry) = self.entries.get_mut(address)
        {
            *entry = None;
        }
    }

    /// Lets go of the arrays of overwritten slots, and of the dead slots from `end` up.
    pub fn sweep(&mut self, slots: &mut [Value], end: usize) {
        for (address, (entry, slot)) in self.entries.iter_mut().zip(slots).enumerate() {
            if address >= end && slot.tag == Tag::Array {
                *slot = Value::NOTHING;
            }
            if slot.tag != Tag::Array {
                *entry = None;
            }
        }
        self.entries.truncate(end);
    }

    /// The work of a sweep, in bytes.
    pub fn table_bytes(&self) -> u64 {
        size_of_val(&self.entries[..]) as u64
    }
}
