//! Operators and conditions.

use mentre_outcome::{Conditions, Offset};
use mentre_syntax::tree::{self, Kind, Link, Term};
use mentre_vm::{Fault, Instruction, Operator, Tag, Tags};

use super::{Context, Lowering, with_stack_room};
use crate::assembler::Label;

impl Lowering<'_> {
    /// Pushes the value of `term`, which is the chain of `first` and `links`.
    pub(super) fn chain(&mut self, term: &Term, first: &Term, links: &[Link]) {
        if self.stops_early(links) || (self.has_integer_conditions() && gives_truth(term)) {
            self.truth_by_jumps(term);
        } else {
            self.operations(first, links);
        }
    }

    /// Pushes the value of `term`, which is `not operand`.
    pub(super) fn not(&mut self, term: &Term, operand: &Term) {
        if self.has_integer_conditions() {
            return self.truth_by_jumps(term);
        }
        let at = term.span.start;
        self.term(operand, Context::Value);
        // Where `not` can be a jump, another value is stuck as a condition is.
        if self.traits.short_circuits && !self.traits.is_typed && !gives_truth(operand) {
            self.require(Tag::Truth.into(), Fault::WrongKind { wanted: "a truth value" }, at);
        }
        self.emit(Instruction::Not, at);
    }

    /// The instruction that pushes what stands for a truth value.
    pub(super) fn truth(&self, truth: bool) -> Instruction {
        if self.has_integer_conditions() {
            Instruction::Integer(truth.into())
        } else {
            Instruction::Truth(truth)
        }
    }

    fn has_integer_conditions(&self) -> bool {
        self.settings.dialect.conditions == Conditions::Integers
    }

    fn operations(&mut self, first: &Term, links: &[Link]) {
        self.term(first, Context::Value);
        for link in links {
            self.term(&link.operand, Context::Value);
            let compares_truths =
                self.traits.compares_truths && !gives_integer(first) && !gives_integer(&link.operand);
            let operator = match (self.operator(link.operator), compares_truths) {
                (Operator::Equal, true) => Operator::Same,
                (Operator::NotEqual, true) => Operator::Different,
                (operator, _) => operator,
            };
            self.apply(operator, link.at);
        }
    }

    fn stops_early(&self, links: &[Link]) -> bool {
        self.traits.short_circuits && matches!(links[0].operator, tree::Operator::And | tree::Operator::Or)
    }

    fn truth_by_jumps(&mut self, term: &Term) {
        let (at, is_false, end) = (term.span.start, self.new_label(), self.new_label());
        self.jump_if(term, false, is_false, at);
        self.emit(self.truth(true), at);
        self.emit(Instruction::Jump(end), at);
        self.bind(is_false);
        self.emit(self.truth(false), at);
        self.bind(end);
    }

    /// Emits the step that tests the condition of the statement at `at`, and jumps if it comes out as `sense`.
    pub(super) fn test(&mut self, condition: &Term, sense: bool, target: Label, at: Offset) {
        self.step(at);
        self.jump_if(condition, sense, target, at);
    }

    /// A value that is no condition is stuck at `at`.
    fn jump_if(&mut self, condition: &Term, sense: bool, target: Label, at: Offset) {
        with_stack_room(|| {
            // Where only the run can tell types, the `not` itself is where another value gets stuck.
            if let Kind::Not(operand) = condition.kind
                && (!self.traits.has_denotations || gives_truth(operand))
            {
                self.jump_if(operand, !sense, target, condition.span.start);
            } else if let Kind::Chain { first, links } = condition.kind
                && self.stops_early(links)
            {
                let deciding = links[0].operator == tree::Operator::Or;
                let after = self.new_label();
                let decided = if deciding == sense { target } else { after };
                self.jump_if(first, deciding, decided, links[0].at);
                self.conditionally(|this| {
                    let (last, others) = links.split_last().expect("a chain has a link");
                    others.iter().for_each(|link| this.jump_if(&link.operand, deciding, decided, link.at));
                    this.jump_if(&last.operand, sense, target, last.at);
                });
                self.bind(after);
            } else {
                self.push_truth(condition, at);
                self.emit(Instruction::JumpIf(sense, target), at);
            }
        });
    }

    /// Pushes a truth value for a jump, also in a dialect whose programs have none.
    fn push_truth(&mut self, condition: &Term, at: Offset) {
        if !self.has_integer_conditions() {
            self.term(condition, Context::Value);
        } else if let Kind::Chain { first, links } = condition.kind
            && !is_arithmetic(links)
        {
            self.operations(first, links);
        } else {
            self.term(condition, Context::Value);
            if !gives_integer(condition) && !gives_truth(condition) {
                self.require(Tags::INTEGER, Fault::WrongKind { wanted: "an integer" }, at);
            }
            self.emit(Instruction::Integer(0), at);
            self.emit(Instruction::Binary(Operator::NotEqual), at);
        }
    }
}

/// Tells whether its form alone shows that it gives a truth value, if it gives anything.
fn gives_truth(term: &Term) -> bool {
    matches!(term.kind, Kind::Truth(_) | Kind::Not(_))
        || matches!(term.kind, Kind::Chain { links, .. } if !is_arithmetic(links))
}

/// Tells the same about an integer.
fn gives_integer(term: &Term) -> bool {
    matches!(term.kind, Kind::Numeral(_) | Kind::Negate(_))
        || matches!(term.kind, Kind::Chain { links, .. } if is_arithmetic(links))
}

/// The locations of `l1` hold only integers.
pub(super) fn is_l1_integer(term: &Term) -> bool {
    gives_integer(term) || matches!(term.kind, Kind::Variable(_))
}

fn is_arithmetic(links: &[Link]) -> bool {
    use tree::Operator::*;
    matches!(links[0].operator, Add | Subtract | Multiply | Divide | Remainder | Power)
}
