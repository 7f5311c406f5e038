//! Blocks, and the variables and constants that they declare.

use std::collections::BTreeMap;

use mentre_outcome::Offset;
use mentre_syntax::tree::{Declaration, Definition, Name, Term, Type};
use mentre_vm::{Instruction, Tag};

use super::exit::Exit;
use super::{Context, Lowering};
use crate::assembler::Label;
use crate::fold;
use crate::scope::{Entity, Key, Slot};
use crate::static_scope::Variable;

#[derive(Debug, Default)]
pub(super) struct Block {
    /// Each cell that it has rebound, with the slot that holds the old binding.
    pub saved_cells: Vec<(Slot, Slot)>,
    /// Each `res` parameter, after the slot with its argument's address.
    pub copied_back: Vec<(Slot, Slot)>,
    /// The variables that hold nothing once it has ended.
    pub released: Vec<Slot>,
    /// Where each kind of exit from it goes first.
    pub exits: BTreeMap<Exit, Label>,
    pub labels: Vec<u32>,
    /// Where a `goto` that unwinds enters it, if any does.
    pub landing: Option<Label>,
    /// Its entries among the function's declared slots.
    named: Vec<usize>,
}

impl Lowering<'_> {
    pub(super) fn block(&mut self, end: Offset, content: impl FnOnce(&mut Self)) {
        let (names, record) = (self.scope.mark(), self.innermost_record);
        let last_local = self.current().last_local;
        self.blocks.push(Block::default());
        content(self);
        let block = self.blocks.pop().expect("pushed above");
        self.epilogues(&block, end);
        self.landing(&block, end);
        self.scope.leave(names);
        block.named.iter().for_each(|&declared| self.current().assembler.end_scope(declared));
        self.innermost_record = record;
        self.current().last_local = last_local;
    }

    /// Notes which name a slot has for the rest of the current block.
    pub(super) fn name_slot(&mut self, key: Key, entity: Entity) {
        let slot = match entity {
            Entity::Variable { slot, .. } | Entity::Constant { slot, .. } => slot,
            Entity::Reference(slot) | Entity::Thunk(slot) => slot,
            Entity::Routine { .. } | Entity::Label(_) => return,
        };
        let name = self.program.symbols[key.symbol().0 as usize].to_owned();
        let declared = self.current().assembler.name_slot(slot.index, name);
        self.innermost_block().named.push(declared);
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
        if self.options.for_exploring {
            // Configurations that differ only in dead variables are the same.
            self.innermost_block().released.push(slot);
        }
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
        self.declare_variable(name, Entity::Variable { slot, constant, tracked, ty }, at);
    }

    /// Stores the value just pushed, and gives the instruction that pushed it if that is a constant.
    fn keep_in_new_local(&mut self, at: Offset) -> (Slot, Option<Instruction>) {
        let last = self.current().assembler.straight_code().last().copied();
        let slot = self.new_local();
        self.emit(Instruction::Store(slot.index), at);
        (slot, last.filter(|&last| self.options.optimise && fold::constant(last).is_some()))
    }

    /// Declares a variable or a parameter of the current block.
    pub(super) fn declare_variable(&mut self, name: Name, entity: Entity, at: Offset) {
        self.declare(Key::variable(name.symbol), entity, at);
        if let Entity::Variable { slot, .. } = entity
            && self.may_hold_written_array(name)
        {
            self.innermost_block().released.push(slot);
            self.current().released.push(slot.index);
        }
    }

    /// A search shares no arrays with its machine, so there no variable has to let go of one.
    pub(super) fn may_hold_written_array(&self, name: Name) -> bool {
        let declared_at = self.scope.find(Key::variable(name.symbol)).map(|binding| binding.at);
        !self.options.for_exploring
            && self.arrays.aliases.may_hold_written_array(Variable(name.symbol, declared_at))
    }
}
