//! The machine's memory as a write-back cache of the configuration.
//!
//! A slot is loaded just before an operation reads it, and those that were written go back when the step ends. So a
//! step costs what it touches, however many variables and frames the configuration has.

use std::ops::Range;

use mentre_outcome::Limit;

use super::budget::Budget;
use super::configuration::Configuration;
use super::slots::Slots;
use super::stepper::Stepper;
use crate::{Flow, Halt, MAIN, Operand, Operation, Piece, Slot, Tag, Value, Verified};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Presence {
    /// The machine's slot holds whatever an earlier step has left.
    Absent,
    Loaded,
    Written,
}

pub(super) struct Cache {
    /// There is one for each of the machine's slots.
    presence: Vec<Presence>,
    /// The addresses that are not absent. Its capacity covers all of them.
    present: Vec<u32>,
    /// For each global that is a binding cell, its place among a thread's bindings.
    cells: Vec<Option<u32>>,
}

impl Cache {
    pub fn new(program: &Verified, budget: &Budget) -> Result<Self, Limit> {
        let (globals, mut cells) = (program.function(MAIN).slots() as usize, Vec::new());
        budget.grow(&mut cells, globals)?;
        cells.resize(globals, None);
        for (place, &cell) in (0..).zip(&program.bytecode().binding_cells) {
            cells[cell as usize] = Some(place);
        }
        Ok(Self { presence: Vec::new(), present: Vec::new(), cells })
    }

    /// Makes room for a memory of so many slots.
    #[inline]
    pub fn cover(&mut self, slots: usize, budget: &Budget) -> Result<(), Limit> {
        let (uncovered, absent) = (slots - self.presence.len(), slots - self.present.len());
        budget.grow(&mut self.present, absent)?;
        budget.grow(&mut self.presence, uncovered)?;
        self.presence.resize(slots, Presence::Absent);
        Ok(())
    }

    #[inline]
    pub fn note_written(&mut self, address: usize) {
        if std::mem::replace(&mut self.presence[address], Presence::Written) == Presence::Absent {
            self.present.push(address as u32);
        }
    }

    pub fn clear(&mut self) {
        for address in self.present.drain(..) {
            self.presence[address as usize] = Presence::Absent;
        }
    }
}

