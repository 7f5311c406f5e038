//! What the watcher reads from a machine, without changing it.

use dashu_int::IBig;

use crate::{Machine, Operand, Tag};

/// A loop is not looked for among more callers than this.
const MOST_CALLERS: usize = 64;

impl Machine<'_> {
    /// The length of a big integer, or 0 for any other value.
    pub(super) fn bits_at(&self, address: usize) -> u64 {
        if self.memory.slots[address].tag == Tag::Big { self.memory.view(address).bits() } else { 0 }
    }

    pub(super) fn bits_of(&self, operand: Operand) -> u64 {
        operand.slot().map_or(0, |slot| self.bits_at(self.address(slot)))
    }

    pub(super) fn integer_of(&self, operand: Operand) -> Option<IBig> {
        match operand {
            Operand::Slot(slot) => Some(self.memory.borrow_integer(self.address(slot))?.into_owned()),
            Operand::Constant(value) => (value.tag == Tag::Small).then(|| value.word.into()),
        }
    }

    /// An integer modulo 2⁶⁴, or the word of another value.
    pub(super) fn low_word(&self, address: usize) -> u64 {
        let value = self.memory.slots[address];
        if value.tag != Tag::Big {
            return value.word as u64;
        }
        let view = self.memory.view(address);
        if view.is_negative() { view.words()[0].wrapping_neg() } else { view.words()[0] }
    }

    /// The frame of the innermost call of a function.
    pub(super) fn frame_of(&self, function: u32) -> Option<usize> {
        let waiting =
            self.waiting_calls().take(MOST_CALLERS).map(|caller| (caller.resume - 1, caller.frame as usize));
        let mut calls = [(self.pc, self.frame)].into_iter().chain(waiting);
        calls.find(|&(pc, _)| self.code.function_at(pc) == function).map(|(_, frame)| frame)
    }
}
