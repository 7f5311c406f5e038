//! Operators and conditions.

use mentre_outcome::Offset;
use mentre_syntax::tree::{self, Kind, Link, Term};
use mentre_vm::Instruction;

use super::{Context, Lowering, with_stack_room};
use crate::assembler::Label;

impl Lowering<'_> {
    /// Pushes the value of `term`, which is the chain of `first` and `links`.
    pub(super) fn chain(&mut self, term: &Term, first: &Term, links: &[Link]) {
        if self.stops_early(links) {
            return self.truth_by_jumps(term);
        }
        self.term(first, Context::Value);
        for link in links {
            self.term(&link.operand, Context::Value);
            self.apply(self.operator(link.operator), link.at);
        }
    }

    fn stops_early(&self, links: &[Link]) -> bool {
        self.traits.short_circuits && matches!(links[0].operator, tree::Operator::And | tree::Operator::Or)
    }

    fn truth_by_jumps(&mut self, term: &Term) {
        let (at, is_false, end) = (term.span.start, self.new_label(), self.new_label());
        self.jump_if(term, false, is_false, at);
        self.emit(Instruction::Truth(true), at);
        self.emit(Instruction::Jump(end), at);
        self.bind(is_false);
        self.emit(Instruction::Truth(false), at);
        self.bind(end);
    }

    /// Emits the step that tests the condition of the statement at `at`, and jumps if it comes out as `sense`.
    pub(super) fn test(&mut self, condition: &Term, sense: bool, target: Label, at: Offset) {
        self.step(at);
        self.jump_if(condition, sense, target, at);
    }

    fn jump_if(&mut self, condition: &Term, sense: bool, target: Label, at: Offset) {
        with_stack_room(|| {
            // Where only the run can tell types, the `not` itself is where another value gets stuck.
            if let Kind::Not(operand) = condition.kind
                && (!self.traits.has_denotations || gives_truth(operand))
            {
                self.jump_if(operand, !sense, target, at);
            } else if let Kind::Chain { first, links } = condition.kind
                && self.stops_early(links)
            {
                let deciding = links[0].operator == tree::Operator::Or;
                let after = self.new_label();
                let decided = if deciding == sense { target } else { after };
                self.jump_if(first, deciding, decided, at);
                self.conditionally(|this| {
                    let (last, others) = links.split_last().expect("a chain has a link");
                    others.iter().for_each(|link| this.jump_if(&link.operand, deciding, decided, at));
                    this.jump_if(&last.operand, sense, target, at);
                });
                self.bind(after);
            } else {
                self.term(condition, Context::Value);
                self.emit(Instruction::JumpIf(sense, target), at);
            }
        });
    }
}

/// Tells whether its form alone shows that it gives a truth value, if it gives anything.
fn gives_truth(term: &Term) -> bool {
    matches!(term.kind, Kind::Truth(_) | Kind::Not(_))
        || matches!(term.kind, Kind::Chain { links, .. } if !is_arithmetic(links))
}

/// Tells whether its form alone shows that a term of `l1` gives an integer, if it gives anything.
pub(super) fn is_l1_integer(term: &Term) -> bool {
    matches!(term.kind, Kind::Numeral(_) | Kind::Variable(_))
        || matches!(term.kind, Kind::Chain { links, .. } if is_arithmetic(links))
}

fn is_arithmetic(links: &[Link]) -> bool {
    use tree::Operator::*;
    matches!(links[0].operator, Add | Subtract | Multiply | Divide | Remainder | Power)
}
