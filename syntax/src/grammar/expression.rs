//! Operators, for all five languages. Integers and truth values share one grammar; the checks tell them apart.

use std::borrow::Cow;

use chumsky::prelude::*;
use mentre_outcome::{Language, numeral};

use super::{Grammar, Production, token, unless};
use crate::tokens::TokenKind::*;
use crate::tokens::TokenSet;
use crate::tree::{self, Kind, Link, Term};

impl<'t, 'a> Grammar<'t, 'a> {
    /// `operand (operator operand)*`, as one flat chain.
    pub(super) fn chain(
        &'t self,
        operators: TokenSet,
        operand: Production<'t, Term<'a>>,
    ) -> Production<'t, Term<'a>> {
        let link = token(operators).then(operand.clone()).map(|(sign, operand)| self.link(sign, operand));
        let chain = operand.then(Self::many(operators, link));
        chain.map_with(|(first, links), read| self.chained(first, &links, read.span())).boxed()
    }

    /// Gives `first` itself if there are no links.
    pub(super) fn chained(&self, first: Term<'a>, links: &[Link<'a>], tokens: SimpleSpan) -> Term<'a> {
        if links.is_empty() {
            return first;
        }
        let kind = Kind::Chain { first: self.builder.alloc(first), links: self.builder.slice(links) };
        Term { span: self.span(tokens), kind }
    }

    pub(super) fn link(&self, sign: usize, operand: Term<'a>) -> Link<'a> {
        let operator = self.tokens[sign].kind.operator().expect("the grammar asked for an operator");
        Link { operator, at: self.start(sign), operand }
    }

    pub(super) fn disjunction(&'t self, conjunction: Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        self.chain(Or | OrWord, conjunction)
    }

    /// Reads everything that binds tighter than `or`, over the language's own atoms.
    pub(super) fn conjunction(&'t self, atom: Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        let negation = if self.language == Language::Lw {
            self.comparison(self.prefixed(Minus | Not | Bang, atom))
        } else if self.language == Language::While && self.is_extended {
            self.prefixed(Not | Bang, self.comparison(self.signed_power(atom)))
        } else {
            self.prefixed(Not | Bang, self.comparison(self.prefixed(Minus.into(), atom)))
        };
        self.chain(And.into(), negation)
    }

    /// Takes `a < b < c` too, so that the checks can say what is wrong with it.
    pub(super) fn comparison(&'t self, factor: Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        let is_lw = self.language == Language::Lw;
        let signs = if is_lw { TokenSet::COMPARISONS.without(Equal) } else { TokenSet::COMPARISONS };
        self.chain(signs, self.chain(Plus | Minus, self.chain(Star | Slash | Percent, factor)))
    }

    /// A power binds tighter than the `-` before it, and its exponent may have a `-` of its own.
    fn signed_power(&'t self, atom: Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        let signed = recursive(|signed| {
            let operand = Self::nested(&self.prefix_depth, signed.boxed());
            let exponent = token(Caret).then(operand.clone()).map(|(sign, operand)| self.link(sign, operand));
            let exponent = exponent.map(Some).or(unless(Caret.into()).to(None));
            let power = atom
                .then(exponent)
                .map_with(|(base, link), read| self.chained(base, link.as_slice(), read.span()));
            power.or(self.term(
                token(Minus).ignore_then(operand).map(|operand| Kind::Negate(self.builder.alloc(operand))),
            ))
        });
        signed.boxed()
    }

    fn prefixed(&'t self, signs: TokenSet, operand: Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        let prefixed = recursive(|prefixed| {
            let signed = token(signs).then(Self::nested(&self.prefix_depth, prefixed.boxed()));
            let signed = signed.map(|(sign, operand)| match self.tokens[sign].kind {
                Minus => Kind::Negate(self.builder.alloc(operand)),
                _ => Kind::Not(self.builder.alloc(operand)),
            });
            operand.or(self.term(signed))
        });
        prefixed.boxed()
    }

    pub(super) fn constant(&'t self) -> Production<'t, Term<'a>> {
        self.term(token(Numeral | True | False).map(|at| match self.tokens[at].kind {
            Numeral => Kind::Numeral(self.builder.text(&self.digits(at))),
            kind => Kind::Truth(kind == True),
        }))
    }

    /// Gives the numeral at this token in the form that a tree has.
    pub(super) fn digits(&self, token: usize) -> Cow<'t, str> {
        let written = self.tokens[token].text(self.text);
        if self.is_extended && written.contains(['_', 'e', 'E']) {
            let (digits, exponent) = written.split_once(['e', 'E']).unwrap_or((written, "0"));
            return numeral(false, &digits.replace('_', ""), exponent.parse().unwrap_or(u64::MAX)).into();
        }
        match written.trim_start_matches('0') {
            "" => "0".into(),
            digits => digits.into(),
        }
    }

    /// `x`, or `f(e, …)`.
    pub(super) fn variable_or_application(
        &'t self,
        expression: Production<'t, Term<'a>>,
    ) -> Production<'t, Term<'a>> {
        self.term(self.name().then(self.optional_tuple(expression)).map(
            |(name, arguments)| match arguments {
                Some(arguments) => Kind::Apply(self.call(name, &arguments)),
                None => Kind::Variable(name),
            },
        ))
    }

    pub(super) fn optional_tuple<T: 't>(&self, item: Production<'t, T>) -> Production<'t, Option<Vec<T>>> {
        Self::tuple(item).map(Some).or(unless(OpenParen.into()).map(|()| None)).boxed()
    }

    pub(super) fn call(&self, callee: tree::Name<'a>, arguments: &[Term<'a>]) -> &'a tree::Call<'a> {
        self.builder.alloc(tree::Call { callee, arguments: self.builder.slice(arguments) })
    }

    pub(super) fn parenthesised<T: 't>(production: Production<'t, T>) -> Production<'t, T> {
        production.delimited_by(token(OpenParen), token(CloseParen)).boxed()
    }
}
