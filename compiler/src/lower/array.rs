//! Elements and built-in functions.

use mentre_outcome::{Cause, Offset};
use mentre_syntax::tree::{BuiltIn, Element, Kind, Name, Term};
use mentre_vm::{Access, Holder, Instruction, Tags};

use super::binding::Resolved;
use super::{Context, Lowering};
use crate::scope::{Entity, Key};

impl Lowering<'_> {
    pub(super) fn element(&mut self, element: &Element) {
        self.values(element.indices);
        self.index(element, Instruction::Element, element.array.at);
    }

    pub(super) fn assign_element(&mut self, target: &Element, value: &Term) {
        self.values(target.indices);
        self.term(value, Context::Value);
        self.index(target, Instruction::StoreElement, target.array.at);
    }

    /// A step that is stuck has no effect, so where it may be tried again the word is taken last.
    pub(super) fn read_element(&mut self, target: &Element, at: Offset) {
        let may_wait = self.current().marks_steps;
        self.values(target.indices);
        self.emit(
            if may_wait { Instruction::Peek(Tags::INTEGER) } else { Instruction::Read(Tags::INTEGER) },
            at,
        );
        self.index(target, Instruction::StoreElement, target.array.at);
        if may_wait {
            self.emit(Instruction::Read(Tags::INTEGER), at);
            self.emit(Instruction::Pop, at);
        }
    }

    pub(super) fn built_in(&mut self, function: BuiltIn, arguments: &[Term], at: Offset) {
        if let (BuiltIn::Len, [array]) = (function, arguments) {
            return self.length(array, at);
        }
        self.values(arguments);
        let parameters = match function {
            BuiltIn::Array => arguments.len().clamp(1, 2),
            BuiltIn::Len | BuiltIn::Abs | BuiltIn::Isqrt => 1,
            BuiltIn::Min | BuiltIn::Max | BuiltIn::Gcd => 2,
        };
        if parameters != arguments.len() {
            self.fail(
                Cause::Arity { name: function.name().into(), parameters, arguments: arguments.len() },
                at,
            );
        } else if function == BuiltIn::Array {
            if parameters == 1 {
                self.emit(Instruction::Integer(0), at);
            }
            self.emit(Instruction::Fill, at);
        } else {
            self.integer_built_in(function, at);
        }
    }

    pub(super) fn values(&mut self, terms: &[Term]) {
        terms.iter().for_each(|term| self.term(term, Context::Value));
    }

    /// A variable or a row is measured where it lies.
    fn length(&mut self, array: &Term, at: Offset) {
        if let Kind::Variable(array) = array.kind {
            self.index(&Element { array, indices: &[] }, Instruction::Length, at);
        } else if let Kind::Element(row) = array.kind {
            self.values(row.indices);
            self.index(row, Instruction::Length, at);
        } else {
            self.term(array, Context::Value);
            let holder = Holder::Slot(self.keep_in_scratch(at));
            let access = self.access(holder, 0, "", at);
            self.emit(Instruction::Length(access), at);
            self.release(holder, at);
        }
        self.reduce_length(at);
    }

    /// Emits an instruction on the element, whose indices are on the stack.
    fn index(&mut self, element: &Element, instruction: fn(Access) -> Instruction, at: Offset) {
        let name = element.array;
        self.on_holder(name, |this, holder| {
            let access = this.access(holder, element.indices.len(), name.text, name.at);
            this.emit(instruction(access), at);
        });
    }

    fn access(&mut self, holder: Holder, indices: usize, name: &str, at: Offset) -> Access {
        self.bytecode.indexed.push((name.to_owned(), at));
        Access { holder, indices: indices as u32, entry: self.bytecode.indexed.len() as u32 - 1 }
    }

    /// Lets `work` emit an instruction on a variable of `while`.
    pub(super) fn on_holder(&mut self, name: Name, work: impl FnOnce(&mut Self, Holder)) {
        match self.resolve(Key::variable(name.symbol)) {
            Resolved::Known(Entity::Variable { slot, .. }) if slot.depth == self.depth() => {
                return work(self, Holder::Slot(slot.index));
            }
            Resolved::Known(Entity::Variable { slot, .. }) if slot.depth == 0 => {
                self.share(slot);
                return work(self, Holder::Global(slot.index));
            }
            Resolved::Known(Entity::Reference(slot)) if slot.depth == self.depth() => {
                return work(self, Holder::At(slot.index));
            }
            Resolved::Known(_) | Resolved::AtRunTime | Resolved::Unbound => {
                self.use_name(name, Context::Denotation)
            }
        }
        let scratch = self.keep_in_scratch(name.at);
        work(self, Holder::At(scratch));
        if self.options.for_exploring {
            // What is left there must not tell two configurations apart.
            self.release(Holder::Slot(scratch), name.at);
        }
    }

    /// Pops a value into a slot that the next instruction reads, and no other.
    fn keep_in_scratch(&mut self, at: Offset) -> u32 {
        let scratch = self.current().scratch.unwrap_or_else(|| self.new_slot().index);
        self.emit(Instruction::Store(scratch), at);
        *self.current().scratch.insert(scratch)
    }

    /// Leaves nothing in a variable, so that it keeps no array shared.
    pub(super) fn release(&mut self, holder: Holder, at: Offset) {
        self.emit(Instruction::Nothing, at);
        self.emit(Instruction::Replace(holder), at);
    }
}
