//! Notes which names are declared where fuel is spent, for a run that is to be sampled.

use mentre_outcome::Offset;
use mentre_vm::{Home, Instruction, Local, Site, Value};

use super::Lowering;
use crate::scope::{Entity, Key};

impl Lowering<'_> {
    pub(super) fn note_site(&mut self, at: Offset, is_head: bool) {
        if self.options.for_sampling {
            let (function, last_local) = (self.current().number, self.current().last_local);
            self.bytecode.sites.sites.insert((function, at), Site { is_head, last_local });
        }
    }

    pub(super) fn note_local(&mut self, key: Key, entity: Entity) {
        if !self.options.for_sampling {
            return;
        }
        // A variable of the state is listed there just before it is declared.
        if let Entity::Variable { slot, .. } = entity
            && slot.depth == 0
            && self.bytecode.state.last().is_some_and(|&(_, global)| global == slot.index)
        {
            return;
        }
        let home = match entity {
            Entity::Variable { slot, constant, .. } | Entity::Constant { slot, constant } => {
                let value = constant.and_then(pushed);
                if value.is_none() && (constant.is_some() || self.needs.looked_up.contains(&key)) {
                    // The code reads a copy, and would not keep the slot.
                    self.share(slot);
                }
                value.map_or(Home::Variable(slot.index), Home::Constant)
            }
            Entity::Reference(slot) => {
                if self.needs.looked_up.contains(&key) {
                    self.share(slot);
                }
                Home::Reference(slot.index)
            }
            Entity::Thunk(_) => Home::Thunk,
            Entity::Routine { .. } | Entity::Label(_) => return,
        };
        let (name, index) =
            (self.program.symbols[key.symbol().0 as usize].to_owned(), self.bytecode.sites.locals.len());
        let previous = self.current().last_local.replace(index as u32);
        self.bytecode.sites.locals.push(Local { name, home, previous });
    }
}

fn pushed(instruction: Instruction) -> Option<Value> {
    if let Instruction::Integer(word) = instruction {
        Some(Value::small(word))
    } else if let Instruction::Truth(truth) = instruction {
        Some(Value::truth(truth))
    } else {
        None
    }
}
