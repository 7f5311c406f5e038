//! Every kind of term, and the statements that have no file of their own.

use mentre_outcome::{Cause, Offset};
use mentre_syntax::tree::{Arm, Kind, Part, Term};
use mentre_vm::{Fault, Instruction, Piece, Tag, Tags};

use super::exit::Exit;
use super::{Context, Lowering, with_stack_room};

impl Lowering<'_> {
    pub(super) fn term(&mut self, term: &Term, context: Context) {
        let has_result = with_stack_room(|| self.term_by_kind(term, context));
        match (context, has_result) {
            (Context::Effect | Context::Skip(_), false) | (Context::Value | Context::Denotation, true) => {}
            (Context::Value | Context::Denotation, false) => self.emit(Instruction::Unit, term.span.start),
            (Context::Effect, true) => self.emit(Instruction::Pop, term.span.start),
            (Context::Skip(at), true) => {
                self.require(Tag::Unit.into(), Fault::WrongKind { wanted: "skip" }, at);
                self.emit(Instruction::Pop, at);
            }
        }
    }

    /// Tells whether it leaves a result on the stack.
    fn term_by_kind(&mut self, term: &Term, context: Context) -> bool {
        let at = term.span.start;
        match term.kind {
            Kind::Numeral(digits) => {
                let numeral = self.numeral(digits);
                return self.push(numeral, at);
            }
            Kind::Truth(truth) => return self.push(self.truth(truth), at),
            Kind::Input => return self.push(Instruction::Read(Tags::STORABLE), at),
            Kind::Not(operand) => {
                self.not(term, operand);
                return true;
            }
            Kind::Negate(operand) => {
                self.negation(operand, at);
                return true;
            }
            Kind::Chain { first, links } => {
                self.chain(term, first, links);
                return true;
            }
            Kind::If { arms, otherwise } => {
                self.conditional(arms, otherwise, context);
                return context.keeps_result();
            }
            Kind::Sequence { items, separators } => {
                self.sequence(items, separators, context);
                return context.keeps_result();
            }
            Kind::Variable(name) => {
                self.use_name(name, context);
                return true;
            }
            Kind::Element(element) => {
                self.element(element);
                return true;
            }
            Kind::Array(elements) => {
                self.values(elements);
                return self.push(Instruction::Array(elements.len() as u32), at);
            }
            Kind::BuiltIn { function, arguments } => {
                self.built_in(function, arguments, at);
                return true;
            }
            Kind::Apply(call) => return self.call(call, Tag::Function, context),
            Kind::Call(call) => {
                self.step(at);
                return self.call(call, Tag::Procedure, context);
            }
            Kind::Assign { target, sign, value } => {
                self.step(at);
                self.assign(target, |this, _| this.assigned_value(value, sign));
                // Where an assignment is an expression but no command has a value, it gives what it assigned.
                if !self.traits.commands_have_values && context == Context::Value {
                    self.use_name(target, context);
                    return true;
                }
            }
            Kind::Read(target) => {
                self.step(at);
                self.assign(target, |this, tags| this.emit(Instruction::Read(tags), at));
            }
            Kind::AssignElement { target, value } => {
                self.step(at);
                self.assign_element(target, value);
            }
            Kind::ReadElement(target) => {
                self.step(at);
                self.read_element(target, at);
            }
            Kind::Skip => {}
            Kind::Break => self.leave(Exit::Break, at),
            Kind::Continue => self.leave(Exit::Continue, at),
            Kind::Halt => {
                self.step(at);
                self.emit(Instruction::Halt, at);
            }
            Kind::Abort => self.abort(Cause::Abort, at),
            Kind::Assert(condition) => {
                let holds = self.new_label();
                self.test(condition, true, holds, at);
                self.abort(Cause::AssertionFailed, at);
                self.bind(holds);
            }
            Kind::While { condition, body } => self.while_loop(condition, &[body], at),
            Kind::For { condition, step, body } => self.while_loop(condition, &[body, step], at),
            Kind::Repeat { body, until } => self.repeat_loop(body, until, at),
            Kind::Print(parts) => self.print(parts, at),
            Kind::Block { declarations, body } => self.block(term.span.end, |this| {
                this.declarations(declarations);
                this.labelled_scope(body, Context::Effect);
            }),
            Kind::Items(items) => {
                self.block(term.span.end, |this| {
                    items.iter().for_each(|item| this.term(item, Context::Effect))
                });
            }
            Kind::Declare(declaration) => self.declaration(declaration),
            Kind::Return(result) => self.return_statement(result, at),
            Kind::Labelled { label, body } => self.labelled(label, body),
            Kind::Goto(label) => self.goto(label),
            Kind::Or(operands) => self.or(operands),
            Kind::Par(sides) => self.par(sides),
        }
        false
    }

    /// Emits an instruction that leaves a result, and says that it does.
    fn push(&mut self, instruction: Instruction, at: Offset) -> bool {
        self.emit(instruction, at);
        true
    }

    fn assigned_value(&mut self, value: &Term, sign: Offset) {
        self.term(value, Context::Value);
        if self.traits.commands_have_values && !super::expression::is_l1_integer(value) {
            self.require(Tags::INTEGER, Fault::WrongKind { wanted: "an integer" }, sign);
        }
    }

    fn abort(&mut self, cause: Cause, at: Offset) {
        self.step(at);
        self.fail(cause, at);
    }

    /// Gives the context of a command that something follows. Only `l1` looks at its result.
    pub(super) fn command_context(&self, at: Offset) -> Context {
        if self.traits.commands_have_values { Context::Skip(at) } else { Context::Effect }
    }

    fn sequence(&mut self, items: &[Term], separators: &[Offset], context: Context) {
        for (index, item) in items.iter().enumerate() {
            let at = separators.get(index).copied().unwrap_or(item.span.end);
            self.term(item, if index + 1 == items.len() { context } else { self.command_context(at) });
        }
    }

    fn conditional(&mut self, arms: &[Arm], otherwise: Option<&Term>, context: Context) {
        let end = self.new_label();
        let mut known = None;
        for (index, arm) in arms.iter().enumerate() {
            let next = self.new_label();
            self.test(&arm.condition, false, next, arm.at);
            known.get_or_insert(self.assigned.mark());
            self.conditionally(|this| this.term(&arm.then, context));
            if otherwise.is_some() || index + 1 < arms.len() {
                self.emit(Instruction::Jump(end), arm.at);
            }
            self.bind(next);
        }
        if let Some(otherwise) = otherwise {
            self.term(otherwise, context);
        }
        // Only the first condition is sure to have run.
        if let Some(known) = known {
            self.assigned.forget_since(known);
        }
        self.bind(end);
    }

    fn print(&mut self, parts: &[Part], at: Offset) {
        self.step(at);
        let pieces = parts.iter().map(|part| match part {
            Part::Text(text) => Piece::Text((*text).to_owned()),
            Part::Value(value) => {
                self.term(value, Context::Value);
                Piece::Value
            }
        });
        let pieces = pieces.collect();
        self.bytecode.lines.push(pieces);
        self.emit(Instruction::Print(self.bytecode.lines.len() as u32 - 1), at);
    }
}