impl Stepper<'_> {
    /// Executes an operation, apart from its flow of control.
    #[inline]
    pub(super) fn execute(&mut self, operation: Operation) -> Result<Flow, Halt> {
        if let Operation::Summarise { .. } = operation {
            // This is a hint, and a search looks at every round of the loop.
            return Ok(Flow::Next);
        }
        let written = self.prepare(operation);
        let flow = self.effect(operation)?;
        if let Some(address) = written {
            self.cache.note_written(address);
        }
        Ok(flow)
    }

    #[inline]
    #[expect(clippy::wildcard_enum_match_arm, reason = "the machine says what every other operation means")]
    fn effect(&mut self, operation: Operation) -> Result<Flow, Halt> {
        match operation {
            Operation::Array { first, count } => self.array_of(first, count)?,
            Operation::Fill { to, length, value } => self.fill(to, length, value)?,
            Operation::Open { slot } => self.open(slot)?,
            Operation::Element { to, access, first } => self.element(to, access, first)?,
            Operation::StoreElement { access, first, from } => self.store_element(access, first, from)?,
            Operation::Length { to, access, first } => self.length(to, access, first)?,
            Operation::Print { line, first } => {
                let printed = self.printed(line, first);
                let built = printed.clone().try_for_each(|address| self.build_array(address));
                let flow = built.map_err(Halt::from).and_then(|()| self.machine.effect(operation));
                // After a failure no real array may be taken for a stand-in.
                printed.for_each(|address| self.machine.memory.clear(address));
                return flow;
            }
            _ => return self.machine.effect(operation),
        }
        Ok(Flow::Next)
    }

    /// The addresses of the values of a line.
    fn printed(&self, line: u32, first: Slot) -> Range<usize> {
        let values = Piece::count_values(&self.machine.program.bytecode().lines[line as usize]);
        self.machine.address(first)..self.machine.address(first + values)
    }

    /// Loads all that an operation reads, and gives the address that it writes.
    #[inline]
    fn prepare(&mut self, operation: Operation) -> Option<usize> {
        use Operation::*;
        for slot in operation.operands().filter_map(Operand::slot) {
            self.load(self.machine.address(slot));
        }
        match operation {
            Closure { hops, .. } | Address { hops, .. } => {
                (0..hops).fold(self.machine.frame, |frame, _| self.load(frame).word as usize);
            }
            Fetch { from, .. } => {
                if let Value { tag: Tag::Address, word } = self.machine.value(from) {
                    self.load(word as usize);
                }
            }
            Find { record, key, .. } => self.load_records(self.machine.value(record), key),
            Print { line, first } => self.printed(line, first).for_each(|address| _ = self.load(address)),
            Array { .. } | Fill { .. } | Take { .. } | Peek { .. } => self.load_array_slots(operation),
            Open { slot } => {
                self.load_array_slots(operation);
                return Some(self.machine.address(slot));
            }
            Replace { holder, .. } => {
                self.load_array_slots(operation);
                return Some(self.machine.holder_address(holder));
            }
            Element { access, .. } | Length { access, .. } | StoreElement { access, .. } => {
                self.load_array_slots(operation);
                let address = self.machine.holder_address(access.holder);
                self.load(address);
                return Some(operation.destination().map_or(address, |to| self.machine.address(to)));
            }
            CallClosure { frame, .. } => {
                self.load(self.machine.address(frame));
                return Some(self.machine.address(frame));
            }
            StoreAt { address, .. } => return Some(self.machine.value(address).word as usize),
            Return { result } => return result.map(|_| self.machine.frame),
            Move { .. } | BigInteger { .. } | Binary { .. } | Negate { .. } | Not { .. } | Read { .. } => {}
            Require { .. } | RequireArity { .. } | Fail { .. } | Call { .. } | Halt { .. } => {}
            Jump { .. } | JumpIf { .. } | Branch { .. } | JumpUnless { .. } | Choose { .. } => {}
            Spend | Summarise { .. } | Yield | Fork { .. } => {}
        }
        operation.destination().map(|slot| self.machine.address(slot))
    }

    fn load_array_slots(&mut self, operation: Operation) {
        operation.array_slots().for_each(|slot| _ = self.load(self.machine.address(slot)));
    }

    /// Loads a chain of records as far as the one with this key.
    fn load_records(&mut self, mut record: Value, key: u32) {
        while record.tag == Tag::Address {
            let address = record.word as usize;
            if self.load(address).word == i64::from(key) {
                self.load(address + 1);
                return;
            }
            record = self.load(address + 2);
        }
    }

    #[inline]
    pub(super) fn load(&mut self, address: usize) -> Value {
        if self.cache.presence[address] == Presence::Absent {
            self.cache.presence[address] = Presence::Loaded;
            self.cache.present.push(address as u32);
            let (slots, place) = home(&mut self.configuration, self.running, &self.cache, address as u32);
            self.values.decode(slots.get(place, &self.forest), &mut self.machine.memory, address);
        }
        self.machine.memory.slots[address]
    }

    /// Empties the cache into the configuration. The running thread's segment then ends at `end`.
    pub(super) fn write_back(&mut self, end: u32) -> Result<(), Limit> {
        self.configuration.segments[self.running].slots.resize(end, &mut self.forest)?;
        for &address in &self.cache.present {
            if address < end && self.cache.presence[address as usize] == Presence::Written {
                let code = self.values.encode(&self.machine.memory, address as usize)?;
                let (slots, place) = home(&mut self.configuration, self.running, &self.cache, address);
                slots.set(place, code, &mut self.forest)?;
            }
        }
        self.cache.clear();
        Ok(())
    }
}

/// Where a configuration keeps what the thread at `index` finds at an address.
#[inline]
fn home<'c>(
    configuration: &'c mut Configuration,
    index: usize,
    cache: &Cache,
    address: u32,
) -> (&'c mut Slots, u32) {
    match cache.cells.get(address as usize) {
        Some(&Some(place)) => (&mut configuration.thread_mut(index).bindings, place),
        Some(None) | None => (configuration.slots_at(index, address), address),
    }
}
