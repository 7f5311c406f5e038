//! The program as a whole: its start state, its globals and its end.

use mentre_outcome::{Scope, Undeclared, Unset};
use mentre_syntax::tree::{Kind, Symbol};
use mentre_vm::{Function, Instruction, MAIN};

use super::{Context, Lowering, Role};
use crate::scope::{Entity, Key, Slot};

impl Lowering<'_> {
    pub(super) fn program(&mut self) {
        let body = self.program.body;
        let has_result = self.traits.commands_have_values;
        let number = self.new_function_number();
        let header = Function { name: "main".into(), has_result, ..Function::default() };
        self.function(number, header, Role::Program, |this| {
            this.block(body.span.end, |this| {
                this.create_start_globals();
                this.create_cells();
                this.start_state();
                if let Kind::Items(items) = body.kind {
                    items.iter().for_each(|item| this.term(item, Context::Effect));
                } else {
                    this.labelled_scope(body, if has_result { Context::Value } else { Context::Effect });
                }
                this.emit(Instruction::Halt, body.span.end);
            });
        });
    }

    /// Tells whether the state is made of the variables that the program's outermost items declare.
    pub(super) fn declares_its_state(&self) -> bool {
        matches!(self.program.body.kind, Kind::Items(_))
    }

    fn create_start_globals(&mut self) {
        for (name, _) in &self.settings.start {
            let slot = self.new_global();
            self.bytecode.start.push(slot.index);
            self.start_globals.insert(name, slot);
        }
    }

    fn create_cells(&mut self) {
        if self.settings.scope == Scope::Static {
            return;
        }
        for key in self.needs.looked_up.clone() {
            let cell = self.new_cell();
            self.cells.insert(key, cell.index);
            if self.options.names_slots {
                let name = format!("env({})", self.program.symbols[key.symbol().0 as usize]);
                self.current().assembler.name_slot(cell.index, name);
            }
            for position in self.usage.positions_with_mixed_modes(key) {
                let mode = self.new_cell();
                self.mode_cells.insert((key, position), mode.index);
            }
            if self.traits.undeclared == Undeclared::Zero
                && key.is_variable()
                && let Some(Entity::Variable { slot, .. }) = self.global(key.symbol())
            {
                self.share(slot);
                self.initialise(cell, Instruction::GlobalAddress(slot.index));
            }
        }
    }

    fn new_cell(&mut self) -> Slot {
        let cell = self.new_global();
        self.share(cell);
        self.bytecode.binding_cells.push(cell.index);
        cell
    }

    fn start_state(&mut self) {
        if self.declares_its_state() {
            return;
        }
        for ((name, _), &symbol) in self.settings.start.iter().zip(&self.usage.start_symbols) {
            if let Some(symbol) = symbol.filter(|_| self.traits.undeclared != Undeclared::Unbound) {
                self.list_in_state(symbol);
                continue;
            }
            let slot = self.start_globals[&name[..]];
            self.bytecode.state.push((name.clone(), slot.index));
            if let Some(symbol) = symbol {
                let entity = Entity::Variable { slot, constant: None, tracked: None, ty: None };
                self.declare(Key::variable(symbol), entity, 0);
            }
        }
    }

    /// Gives the variable that a name stands for where nothing declares it.
    pub(super) fn global(&mut self, symbol: Symbol) -> Option<Entity> {
        let index = symbol.0 as usize;
        if self.globals[index].is_none() {
            let given = self.start_globals.get(self.program.symbols[index]).copied();
            let (slot, tracked) = match (given, self.traits.undeclared) {
                (_, Undeclared::Unbound) | (None, Undeclared::OutsideStore) => return None,
                _ if self.arrays.open.contains(&symbol) => {
                    let slot = given.unwrap_or_else(|| self.new_global());
                    self.open[MAIN as usize].assembler.emit_first(&[Instruction::Open(slot.index)]);
                    (slot, None)
                }
                (Some(slot), _) => (slot, None),
                (None, Undeclared::Zero) if self.settings.dialect.unset == Unset::Zero => {
                    let slot = self.new_global();
                    self.initialise(slot, Instruction::Integer(0));
                    (slot, None)
                }
                (None, Undeclared::Zero | Undeclared::Unassigned) => {
                    (self.new_global(), Some(self.assigned.track()))
                }
            };
            self.globals[index] = Some(Entity::Variable { slot, constant: None, tracked, ty: None });
        }
        self.globals[index]
    }

    pub(super) fn list_in_state(&mut self, symbol: Symbol) {
        let index = symbol.0 as usize;
        if let Some(Entity::Variable { slot, .. }) = self.global(symbol)
            && !std::mem::replace(&mut self.is_in_state[index], true)
        {
            self.bytecode.state.push((self.program.symbols[index].to_owned(), slot.index));
        }
    }

    fn initialise(&mut self, global: Slot, value: Instruction) {
        self.open[MAIN as usize].assembler.emit_first(&[value, Instruction::Store(global.index)]);
    }
}
