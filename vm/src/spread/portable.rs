//! Values that belong to no machine, and so can go to another thread.

use dashu_int::IBig;

use crate::register::array::FlatArray;
use crate::{Halt, Machine, Tag, Value, bits, footprint};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Portable {
    Plain(Value),
    Big(IBig),
    Array(FlatArray),
}

impl Portable {
    /// No program can make this label, so a variable that still holds it has not been stored to.
    pub const UNTOUCHED: Self = Self::Plain(Value { tag: Tag::Label, word: -1 });

    pub fn of_integer(integer: IBig) -> Self {
        i64::try_from(&integer).map_or(Self::Big(integer), |word| Self::Plain(Value::small(word)))
    }

    pub fn to_integer(&self) -> Option<IBig> {
        match self {
            Self::Plain(value) => (value.tag == Tag::Small).then(|| value.word.into()),
            Self::Big(integer) => Some(integer.clone()),
            Self::Array(_) => None,
        }
    }
}

impl Machine<'_> {
    /// Gives nothing if the copy would take more than the bytes that are left, or if the slot is dead and has lost its value.
    pub(super) fn export(&self, address: usize, bytes_left: &mut u64) -> Option<Portable> {
        let value = self.memory.slots[address];
        if value.tag.is_plain() {
            Some(Portable::Plain(value))
        } else if value.tag == Tag::Array {
            FlatArray::of(self.memory.arrays.try_get(address)?, bytes_left).map(Portable::Array)
        } else {
            let digits = self.memory.try_view(address)?;
            *bytes_left = bytes_left.checked_sub(footprint::integer(digits.bits()))?;
            Some(Portable::Big(digits.to_ibig()))
        }
    }

    pub(super) fn export_integer(&self, address: usize) -> Option<IBig> {
        let Value { tag, word } = self.memory.slots[address];
        if tag == Tag::Big {
            Some(self.memory.try_view(address)?.to_ibig())
        } else {
            (tag == Tag::Small).then(|| word.into())
        }
    }

    /// The length of the integer at an address, if that holds one.
    pub(super) fn integer_bits(&self, address: usize) -> Option<u64> {
        let Value { tag, word } = self.memory.slots[address];
        if tag == Tag::Big {
            Some(self.memory.try_view(address)?.bits())
        } else {
            (tag == Tag::Small).then(|| bits(&word.into()))
        }
    }

    pub(super) fn import(&mut self, address: usize, value: &Portable) -> Result<(), Halt> {
        match value {
            Portable::Plain(value) => self.memory.slots[address] = *value,
            Portable::Big(integer) => self.set_integer(address, integer.clone())?,
            Portable::Array(array) => array.rebuild(self, address)?,
        }
        self.release_overwritten(address);
        Ok(())
    }
}
