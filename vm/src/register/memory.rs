//! The slots of all frames, and the digits of the big integers and the arrays in them.
//!
//! Digits lie in a table beside the slots, under the same index. Writing a slot leaves them there, to be
//! used again or swept up later, so neither the fast path nor native code has to free anything. Arrays have
//! such a table too.

use std::borrow::Cow;
use std::rc::Rc;

use dashu_int::IBig;
use mentre_integer::{Calculator, View};
use mentre_outcome::{Limit, Limits, Literal, Settings};

use super::array::{Allocator, ArrayTable, Handle, Item};
use super::calculation::{Answer, Number};
use super::digits::{Checks, Digits, Pool};
use super::divisions::Divisions;
use super::machine::Caller;
use crate::headroom::Headroom;
use crate::{Instruction, Operand, Tag, Value, Verified, bits, footprint};

/// Closures hold an address in 32 bits.
const MOST_SLOTS: usize = u32::MAX as usize;
/// A slot comes with its entry in the table of digits, and with at most one record of a call.
const BYTES_PER_SLOT: u64 = (size_of::<Value>() + size_of::<usize>() + size_of::<Caller>()) as u64;
/// So many bytes of digits are admitted ahead, so that most allocations need not leave the quick way.
const MOST_ALLOWANCE: u64 = 1 << 14;

pub(crate) struct Memory {
    pub slots: Vec<Value>,
    /// Its capacity covers every slot, so that a copy never has to allocate.
    pub(super) digits: Vec<Option<Rc<Digits>>>,
    /// The big numerals that have been reached, and so are within the limit.
    numerals: Vec<Option<Rc<Digits>>>,
    pub arrays: ArrayTable,
    /// Without arrays, their table takes no memory.
    has_arrays: bool,
    pub(super) pool: Pool,
    pub(super) calculator: Calculator,
    pub(super) divisions: Divisions,
    /// No integer of so many words exceeds the limit on bits.
    pub(super) safe_words: usize,
    /// The bytes of digits that the last sweep kept.
    kept_bytes: u64,
    bytes_between_sweeps: u64,
    /// The bytes that the run holds elsewhere.
    pub other_bytes: u64,
    pub headroom: Headroom,
    limits: Limits,
}

impl Memory {
    pub fn new(settings: &Settings, program: &Verified) -> Self {
        let (limits, bounds) = (settings.limits, program.bounds());
        let makes_array = |it| matches!(it, Instruction::Array(_) | Instruction::Fill | Instruction::Open(_));
        let starts_with_array = settings.start.iter().any(|(_, value)| matches!(value, Literal::Array(_)));
        Self {
            slots: Vec::new(),
            digits: Vec::new(),
            numerals: vec![None; program.bytecode().big_integers.len()],
            arrays: ArrayTable::default(),
            has_arrays: starts_with_array || program.bytecode().instructions().any(makes_array),
            pool: Pool::default(),
            calculator: Calculator::new(bounds.integers),
            divisions: Divisions::default(),
            safe_words: usize::try_from(limits.bits / 64).unwrap_or(usize::MAX),
            kept_bytes: 0,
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
        let most = self.limits.memory.saturating_sub(self.bytes_beside_slots()) / self.bytes_per_slot();
        let most = usize::try_from(most).unwrap_or(usize::MAX).min(MOST_SLOTS);
        if end > most {
            return Err(Limit::Memory);
        }
        // Half of what is left stays for digits, unless the frames need it.
        let length = end + end.min((most - end) / 2);
        self.headroom
            .grow_to(callers, length.min(usize::try_from(self.limits.depth).unwrap_or(usize::MAX)))?;
        self.headroom.grow_to(&mut self.digits, length)?;
        self.arrays.cover(if self.has_arrays { length } else { 0 }, &self.headroom)?;
        self.headroom.grow_to(&mut self.slots, length)?;
        self.slots.resize(length, Value::NOTHING);
        Ok(())
    }

    /// The bytes that are left below the limit, with the digits counted as the last sweep left them.
    pub fn room(&self) -> u64 {
        self.limits.memory.saturating_sub(self.held_bytes())
    }

    fn held_bytes(&self) -> u64 {
        self.slots.len() as u64 * self.bytes_per_slot() + self.bytes_beside_slots()
    }

    fn bytes_per_slot(&self) -> u64 {
        BYTES_PER_SLOT + if self.has_arrays { ArrayTable::BYTES_PER_SLOT } else { 0 }
    }

    fn bytes_beside_slots(&self) -> u64 {
        self.kept_bytes + self.arrays.bytes() + self.other_bytes
    }

    pub fn allocator(&self) -> Allocator<'_> {
        self.arrays.allocator(self.room(), &self.headroom)
    }

