//! The equations of 𝒜 and ℬ.

use mentre_outcome::Language;
use mentre_semantics_ref::phrase::{Id, Phrase, Prefix};
use mentre_semantics_ref::{Judgement, Yield};
use mentre_syntax::tree::Symbol;

use super::{Calculation, Piece, name_first};
use crate::derive::sides::{evaluated, phrase_of};
use crate::line::{Line, Token, TokenKind};
use crate::notation::sign;

impl Calculation<'_> {
    /// 𝒜⟦x⟧s + 𝒜⟦1⟧s, then s x + 1, then 3 + 1, and then the value. A larger operand is worked out on the side.
    pub(super) fn operation(&mut self, index: usize) -> Vec<Piece> {
        let (code, judgements) = (self.code, self.judgements);
        let (judgement, id) = (&judgements[index], phrase_of(&judgements[index]));
        let (operands, state) = (code[id].parts(), self.sides.before(judgement));
        let mut pieces = Vec::new();
        if let Phrase::Variable(name) = code[id] {
            pieces.push(Piece::Equals(self.look_up(judgement, name.symbol), None));
        }
        let budget = self.budget / operands.len().clamp(1, 4);
        let mut parts: Vec<Line> = operands
            .iter()
            .map(|&operand| evaluated(code, operand, self.phrase(operand, budget), state.clone()))
            .collect();
        let add_line = |this: &mut Self, parts: &[Line], pieces: &mut Vec<Piece>| {
            pieces.extend(
                this.applied_operator(judgement, id, parts).map(|formula| Piece::Equals(formula, None)),
            );
        };
        add_line(self, &parts, &mut pieces);
        let variable = |premise: usize| match code[phrase_of(&judgements[premise])] {
            Phrase::Variable(name) => Some(name.symbol),
            _ => None,
        };
        let is_leaf = |premise: usize| {
            matches!(code[phrase_of(&judgements[premise])], Phrase::Variable(_) | Phrase::Value(_))
        };
        pieces.extend(
            judgement.premises.iter().copied().filter(|&premise| !is_leaf(premise)).map(Piece::Aside),
        );
        for (part, &premise) in parts.iter_mut().zip(&judgement.premises) {
            *part = match variable(premise) {
                Some(name) => self.look_up(judgement, name),
                None => self.operand(premise),
            };
        }
        if judgement.premises.iter().any(|&premise| variable(premise).is_some()) {
            add_line(self, &parts, &mut pieces);
        }
        if !judgement.premises.is_empty() {
            for (part, &premise) in parts.iter_mut().zip(&judgement.premises) {
                *part = self.operand(premise);
            }
            add_line(self, &parts, &mut pieces);
        }
        pieces.push(Piece::Equals(self.result(index), None));
        name_first(pieces, judgement.rule)
    }

    /// s x, or σ(X)
    fn look_up(&mut self, judgement: &Judgement, name: Symbol) -> Line {
        let pattern = if self.code.language == Language::Nat { "_(_)" } else { "_ _" };
        Line::of(pattern, [self.sides.before(judgement), Token::name(self.code.name(name)).into()])
    }

    fn operand(&mut self, index: usize) -> Line {
        let is_negative =
            matches!(&self.judgements[index].after, Some((Yield::Value(known), _)) if known.is_negative());
        Line::of(if is_negative { "(_)" } else { "_" }, [self.result(index)])
    }

    /// Gives nothing for a phrase that is no operation.
    fn applied_operator(&mut self, judgement: &Judgement, id: Id, parts: &[Line]) -> Option<Line> {
        let list = || Line::joined(parts.iter().cloned(), ", ");
        Some(match (&self.code[id], parts) {
            (Phrase::Unary { operator: Prefix::Minus, .. }, _) => Line::of("−_", [list()]),
            (Phrase::Unary { operator: Prefix::Not, .. }, _) => Line::of("¬_", [list()]),
            (Phrase::Binary { operator, .. }, [left, right]) => {
                let sign = Token::new(TokenKind::Sign, sign(*operator, self.code.language));
                let formula = Line::of("_ _ _", [left.clone(), sign.into(), right.clone()]);
                // The sign of a comparison would read as a further link of the chain.
                if operator.is_comparison() { Line::of("(_)", [formula]) } else { formula }
            }
            (Phrase::BuiltIn { function, .. }, _) => {
                Line::of("_(_)", [Token::name(function.name()).into(), list()])
            }
            (Phrase::Array(_), _) => Line::of("[_]", [list()]),
            (Phrase::Element { array, .. }, _) => Line::of(
                "(_)[_]",
                [self.look_up(judgement, array.symbol), Line::joined(parts.iter().cloned(), "][")],
            ),
            _ => return None,
        })
    }
}
