//! Blocks, and the variables, constants and routines that they declare.

use mentre_outcome::{Cause, Offset, Pass};
use mentre_syntax::tree::{Declaration, Definition, Name, Routine, Term, Type};
use mentre_vm::{Function, Instruction, Tag};

use super::{Context, Lowering, Role};
use crate::assembler::Label;
use crate::fold;
use crate::scope::{Entity, Key, Slot};

#[derive(Debug, Default)]
pub(super) struct Block {
    /// Each cell that it has rebound, with the slot that holds the old binding.
    pub saved_cells: Vec<(Slot, Slot)>,
    locals: Vec<Slot>,
    pub labels: Vec<u32>,
    /// Where a `goto` that unwinds enters it, if any does.
    pub landing: Option<Label>,
}

impl Lowering<'_> {
    pub(super) fn block(&mut self, end: Offset, content: impl FnOnce(&mut Self)) {
        let (names, record) = (self.scope.mark(), self.innermost_record);
        self.blocks.push(Block::default());
        content(self);
        let block = self.blocks.pop().expect("pushed above");
        self.restore_cells(&block, end);
        if self.options.for_exploring {
            // Configurations that differ only in dead variables are the same.
            block
                .locals
                .iter()
                .for_each(|&local| self.store(local, end, |this| this.emit(Instruction::Nothing, end)));
        }
        self.landing(&block, end);
        self.scope.leave(names);
        self.innermost_record = record;
    }

    pub(super) fn restore_cells(&mut self, block: &Block, at: Offset) {
        for &(cell, saved) in block.saved_cells.iter().rev() {
            self.store(cell, at, |this| this.load(saved, at));
        }
    }

    pub(super) fn innermost_block(&mut self) -> &mut Block {
        self.blocks.last_mut().expect("the program is a block")
    }

    /// Gives a slot that lives as long as the current block.
    pub(super) fn new_local(&mut self) -> Slot {
        let slot = self.new_slot();
        self.innermost_block().locals.push(slot);
        slot
    }

    pub(super) fn declaration(&mut self, declaration: &Declaration) {
        let (name, at) = (declaration.name, declaration.span.start);
        match declaration.definition {
            Definition::Variable { ty, initialiser } => self.variable(name, ty, initialiser, at),
            Definition::Constant(value) => {
                self.term(value, Context::Value);
                let (slot, constant) = self.keep_in_new_local(at);
                self.declare(Key::variable(name.symbol), Entity::Constant { slot, constant }, at);
            }
            Definition::Procedure(routine) => self.routine(name, routine, Tag::Procedure),
            Definition::Function(routine) => self.routine(name, routine, Tag::Function),
        }
    }

    fn variable(&mut self, name: Name, ty: Option<Type>, initialiser: Option<&Term>, at: Offset) {
        let key = Key::variable(name.symbol);
        let is_in_state = self.declares_its_state() && self.blocks.len() == 1;
        let start_value = self.start_globals.get(name.text).copied().filter(|_| is_in_state);
        self.step(at);
        match initialiser {
            Some(initialiser) => self.term(initialiser, Context::Value),
            None => {
                let value = start_value.map_or(Instruction::Nothing, |slot| Instruction::Load(slot.index));
                self.emit(value, at);
            }
        }
        let (slot, constant) = self.keep_in_new_local(at);
        let constant = constant.filter(|_| !self.usage.of_name(key).is_assigned && !self.usage.has_aliases);
        let tracked = (initialiser.is_none() && start_value.is_none()).then(|| self.assigned.track());
        if is_in_state {
            self.bytecode.state.push((name.text.to_owned(), slot.index));
        }
        self.declare(key, Entity::Variable { slot, constant, tracked, ty }, at);
    }

    /// Stores the value just pushed, and gives the instruction that pushed it if that is a constant.
    fn keep_in_new_local(&mut self, at: Offset) -> (Slot, Option<Instruction>) {
        let last = self.current().assembler.straight_code().last().copied();
        let slot = self.new_local();
        self.emit(Instruction::Store(slot.index), at);
        (slot, last.filter(|&last| self.options.optimise && fold::constant(last).is_some()))
    }

    fn routine(&mut self, name: Name, routine: &Routine, tag: Tag) {
        let key = Key::routine(name.symbol, self.traits);
        let (function, parameters, has_result) =
            (self.new_function_number(), routine.parameters.len(), tag == Tag::Function);
        // The program's own variables are globals, so a routine declared there needs a link only as a closure.
        let has_link = self.depth() > 0 || self.needs.looked_up.contains(&key);
        let header = if has_link {
            self.linked_header(name.text.into(), parameters, has_result)
        } else {
            Function {
                name: name.text.into(),
                parameters: parameters as u32,
                has_result,
                ..Function::default()
            }
        };
        self.declare(key, Entity::Routine { function, tag, parameters, has_link }, name.at);
        self.function(function, header, Role::Routine, |this| {
            let end = routine.body.span.end;
            this.block(end, |this| this.routine_body(routine, has_link.into(), has_result));
            if has_result && this.traits.has_return {
                // The checks have shown that no path comes here.
                this.fail(Cause::Abort, end);
            } else {
                this.emit(Instruction::Return, end);
            }
        });
    }

    fn routine_body(&mut self, routine: &Routine, first_slot: u32, has_result: bool) {
        let mut copies = Vec::new();
        for (parameter, slot) in routine.parameters.iter().zip(first_slot..) {
            let (argument, at) = (Slot { depth: self.depth(), index: slot }, parameter.name.at);
            let variable = |slot| Entity::Variable { slot, constant: None, tracked: None, ty: parameter.ty };
            let entity = match self.settings.pass {
                Pass::Reference => Entity::Reference(argument),
                Pass::Name | Pass::Text => Entity::Thunk(argument),
                // A function cannot assign, so it would only copy back what it was given.
                Pass::ValueResult if !has_result => {
                    let copy = self.new_local();
                    self.load(argument, at);
                    self.emit(Instruction::Fetch, at);
                    self.emit(Instruction::Store(copy.index), at);
                    copies.push((argument, copy));
                    variable(copy)
                }
                Pass::Value | Pass::ValueResult => variable(argument),
            };
            self.declare(Key::variable(parameter.name.symbol), entity, at);
        }
        let is_expression = has_result && !self.traits.has_return;
        self.labelled_scope(
            &routine.body,
            if is_expression { self.function_result() } else { Context::Effect },
        );
        let end = routine.body.span.end;
        for (argument, copy) in copies {
            self.load(argument, end);
            self.load(copy, end);
            self.emit(Instruction::StoreAt, end);
        }
    }

    /// Tells what a function's body gives. Where parameters are copies, a location would die with the call.
    pub(super) fn function_result(&self) -> Context {
        match self.settings.pass {
            Pass::Value | Pass::ValueResult => Context::Value,
            Pass::Reference | Pass::Name | Pass::Text => Context::Denotation,
        }
    }
}
