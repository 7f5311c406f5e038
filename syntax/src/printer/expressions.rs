//! Expressions, with the parentheses that precedence calls for.

use mentre_outcome::Language;

use super::Printer;
use crate::tree::{Call, Element, Kind, Link, Operator, Term};
use crate::{Precedence, not_sign};

impl Printer<'_> {
    /// Writes an expression without brackets around it.
    pub(super) fn expression(&mut self, term: &Term) {
        match term.kind {
            Kind::Numeral(digits) => self.write(digits),
            Kind::Truth(truth) => self.word(if truth { "true" } else { "false" }),
            Kind::Variable(name) => {
                self.write(if self.language == Language::L1 { "!" } else { "" });
                self.write(name.text);
            }
            Kind::Input => self.word("read"),
            Kind::Negate(operand) => {
                self.word("-");
                self.operand(operand, |inner| inner == Precedence::Atom);
            }
            Kind::Not(operand) => {
                self.spelled("not", not_sign(self.language));
                if self.text.ends_with(char::is_alphabetic) {
                    self.space();
                }
                // Courses differ on what `not x = 0` means, so it is written only on request.
                let is_bare = self.style.bare_comparisons;
                self.operand(operand, |inner| {
                    inner == Precedence::Atom
                        || matches!(operand.kind, Kind::Not(_))
                        || (inner == Precedence::Comparison && is_bare)
                });
            }
            Kind::Chain { first, links } => {
                self.in_parentheses(self.has_own_parentheses(links), |printer| printer.chain(first, links));
            }
            Kind::Apply(call) => self.call(call),
            Kind::BuiltIn { function, arguments } => {
                self.write(function.name());
                self.in_parentheses(true, |printer| printer.with_commas(arguments, Self::expression));
            }
            Kind::Array(elements) => self.in_square_brackets(elements),
            Kind::Element(element) => self.element(element),
            Kind::Assign { target, value, .. } => {
                self.write(target.text);
                self.spaced(":=", if self.language == Language::Lw { "=" } else { ":=" });
                self.right_side(value);
            }
            Kind::Skip
            | Kind::Abort
            | Kind::Sequence { .. }
            | Kind::If { .. }
            | Kind::While { .. }
            | Kind::Repeat { .. }
            | Kind::Assert(_)
            | Kind::Block { .. }
            | Kind::Call(_)
            | Kind::Or(_)
            | Kind::Par(_)
            | Kind::Print(_)
            | Kind::Read(_)
            | Kind::Labelled { .. }
            | Kind::Goto(_)
            | Kind::Items(_)
            | Kind::Declare(_)
            | Kind::AssignElement { .. }
            | Kind::ReadElement(_)
            | Kind::Break
            | Kind::Continue
            | Kind::Halt
            | Kind::For { .. }
            | Kind::Return(_) => {
                let was_inline = std::mem::replace(&mut self.is_inline, true);
                self.statement(term);
                self.is_inline = was_inline;
            }
        }
    }

    /// Writes a value that ends a statement, where in `while` a bare `or` could be the choice.
    pub(super) fn right_side(&mut self, value: &Term) {
        let is_disjunction = !self.style.full_parentheses
            && matches!(value.kind, Kind::Chain { links, .. } if links[0].operator == Operator::Or);
        self.in_parentheses(is_disjunction && self.language == Language::While, |printer| {
            printer.expression(value)
        });
    }

    pub(super) fn element(&mut self, element: &Element) {
        self.write(element.array.text);
        element.indices.chunks(1).for_each(|index| self.in_square_brackets(index));
    }

    fn in_square_brackets(&mut self, terms: &[Term]) {
        self.write("[");
        crate::with_stack_room(|| self.with_commas(terms, Self::expression));
        self.write("]");
    }

    fn has_own_parentheses(&self, links: &[Link]) -> bool {
        self.style.full_parentheses && !(self.style.bare_comparisons && links[0].operator.is_comparison())
    }

    fn chain(&mut self, first: &Term, links: &[Link]) {
        let (precedence, is_full) = (links[0].operator.precedence(), self.style.full_parentheses);
        let style = self.style;
        let may_be_bare = |inner| {
            if inner == Precedence::Comparison && style.bare_comparisons {
                inner > precedence
            } else if is_full {
                inner == Precedence::Atom
            } else {
                inner > precedence && !(style.logic_parentheses && inner == Operator::And.precedence())
            }
        };
        let groups = if is_full { links.len() - 1 } else { 0 };
        self.write(&"(".repeat(groups));
        // In `while`, `(true = b)` could be read as an assignment to `true`.
        let looks_assigned = self.language == Language::While
            && matches!((first.kind, links[0].operator), (Kind::Truth(_), Operator::Equal))
            && self.text.ends_with('(');
        self.operand(first, may_be_bare);
        for (index, link) in links.iter().enumerate() {
            let plain = if looks_assigned { "==" } else { link.operator.sign(self.language) };
            self.spaced(link.operator.sign(Language::While), plain);
            let groups_to_the_right =
                |inner| !is_full && precedence == Precedence::Power && inner == precedence;
            self.operand(&link.operand, |inner| may_be_bare(inner) || groups_to_the_right(inner));
            self.write(if index < groups { ")" } else { "" });
        }
    }

    fn operand(&mut self, term: &Term, may_be_bare: impl Fn(Precedence) -> bool) {
        let precedence = match term.kind {
            Kind::Numeral(digits) if digits.starts_with('-') => Some(Precedence::Prefix),
            Kind::Negate(_) => Some(Precedence::Prefix),
            Kind::Not(_) if self.style.full_parentheses && self.style.bare_comparisons => {
                Some(Precedence::Atom)
            }
            Kind::Not(_) => Some(Precedence::of_not(self.language)),
            Kind::Chain { links, .. } if self.has_own_parentheses(links) => Some(Precedence::Atom),
            Kind::Chain { links, .. } => Some(links[0].operator.precedence()),
            // These reach as far right as they can. A sequence brings its own brackets.
            Kind::Assign { .. } | Kind::If { .. } | Kind::While { .. } => None,
            Kind::Numeral(_)
            | Kind::Truth(_)
            | Kind::Variable(_)
            | Kind::Input
            | Kind::Apply(_)
            | Kind::Skip
            | Kind::Abort
            | Kind::Sequence { .. }
            | Kind::Repeat { .. }
            | Kind::Assert(_)
            | Kind::Block { .. }
            | Kind::Call(_)
            | Kind::Or(_)
            | Kind::Par(_)
            | Kind::Print(_)
            | Kind::Read(_)
            | Kind::Labelled { .. }
            | Kind::Goto(_)
            | Kind::Items(_)
            | Kind::Declare(_)
            | Kind::AssignElement { .. }
            | Kind::ReadElement(_)
            | Kind::Break
            | Kind::Continue
            | Kind::Halt
            | Kind::For { .. }
            | Kind::BuiltIn { .. }
            | Kind::Array(_)
            | Kind::Element(_)
            | Kind::Return(_) => Some(Precedence::Atom),
        };
        self.in_parentheses(!precedence.is_some_and(may_be_bare), |printer| printer.expression(term));
    }

    /// `f(e, …)`
    pub(super) fn call(&mut self, call: &Call) {
        self.write(call.callee.text);
        self.in_parentheses(true, |printer| printer.with_commas(call.arguments, Self::expression));
    }
}
