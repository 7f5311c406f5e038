//! Reading and assigning names.

use mentre_outcome::{Cause, Language, Offset};
use mentre_syntax::tree::{Name, Type};
use mentre_vm::{Fault, Instruction, Tag, Tags};

use super::binding::Resolved;
use super::{Lowering, Want};
use crate::scope::{Home, Key, Meaning};
use crate::{assigned, fold};

const DENOTABLE: Tags = Tags::STORABLE.with(Tag::Address);

impl Lowering<'_> {
    /// Pushes the name's value, or what it denotes if that is wanted.
    pub(super) fn use_name(&mut self, name: Name, want: Want) {
        let (key, at) = (Key::variable(name.symbol), name.at);
        match self.resolve(key) {
            Resolved::Known(Meaning::Variable { home, .. }) if want == Want::Denotation => {
                return self.address(home, at);
            }
            Resolved::Known(
                Meaning::Variable { fixed: Some(value), .. } | Meaning::Constant { fixed: Some(value), .. },
            ) => {
                self.count(fold::PROPAGATED);
                return self.emit(value, at);
            }
            Resolved::Known(Meaning::Variable { home, tracked: Some(variable), .. }) => {
                self.load(home, at);
                if self.assigned.learn(variable) && self.options.optimise {
                    return self.count(assigned::CHECK_DROPPED);
                }
                return self.require(
                    Tags::STORABLE,
                    Fault::Fixed(Cause::NoValue { name: name.text.into() }),
                    at,
                );
            }
            Resolved::Known(Meaning::Variable { home, .. } | Meaning::Constant { home, .. }) => {
                return self.load(home, at);
            }
            Resolved::Known(Meaning::Reference(home)) => self.load(home, at),
            Resolved::Known(Meaning::Delayed(home)) => {
                self.load(home, at);
                self.force(at);
            }
            Resolved::Known(meaning @ (Meaning::Routine { .. } | Meaning::Label(_))) => {
                return self.wrong_kind("a value", meaning, at);
            }
            Resolved::AtRunTime => {
                self.look_up_and_force(name);
                if !DENOTABLE.with(Tag::Thunk).includes(self.census.usage(key).kinds) {
                    self.require(DENOTABLE, Fault::WrongKind { wanted: "a value" }, at);
                }
            }
            Resolved::Unbound => return self.unbound(name),
        }
        if want != Want::Denotation {
            self.emit(Instruction::Fetch, at);
        }
    }

    /// `value` pushes what is assigned, and is told which values the variable can hold.
    pub(super) fn assign(&mut self, name: Name, value: impl FnOnce(&mut Self, Tags)) {
        let at = name.at;
        let not_a_variable = Cause::NotAVariable { name: Some(name.text.into()) };
        match self.resolve(Key::variable(name.symbol)) {
            Resolved::Known(Meaning::Variable { home, tracked, ty, .. }) => {
                let tags = if ty == Some(Type::Bool) { Tag::Truth.into() } else { Tags::INTEGER };
                self.store(home, at, |this| value(this, tags));
                return tracked.into_iter().for_each(|variable| _ = self.assigned.learn(variable));
            }
            Resolved::Known(Meaning::Reference(home)) => self.load(home, at),
            Resolved::Known(Meaning::Delayed(home)) => {
                self.load(home, at);
                self.force(at);
            }
            Resolved::Known(_) => return self.fail(not_a_variable, at),
            Resolved::AtRunTime => self.look_up_and_force(name),
            Resolved::Unbound => {
                if self.language == Language::L1 {
                    value(self, Tags::INTEGER);
                }
                return self.unbound(name);
            }
        }
        if self.language == Language::Small {
            self.require(Tag::Address.into(), Fault::Fixed(not_a_variable), at);
        }
        value(self, Tags::INTEGER);
        self.emit(Instruction::StoreAt, at);
    }

    fn look_up_and_force(&mut self, name: Name) {
        let key = Key::variable(name.symbol);
        self.look_up(key, name);
        if self.census.usage(key).kinds.contains(Tag::Thunk) {
            let forced = self.new_label();
            self.emit(Instruction::Duplicate, name.at);
            self.emit(Instruction::JumpUnless(Tag::Thunk.into(), forced), name.at);
            self.force(name.at);
            self.place(forced);
        }
    }

    pub(super) fn unbound(&mut self, name: Name) {
        let (text, is_l1) = (name.text.to_owned(), self.language == Language::L1);
        self.fail(
            if is_l1 { Cause::NotInStore { name: text } } else { Cause::Unbound { name: text } },
            name.at,
        );
    }

    pub(super) fn wrong_kind(&mut self, wanted: &'static str, found: Meaning, at: Offset) {
        let found = match found {
            Meaning::Variable { .. } => "a variable",
            Meaning::Constant { .. } => "a constant",
            Meaning::Reference(_) | Meaning::Delayed(_) => "a parameter",
            Meaning::Routine { tag: Tag::Procedure, .. } => "a procedure",
            Meaning::Routine { .. } => "a function",
            Meaning::Label(_) => "a label",
        };
        self.fail(Cause::WrongKind { wanted, found: found.into() }, at);
    }

    pub(super) fn load(&mut self, home: Home, at: Offset) {
        if home.depth == self.depth() {
            self.emit(Instruction::Load(home.slot), at);
        } else if home.depth == 0 {
            self.share(home);
            self.emit(Instruction::LoadGlobal(home.slot), at);
        } else {
            self.address(home, at);
            self.emit(Instruction::Fetch, at);
        }
    }

    pub(super) fn store(&mut self, home: Home, at: Offset, value: impl FnOnce(&mut Self)) {
        let instruction = if home.depth == self.depth() {
            Instruction::Store(home.slot)
        } else if home.depth == 0 {
            self.share(home);
            Instruction::StoreGlobal(home.slot)
        } else {
            self.address(home, at);
            Instruction::StoreAt
        };
        value(self);
        self.emit(instruction, at);
    }

    pub(super) fn address(&mut self, home: Home, at: Offset) {
        self.share(home);
        let hops = (self.depth() - home.depth) as u32;
        let is_global = home.depth == 0;
        self.emit(
            if is_global {
                Instruction::GlobalAddress(home.slot)
            } else {
                Instruction::Address(hops, home.slot)
            },
            at,
        );
    }

    pub(super) fn share(&mut self, home: Home) {
        self.open[home.depth].assembler.function.shared[home.slot as usize] = true;
    }
}
