//! The slow path's operations on arrays.
//!
//! Each makes all the checks of the rules before it changes anything, since a stuck step of a `par` is tried again.

use std::ops::Range;

use mentre_outcome::{ArrayToken, Cause, Limit, Literal, Status, Stuck, array_tokens};

use super::array::{Allocator, Array, Handle, Item, Layout};
use crate::{Access, Halt, Holder, Machine, Operand, Slot, Tag, Value, bits_of_word};

/// What lies where some indices lead.
enum Reached<'a> {
    Array(&'a Handle),
    /// Any other value is named as a message names it.
    Other(String),
}

impl Machine<'_> {
    #[inline]
    pub(crate) fn holder_address(&self, holder: Holder) -> usize {
        match holder {
            Holder::Slot(slot) => self.address(slot),
            Holder::Global(slot) => slot as usize,
            Holder::At(slot) => {
                let Value { tag, word } = self.value(Operand::Slot(slot));
                assert_eq!(tag, Tag::Address, "a holder's slot has an address");
                word as usize
            }
        }
    }

    pub(super) fn element(&mut self, to: Slot, access: Access, first: Slot) -> Result<(), Halt> {
        let (array, index) = self.last_array(access, first, |_| {})?;
        let item = array.get(index).unwrap_or(Item::Small(0));
        self.memory.set_item(self.address(to), item);
        Ok(())
    }

    pub(super) fn length(&mut self, to: Slot, access: Access, first: Slot) -> Result<(), Halt> {
        let length = match self.reach(access, first, access.indices, |_| {})? {
            Reached::Array(array) => array.length() as i64,
            Reached::Other(found) => {
                return Err(self.stuck(Cause::Operands { operator: "len", operands: vec![found] }));
            }
        };
        self.set_length(to, length)
    }

    pub(crate) fn set_length(&mut self, to: Slot, length: i64) -> Result<(), Halt> {
        self.memory.admit_bits(bits_of_word(length))?;
        self.set(to, Value::small(length));
        Ok(())
    }

    pub(super) fn store_element(&mut self, access: Access, first: Slot, from: Slot) -> Result<(), Halt> {
        let mut path = std::mem::take(&mut self.path);
        path.clear();
        let last = self.last_array(access, first, |index| path.push(index))?.1;
        path.push(last);
        // The item is taken first, so that in `a[i] := a` the array counts as shared.
        let item = self.take_item(from)?;
        let address = self.holder_address(access.holder);
        self.with_sweep(|this| this.memory.update_array(address, |it, array| it.store(array, &path, &item)))?;
        self.path = path;
        Ok(())
    }

    /// For native code, which then makes the write itself. This unshares the array at `address` and the rows on the
    /// way, and extends an open one. It declines unless that is all that a write in this layout needs.
    /// The slots at `indices` must hold words.
    pub fn prepare_write(&mut self, address: usize, indices: Range<usize>, layout: Layout) -> bool {
        if let [index] = self.memory.slots[indices.clone()]
            && self.memory.arrays.get_mut(address).append_for_write(index.word, layout).is_some()
        {
            return true;
        }
        let mut path = std::mem::take(&mut self.path);
        path.clear();
        path.extend(
            self.memory.slots[indices.clone()].iter().map_while(|index| usize::try_from(index.word).ok()),
        );
        let is_prepared = path.len() == indices.len() && self.prepare_path(address, &path, layout);
        self.path = path;
        is_prepared
    }

    fn prepare_path(&mut self, address: usize, path: &[usize], layout: Layout) -> bool {
        let Some((&index, rows)) = path.split_last() else { return false };
        let outermost = self.memory.arrays.get(address);
        let Some(array) = rows.iter().try_fold(outermost, |array, &row| array.row(row)) else { return false };
        let leaves_zeros = index > array.length() && layout == Layout::Truths;
        let fits = array.layout() == layout && (index < array.length() || (array.is_open() && !leaves_zeros));
        fits && self
            .memory
            .update_array(address, |it, array| it.make_room(array, rows, index, layout).is_ok())
    }

    pub(super) fn array_of(&mut self, first: Slot, count: u32) -> Result<(), Halt> {
        self.allocate(|allocator| allocator.admit(count as usize, Layout::Tagged))?;
        let mut items = Vec::with_capacity(count as usize);
        for slot in first..first + count {
            items.push(self.take_item(slot)?);
        }
        let array = self.memory.allocator().of_items(items)?;
        self.memory.set_array(self.address(first), array);
        Ok(())
    }

    pub(super) fn fill(&mut self, to: Slot, length: Operand, value: Slot) -> Result<(), Halt> {
        let (length, item) = (self.wanted_length(length)?, self.take_item(value)?);
        let array = self.allocate(|allocator| allocator.filled(length, item.clone()))?;
        self.memory.set_array(self.address(to), array);
        Ok(())
    }

    /// The first argument of `array`.
    pub(crate) fn wanted_length(&self, length: Operand) -> Result<usize, Halt> {
        match self.natural(length) {
            Some(Some(length)) => Ok(length),
            Some(None) => Err(self.stuck(Cause::NegativeLength { length: self.brief(length) })),
            None => Err(self.wrong_operands("array", &[length])),
        }
    }

    pub(super) fn open(&mut self, slot: Slot) -> Result<(), Halt> {
        let address = self.address(slot);
        if self.memory.slots[address].tag == Tag::Nothing {
            let empty = self.allocate(|allocator| allocator.of_items(Vec::new()))?;
            self.memory.set_array(address, empty);
        }
        if self.memory.slots[address].tag == Tag::Array {
            self.memory.update_array(address, |allocator, array| allocator.open(array))?;
        }
        Ok(())
    }

    /// Each integer passes through the slot, so that it is read as any other start value is.
    pub(super) fn set_array_text(&mut self, address: usize, text: &str) -> Result<(), Halt> {
        let mut open: Vec<Vec<Item>> = vec![Vec::new()];
        for token in array_tokens(text) {
            let item = match token {
                ArrayToken::Open => {
                    self.memory.headroom.push(&mut open, Vec::new())?;
                    continue;
                }
                ArrayToken::Close => {
                    let items = open.pop().expect("the brackets match");
                    Item::Array(self.memory.allocator().of_items(items)?)
                }
                ArrayToken::Truth(truth) => Item::Truth(truth.into()),
                ArrayToken::Integer(digits) => {
                    self.set_literal(address, &Literal::Integer(digits.to_owned()))?;
                    self.memory.item_at(address)?
                }
            };
            self.memory.headroom.push(open.last_mut().expect("the brackets match"), item)?;
        }
        self.memory.set_item(address, open[0].pop().expect("the text is one array"));
        Ok(())
    }

    /// The array that the last index goes into, with that index. `visit` hears the indices before it.
    fn last_array(
        &self,
        access: Access,
        first: Slot,
        visit: impl FnMut(usize),
    ) -> Result<(&Array, usize), Halt> {
        let last = access.indices - 1;
        match self.reach(access, first, last, visit)? {
            Reached::Array(array) => {
                Ok((array, self.index_into(access, first + last, array.length(), array.is_open())?))
            }
            Reached::Other(found) => Err(self.no_array(access, found)),
        }
    }

    /// Follows so many of the indices from the variable.
    fn reach(
        &self,
        access: Access,
        first: Slot,
        indices: u32,
        mut visit: impl FnMut(usize),
    ) -> Result<Reached<'_>, Halt> {
        let address = self.valued_address(access)?;
        let mut reached = match self.memory.slots[address].tag == Tag::Array {
            true => Reached::Array(self.memory.arrays.get(address)),
            false => Reached::Other(self.brief_at(address)),
        };
        for slot in first..first + indices {
            let array = match reached {
                Reached::Array(array) => array,
                Reached::Other(found) => return Err(self.no_array(access, found)),
            };
            let index = self.index_into(access, slot, array.length(), array.is_open())?;
            visit(index);
            reached = match array.row(index) {
                Some(row) => Reached::Array(row),
                None => Reached::Other(array.get(index).unwrap_or(Item::Small(0)).brief()),
            };
        }
        Ok(reached)
    }

    /// The address of the variable, which has to hold something.
    pub(crate) fn valued_address(&self, access: Access) -> Result<usize, Halt> {
        let address = self.holder_address(access.holder);
        if self.memory.slots[address].tag == Tag::Nothing {
            let name = self.program.bytecode().indexed[access.entry as usize].0.clone();
            return Err(self.stuck_at_name(access, Cause::NoValue { name }));
        }
        Ok(address)
    }

    /// Checks the index in a slot. It may lie past the end of an open array.
    pub(crate) fn index_into(
        &self,
        access: Access,
        slot: Slot,
        length: usize,
        is_open: bool,
    ) -> Result<usize, Halt> {
        let operand = Operand::Slot(slot);
        let cause = match self.natural(operand) {
            Some(Some(index)) if index < length || is_open => return Ok(index),
            Some(_) => Cause::IndexOutOfRange { index: self.brief(operand), length: length as u64 },
            None => Cause::WrongKind { wanted: "an integer", found: self.brief(operand) },
        };
        Err(self.stuck_at_name(access, cause))
    }

    pub(crate) fn no_array(&self, access: Access, found: String) -> Halt {
        self.stuck_at_name(access, Cause::WrongKind { wanted: Tag::Array.phrase(), found })
    }

    fn stuck_at_name(&self, access: Access, cause: Cause) -> Halt {
        Status::Stuck(Stuck { cause, at: self.program.bytecode().indexed[access.entry as usize].1 }).into()
    }

    /// For an integer, this gives its value unless it is negative. No array is as long as the largest `usize`, so
    /// that stands for all that are larger.
    #[inline]
    fn natural(&self, operand: Operand) -> Option<Option<usize>> {
        let Value { tag, word } = self.value(operand);
        if tag == Tag::Small {
            return Some((word >= 0).then(|| usize::try_from(word).unwrap_or(usize::MAX)));
        }
        (tag == Tag::Big).then(|| (!self.number(operand).view(&mut 0).is_negative()).then_some(usize::MAX))
    }

    /// The value in a slot as an element. An operand's slot lets go of its array, which would else stay shared.
    fn take_item(&mut self, slot: Slot) -> Result<Item, Halt> {
        let address = self.address(slot);
        let item = self.with_sweep(|this| this.memory.item_at(address))?;
        if self.code.is_operand(self.pc, slot) {
            self.memory.clear(address);
        }
        Ok(item)
    }

    fn allocate<T>(&mut self, make: impl Fn(Allocator) -> Result<T, Limit>) -> Result<T, Halt> {
        self.with_sweep(|this| make(this.memory.allocator()))
    }

    /// Work that finds no room is tried again once what is dead has been swept up.
    fn with_sweep<T>(&mut self, work: impl Fn(&mut Self) -> Result<T, Limit>) -> Result<T, Halt> {
        work(self).or_else(|_| {
            self.sweep()?;
            Ok(work(self)?)
        })
    }
}

impl Item {
    /// Its text in a message.
    pub fn brief(&self) -> String {
        match self {
            Self::Small(word) => word.to_string(),
            Self::Big(held) => held.digits().integer.view().brief(),
            Self::Truth(word) => (*word != 0).to_string(),
            Self::Array(_) => Tag::Array.phrase().to_owned(),
        }
    }
}
