//! The statements that other courses add to `while`, each turned into what it stands for.

use chumsky::prelude::*;
use mentre_outcome::{Language, Printing};

use super::choice::Sequel;
use super::commands::Parts;
use super::{Grammar, Production, provided, token, unless};
use crate::tokens::TokenKind::*;
use crate::tokens::TokenSet;
use crate::tokens::strings::unquote;
use crate::tree::{self, Kind, Link, Part, Span, Term};

impl<'t, 'a> Grammar<'t, 'a> {
    /// Lists the sugared statements, which take the place of the strict assignment, `print` and `read`.
    pub(super) fn sugared_forms(
        &'t self,
        parts: &Parts<'t, 'a>,
        value: &Production<'t, Term<'a>>,
    ) -> Vec<Production<'t, Term<'a>>> {
        if self.language == Language::Nat {
            return vec![self.assignment(Assign.into(), value.clone())];
        }
        let assertion = token(Assert).ignore_then(parts.condition.clone());
        let repeat =
            parts.sequence.clone().delimited_by(token(Repeat), token(Until)).then(parts.condition.clone());
        vec![
            self.assignment(Assign | Equal, value.clone()),
            self.update(value),
            self.assigned_input(),
            self.call_statement(self.in_brackets(parts, value)),
            self.print(value, self.in_brackets(parts, value)),
            self.read(&parts.condition),
            self.for_loop(parts, value),
            self.term(assertion.map(|condition| Kind::Assert(self.builder.alloc(condition)))),
            self.term(repeat.map(|(body, until)| Kind::Repeat {
                body: self.builder.alloc(body),
                until: self.builder.alloc(until),
            })),
        ]
    }

    /// `x += e`, `x++` and their like
    pub(super) fn update(&'t self, value: &Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        let update = token(Name).then(self.change(value));
        update
            .map_with(|(target, link), read| self.updated(self.name_at(target), link, self.span(read.span())))
            .boxed()
    }

    /// Reads what follows the variable in an update.
    pub(super) fn change(&'t self, value: &Production<'t, Term<'a>>) -> Production<'t, Link<'a>> {
        let by_value = token(AddAssign | SubtractAssign | MultiplyAssign).then(value.clone());
        let by_one = token(Increment | Decrement)
            .map(|sign| (sign, Term { span: self.tokens[sign].span, kind: Kind::Numeral("1") }));
        by_value.or(by_one).map(|(sign, operand)| self.link(sign, operand)).boxed()
    }

    pub(super) fn updated(&self, target: tree::Name<'a>, link: Link<'a>, span: Span) -> Term<'a> {
        let value = self.builder.alloc(self.applied(target, link, span));
        Term { span, kind: Kind::Assign { target, sign: link.at, value } }
    }

    /// `name operator operand`
    pub(super) fn applied(&self, name: tree::Name<'a>, link: Link<'a>, span: Span) -> Term<'a> {
        let first = self.builder.alloc(Term { span, kind: Kind::Variable(name) });
        Term { span, kind: Kind::Chain { first, links: self.builder.slice(&[link]) } }
    }

    /// `x := read` and `x := input()`. The term starts at the keyword, where a read is stuck.
    fn assigned_input(&'t self) -> Production<'t, Term<'a>> {
        let assigned = token(Name).then_ignore(token(Assign | Equal)).then(self.input_as_value());
        assigned
            .map(|(target, keyword)| Term {
                span: self.tokens[keyword].span,
                kind: Kind::Read(self.name_at(target)),
            })
            .boxed()
    }

    /// Gives the index of the keyword.
    pub(super) fn input_as_value(&'t self) -> Production<'t, usize> {
        token(Read | Input).then_ignore(token(OpenParen).then(token(CloseParen)).or_not()).boxed()
    }

    /// `read a, b` and `read(a, b)`
    fn read(&'t self, index: &Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        let names = Self::list(self.place(index));
        let read = token(Read | Input).ignore_then(Self::parenthesised(names.clone()).or(names));
        let read = read.map_with(|names, read| {
            let span = self.span(read.span());
            self.in_turn(
                &names.iter().map(|place| Term { span, kind: self.read_into(place) }).collect::<Vec<_>>(),
                span,
            )
        });
        read.boxed()
    }

    /// `print "total:", x` and `write(a, b)`. Parentheses that an operator follows belong to the first part.
    fn print(
        &'t self,
        value: &Production<'t, Term<'a>>,
        in_brackets: &Production<'t, Term<'a>>,
    ) -> Production<'t, Term<'a>> {
        let text =
            token(Text).map(|at| Part::Text(self.builder.text(&unquote(self.tokens[at].text(self.text)))));
        let part = |value: &Production<'t, Term<'a>>| value.clone().map(Part::Value).or(text).boxed();
        let is_before_operator_word = |at: usize| {
            self.is_extended && self.tokens[at].kind == OrWord && self.sequel(at + 1) == Sequel::Expression
        };
        let whole =
            unless(TokenSet::OPERATORS | Comma).then(provided(move |at| !is_before_operator_word(at)));
        let parts = Self::tuple(part(in_brackets)).then_ignore(whole).or(Self::list(part(value)));
        self.term(token(Print).then(parts).map(|(keyword, mut parts)| {
            if self.dialect.print == Printing::Raw && self.tokens[keyword].spells("writeln", self.text) {
                parts.push(Part::Text("\n"));
            }
            Kind::Print(if parts.is_empty() { &[Part::Text("")] } else { self.builder.slice(&parts) })
        }))
    }
}
