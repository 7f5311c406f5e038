//! The program as a whole: its start state, its globals and its end.

use mentre_outcome::{Language, Scope, Undeclared};
use mentre_syntax::tree::{Kind, Symbol};
use mentre_vm::{Function, Instruction, MAIN};

use super::{Lowering, Role, Want};
use crate::scope::{Home, Key, Meaning};

impl Lowering<'_> {
    pub(super) fn program(&mut self) {
        let body = self.program.body;
        let has_result = self.language == Language::L1;
        let number = self.new_function_number();
        let header = Function { name: "main".into(), has_result, ..Function::default() };
        self.function(number, header, Role::Program, |this| {
            this.block(body.span.end, |this| {
                this.create_start_globals();
                this.create_cells();
                this.start_state();
                match body.kind {
                    Kind::Items(items) => items.iter().for_each(|item| this.term(item, Want::Effect)),
                    _ => this.labelled_scope(body, if has_result { Want::Value } else { Want::Effect }),
                }
                this.emit(Instruction::Halt, body.span.end);
            });
        });
    }

    fn create_start_globals(&mut self) {
        for (name, _) in &self.settings.start {
            let home = self.new_global();
            self.bytecode.start.push(home.slot);
            self.start_globals.insert(name, home);
        }
    }

    fn create_cells(&mut self) {
        if self.settings.scope == Scope::Static {
            return;
        }
        for key in self.needs.looked_up.clone() {
            let cell = self.new_global();
            self.share(cell);
            self.cells.insert(key, cell.slot);
            self.bytecode.binding_cells.push(cell.slot);
            if self.language == Language::While
                && key.is_variable()
                && let Some(Meaning::Variable { home, .. }) = self.global(key.symbol())
            {
                self.share(home);
                self.initialise(cell, Instruction::GlobalAddress(home.slot));
            }
        }
    }

    fn start_state(&mut self) {
        if self.language == Language::Lw {
            return;
        }
        for ((name, _), &symbol) in self.settings.start.iter().zip(&self.census.start_symbols) {
            if let Some(symbol) = symbol.filter(|_| self.language != Language::Small) {
                self.list_in_state(symbol);
                continue;
            }
            let home = self.start_globals[&name[..]];
            self.bytecode.state.push((name.clone(), home.slot));
            if let Some(symbol) = symbol {
                let meaning = Meaning::Variable { home, fixed: None, tracked: None, ty: None };
                self.declare(Key::variable(symbol), meaning, 0);
            }
        }
    }

    /// The variable that a name stands for where nothing declares it.
    pub(super) fn global(&mut self, symbol: Symbol) -> Option<Meaning> {
        let index = symbol.0 as usize;
        if self.globals[index].is_none() {
            let given = self.start_globals.get(self.program.symbols[index]).copied();
            let (home, tracked) = match (given, self.language.traits().undeclared) {
                (_, Undeclared::Unbound) | (None, Undeclared::OutsideStore) => return None,
                (Some(home), _) => (home, None),
                (None, Undeclared::Zero) => {
                    let home = self.new_global();
                    self.initialise(home, Instruction::Integer(0));
                    (home, None)
                }
                (None, Undeclared::Unassigned) => (self.new_global(), Some(self.assigned.track())),
            };
            self.globals[index] = Some(Meaning::Variable { home, fixed: None, tracked, ty: None });
        }
        self.globals[index]
    }

    pub(super) fn list_in_state(&mut self, symbol: Symbol) {
        let index = symbol.0 as usize;
        if let Some(Meaning::Variable { home, .. }) = self.global(symbol)
            && !std::mem::replace(&mut self.is_in_state[index], true)
        {
            self.bytecode.state.push((self.program.symbols[index].to_owned(), home.slot));
        }
    }

    fn initialise(&mut self, global: Home, value: Instruction) {
        self.open[MAIN as usize].assembler.emit_first([value, Instruction::Store(global.slot)]);
    }
}
