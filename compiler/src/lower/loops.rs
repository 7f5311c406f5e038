//! `while`, `for` and `repeat`.

use mentre_outcome::Offset;
use mentre_syntax::tree::Term;
use mentre_vm::Instruction;

use super::exit::Loop;
use super::{Context, Lowering};
use crate::rotate;

impl Lowering<'_> {
    /// A round runs the parts in turn, and `continue` ends the part that it is in.
    pub(super) fn while_loop(&mut self, condition: &Term, parts: &[&Term], at: Offset) {
        let (head, end) = (self.new_label(), self.new_label());
        let is_rotated = self.options.optimise
            && !self.current().marks_steps
            && rotate::is_worthwhile(condition, self.options.bounds.rotated_terms);
        if !is_rotated {
            self.bind(head);
        }
        self.test(condition, false, end, at);
        self.loops.push(Loop { first_block: self.blocks.len(), end_of_loop: Some(end), end_of_round: None });
        self.conditionally(|this| {
            if is_rotated {
                this.bind(head);
            }
            this.spend_at_head(at);
            parts.iter().for_each(|part| this.part_of_round(part, this.command_context(at)));
            if is_rotated {
                this.count(rotate::ROTATED);
                this.test(condition, true, head, at);
            } else {
                this.emit(Instruction::Jump(head), at);
            }
        });
        self.loops.pop();
        self.bind(end);
    }

    pub(super) fn repeat_loop(&mut self, body: &Term, until: &Term, at: Offset) {
        let (head, known) = (self.new_label(), self.assigned.mark());
        self.bind(head);
        self.loops.push(Loop { first_block: self.blocks.len(), ..Loop::default() });
        self.part_of_round(body, Context::Effect);
        let broken_to = self.loops.pop().expect("pushed above").end_of_loop;
        if self.settings.fuel.is_none() {
            self.test(until, false, head, at);
        } else {
            let end = self.new_label();
            self.test(until, true, end, at);
            self.spend_at_head(at);
            self.emit(Instruction::Jump(head), at);
            self.bind(end);
        }
        if let Some(end) = broken_to {
            self.assigned.forget_since(known);
            self.bind(end);
        }
    }

    fn part_of_round(&mut self, part: &Term, context: Context) {
        let known = self.assigned.mark();
        self.term(part, context);
        if let Some(end) = self.innermost_loop().end_of_round.take() {
            self.assigned.forget_since(known);
            self.bind(end);
        }
    }
}
