//! The state of a configuration: `[x ↦ 3, y ↦ 4]`, `{l -> 0}` or `[(X, 6)]`.

use chumsky::prelude::*;
use mentre_outcome::Literal;

use super::{Grammar, Mismatch, token};
use crate::tokens::TokenKind::*;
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
                digits => Literal::Integer(digits.to_owned()),
            });
        let value =
            integer.or(token(True | False).map(|at| Literal::Truth(self.tokens[at].kind == True))).boxed();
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
}
