//! Names whose meaning only the run can tell.
//!
//! Under dynamic scope each has a cell with its present binding. A declaration saves the cell and its block
//! restores it, so a look-up costs the same at any depth. Under static scope only by-text arguments look
//! names up: declarations then leave a chain of records in their frames, and each use hands over its chain.

use mentre_outcome::{Cause, Offset, Scope, Undeclared};
use mentre_syntax::tree::Name;
use mentre_vm::{Fault, Instruction, Tag, Tags};

use super::{Lowering, Role};
use crate::scope::{Binding, Entity, Key, Slot};

/// The slot in which a by-text argument finds the chain of records, after its link.
const CHAIN_PARAMETER: u32 = 1;

#[derive(Clone, Copy, Debug)]
pub(super) enum Resolved {
    Known(Entity),
    AtRunTime,
    Unbound,
}

impl Lowering<'_> {
    pub(super) fn resolve(&mut self, key: Key) -> Resolved {
        let binding = self.scope.find(key);
        if binding.is_none() && key.is_variable() {
            self.list_in_state(key.symbol());
        }
        if self.depends_on_run(key, binding) {
            return Resolved::AtRunTime;
        }
        let entity = binding.map(|binding| binding.entity);
        entity
            .or_else(|| self.global(key.symbol()).filter(|_| key.is_variable()))
            .map_or(Resolved::Unbound, Resolved::Known)
    }

    fn depends_on_run(&mut self, key: Key, binding: Option<Binding>) -> bool {
        let declarations = self.usage.of_name(key).declarations;
        let (role, routine_depth) = (self.current().role, self.current().routine_depth);
        let is_dynamic = match self.settings.scope {
            Scope::Static => return role == Role::Text && declarations > 0,
            Scope::Mixed => key.is_variable(),
            Scope::Dynamic => true,
        };
        let is_settled = match binding {
            // The program's only declaration of a name is live whenever anything in its scope runs.
            Some(binding) => binding.depth >= routine_depth || (binding.depth == 0 && declarations == 1),
            None => routine_depth == 0 || declarations == 0,
        };
        is_dynamic && !is_settled
    }

    /// Pushes the present binding of a name that is resolved at run time.
    pub(super) fn look_up(&mut self, key: Key, name: Name) {
        self.needs.looked_up.insert(key);
        if self.settings.scope == Scope::Static {
            self.push_chain(name.at);
            self.emit(Instruction::Find(key.0), name.at);
        } else {
            // Only the pass that learns which names are looked up finds no cell.
            let instruction =
                self.cells.get(&key).map_or(Instruction::Nothing, |&cell| Instruction::LoadGlobal(cell));
            self.emit(instruction, name.at);
        }
        if self.traits.undeclared != Undeclared::Zero || !key.is_variable() {
            let fault = Fault::Fixed(Cause::Unbound { name: name.text.into() });
            self.require(Tags::ALL.without(Tag::Nothing), fault, name.at);
        }
    }

    pub(super) fn push_chain(&mut self, at: Offset) {
        match self.innermost_record {
            _ if self.open[self.depth()].role == Role::Text => {
                self.emit(Instruction::Load(CHAIN_PARAMETER), at)
            }
            Some(record) => self.address(record, at),
            None => self.emit(Instruction::Nothing, at),
        }
    }

    /// Binds a name to an entity until the current block ends.
    pub(super) fn declare(&mut self, key: Key, entity: Entity, at: Offset) {
        self.scope.declare(key, Binding { entity, depth: self.depth(), at });
        self.note_local(key, entity);
        if self.options.names_slots {
            self.name_slot(key, entity);
        }
        if !self.needs.looked_up.contains(&key) {
            return;
        }
        if let Some(&cell) = self.cells.get(&key) {
            self.rebind(cell, at, |this| this.push_binding(entity, at));
        } else if self.settings.scope == Scope::Static {
            let record = [(); 3].map(|()| self.new_slot());
            record.into_iter().for_each(|slot| self.share(slot));
            self.store(record[0], at, |this| this.emit(Instruction::Integer(key.0.into()), at));
            self.store(record[1], at, |this| this.push_binding(entity, at));
            self.store(record[2], at, |this| this.push_chain(at));
            self.innermost_record = Some(record[0]);
        }
    }

    /// Puts what `binding` pushes in a cell until the current block ends.
    pub(super) fn rebind(&mut self, cell: u32, at: Offset, binding: impl FnOnce(&mut Self)) {
        let (cell, saved) = (Slot { depth: 0, index: cell }, self.new_local());
        self.store(saved, at, |this| this.load(cell, at));
        self.store(cell, at, binding);
        self.innermost_block().saved_cells.push((cell, saved));
    }

    fn push_binding(&mut self, entity: Entity, at: Offset) {
        match entity {
            Entity::Variable { slot, .. } => self.address(slot, at),
            Entity::Constant { slot, .. } | Entity::Reference(slot) | Entity::Thunk(slot) => {
                self.load(slot, at)
            }
            Entity::Routine { function, tag, .. } => self.emit(Instruction::Closure(tag, function, 0), at),
            Entity::Label(label) => {
                self.labels[label as usize].is_awaited = true;
                self.emit(Instruction::Label(label), at);
            }
        }
    }
}
