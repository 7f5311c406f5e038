//! Reads of arrays. A period neither copies nor writes one, so each array that it finds is the machine's.

use dashu_int::IBig;
use mentre_accelerate::counters::Counted;

use super::{Prover, Symbol};
use crate::watch::refusal::Refusal;
use crate::{Access, Array, Holder, Operand, Slot, Tag, Value};

impl<'p> Prover<'p, '_> {
    /// Only an element that is a word or a truth value is followed.
    pub(super) fn element(&mut self, access: Access, first: Slot) -> Result<Symbol, Refusal> {
        let array = self.row(access.holder, first, access.indices - 1)?;
        let index = self.index(first + access.indices - 1)?;
        Ok(array.plain(index).ok_or(Refusal::Arrays)?.into())
    }

    pub(super) fn length(&mut self, access: Access, first: Slot) -> Result<Symbol, Refusal> {
        let length = self.row(access.holder, first, access.indices)?.length();
        self.make(IBig::from(length).into())
    }

    pub(super) fn holder_address(&mut self, holder: Holder) -> Result<usize, Refusal> {
        Ok(match holder {
            Holder::Slot(slot) => self.address(slot),
            Holder::Global(slot) => slot as usize,
            Holder::At(slot) => self.word(Operand::Slot(slot), Tag::Address)? as usize,
        })
    }

    fn row(&mut self, holder: Holder, first: Slot, indices: u32) -> Result<&'p Array, Refusal> {
        let address = self.holder_address(holder)?;
        let Symbol::Other(Value { tag: Tag::Array, .. }) = self.read(address)? else {
            return Err(Refusal::Ends);
        };
        let mut array: &Array = self.machine.memory.arrays.get(address);
        for slot in first..first + indices {
            array = array.row(self.index(slot)?).ok_or(Refusal::Arrays)?;
        }
        Ok(array)
    }

    /// An index has to be the same in every period.
    fn index(&mut self, slot: Slot) -> Result<usize, Refusal> {
        let Symbol::Integer(index) = self.operand(Operand::Slot(slot))? else {
            return Err(Refusal::Undecided);
        };
        let index = self.expanded(&index)?;
        let present = index.at_origin();
        if index.as_integer().is_none() {
            self.confine(index.offset(&-&present), &Counted::ONE, u64::MAX)?;
        }
        present.try_into().map_err(|_| Refusal::Ends)
    }
}
