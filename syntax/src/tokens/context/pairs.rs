//! Which brackets belong together, and whether they hold statements.

use crate::tokens::TokenKind::*;
use crate::tokens::{Token, TokenSet};

/// No expression has one of these.
const OF_STATEMENTS: TokenSet = TokenSet::ASSIGNMENTS
    .and(&[Semicolon, Skip, Abort, If, While, For, Repeat, Begin, OpenBrace, Assert, Var]);

/// There is an entry for each token, which matters only for an opening bracket.
pub(super) struct Pairs(Vec<Pair>);

#[derive(Clone, Copy, Default)]
struct Pair {
    /// This is 0 if the bracket is never closed.
    closer: u32,
    holds_statements: bool,
}

impl Pairs {
    pub fn new(tokens: &[Token], text: &str) -> Self {
        let mut pairs = vec![Pair::default(); tokens.len()];
        let mut open: Vec<u32> = Vec::new();
        for (at, neighbours) in (0..).zip(tokens.windows(2)) {
            let (token, next) = (neighbours[0], neighbours[1]);
            // By themselves, these words may be variables.
            let is_command = (token.is(Print | Read | Input | Call) || token.spells("return", text))
                && next.is(TokenSet::OPERAND_STARTS.without(Minus).without(OpenSquare) | Text);
            let mut is_statement = token.is(OF_STATEMENTS) || is_command;
            if let Some(opener) =
                open.pop_if(|opener| tokens[*opener as usize].kind.closer() == Some(token.kind))
            {
                pairs[opener as usize].closer = at;
                is_statement = pairs[opener as usize].holds_statements;
            }
            if let Some(&opener) = open.last() {
                pairs[opener as usize].holds_statements |= is_statement;
            }
            if token.is(OpenParen | OpenSquare | OpenBrace) {
                open.push(at);
            }
        }
        Self(pairs)
    }

    pub fn closer(&self, opener: usize) -> Option<usize> {
        self.0.get(opener).map(|pair| pair.closer as usize).filter(|&closer| closer > 0)
    }

    pub fn holds_statements(&self, opener: usize) -> bool {
        self.0.get(opener).is_some_and(|pair| pair.holds_statements)
    }
}