    /// The slot must hold an array.
    pub fn update_array<T>(&mut self, address: usize, change: impl FnOnce(Allocator, &mut Handle) -> T) -> T {
        let room = self.room();
        self.arrays.update(&mut self.slots, address, (room, &self.headroom), change)
    }

    pub fn set_array(&mut self, address: usize, array: Handle) {
        self.arrays.set(&mut self.slots, address, array);
    }

    /// The value in a slot, which must be one that an array can hold.
    pub fn item_at(&self, address: usize) -> Result<Item, Limit> {
        match self.slots[address] {
            Value { tag: Tag::Big, .. } => self.allocator().hold_digits(self.digits(address)),
            Value { tag: Tag::Array, .. } => Ok(Item::Array(self.arrays.get(address).clone())),
            other => Ok(Item::of_plain(other).expect("an element is an integer, a truth value or an array")),
        }
    }

    pub fn set_item(&mut self, address: usize, item: Item) {
        match item {
            Item::Small(word) => self.slots[address] = Value::small(word),
            Item::Big(held) => self.share_digits(address, held.digits()),
            Item::Truth(word) => self.slots[address] = Value::truth(word != 0),
            Item::Array(array) => self.set_array(address, array),
        }
    }

    /// Lets go of the array in a dead slot, if it has one.
    pub fn clear(&mut self, address: usize) {
        if self.slots[address].tag == Tag::Array {
            self.arrays.take(&mut self.slots, address);
        }
    }

    /// Whether the limit, as [`Self::room`] counts, and the system leave an operation so many bytes.
    pub fn has_room(&self, bytes: u64) -> bool {
        bytes <= self.room() && self.headroom.claim(bytes).is_ok()
    }

    pub fn digits(&self, address: usize) -> &Rc<Digits> {
        self.digits[address].as_ref().expect("a big integer has digits")
    }

