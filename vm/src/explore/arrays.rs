//! The operations on arrays during a search.
//!
//! An array is a trie of its elements' codes, so a write makes one new path and equal arrays have equal codes. A slot
//! of the machine holds only a stand-in with the code. The real array is built where its text is needed.

use hashbrown::HashMap;
use mentre_outcome::{Cause, Limit};

use super::stepper::Stepper;
use super::trie::{Trie, WIDEST_FANOUT};
use super::values::{ArrayEntry, Code, NOTHING, ZERO};
use crate::register::array::{Handle, Item, Layout};
use crate::{Access, Halt, Operand, Slot, Tag};

impl Stepper<'_> {
    pub(super) fn element(&mut self, to: Slot, access: Access, first: Slot) -> Result<(), Halt> {
        let element = self.follow(access, first)?.0;
        self.put(self.machine.address(to), element)
    }

    pub(super) fn length(&mut self, to: Slot, access: Access, first: Slot) -> Result<(), Halt> {
        let value = self.follow(access, first)?.0;
        let Some(array) = self.values.array(value) else {
            let operands = vec![self.values.brief(value)];
            return Err(self.machine.stuck(Cause::Operands { operator: "len", operands }));
        };
        self.machine.set_length(to, array.length.into())
    }

    pub(super) fn store_element(&mut self, access: Access, first: Slot, from: Slot) -> Result<(), Halt> {
        let path = self.follow(access, first)?.1;
        let mut code = self.code_at(self.machine.address(from))?;
        for (array, index) in path.into_iter().rev() {
            let length = array.length.max(self.admit_length(index.saturating_add(1))?);
            let elements = self.forest.set(array.elements, index as u32, &[in_trie(code)])?;
            code = self.values.encode_array(ArrayEntry { elements, length, ..array })?;
        }
        self.put(self.machine.holder_address(access.holder), code)
    }

    pub(super) fn array_of(&mut self, first: Slot, count: u32) -> Result<(), Halt> {
        let first = self.machine.address(first);
        let codes = (first..first + count as usize).map(|address| self.code_at(address));
        let codes = codes.collect::<Result<_, _>>()?;
        let array = self.encode_elements(codes)?;
        self.put(first, array)
    }

    pub(super) fn fill(&mut self, to: Slot, length: Operand, value: Slot) -> Result<(), Halt> {
        let length = self.admit_length(self.machine.wanted_length(length)?)?;
        let code = self.code_at(self.machine.address(value))?;
        let (run, mut elements) = ([in_trie(code); WIDEST_FANOUT], Trie::default());
        for start in (0..length).step_by(run.len()).take_while(|_| run[0] != NOTHING) {
            elements = self.forest.set(elements, start, &run[..run.len().min((length - start) as usize)])?;
        }
        let array = self.values.encode_array(ArrayEntry { elements, length, is_open: false })?;
        self.put(self.machine.address(to), array)
    }

    pub(super) fn open(&mut self, slot: Slot) -> Result<(), Halt> {
        let address = self.machine.address(slot);
        let code = self.code_at(address)?;
        let Some(array) = self.values.array(code).or((code == NOTHING).then(ArrayEntry::default)) else {
            return Ok(());
        };
        let open = self.values.encode_array(ArrayEntry { is_open: true, ..array })?;
        self.put(address, open)
    }

    /// Replaces a real array of the start state by its stand-in. No row of one is shared.
    pub(super) fn intern_array(&mut self, address: usize) -> Result<(), Halt> {
        if self.machine.memory.slots[address].tag != Tag::Array {
            return Ok(());
        }
        let mut open = vec![(self.machine.memory.arrays.get(address).clone(), Vec::new())];
        loop {
            let (array, codes) = open.last_mut().expect("the outermost array ends the loop");
            let code = match array.get(codes.len()) {
                Some(Item::Array(row)) => {
                    self.budget.push(&mut open, (row, Vec::new()))?;
                    continue;
                }
                Some(Item::Big(held)) => self.values.encode_digits(held.digits())?,
                Some(item) => self.values.encode_plain(item.plain().expect("the others are plain"))?,
                None => self.encode_elements(open.pop().expect("it was the last").1)?,
            };
            match open.last_mut() {
                Some((_, codes)) => self.budget.push(codes, code)?,
                None => return self.put(address, code),
            }
        }
    }

    /// Replaces a stand-in by the real array. A row that occurs several times is built once.
    pub(super) fn build_array(&mut self, address: usize) -> Result<(), Limit> {
        if self.machine.memory.slots[address].tag != Tag::Array {
            return Ok(());
        }
        let outermost = self.code_at(address)?;
        let allocator = self.machine.memory.allocator();
        let mut built: HashMap<Code, Handle> = HashMap::new();
        let mut open: Vec<(Code, Vec<Item>)> = vec![(outermost, Vec::new())];
        while let Some((code, items)) = open.last_mut() {
            let array = self.values.array(*code).expect("only arrays are opened");
            if items.is_empty() {
                allocator.admit(array.length as usize, Layout::Tagged)?;
                items.reserve_exact(array.length as usize);
            }
            if items.len() == array.length as usize {
                let (code, items) = open.pop().expect("it was the last");
                built.try_reserve(1).map_err(|_| Limit::Memory)?;
                built.insert(code, allocator.of_items(items)?);
                continue;
            }
            let element = in_trie(self.forest.get(array.elements, items.len() as u32));
            match self
                .values
                .item(element, allocator)?
                .or_else(|| built.get(&element).cloned().map(Item::Array))
            {
                Some(item) => items.push(item),
                None => self.machine.memory.headroom.push(&mut open, (element, Vec::new()))?,
            }
        }
        self.machine.memory.set_array(address, built.remove(&outermost).expect("it was built last"));
        Ok(())
    }

    /// Makes the checks of `x[i][j]`, and gives its value, and each array on the way with its index.
    fn follow(&mut self, access: Access, first: Slot) -> Result<(Code, Vec<(ArrayEntry, usize)>), Halt> {
        let (mut code, mut path) = (self.code_at(self.machine.valued_address(access)?)?, Vec::new());
        for slot in first..first + access.indices {
            let array = self.values.array(code);
            let array = array.ok_or_else(|| self.machine.no_array(access, self.values.brief(code)))?;
            let index = self.machine.index_into(access, slot, array.length as usize, array.is_open)?;
            path.push((array, index));
            code = in_trie(u32::try_from(index).map_or(NOTHING, |at| self.forest.get(array.elements, at)));
        }
        Ok((code, path))
    }

    fn encode_elements(&mut self, mut codes: Vec<Code>) -> Result<Code, Limit> {
        codes.iter_mut().for_each(|code| *code = in_trie(*code));
        let (length, elements) =
            (self.admit_length(codes.len())?, self.forest.set(Trie::default(), 0, &codes)?);
        self.values.encode_array(ArrayEntry { elements, length, is_open: false })
    }

    /// An array that no run could hold is refused here too, although its trie may be small.
    fn admit_length(&self, length: usize) -> Result<u32, Limit> {
        let fits =
            (length as u64).saturating_mul(size_of::<i64>() as u64) <= self.machine.settings.limits.memory;
        u32::try_from(length).ok().filter(|_| fits).ok_or(Limit::Memory)
    }

    fn code_at(&mut self, address: usize) -> Result<Code, Limit> {
        self.values.encode(&self.machine.memory, address)
    }

    fn put(&mut self, address: usize, code: Code) -> Result<(), Halt> {
        self.values.decode(code, &mut self.machine.memory, address);
        Ok(())
    }
}

/// A trie keeps 0 as it keeps nothing, so that zeros take no nodes. The exchange is its own inverse.
fn in_trie(code: Code) -> Code {
    match code {
        NOTHING => ZERO,
        ZERO => NOTHING,
        other => other,
    }
}
