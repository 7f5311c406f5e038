//! Configurations as strings of bytes that are equal exactly when they are, up to the names of locations.
//!
//! Environments are left out: the blocks and calls under way, and what their parameters stand for, decide them.
//! An array is written as its digest, so a long or a much shared one costs no more than the last writes to it.

use crate::phrase::Id;
use crate::search::replayed_input::IoPosition;
use crate::state::State;
use crate::state::locals::{Locals, Ownership};
use crate::state::store::Cell;
use crate::value::{Location, Value};

#[derive(Debug, Default)]
pub(crate) struct CanonicalEncoding {
    bytes: Vec<u8>,
    /// For each location that has been met, its place in the order of meeting.
    renamed: Vec<u32>,
    met: u32,
}

impl CanonicalEncoding {
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Starts afresh, with all that the sides share.
    pub fn begin(&mut self, state: &State, position: IoPosition) {
        self.bytes.clear();
        self.renamed.resize(state.store.len(), 0);
        self.met = 0;
        self.number(state.fuel.unwrap_or(0));
        self.count(position.items_read);
        self.count(position.output);
        (0..state.code.names.len() as u32).for_each(|global| self.cell(state, Location(global)));
    }

    pub fn locals(&mut self, state: &State, locals: &Locals) {
        self.count(locals.scopes.len());
        for scope in &locals.scopes {
            self.phrase(scope.call.unwrap_or(Id::RUNNING));
            self.count(scope.first_binding);
        }
        self.count(locals.bindings.len());
        for binding in &locals.bindings {
            match binding.ownership {
                Ownership::Owned => self.cell(state, binding.location),
                Ownership::Borrowed => self.value(&Value::Location(binding.location)),
                Ownership::CopiedTo(argument) => {
                    self.value(&Value::Location(argument));
                    self.cell(state, binding.location);
                }
            }
        }
    }

    fn cell(&mut self, state: &State, location: Location) {
        self.renamed[location.0 as usize] = self.met;
        self.met += 1;
        match &state.store[location] {
            Cell::Variable(value) => self.value(value),
            Cell::Constant(value) => {
                self.bytes.push(b'c');
                self.value(value);
            }
            Cell::Unbound => self.bytes.push(b'u'),
            Cell::Unset(_) | Cell::Routine(..) | Cell::Argument(..) | Cell::Label(_) => self.bytes.push(b'd'),
        }
    }

    pub fn value(&mut self, value: &Value) {
        match value {
            Value::Word(word) => {
                self.bytes.push(if *word < 0 { b'-' } else { b'+' });
                self.number(word.unsigned_abs());
            }
            Value::Big(big) => {
                let words = big.digits().iter_u64_digits();
                self.bytes.push(if value.is_negative() { b'n' } else { b'p' });
                self.count(words.len());
                words.for_each(|word| self.bytes.extend(word.to_le_bytes()));
            }
            Value::Truth(truth) => self.bytes.push(if *truth { b't' } else { b'f' }),
            Value::Array(array) => {
                self.bytes.push(b'a');
                array.digest().iter().for_each(|word| self.bytes.extend(word.to_le_bytes()));
            }
            Value::Skip => self.bytes.push(b's'),
            Value::Location(location) => {
                self.bytes.push(b'l');
                self.number(self.renamed[location.0 as usize].into());
            }
        }
    }

    pub fn phrase(&mut self, phrase: Id) {
        self.number(phrase.0.into());
    }

    pub fn count(&mut self, count: usize) {
        self.number(count as u64);
    }

    /// Seven bits a byte, the high bit saying that more follow.
    fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }
}
