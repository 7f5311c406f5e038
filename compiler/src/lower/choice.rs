//! `or` and `par`.

use mentre_syntax::tree::Term;
use mentre_vm::Instruction;

use super::{Context, Lowering, Role};

impl Lowering<'_> {
    /// The chain groups to the left, so the first choice is between the last operand and all the others.
    pub(super) fn or(&mut self, operands: &[Term]) {
        let end = self.new_label();
        let starts: Vec<_> = operands.iter().map(|_| self.new_label()).collect();
        for (operand, &start) in operands.iter().zip(&starts).skip(1).rev() {
            self.step(operand.span.start);
            self.emit(Instruction::Choose(start), operands[0].span.start);
        }
        for (operand, start) in operands.iter().zip(starts) {
            self.bind(start);
            self.conditionally(|this| this.term(operand, Context::Effect));
            self.emit(Instruction::Jump(end), operand.span.end);
        }
        self.bind(end);
    }

    /// Each side is a function, so that its blocks and calls are its own.
    pub(super) fn par(&mut self, sides: &[Term]) {
        let functions: Vec<u32> = sides.iter().map(|_| self.new_function_number()).collect();
        for (side, &function) in sides.iter().zip(&functions) {
            let header = self.linked_header("side".into(), 0, false);
            self.function(function, header, Role::Part, |this| {
                this.term(side, Context::Effect);
                this.emit(Instruction::Return, side.span.end);
            });
        }
        self.emit(Instruction::Fork(functions[0], sides.len() as u32), sides[0].span.start);
    }
}
