//! Calls, and the five ways to pass an argument.

use std::collections::BTreeSet;

use mentre_outcome::{Cause, Offset, Pass, Scope};
use mentre_syntax::tree::{Call, Kind, Term};
use mentre_vm::{Fault, Instruction, Tag, Tags};

use super::binding::Resolved;
use super::{Context, Lowering, Role};
use crate::scope::{Entity, Key, Slot};

impl Lowering<'_> {
    /// `expected` is the kind of routine that the place of the call asks for. Tells whether a result is left.
    pub(super) fn call(&mut self, call: &Call, expected: Tag, context: Context) -> bool {
        let (at, needs_result) = (call.callee.at, expected == Tag::Function);
        let (key, expected) =
            (Key::routine(call.callee.symbol, self.traits), self.routine_tag(call.callee, expected));
        let (instruction, kind) = self.callee(call, expected).unwrap_or((Instruction::Nothing, expected));
        // The arguments are compiled even after a check that always fails, since the state lists the variables in the arguments.
        for (position, argument) in call.arguments.iter().enumerate() {
            let pass = if let Instruction::Call(function) = instruction {
                self.passing_modes[&function].get(position).copied()
            } else if let Some(&cell) = self.mode_cells.get(&(key, position)) {
                self.argument_by_cell(argument, cell);
                continue;
            } else {
                let is_by_value =
                    self.usage.is_by_value(key, position).filter(|_| self.traits.calls_any_routine);
                is_by_value.map(|is_by_value| if is_by_value { Pass::Value } else { Pass::Reference })
            };
            self.argument(argument, pass.unwrap_or(self.settings.pass), kind);
        }
        self.spend(at);
        self.emit(instruction, at);
        if kind == Tag::Procedure {
            self.follow_pending_goto(at);
        } else if context != Context::Denotation && self.function_result() == Context::Denotation {
            self.emit(Instruction::Fetch, at);
        }
        if needs_result && self.traits.calls_any_routine {
            let no_result = Cause::NoResult { name: call.callee.text.into() };
            if kind == Tag::Procedure {
                self.fail(no_result, at);
            } else if self.usage.of_name(key).may_lack_result {
                self.require(Tags::VALUE, Fault::Fixed(no_result), at);
            }
        }
        kind == Tag::Function
    }

    /// Checks the callee and pushes its link. Gives the instruction that calls it, and its kind.
    fn callee(&mut self, call: &Call, expected: Tag) -> Option<(Instruction, Tag)> {
        let (name, arguments, at) = (call.callee, call.arguments.len(), call.callee.at);
        let key = Key::routine(name.symbol, self.traits);
        let wanted = if expected == Tag::Procedure { "a procedure" } else { "a function" };
        match self.resolve(key) {
            Resolved::Known(Entity::Routine { function, tag, parameters, has_link })
                if tag == expected || self.traits.is_typed =>
            {
                if parameters != arguments {
                    self.fail(Cause::Arity { name: name.text.into(), parameters, arguments }, at);
                }
                match self.scope.find(key)?.depth {
                    _ if !has_link => {}
                    0 => self.emit(Instruction::Nothing, at),
                    depth => self.address(Slot { depth, index: 0 }, at),
                }
                return Some((Instruction::Call(function), tag));
            }
            Resolved::AtRunTime => {
                self.look_up(key, name);
                self.require(expected.into(), Fault::WrongKind { wanted }, at);
                let fault = self.fault(Fault::Arity { name: name.text.into() });
                self.emit(Instruction::RequireArity(arguments as u32, fault), at);
                return Some((Instruction::CallClosure(expected, arguments as u32), expected));
            }
            Resolved::Known(other) => self.wrong_kind(wanted, other, at),
            Resolved::Unbound => self.unbound(name),
        }
        None
    }

    /// Pushes an argument by value or by address, as the cell says at run time. Only a variable is compiled twice.
    fn argument_by_cell(&mut self, argument: &Term, cell: u32) {
        let (at, by_value, end) = (argument.span.start, self.new_label(), self.new_label());
        self.load(Slot { depth: 0, index: cell }, at);
        self.emit(Instruction::JumpIf(true, by_value), at);
        if let Kind::Variable(name) = argument.kind {
            self.use_name(name, Context::Denotation);
        } else {
            self.fail(Cause::NotAVariable { name: None }, at);
        }
        self.emit(Instruction::Jump(end), at);
        self.bind(by_value);
        self.conditionally(|this| this.term(argument, Context::Value));
        self.bind(end);
    }

    fn argument(&mut self, argument: &Term, pass: Pass, callee: Tag) {
        let at = argument.span.start;
        let not_a_variable = Cause::NotAVariable { name: None };
        match pass {
            Pass::Value => self.term(argument, Context::Value),
            Pass::Reference => {
                if !self.traits.has_denotations && !matches!(argument.kind, Kind::Variable(_)) {
                    self.fail(not_a_variable, at);
                }
                self.term(argument, Context::Denotation);
            }
            Pass::ValueResult => {
                self.term(argument, Context::Denotation);
                self.require(Tag::Address.into(), Fault::Fixed(not_a_variable), at);
                if callee == Tag::Function {
                    self.emit(Instruction::Fetch, at);
                }
            }
            Pass::Name => self.thunk(argument, Role::Part),
            Pass::Text => self.thunk(argument, Role::Text),
        }
    }

    /// Pushes a closure that evaluates the argument.
    fn thunk(&mut self, argument: &Term, role: Role) {
        let at = argument.span.start;
        // By name it must see the caller's bindings, whatever the cells hold by then.
        let cells = if role == Role::Part { self.cells_seen_by(argument) } else { BTreeSet::new() };
        let copies: Vec<(u32, Slot)> = cells.into_iter().map(|cell| (cell, self.new_local())).collect();
        for &(cell, copy) in &copies {
            self.store(copy, at, |this| this.load(Slot { depth: 0, index: cell }, at));
        }
        let function = self.new_function_number();
        let header = self.linked_header("argument".into(), self.passes_chain().into(), true);
        self.function(function, header, role, |this| {
            this.block(at, |this| {
                copies.iter().for_each(|&(cell, copy)| this.rebind(cell, at, |this| this.load(copy, at)));
                this.term(argument, Context::Denotation);
            });
            this.emit(Instruction::Return, at);
        });
        self.emit(Instruction::Closure(Tag::Thunk, function, 0), at);
    }

    fn cells_seen_by(&mut self, argument: &Term) -> BTreeSet<u32> {
        let mut cells = BTreeSet::new();
        let calls = argument.contains(|term| {
            if let Kind::Variable(name) = term.kind
                && let key = Key::variable(name.symbol)
                && let Resolved::AtRunTime = self.resolve(key)
            {
                cells.extend(self.cells.get(&key));
            }
            matches!(term.kind, Kind::Apply(_))
        });
        if calls { self.cells.values().copied().collect() } else { cells }
    }

    fn passes_chain(&self) -> bool {
        self.settings.pass == Pass::Text && self.settings.scope == Scope::Static
    }

    /// Replaces the thunk on the stack by what its argument denotes.
    pub(super) fn force(&mut self, at: Offset) {
        if self.passes_chain() {
            self.push_chain(at);
        }
        self.spend(at);
        self.emit(Instruction::CallClosure(Tag::Thunk, self.passes_chain().into()), at);
    }
}
