//! The operands that extend `while`: elements, arrays and calls.

use std::collections::HashSet;

use chumsky::prelude::*;
use mentre_outcome::Language;

use super::{Grammar, Production, provided, token};
use crate::tokens::TokenKind::*;
use crate::tokens::{Token, TokenSet};
use crate::tree::{self, BuiltIn, Element, Kind, Term};

/// A variable, with the indices that follow it.
pub(super) type Place<'a> = (tree::Name<'a>, Vec<Term<'a>>);

impl<'t, 'a> Grammar<'t, 'a> {
    /// Reads any operand that starts with a name or a `[`.
    pub(super) fn extended_operand(
        &'t self,
        expression: &Production<'t, Term<'a>>,
    ) -> Production<'t, Term<'a>> {
        let is_call = |at| self.is_adjacent(at + 1, OpenParen.into());
        let call = provided(move |at| self.tokens[at].kind == Name && is_call(at)).ignore_then(self.name());
        let call = call
            .then(self.arguments(expression))
            .map(|(callee, arguments)| self.application(callee, &arguments));
        let variable = provided(move |at| self.tokens[at].kind != Name || !is_call(at))
            .ignore_then(self.place(expression));
        let variable = self.term(variable.map(|place| self.value_at(&place)));
        let length = token(Length).then(Self::parenthesised(variable.clone()).or(variable.clone()));
        let length = length.map(|(word, array)| match self.tokens[word].is_word(self.text) {
            true => self.application(self.name_at(word), &[array]),
            false => self.builder.built_in(BuiltIn::Len, &[array]).kind,
        });
        let elements = expression.clone().separated_by(token(Comma)).collect::<Vec<_>>();
        let array = elements.delimited_by(token(OpenSquare), token(CloseSquare));
        let array = array.map(|elements| self.builder.array(&elements).kind);
        variable.or(self.term(choice((call, array, length)))).boxed()
    }

    fn application(&self, callee: tree::Name<'a>, arguments: &[Term<'a>]) -> Kind<'a> {
        let is_overridden = |name: &str| self.overridden.contains(name);
        // A misspelt `Max` is not the built-in function in a program that declares `max`.
        match BuiltIn::named(callee.text) {
            Some(function) if !is_overridden(callee.text) && !is_overridden(&callee.text.to_lowercase()) => {
                self.builder.built_in(function, arguments).kind
            }
            _ => Kind::Apply(self.call(callee, arguments)),
        }
    }

    /// `(e, …)`, where a `;` may stand before the arguments of the result parameters.
    pub(super) fn arguments(&'t self, argument: &Production<'t, Term<'a>>) -> Production<'t, Vec<Term<'a>>> {
        if !self.is_extended || self.language != Language::While {
            return Self::tuple(argument.clone());
        }
        let list = argument.clone().separated_by(token(Comma)).collect::<Vec<_>>().boxed();
        // The `;` is left out of what an error says was expected.
        let results = provided(|at| self.tokens[at].kind == Semicolon)
            .ignore_then(token(Semicolon))
            .ignore_then(list.clone());
        let both = list.then(results.or_not()).map(|(mut arguments, results)| {
            arguments.extend(results.unwrap_or_default());
            arguments
        });
        Self::parenthesised(both.boxed())
    }

    /// `x` and `x[i][j]`. Only an extended reading takes indices.
    pub(super) fn place(&'t self, index: &Production<'t, Term<'a>>) -> Production<'t, Place<'a>> {
        if !self.is_extended {
            return self.name().map(|name| (name, Vec::new())).boxed();
        }
        let is_index = |at| self.is_adjacent(at, OpenSquare.into());
        let index =
            provided(is_index).ignore_then(index.clone().delimited_by(token(OpenSquare), token(CloseSquare)));
        self.name().then(index.repeated().collect()).then_ignore(provided(move |at| !is_index(at))).boxed()
    }

    pub(super) fn value_at(&self, (name, indices): &Place<'a>) -> Kind<'a> {
        if indices.is_empty() { Kind::Variable(*name) } else { Kind::Element(self.element(*name, indices)) }
    }

    pub(super) fn element(&self, array: tree::Name<'a>, indices: &[Term<'a>]) -> &'a Element<'a> {
        self.builder.alloc(Element { array, indices: self.builder.slice(indices) })
    }

    /// Whether the token at `at` has one of `kinds`, and is on the line of the token before it.
    pub(super) fn is_adjacent(&self, at: usize, kinds: TokenSet) -> bool {
        self.tokens.get(at).is_some_and(|token| token.is(kinds) && !token.starts_line)
    }
}

/// Lists the names of built-in functions that `tokens` declare as procedures.
pub(super) fn overridden<'t>(tokens: &[Token], text: &'t str) -> HashSet<&'t str> {
    let headings = tokens.windows(4).filter(|heading| heading[0].is(Proc | Function));
    let names = headings.map(|heading| heading[if heading[2].kind == Assign { 3 } else { 1 }].text(text));
    names.filter(|name| BuiltIn::named(name).is_some()).collect()
}
