//! Every kind of term, and the statements that have no file of their own.

use mentre_outcome::{Cause, Language, Offset};
use mentre_syntax::tree::{Arm, Kind, Part, Term};
use mentre_vm::{Fault, Instruction, Piece, Tag, Tags};

use super::{Lowering, Want, with_stack_room};
use crate::rotate;

impl Lowering<'_> {
    pub(super) fn term(&mut self, term: &Term, want: Want) {
        with_stack_room(|| {
            let has_result = match term.kind {
                Kind::If { arms, otherwise } => return self.conditional(arms, otherwise, want),
                Kind::Sequence { items, separators } => return self.sequence(items, separators, want),
                _ => self.simple_term(term, want),
            };
            match (want, has_result) {
                (Want::Effect | Want::Skip(_), false) | (Want::Value | Want::Denotation, true) => {}
                (Want::Value | Want::Denotation, false) => self.emit(Instruction::Unit, term.span.start),
                (Want::Effect, true) => self.emit(Instruction::Pop, term.span.start),
                (Want::Skip(at), true) => {
                    self.require(Tag::Unit.into(), Fault::WrongKind { wanted: "skip" }, at);
                    self.emit(Instruction::Pop, at);
                }
            }
        });
    }

    /// Tells whether it leaves a result on the stack.
    fn simple_term(&mut self, term: &Term, want: Want) -> bool {
        let at = term.span.start;
        match term.kind {
            Kind::Numeral(_)
            | Kind::Truth(_)
            | Kind::Input
            | Kind::Negate(_)
            | Kind::Not(_)
            | Kind::Chain { .. } => {
                self.operation(term);
                return true;
            }
            Kind::Variable(name) => {
                self.use_name(name, want);
                return true;
            }
            Kind::Apply(call) => return self.call(call, Tag::Function, want),
            Kind::Call(call) => {
                self.step(at);
                self.call(call, Tag::Procedure, want);
            }
            Kind::Assign { target, sign, value } => {
                self.step(at);
                self.assign(target, |this, _| this.assigned_value(value, sign));
                if self.language == Language::Lw && want == Want::Value {
                    self.use_name(target, want);
                    return true;
                }
            }
            Kind::Read(target) => {
                self.step(at);
                self.assign(target, |this, tags| this.emit(Instruction::Read(tags), at));
            }
            Kind::Skip => {}
            Kind::Abort => self.abort(Cause::Abort, at),
            Kind::Assert(condition) => {
                let holds = self.new_label();
                self.test(condition, true, holds, at);
                self.abort(Cause::AssertionFailed, at);
                self.place(holds);
            }
            Kind::While { condition, body } => self.while_loop(condition, body, at),
            Kind::Repeat { body, until } => self.repeat_loop(body, until, at),
            Kind::Print(parts) => self.print(parts, at),
            Kind::Block { declarations, body } => self.block(term.span.end, |this| {
                declarations.iter().for_each(|declaration| this.declaration(declaration));
                this.labelled_scope(body, Want::Effect);
            }),
            Kind::Items(items) => {
                self.block(term.span.end, |this| items.iter().for_each(|item| this.term(item, Want::Effect)));
            }
            Kind::Declare(declaration) => self.declaration(declaration),
            Kind::Return(result) => {
                result.into_iter().for_each(|result| self.term(result, Want::Value));
                self.emit(Instruction::Return, at);
            }
            Kind::Labelled { label, body } => self.labelled(label, body),
            Kind::Goto(label) => self.goto(label),
            Kind::Or(operands) => self.or(operands),
            Kind::Par(sides) => self.par(sides),
            Kind::If { .. } | Kind::Sequence { .. } => {
                unreachable!("`term` passes on what is wanted of these")
            }
        }
        false
    }

    fn assigned_value(&mut self, value: &Term, sign: Offset) {
        self.term(value, Want::Value);
        if self.language == Language::L1 && !super::expression::is_l1_integer(value) {
            self.require(Tags::INTEGER, Fault::WrongKind { wanted: "an integer" }, sign);
        }
    }

    fn abort(&mut self, cause: Cause, at: Offset) {
        self.step(at);
        self.fail(cause, at);
    }

    /// For a command whose result only `l1` looks at.
    fn command_want(&self, at: Offset) -> Want {
        if self.language == Language::L1 { Want::Skip(at) } else { Want::Effect }
    }

    fn sequence(&mut self, items: &[Term], separators: &[Offset], want: Want) {
        for (index, item) in items.iter().enumerate() {
            let at = separators.get(index).copied().unwrap_or(item.span.end);
            self.term(item, if index + 1 == items.len() { want } else { self.command_want(at) });
        }
    }

    fn conditional(&mut self, arms: &[Arm], otherwise: Option<&Term>, want: Want) {
        let end = self.new_label();
        let mut known = None;
        for (index, arm) in arms.iter().enumerate() {
            let next = self.new_label();
            self.test(&arm.condition, false, next, arm.at);
            known.get_or_insert(self.assigned.mark());
            self.conditionally(|this| this.term(&arm.then, want));
            if otherwise.is_some() || index + 1 < arms.len() {
                self.emit(Instruction::Jump(end), arm.at);
            }
            self.place(next);
        }
        otherwise.into_iter().for_each(|otherwise| self.term(otherwise, want));
        known.into_iter().for_each(|known| self.assigned.forget_since(known));
        self.place(end);
    }

    fn while_loop(&mut self, condition: &Term, body: &Term, at: Offset) {
        let (head, end) = (self.new_label(), self.new_label());
        let is_rotated =
            self.options.optimise && !self.current().marks_steps && rotate::is_worthwhile(condition);
        if !is_rotated {
            self.place(head);
        }
        self.test(condition, false, end, at);
        self.conditionally(|this| {
            if is_rotated {
                this.place(head);
            }
            this.spend(at);
            this.term(body, this.command_want(at));
            if is_rotated {
                this.count(rotate::ROTATED);
                this.test(condition, true, head, at);
            } else {
                this.emit(Instruction::Jump(head), at);
            }
        });
        self.place(end);
    }

    fn repeat_loop(&mut self, body: &Term, until: &Term, at: Offset) {
        let (head, end) = (self.new_label(), self.new_label());
        self.place(head);
        self.term(body, Want::Effect);
        if self.settings.fuel.is_none() {
            return self.test(until, false, head, at);
        }
        self.test(until, true, end, at);
        self.spend(at);
        self.emit(Instruction::Jump(head), at);
        self.place(end);
    }

    fn print(&mut self, parts: &[Part], at: Offset) {
        self.step(at);
        let pieces = parts.iter().map(|part| match part {
            Part::Text(text) => Piece::Text((*text).to_owned()),
            Part::Value(value) => {
                self.term(value, Want::Value);
                Piece::Value
            }
        });
        let pieces = pieces.collect();
        self.bytecode.lines.push(pieces);
        self.emit(Instruction::Print(self.bytecode.lines.len() as u32 - 1), at);
    }
}
