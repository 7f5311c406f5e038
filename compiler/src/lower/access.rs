//! Reading and assigning names.

use mentre_outcome::{Cause, Offset, Undeclared, Unset};
use mentre_syntax::tree::{Name, Type};
use mentre_vm::{Fault, Instruction, Tag, Tags};

use super::binding::Resolved;
use super::{Context, Lowering};
use crate::scope::{Entity, Key, Slot};
use crate::{definite_assignment, fold};

const DENOTABLE: Tags = Tags::STORABLE.with(Tag::Address);

impl Lowering<'_> {
    /// Pushes the name's value, or what it denotes if the context asks for that.
    pub(super) fn use_name(&mut self, name: Name, context: Context) {
        let (key, at) = (Key::variable(name.symbol), name.at);
        match self.resolve(key) {
            Resolved::Known(Entity::Variable { slot, .. }) if context == Context::Denotation => {
                return self.address(slot, at);
            }
            Resolved::Known(
                Entity::Variable { constant: Some(value), .. }
                | Entity::Constant { constant: Some(value), .. },
            ) => {
                self.count(fold::PROPAGATED);
                return self.emit(value, at);
            }
            Resolved::Known(Entity::Variable { slot, tracked: Some(variable), .. }) => {
                self.load(slot, at);
                if self.assigned.learn(variable) && self.options.optimise {
                    return self.count(definite_assignment::CHECK_DROPPED);
                }
                return self.require_value(name);
            }
            Resolved::Known(Entity::Variable { slot, .. } | Entity::Constant { slot, .. }) => {
                return self.load(slot, at);
            }
            Resolved::Known(Entity::Reference(slot)) => self.load(slot, at),
            Resolved::Known(Entity::Thunk(slot)) => {
                self.load(slot, at);
                self.force(at);
            }
            Resolved::Known(entity @ (Entity::Routine { .. } | Entity::Label(_))) => {
                return self.wrong_kind("a value", entity, at);
            }
            Resolved::AtRunTime => {
                self.look_up_and_force(name);
                if !DENOTABLE.with(Tag::Thunk).includes(self.usage.of_name(key).kinds) {
                    self.require(DENOTABLE, Fault::WrongKind { wanted: "a value" }, at);
                }
            }
            Resolved::Unbound => return self.unbound(name),
        }
        if context != Context::Denotation {
            self.emit(Instruction::Fetch, at);
            if self.settings.dialect.unset == Unset::Stuck {
                self.require_value(name);
            }
        }
    }

    fn require_value(&mut self, name: Name) {
        let fault = Fault::Fixed(Cause::NoValue { name: name.text.into() });
        self.require(Tags::VALUE, fault, name.at);
    }

    /// `value` pushes what is assigned, and is told which values the variable can hold.
    pub(super) fn assign(&mut self, name: Name, value: impl FnOnce(&mut Self, Tags)) {
        let at = name.at;
        let not_a_variable = Cause::NotAVariable { name: Some(name.text.into()) };
        let lets_go_of_array = self.may_hold_written_array(name);
        let replace =
            |this: &mut Self| this.on_holder(name, |this, it| this.emit(Instruction::Replace(it), at));
        match self.resolve(Key::variable(name.symbol)) {
            Resolved::Known(Entity::Variable { slot, tracked, ty, .. }) => {
                let tags = if ty == Some(Type::Bool) { Tag::Truth.into() } else { Tags::INTEGER };
                if lets_go_of_array {
                    value(self, tags);
                    replace(self);
                } else {
                    self.store(slot, at, |this| value(this, tags));
                }
                if let Some(variable) = tracked {
                    self.assigned.learn(variable);
                }
                return;
            }
            Resolved::Known(Entity::Reference(_)) | Resolved::AtRunTime if lets_go_of_array => {
                value(self, Tags::INTEGER);
                return replace(self);
            }
            Resolved::Known(Entity::Reference(slot)) => self.load(slot, at),
            Resolved::Known(Entity::Thunk(slot)) => {
                self.load(slot, at);
                self.force(at);
            }
            Resolved::Known(Entity::Constant { .. } | Entity::Routine { .. } | Entity::Label(_)) => {
                return self.fail(not_a_variable, at);
            }
            Resolved::AtRunTime => self.look_up_and_force(name),
            Resolved::Unbound => {
                if self.traits.undeclared == Undeclared::OutsideStore {
                    // The rule for an assignment evaluates the right side before it looks at the store.
                    value(self, Tags::INTEGER);
                }
                return self.unbound(name);
            }
        }
        if self.traits.has_denotations {
            self.require(Tag::Address.into(), Fault::Fixed(not_a_variable), at);
        }
        value(self, Tags::INTEGER);
        self.emit(Instruction::StoreAt, at);
    }

    fn look_up_and_force(&mut self, name: Name) {
        let key = Key::variable(name.symbol);
        self.look_up(key, name);
        if self.usage.of_name(key).kinds.contains(Tag::Thunk) {
            let forced = self.new_label();
            self.emit(Instruction::Duplicate, name.at);
            self.emit(Instruction::JumpUnless(Tag::Thunk.into(), forced), name.at);
            self.force(name.at);
            self.bind(forced);
        }
    }

    pub(super) fn unbound(&mut self, name: Name) {
        let text = name.text.to_owned();
        let cause = match self.traits.undeclared {
            Undeclared::OutsideStore => Cause::NotInStore { name: text },
            Undeclared::Zero | Undeclared::Unassigned | Undeclared::Unbound => Cause::Unbound { name: text },
        };
        self.fail(cause, name.at);
    }

    pub(super) fn wrong_kind(&mut self, wanted: &'static str, found: Entity, at: Offset) {
        let found = match found {
            Entity::Variable { .. } => "a variable",
            Entity::Constant { .. } => "a constant",
            Entity::Reference(_) | Entity::Thunk(_) => "a parameter",
            Entity::Routine { tag: Tag::Procedure, .. } => "a procedure",
            Entity::Routine { .. } => "a function",
            Entity::Label(_) => "a label",
        };
        self.fail(Cause::WrongKind { wanted, found: found.into() }, at);
    }

    pub(super) fn load(&mut self, slot: Slot, at: Offset) {
        if slot.depth == self.depth() {
            self.emit(Instruction::Load(slot.index), at);
        } else if slot.depth == 0 {
            self.share(slot);
            self.emit(Instruction::LoadGlobal(slot.index), at);
        } else {
            self.address(slot, at);
            self.emit(Instruction::Fetch, at);
        }
    }

    pub(super) fn store(&mut self, slot: Slot, at: Offset, value: impl FnOnce(&mut Self)) {
        let instruction = if slot.depth == self.depth() {
            Instruction::Store(slot.index)
        } else if slot.depth == 0 {
            self.share(slot);
            Instruction::StoreGlobal(slot.index)
        } else {
            self.address(slot, at);
            Instruction::StoreAt
        };
        value(self);
        self.emit(instruction, at);
    }

    pub(super) fn address(&mut self, slot: Slot, at: Offset) {
        self.share(slot);
        let hops = (self.depth() - slot.depth) as u32;
        let is_global = slot.depth == 0;
        self.emit(
            if is_global {
                Instruction::GlobalAddress(slot.index)
            } else {
                Instruction::Address(hops, slot.index)
            },
            at,
        );
    }

    /// Notes that something other than its own function's `load` and `store` can reach the slot.
    pub(super) fn share(&mut self, slot: Slot) {
        self.open[slot.depth].assembler.function.shared[slot.index as usize] = true;
    }
}
