//! The statements that come with functions and arrays.

use chumsky::prelude::*;
use mentre_outcome::Printing;

use super::commands::Parts;
use super::declarations::declared;
use super::operands::Place;
use super::{Grammar, Production, provided, token};
use crate::tokens::TokenKind::*;
use crate::tokens::TokenSet;
use crate::tree::{Declaration, Kind, Link, Part, Span, Term};

impl<'t, 'a> Grammar<'t, 'a> {
    pub(super) fn extended_forms(
        &'t self,
        parts: &Parts<'t, 'a>,
        value: &Production<'t, Term<'a>>,
    ) -> [Production<'t, Term<'a>>; 4] {
        let word = token(Break | Continue | Halt | BareWriteln).map(|at| match self.tokens[at].kind {
            Break => Kind::Break,
            Continue => Kind::Continue,
            Halt => Kind::Halt,
            _ if self.dialect.print == Printing::Raw => Kind::Print(&[Part::Text("\n")]),
            _ => Kind::Print(&[Part::Text("")]),
        });
        [
            self.element_assignment(parts, value),
            self.term(word),
            self.return_statement(parts),
            self.let_block(parts, value),
        ]
    }

    /// `return` and `return e`
    fn return_statement(&'t self, parts: &Parts<'t, 'a>) -> Production<'t, Term<'a>> {
        let has_operand = |at| self.is_adjacent(at, TokenSet::OPERAND_STARTS | Text | Fraction);
        let operand = provided(has_operand).ignore_then(parts.condition.clone()).map(Some);
        let operand = operand.or(provided(move |at| !has_operand(at)).to(None));
        self.term(token(Return).ignore_then(operand).map(|value| self.builder.returning(value).kind))
    }

    /// `x[i] := e`, `x[i] := read`, `x[i] += e` and `x[i]++`
    fn element_assignment(
        &'t self,
        parts: &Parts<'t, 'a>,
        value: &Production<'t, Term<'a>>,
    ) -> Production<'t, Term<'a>> {
        #[derive(Clone, Copy)]
        enum Source<'a> {
            Value(Term<'a>),
            Input(usize),
            Update(Link<'a>),
        }
        let source = value.clone().map(Source::Value).or(self.input_as_value().map(Source::Input));
        let source = token(Assign | Equal).ignore_then(source).or(self.change(value).map(Source::Update));
        let is_element =
            |at: usize| self.tokens[at].kind == Name && self.is_adjacent(at + 1, OpenSquare.into());
        let whole = provided(is_element).ignore_then(self.place(&parts.condition)).then(source);
        let whole = whole.map_with(|((array, indices), source), read| {
            let span = self.span(read.span());
            match source {
                Source::Value(value) => self.assigned_element(&(array, indices), value, span),
                Source::Input(keyword) => {
                    Term { span: self.tokens[keyword].span, kind: self.read_into(&(array, indices)) }
                }
                Source::Update(link) => self.updated_element((array, indices), link, span),
            }
        });
        whole.boxed()
    }

    fn assigned_element(&self, (array, indices): &Place<'a>, value: Term<'a>, span: Span) -> Term<'a> {
        Term {
            span,
            kind: Kind::AssignElement {
                target: self.element(*array, indices),
                value: self.builder.alloc(value),
            },
        }
    }

    /// An update names its element twice. If an index calls a function, the indices go into variables first.
    fn updated_element(&self, mut place: Place<'a>, link: Link<'a>, span: Span) -> Term<'a> {
        let mut declarations = Vec::new();
        if place.1.iter().any(|index| index.contains(|term| matches!(term.kind, Kind::Apply(_)))) {
            for (number, index) in place.1.iter_mut().enumerate() {
                let name = self.fresh_name(&format!("index{}", number + 1), index.span.start);
                declarations.push(Declaration { span: index.span, name, definition: self.variable(*index) });
                index.kind = Kind::Variable(name);
            }
        }
        let first = self.builder.alloc(Term { span, kind: self.value_at(&place) });
        let value = Term { span, kind: Kind::Chain { first, links: self.builder.slice(&[link]) } };
        let update = self.assigned_element(&place, value, span);
        if declarations.is_empty() {
            update
        } else {
            Term { span, ..self.builder.block(&declarations, update) }
        }
    }

    pub(super) fn read_into(&self, (name, indices): &Place<'a>) -> Kind<'a> {
        if indices.is_empty() { Kind::Read(*name) } else { Kind::ReadElement(self.element(*name, indices)) }
    }

    /// `let x := e in S end`, and `let` with whole declarations
    fn let_block(
        &'t self,
        parts: &Parts<'t, 'a>,
        value: &Production<'t, Term<'a>>,
    ) -> Production<'t, Term<'a>> {
        let declarations = self
            .declarations(parts, value)
            .then_ignore(self.separator().or_not())
            .repeated()
            .at_least(1)
            .collect();
        let declarations = self
            .declarators(Let.into(), value)
            .map(|list| vec![list])
            .or(token(Let).ignore_then(declarations));
        let whole = declarations.then_ignore(token(In)).then(parts.sequence.clone()).then_ignore(token(End));
        self.term(whole.map_with(|(declarations, body), read| {
            let items = declarations.iter().flat_map(declared).chain([&body]).copied().collect();
            self.local_scopes(items, self.span(read.span())).kind
        }))
    }
}
