//! Operators and conditions.

use mentre_outcome::{Language, Offset};
use mentre_syntax::tree::{self, Kind, Link, Term};
use mentre_vm::{Instruction, Operator, Tags};

use super::{Lowering, Want, with_stack_room};
use crate::assembler::Label;

impl Lowering<'_> {
    /// Pushes the value of a constant, a read or an operator's term.
    pub(super) fn operation(&mut self, term: &Term) {
        let at = term.span.start;
        let instruction = match term.kind {
            Kind::Numeral(digits) => self.numeral(digits),
            Kind::Truth(truth) => Instruction::Truth(truth),
            Kind::Input => Instruction::Read(Tags::STORABLE),
            Kind::Negate(&Term { kind: Kind::Numeral(digits), .. }) if self.options.optimise => {
                self.numeral(&format!("-{digits}"))
            }
            Kind::Negate(operand) | Kind::Not(operand) => {
                self.term(operand, Want::Value);
                if matches!(term.kind, Kind::Not(_)) { Instruction::Not } else { Instruction::Negate }
            }
            Kind::Chain { links, .. } if self.stops_early(links) => return self.truth_by_jumps(term),
            Kind::Chain { first, links } => {
                self.term(first, Want::Value);
                for link in links {
                    self.term(&link.operand, Want::Value);
                    self.emit(Instruction::Binary(self.operator(link.operator)), link.at);
                }
                return;
            }
            _ => unreachable!("no operation"),
        };
        self.emit(instruction, at);
    }

    fn operator(&self, operator: tree::Operator) -> Operator {
        let compares_truths = matches!(self.language, Language::Lw | Language::Small);
        match operator {
            tree::Operator::Or => Operator::Or,
            tree::Operator::And => Operator::And,
            tree::Operator::Equal if compares_truths => Operator::Same,
            tree::Operator::NotEqual if compares_truths => Operator::Different,
            tree::Operator::Equal => Operator::Equal,
            tree::Operator::NotEqual => Operator::NotEqual,
            tree::Operator::Less => Operator::Less,
            tree::Operator::LessOrEqual => Operator::LessOrEqual,
            tree::Operator::Greater => Operator::Greater,
            tree::Operator::GreaterOrEqual => Operator::GreaterOrEqual,
            tree::Operator::Add => Operator::Add,
            tree::Operator::Subtract if self.language == Language::Nat => Operator::NaturalSubtract,
            tree::Operator::Subtract => Operator::Subtract,
            tree::Operator::Multiply => Operator::Multiply,
            tree::Operator::Divide => Operator::Divide,
            tree::Operator::Remainder => Operator::Remainder,
        }
    }

    fn stops_early(&self, links: &[Link]) -> bool {
        matches!(self.language, Language::While | Language::Lw)
            && matches!(links[0].operator, tree::Operator::And | tree::Operator::Or)
    }

    fn truth_by_jumps(&mut self, term: &Term) {
        let (at, is_false, end) = (term.span.start, self.new_label(), self.new_label());
        self.jump_if(term, false, is_false, at);
        self.emit(Instruction::Truth(true), at);
        self.emit(Instruction::Jump(end), at);
        self.place(is_false);
        self.emit(Instruction::Truth(false), at);
        self.place(end);
    }

    /// The step that tests the condition of the statement at `at`, and jumps if it comes out as `sense`.
    pub(super) fn test(&mut self, condition: &Term, sense: bool, target: Label, at: Offset) {
        self.step(at);
        self.jump_if(condition, sense, target, at);
    }

    fn jump_if(&mut self, condition: &Term, sense: bool, target: Label, at: Offset) {
        with_stack_room(|| match condition.kind {
            // In `small` the `not` itself is where another value gets stuck.
            Kind::Not(operand) if self.language != Language::Small || gives_truth(operand) => {
                self.jump_if(operand, !sense, target, at);
            }
            Kind::Chain { first, links } if self.stops_early(links) => {
                let deciding = links[0].operator == tree::Operator::Or;
                let after = self.new_label();
                let decided = if deciding == sense { target } else { after };
                self.jump_if(first, deciding, decided, at);
                self.conditionally(|this| {
                    let (last, others) = links.split_last().expect("a chain has a link");
                    others.iter().for_each(|link| this.jump_if(&link.operand, deciding, decided, at));
                    this.jump_if(&last.operand, sense, target, at);
                });
                self.place(after);
            }
            _ => {
                self.term(condition, Want::Value);
                self.emit(Instruction::JumpIf(sense, target), at);
            }
        });
    }
}

/// Whether it gives a truth value, if it gives anything.
fn gives_truth(term: &Term) -> bool {
    match term.kind {
        Kind::Truth(_) | Kind::Not(_) => true,
        Kind::Chain { links, .. } => !is_arithmetic(links),
        _ => false,
    }
}

pub(super) fn is_l1_integer(term: &Term) -> bool {
    match term.kind {
        Kind::Numeral(_) | Kind::Variable(_) => true,
        Kind::Chain { links, .. } => is_arithmetic(links),
        _ => false,
    }
}

fn is_arithmetic(links: &[Link]) -> bool {
    use tree::Operator::*;
    matches!(links[0].operator, Add | Subtract | Multiply | Divide | Remainder)
}
