//! The values that the globals start with.

use hashbrown::HashMap;
use mentre_outcome::Limit;
use mentre_syntax::tree::{Program, Symbol};

use super::globals::FreeUses;
use crate::phrase::Code;
use crate::value::{Array, Value};

impl Code {
    /// Gives the first limit that one of its values exceeds.
    pub(super) fn take_start_state(&mut self, program: &Program) -> Option<Limit> {
        if self.settings.start.is_empty() {
            return None;
        }
        let mut exceeded = None;
        let symbols: HashMap<&str, u32> = program.symbols.iter().copied().zip(0..).collect();
        for (name, literal) in &self.settings.start {
            let symbol = symbols.get(name.as_str()).copied().unwrap_or_else(|| {
                self.names.push(name.clone());
                self.names.len() as u32 - 1
            });
            match Value::of_literal_within(literal, &self.settings) {
                Ok(value) => self.start_state.push((Symbol(symbol), value)),
                Err(limit) => exceeded = exceeded.or(Some(limit)),
            }
        }
        exceeded
    }

    /// An open array starts empty, unless the start state has a value for it.
    pub(super) fn open_arrays(&mut self, uses: Vec<FreeUses>) {
        let mut is_missing: Vec<bool> = uses.iter().map(|uses| uses.is_open_array()).collect();
        self.start_state.iter().for_each(|(symbol, _)| is_missing[symbol.0 as usize] = false);
        let missing = (0..).map(Symbol).zip(is_missing).filter(|&(_, is_missing)| is_missing);
        self.start_state.extend(missing.map(|(symbol, _)| (symbol, Value::Array(Array::of(Vec::new())))));
        for (symbol, value) in &mut self.start_state {
            if let Value::Array(array) = value
                && uses[symbol.0 as usize].is_open_array()
            {
                array.open();
            }
        }
    }
}
