//! The slots of all frames, and the digits of the big integers in them.
//!
//! Digits lie in a table beside the slots, under the same index. Writing a slot leaves them there, to be
//! used again or swept up later, so neither the fast path nor native code ever frees anything.

use std::borrow::Cow;
use std::rc::Rc;

use dashu_int::IBig;
use mentre_outcome::{Limit, Limits};

use super::machine::Caller;
use crate::headroom::Headroom;
use crate::{Bounds, Tag, Value, bits, footprint};

/// Closures hold an address in 32 bits.
const MOST_SLOTS: usize = u32::MAX as usize;
/// A slot comes with its entry in the table of digits, and with at most one record of a call.
const BYTES_PER_SLOT: u64 = (size_of::<Value>() + size_of::<usize>() + size_of::<Caller>()) as u64;

pub(crate) struct Memory {
    pub slots: Vec<Value>,
    /// Its capacity covers every slot, so that a copy never has to allocate.
    digits: Vec<Option<Rc<IBig>>>,
    /// The bytes of digits that the last sweep kept.
    kept_bytes: u64,
    /// The bytes of digits that have been written since the last sweep.
    written_bytes: u64,
    bytes_between_sweeps: u64,
    /// The bytes that the run holds elsewhere.
    pub other_bytes: u64,
    pub headroom: Headroom,
    limits: Limits,
}

impl Memory {
    pub fn new(limits: Limits, bounds: Bounds) -> Self {
        Self {
            slots: Vec::new(),
            digits: Vec::new(),
            kept_bytes: 0,
            written_bytes: 0,
            bytes_between_sweeps: bounds.bytes_between_sweeps,
            other_bytes: 0,
            headroom: Headroom::default(),
            limits,
        }
    }

    /// Makes the addresses below `end` valid, which may move the slots. Each call moves the frame up by a slot or
    /// more, so `callers` then has room for as many calls as the slots or the limit on depth allow.
    #[inline]
    pub fn reserve(&mut self, end: usize, callers: &mut Vec<Caller>) -> Result<(), Limit> {
        if end <= self.slots.len() { Ok(()) } else { self.grow(end, callers) }
    }

    #[cold]
    fn grow(&mut self, end: usize, callers: &mut Vec<Caller>) -> Result<(), Limit> {
        let most = self.limits.memory.saturating_sub(self.kept_bytes + self.other_bytes) / BYTES_PER_SLOT;
        let most = usize::try_from(most).unwrap_or(usize::MAX).min(MOST_SLOTS);
        if end > most {
            return Err(Limit::Memory);
        }
        // Half of what is left stays for digits, unless the frames need it.
        let length = end + end.min((most - end) / 2);
        self.headroom
            .grow_to(callers, length.min(usize::try_from(self.limits.depth).unwrap_or(usize::MAX)))?;
        self.headroom.grow_to(&mut self.digits, length)?;
        self.headroom.grow_to(&mut self.slots, length)?;
        self.slots.resize(length, Value::NOTHING);
        Ok(())
    }

    /// The bytes that are left below the limit, with the digits counted as the last sweep left them.
    pub fn room(&self) -> u64 {
        self.limits.memory.saturating_sub(self.held_bytes())
    }

    fn held_bytes(&self) -> u64 {
        self.slots.len() as u64 * BYTES_PER_SLOT + self.kept_bytes + self.other_bytes
    }

    /// Whether the limit, as [`Self::room`] counts, and the system leave an operation so many bytes.
    pub fn has_room(&self, bytes: u64) -> bool {
        bytes <= self.room() && self.headroom.claim(bytes).is_ok()
    }

    pub fn digits(&self, address: usize) -> &Rc<IBig> {
        self.digits[address].as_ref().expect("a big integer has digits")
    }

    /// The digits at `address` if no other slot shares them. The slot must be dead afterwards.
    pub fn take_digits(&mut self, address: usize) -> Option<IBig> {
        Rc::get_mut(self.digits[address].as_mut()?).map(std::mem::take)
    }

