//! The grammar of `l1`, where everything is an expression.

use chumsky::prelude::*;

use super::commands::Parts;
use super::{Grammar, Production, token, unless};
use crate::tokens::TokenKind::*;
use crate::tree::{Kind, Term};

impl<'t, 'a> Grammar<'t, 'a> {
    pub(super) fn l1_program(&'t self) -> Production<'t, Term<'a>> {
        let expression = recursive(|expression| {
            let statement = expression.boxed();
            let sequence = self.sequence(statement.clone());
            let parts = Parts {
                condition: sequence.clone(),
                statement,
                sequence,
                needs_else: self.language.traits().needs_else,
            };
            let atom = choice([
                self.term(token(Bang).ignore_then(self.name()).map(Kind::Variable)),
                self.constant(),
                self.assignment(Assign.into(), Self::nested(&self.prefix_depth, parts.statement.clone())),
                self.group(&parts.sequence),
                self.conditional(&parts),
                self.while_loop(&parts),
                self.skip(),
            ]);
            self.comparison(self.l1_signed(atom.boxed()))
        });
        self.sequence(expression.boxed())
    }

    /// `-5` is a numeral, and any other `-e` is `0 - e`.
    fn l1_signed(&'t self, atom: Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        let signed = recursive(|signed| {
            let numeral = token(Minus).ignore_then(token(Numeral)).map(|at| match &*self.digits(at) {
                "0" => Kind::Numeral("0"),
                digits => Kind::Numeral(self.builder.text(&format!("-{digits}"))),
            });
            let operand =
                unless(Numeral.into()).ignore_then(Self::nested(&self.prefix_depth, signed.boxed()));
            let difference = token(Minus).then(operand).map(|(sign, operand)| Kind::Chain {
                first: self.builder.alloc(Term { span: self.tokens[sign].span, kind: Kind::Numeral("0") }),
                links: self.builder.slice(&[self.link(sign, operand)]),
            });
            choice([atom, self.term(numeral), self.term(difference)])
        });
        signed.boxed()
    }
}
