//! Drops the `{B}` between `do` and a body that a word closes.

use super::Marker;
use crate::tokens::TokenKind::*;
use crate::tokens::{Token, TokenSet};

impl Marker<'_> {
    /// Gives how many of the tokens after a `do` are invariants.
    pub(super) fn invariants_in_braces(&mut self, after: &[Token]) -> usize {
        let mut taken = 0;
        while let Some(length) = self.invariant_length(&after[taken..]) {
            self.marked.invariant.get_or_insert(after[taken].span.to(after[taken + length - 1].span));
            taken += length;
            taken += usize::from(after.get(taken).is_some_and(|next| next.kind == Semicolon));
        }
        taken
    }

    fn invariant_length(&self, tokens: &[Token]) -> Option<usize> {
        let [open, rest @ ..] = tokens else { return None };
        if open.kind != OpenBrace || open.text(self.text) != "{" {
            return None;
        }
        let of_expressions =
            TokenSet::OPERAND_STARTS | TokenSet::OPERAND_ENDS | TokenSet::OPERATORS | OrWord | Comma;
        let inside = &rest[..rest.iter().position(|token| !token.is(of_expressions))?];
        let [close, next, ..] = rest[inside.len()..] else { return None };
        let is_whole_body = next.is(TokenSet::CLOSERS);
        (close.kind == CloseBrace && !is_whole_body && is_only_a_condition(inside))
            .then_some(inside.len() + 2)
    }
}

/// `x = e` and `p(e)` may be statements, unless a connective follows them.
fn is_only_a_condition(tokens: &[Token]) -> bool {
    let mut depth = 0;
    let mut outermost = tokens.iter().filter(|token| {
        depth += i64::from(token.is(OpenParen | OpenSquare)) - i64::from(token.is(CloseParen | CloseSquare));
        depth == 0 && token.is(TokenSet::OPERATORS | OrWord)
    });
    let first_operator = outermost.next().map(|token| token.kind);
    let has_connective = outermost.any(|token| token.is(And | Or | OrWord));
    let has_adjacent_operands =
        tokens.windows(2).any(|pair| pair[0].is(TokenSet::OPERAND_ENDS) && pair[1].is(Name | Numeral));
    let is_call = matches!(tokens, [name, open, ..] if name.kind == Name && open.kind == OpenParen);
    match (tokens.first(), first_operator) {
        _ if has_adjacent_operands => false,
        (None, _) => false,
        (Some(first), Some(Equal)) => first.kind != Name || is_call || has_connective,
        (Some(_), Some(_)) => true,
        (Some(_), None) => !is_call,
    }
}
