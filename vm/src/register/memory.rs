//! The slots of all frames, and the digits of the big integers in them.
//!
//! Digits lie in a table beside the slots, under the same index. Writing a slot leaves them there, to be
//! used again or swept up later, so neither the fast path nor native code ever frees anything.

use std::fmt::Write;
use std::rc::Rc;

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use mentre_outcome::{Limit, Limits};

use crate::{Tag, Value};

/// Closures hold an address in 32 bits.
const MOST_SLOTS: usize = u32::MAX as usize;
/// A slot, its entry in the table of digits, and at most one record of a call.
const BYTES_PER_SLOT: u64 = (size_of::<Value>() + 2 * size_of::<usize>()) as u64;
const FEWEST_BYTES_BETWEEN_SWEEPS: u64 = 1 << 20;

pub(crate) struct Memory {
    pub slots: Vec<Value>,
    digits: Vec<Option<Rc<IBig>>>,
    /// Bytes of digits at the last sweep, and written since.
    kept_bytes: u64,
    written_bytes: u64,
    /// Bytes that the run holds elsewhere.
    pub other_bytes: u64,
    limits: Limits,
}

impl Memory {
    pub fn new(limits: Limits) -> Self {
        Self {
            slots: Vec::new(),
            digits: Vec::new(),
            kept_bytes: 0,
            written_bytes: 0,
            other_bytes: 0,
            limits,
        }
    }

    /// Makes the addresses below `end` valid. This moves the slots.
    pub fn reserve(&mut self, end: usize) -> Result<(), Limit> {
        if end <= self.slots.len() {
            return Ok(());
        }
        let room = self.limits.memory.saturating_sub(self.kept_bytes + self.other_bytes) / BYTES_PER_SLOT;
        let room = usize::try_from(room).unwrap_or(usize::MAX).min(MOST_SLOTS);
        if end > room {
            return Err(Limit::Memory);
        }
        // Half of the room stays for digits, unless the frames need it.
        let length = (2 * end).min(end + (room - end) / 2);
        self.slots.try_reserve_exact(length - self.slots.len()).map_err(|_| Limit::Memory)?;
        self.slots.resize(length, Value::NOTHING);
        Ok(())
    }

    pub fn room(&self) -> u64 {
        let slot_bytes = self.slots.len() as u64 * BYTES_PER_SLOT;
        self.limits.memory.saturating_sub(slot_bytes + self.kept_bytes + self.other_bytes)
    }

    pub fn digits(&self, address: usize) -> &Rc<IBig> {
        self.digits[address].as_ref().expect("a big integer has digits")
    }

    /// The digits at `address` if no other slot shares them. The slot must be dead afterwards.
    pub fn take_digits(&mut self, address: usize) -> Option<IBig> {
        Rc::get_mut(self.digits[address].as_mut()?).map(std::mem::take)
    }

    pub fn integer(&self, address: usize) -> Option<IBig> {
        match self.slots[address] {
            Value { tag: Tag::Small, word } => Some(word.into()),
            Value { tag: Tag::Big, .. } => Some(IBig::clone(self.digits(address))),
            _ => None,
        }
    }

    /// `is_last_use` says that the slot at `from` is dead afterwards.
    pub fn copy(&mut self, to: usize, from: usize, is_last_use: bool) {
        let value = self.slots[from];
        self.slots[to] = value;
        if !value.tag.is_plain() && to != from {
            let digits = if is_last_use { self.digits[from].take() } else { self.digits[from].clone() };
            *self.entry(to) = digits;
            if is_last_use {
                self.slots[from] = Value::NOTHING;
            }
        }
    }

    pub fn set_integer(&mut self, address: usize, integer: IBig) -> Result<(), Limit> {
        self.admit_bits(bits(&integer))?;
        if let Ok(word) = i64::try_from(&integer) {
            self.slots[address] = Value::small(word);
            return Ok(());
        }
        self.written_bytes += bytes(&integer);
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

    /// Now and then frees the digits of dead slots, and checks the limit. Slots from `end` up are dead.
    pub fn tidy(&mut self, end: usize) -> Result<(), Limit> {
        let table_bytes = (self.digits.len() * size_of::<usize>()) as u64;
        let fixed_bytes = self.slots.len() as u64 * BYTES_PER_SLOT + self.other_bytes;
        let room = self.limits.memory.saturating_sub(fixed_bytes + self.kept_bytes);
        if self.written_bytes <= self.kept_bytes.max(FEWEST_BYTES_BETWEEN_SWEEPS).min(room).max(table_bytes) {
            return Ok(());
        }
        self.digits.truncate(end);
        self.kept_bytes = 0;
        self.written_bytes = 0;
        for (entry, slot) in self.digits.iter_mut().zip(&self.slots) {
            match entry {
                Some(digits) if slot.tag == Tag::Big => {
                    self.kept_bytes += bytes(digits) / Rc::strong_count(digits) as u64;
                }
                _ => *entry = None,
            }
        }
        if fixed_bytes + self.kept_bytes > self.limits.memory { Err(Limit::Memory) } else { Ok(()) }
    }

    fn entry(&mut self, address: usize) -> &mut Option<Rc<IBig>> {
        if address >= self.digits.len() {
            self.digits.resize(address + 1, None);
        }
        &mut self.digits[address]
    }

    /// The value as users write it.
    pub fn show(&self, address: usize) -> String {
        let mut text = String::new();
        self.write(&mut text, address);
        text
    }

    pub fn write(&self, text: &mut String, address: usize) {
        _ = match self.slots[address] {
            Value { tag: Tag::Small, word } => write!(text, "{word}"),
            Value { tag: Tag::Big, .. } => write!(text, "{}", self.digits(address)),
            value => text.write_str(&show(value)),
        };
    }
}

/// For anything but a big integer.
pub(crate) fn show(value: Value) -> String {
    match value.tag {
        Tag::Small => value.word.to_string(),
        Tag::Truth => (value.word != 0).to_string(),
        Tag::Big => "an integer".into(),
        Tag::Unit => "skip".into(),
        Tag::Nothing => "nothing".into(),
        Tag::Address => "a variable".into(),
        Tag::Label => "a label".into(),
        Tag::Procedure => "a procedure".into(),
        Tag::Function => "a function".into(),
        Tag::Thunk => "a parameter".into(),
    }
}

/// The length of the magnitude.
pub(crate) fn bits(integer: &IBig) -> u64 {
    let words = integer.as_sign_words().1;
    words.last().map_or(0, |top| (size_of_val(&words[1..]) * 8 + top.bit_len()) as u64)
}

fn bytes(integer: &IBig) -> u64 {
    const HEADERS: usize = 64;
    (size_of_val(integer.as_sign_words().1) + HEADERS) as u64
}

pub fn bits_of_word(word: i64) -> u64 {
    (i64::BITS - word.unsigned_abs().leading_zeros()).into()
}

/// A decimal digit is worth more than three bits, so a numeral can be refused before it is converted.
pub fn fewest_bits_of_numeral(numeral: &str) -> u64 {
    3 * numeral.len().saturating_sub(2) as u64
}