    /// Puts a big integer at an address without copying its digits.
    pub fn share_digits(&mut self, address: usize, digits: &Rc<IBig>) {
        self.slots[address] = Value::BIG;
        *self.entry(address) = Some(Rc::clone(digits));
    }

    /// The integer at an address, if that holds one.
    pub fn borrow_integer(&self, address: usize) -> Option<Cow<'_, IBig>> {
        let Value { tag, word } = self.slots[address];
        match tag {
            Tag::Small => Some(Cow::Owned(word.into())),
            Tag::Big => Some(Cow::Borrowed(self.digits(address))),
            Tag::Truth | Tag::Unit | Tag::Nothing | Tag::Address | Tag::Label => None,
            Tag::Procedure | Tag::Function | Tag::Thunk => None,
        }
    }

    /// `is_last_use` says that the slot at `from` is dead afterwards.
    pub fn copy(&mut self, to: usize, from: usize, is_last_use: bool) {
        let value = self.slots[from];
        self.slots[to] = value;
        match value.tag {
            Tag::Big if to == from => {}
            Tag::Big if is_last_use => {
                *self.entry(to) = self.digits[from].take();
                self.slots[from] = Value::NOTHING;
            }
            Tag::Big => *self.entry(to) = self.digits[from].clone(),
            Tag::Small | Tag::Truth | Tag::Unit | Tag::Nothing | Tag::Address | Tag::Label => {}
            Tag::Procedure | Tag::Function | Tag::Thunk => {}
        }
    }

    pub fn set_integer(&mut self, address: usize, integer: IBig) -> Result<(), Limit> {
        let bits = bits(&integer);
        self.admit_bits(bits)?;
        if let Ok(word) = i64::try_from(&integer) {
            self.slots[address] = Value::small(word);
            return Ok(());
        }
        self.written_bytes += footprint::integer(bits);
        self.slots[address] = Value::BIG;
        let entry = self.entry(address);
        match entry.as_mut().and_then(Rc::get_mut) {
            Some(unshared) => *unshared = integer,
            None => *entry = Some(Rc::new(integer)),
        }
        Ok(())
    }

    pub fn admit_bits(&self, bits: u64) -> Result<(), Limit> {
        if bits > self.limits.bits { Err(Limit::IntegerSize) } else { Ok(()) }
    }

    /// Whether so many bytes fit beside all the digits, dead ones included. A few dead ones are overlooked, since
    /// sweeping for them would cost more than writing them did.
    #[inline]
    pub fn fits_unswept(&self, bytes: u64) -> bool {
        let dead_bytes = self.written_bytes.saturating_sub(self.table_bytes());
        bytes.saturating_add(dead_bytes) <= self.room() && self.headroom.claim(bytes).is_ok()
    }

    /// A sweep is due when the digits may have doubled, or may fill what is left.
    pub fn is_sweep_due(&self) -> bool {
        let allowed = self.kept_bytes.max(self.bytes_between_sweeps).min(self.room());
        self.written_bytes > allowed.max(self.table_bytes())
    }

    /// Frees the digits of dead slots, and checks the limit. The slots from `end` up are dead.
    #[cold]
    pub fn sweep(&mut self, end: usize) -> Result<(), Limit> {
        self.digits.truncate(end);
        (self.kept_bytes, self.written_bytes) = (0, 0);
        for (entry, slot) in self.digits.iter_mut().zip(&self.slots) {
            if slot.tag != Tag::Big {
                *entry = None;
            }
        }
        for digits in self.digits.iter().flatten() {
            self.kept_bytes += footprint::integer(bits(digits)) / Rc::strong_count(digits) as u64;
        }
        if self.held_bytes() > self.limits.memory { Err(Limit::Memory) } else { Ok(()) }
    }

    fn table_bytes(&self) -> u64 {
        size_of_val(&self.digits[..]) as u64
    }

    fn entry(&mut self, address: usize) -> &mut Option<Rc<IBig>> {
        if address >= self.digits.len() {
            self.digits.resize(address + 1, None);
        }
        &mut self.digits[address]
    }
}