    /// The slot must hold a big integer.
    pub fn view(&self, address: usize) -> View<'_> {
        self.digits(address).integer.view()
    }

    /// A dead slot may have kept its tag, and lost its digits.
    pub fn try_view(&self, address: usize) -> Option<View<'_>> {
        Some(self.digits.get(address)?.as_ref()?.integer.view())
    }

    #[inline(always)]
    pub fn share_digits(&mut self, address: usize, digits: &Rc<Digits>) {
        self.set_digits(address, Rc::clone(digits));
    }

    /// The integer at an address, if that holds one. A big one is copied.
    pub fn borrow_integer(&self, address: usize) -> Option<Cow<'_, IBig>> {
        Some(Cow::Owned(match self.number(address, Operand::Slot(0))? {
            Number::Word(word) => word.into(),
            Number::Digits(digits) => digits.integer.view().to_ibig(),
        }))
    }

    /// `is_last_use` says that the slot at `from` is dead afterwards.
    #[inline(always)]
    pub fn copy(&mut self, to: usize, from: usize, is_last_use: bool) {
        let Value { tag, word } = self.slots[from];
        match tag {
            Tag::Big | Tag::Array if to == from => {}
            Tag::Array if is_last_use => {
                let array = self.arrays.take(&mut self.slots, from);
                self.set_array(to, array);
            }
            Tag::Array => self.set_array(to, self.arrays.get(from).clone()),
            Tag::Big if is_last_use => {
                self.slots[from] = Value::NOTHING;
                let digits = self.digits[from].take().expect("a big integer has digits");
                self.set_digits(to, digits);
            }
            Tag::Big => self.set_digits(to, Rc::clone(self.digits(from))),
            Tag::Small
            | Tag::Truth
            | Tag::Unit
            | Tag::Nothing
            | Tag::Address
            | Tag::Label
            | Tag::Procedure
            | Tag::Function
            | Tag::Thunk => self.slots[to] = Value { tag, word },
        }
    }

    #[inline(always)]
    pub(super) fn store(&mut self, address: usize, answer: Answer) {
        match answer {
            Answer::Word(word) => self.slots[address] = Value::small(word),
            Answer::Digits(spare) => {
                let digits = self.pool.seal(spare);
                self.set_digits(address, digits);
            }
        }
    }

    /// The caller must have admitted the bytes of a copy.
    pub fn set_integer(&mut self, address: usize, integer: &IBig) -> Result<(), Limit> {
        let bits = bits(integer);
        self.admit_bits(bits)?;
        if let Ok(word) = i64::try_from(integer) {
            self.slots[address] = Value::small(word);
            return Ok(());
        }
        let mut copy = self.pool.take(bits.div_ceil(64) as usize, Checks::ByCaller).ok_or(Limit::Memory)?;
        copy.integer().set_ibig(integer);
        self.store(address, Answer::Digits(copy));
        Ok(())
    }

    /// Copies a short integer, whose memory is counted by the next sweep.
    #[inline]
    pub fn set_view(&mut self, address: usize, view: View) -> Result<(), Limit> {
        self.admit_bits(view.bits())?;
        let answer = match Answer::copy_of(view, &mut self.pool, Checks::Pending) {
            Some(answer) => answer,
            None => {
                self.headroom.claim(footprint::integer(view.bits()))?;
                Answer::copy_of(view, &mut self.pool, Checks::ByCaller).ok_or(Limit::Memory)?
            }
        };
        self.store(address, answer);
        Ok(())
    }

    /// Declines a numeral that has not been kept.
    #[inline(always)]
    pub(super) fn share_numeral(&mut self, address: usize, entry: u32) -> Option<()> {
        let digits = self.numerals[entry as usize].clone()?;
        self.set_digits(address, digits);
        Some(())
    }

    pub(super) fn keep_numeral(&mut self, address: usize, entry: u32) {
        if self.slots[address].tag == Tag::Big {
            self.numerals[entry as usize] = Some(Rc::clone(self.digits(address)));
        }
    }

    pub fn admit_bits(&self, bits: u64) -> Result<(), Limit> {
        if bits > self.limits.bits { Err(Limit::IntegerSize) } else { Ok(()) }
    }

    /// Whether so many bytes fit beside all the digits, dead ones included. A few dead ones are overlooked, since
    /// sweeping for them would cost more than writing them did.
    #[inline]
    pub fn fits_unswept(&self, bytes: u64) -> bool {
        let dead_bytes = self.pool.allocated_bytes.saturating_sub(self.table_bytes());
        bytes.saturating_add(dead_bytes) <= self.room() && self.headroom.claim(bytes).is_ok()
    }

    /// Admits some bytes ahead, if they fit.
    pub(super) fn renew_allowance(&mut self) {
        let allowance = self.bytes_between_sweeps.min(MOST_ALLOWANCE).min(self.room() / 16);
        if allowance > self.pool.allowance && self.fits_unswept(allowance - self.pool.allowance) {
            self.pool.allowance = allowance;
        }
    }

    /// A sweep is due when the digits may have doubled, or may fill what is left.
    pub fn is_sweep_due(&self) -> bool {
        let allowed = self.kept_bytes.max(self.bytes_between_sweeps).min(self.room());
        self.pool.allocated_bytes > allowed.max(self.table_bytes())
    }

    /// Frees the digits and the arrays of dead slots, and checks the limit. The slots from `end` up are dead.
    #[cold]
    pub fn sweep(&mut self, end: usize) -> Result<(), Limit> {
        // A dead slot may still be looked at, as the profile does with the target of an operation that has failed.
        for slot in self.slots.iter_mut().take(self.digits.len()).skip(end).filter(|it| it.tag == Tag::Big) {
            *slot = Value::NOTHING;
        }
        self.digits.truncate(end);
        self.arrays.sweep(&mut self.slots, end);
        self.pool.clear();
        self.divisions.clear();
        for (entry, slot) in self.digits.iter_mut().zip(&self.slots) {
            if slot.tag != Tag::Big {
                *entry = None;
            }
        }
        self.kept_bytes = 0;
        for digits in self.digits.iter_mut().chain(&mut self.numerals).flatten() {
            // Those in an array are counted with it.
            if digits.holdings.get() > 0 {
                continue;
            }
            if let Some(unshared) = Rc::get_mut(digits) {
                unshared.integer.shrink();
            }
            self.kept_bytes += digits.bytes() / Rc::strong_count(digits) as u64;
        }
        if self.held_bytes() > self.limits.memory { Err(Limit::Memory) } else { Ok(()) }
    }

    fn table_bytes(&self) -> u64 {
        size_of_val(&self.digits[..]) as u64 + self.arrays.table_bytes()
    }

    #[inline(always)]
    fn set_digits(&mut self, address: usize, digits: Rc<Digits>) {
        self.slots[address] = Value::BIG;
        match self.digits.get_mut(address) {
            Some(entry) => self.pool.release(entry.replace(digits)),
            None => self.extend_table(address, digits),
        }
    }

    #[cold]
    fn extend_table(&mut self, address: usize, digits: Rc<Digits>) {
        self.digits.resize(address, None);
        self.digits.push(Some(digits));
    }
}
