//! The state of a configuration: `[x ↦ 3, y ↦ 4]`, `{l -> 0}` or `[(X, 6)]`.

use std::ops::Range;

use chumsky::prelude::*;
use mentre_outcome::Literal;

use super::{Grammar, Mismatch, before, token};
use crate::tokens::TokenKind::*;
use crate::tokens::spellings::plain_spelling;
use crate::tree::Span;

pub(crate) struct StateEntry {
    pub name: String,
    pub value: Literal,
    pub span: Span,
}

impl<'t> Grammar<'t, '_> {
    pub fn state(&'t self) -> Result<Vec<StateEntry>, Mismatch> {
        let integer =
            token(Minus).or_not().then(token(Numeral)).map(|(sign, numeral)| match self.digits(numeral) {
                digits if sign.is_some() && digits != "0" => Literal::Integer(format!("-{digits}")),
                digits => Literal::Integer(digits.into_owned()),
            });
        let scalar =
            integer.or(token(True | False).map(|at| Literal::Truth(self.tokens[at].kind == True))).boxed();
        let value = recursive(|element| {
            let elements = element.separated_by(token(Comma)).collect::<()>();
            let array = elements.delimited_by(token(self.if_extended(OpenSquare)), token(CloseSquare));
            let array = Self::nested(&self.prefix_depth, array.boxed());
            scalar.clone().ignored().or(before(self.if_extended(OpenSquare)).ignore_then(array))
        });
        let array = value.map_with(|(), read| self.array_literal(SimpleSpan::into_range(read.span())));
        let value = scalar.or(array).boxed();
        let arrow = self.name().then_ignore(token(MapsTo | Equal)).then(value.clone());
        let pair = Self::parenthesised(self.name().then_ignore(token(Comma)).then(value).boxed());
        let entry = arrow.or(pair).map_with(|(name, value), read| StateEntry {
            name: name.text.to_owned(),
            value,
            span: self.span(read.span()),
        });
        let entries = entry.separated_by(token(Comma | Semicolon)).allow_trailing().collect::<Vec<_>>();
        let listed = entries.delimited_by(token(OpenSquare | OpenBrace), token(CloseSquare | CloseBrace));
        self.whole(listed.or(token(EmptySet).map(|_| Vec::new())).boxed())
    }

    /// Writes the array in these tokens as `print` shows it.
    fn array_literal(&self, tokens: Range<usize>) -> Literal {
        let pieces = tokens.map(|at| match self.tokens[at].kind {
            Numeral => self.digits(at),
            Minus if self.digits(at + 1) == "0" => "".into(),
            Comma => ", ".into(),
            kind => plain_spelling(kind).unwrap_or_default().into(),
        });
        Literal::Array(pieces.collect())
    }
}
