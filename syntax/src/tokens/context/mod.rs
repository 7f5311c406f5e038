//! The words and brackets of `while` whose meaning depends on where they stand.
//!
//! No such word is reserved: `return` is a keyword only where a statement starts and nothing is assigned to it. One
//! pass from left to right knows whether an operand is due, and settles each token by that and by its neighbours.

mod brackets;
mod headings;
mod pairs;
mod words;

use std::collections::HashMap;

use pairs::Pairs;

use super::TokenKind::{self, *};
use super::soft_keywords::BEFORE_OPERANDS;
use super::spellings::contextual_keyword;
use super::structure::names_what_ends;
use super::{Token, TokenSet};

/// Rewrites `tokens`. Says whether they declare anything as `bool`, since most types leave no token.
pub(crate) fn settle(tokens: &mut Vec<Token>, text: &str) -> bool {
    let mut pass = Pass {
        text,
        pairs: Pairs::new(tokens, text),
        settled: Vec::with_capacity(tokens.len() + tokens.len() / 2),
        tokens: std::mem::take(tokens),
        at: 0,
        routines: HashMap::new(),
        expects_operand: false,
        was_operand: false,
        header: None,
        open: Vec::new(),
        pending_lets: Vec::new(),
        pending_var: None,
        declares_bool: false,
    };
    pass.survey_routines();
    while pass.at < pass.tokens.len() {
        pass.step();
    }
    *tokens = pass.settled;
    pass.declares_bool
}

struct Pass<'t> {
    text: &'t str,
    tokens: Vec<Token>,
    pairs: Pairs,
    at: usize,
    settled: Vec<Token>,
    /// The names of the procedures, each with whether some call of it has a `;`.
    routines: HashMap<&'t str, bool>,
    /// Whether an operand or a name is due, so that no statement starts here.
    expects_operand: bool,
    /// Whether the last token was taken for an operand, whatever its kind.
    was_operand: bool,
    /// The keyword whose condition or range is being read, outside any brackets in it.
    header: Option<TokenKind>,
    open: Vec<brackets::Open>,
    /// Each `let` that has no `in` yet: its index in `settled`, and how many brackets are open around it.
    pending_lets: Vec<(usize, usize)>,
    /// The index in `settled` of the `var` whose list is being read.
    pending_var: Option<usize>,
    declares_bool: bool,
}

impl Pass<'_> {
    fn step(&mut self) {
        let token = self.near(0);
        match token.kind {
            OpenParen => self.parenthesis(),
            OpenSquare => self.square_bracket(),
            OpenBrace => self.enter(OpenBrace, false, 0),
            CloseParen | CloseSquare | CloseBrace => self.leave(),
            // The entry and the exit of a procedure may have labels too.
            Caret | Raised if self.is_after_entry_or_exit() => self.at += self.label_length(self.at),
            Or if self.is_at_bars() => self.bars(),
            _ if token.is_word(self.text) => self.word(),
            kind => self.take(kind),
        }
    }

    /// The token `distance` after the present one, or the last one.
    fn near(&self, distance: usize) -> Token {
        self.token(self.at + distance)
    }

    fn token(&self, at: usize) -> Token {
        self.tokens[at.min(self.tokens.len() - 1)]
    }

    fn last(&self) -> Token {
        self.settled.last().copied().unwrap_or(Token::implied(Semicolon, 0))
    }

    /// What the token at `at` is if it is a keyword.
    fn keyword(&self, at: usize) -> TokenKind {
        let token = self.token(at);
        if token.kind == Name {
            contextual_keyword(token.text(self.text)).unwrap_or(Name)
        } else {
            token.kind
        }
    }

    /// Whether the token at `at` is a word on the line of the token before it.
    fn is_adjacent_word(&self, at: usize) -> bool {
        !self.token(at).starts_line && self.token(at).is_word(self.text)
    }

    fn is_in_expression(&self) -> bool {
        self.open.last().is_some_and(|open| open.is_expression)
    }

    /// Passes the present token on as one of this kind.
    fn emit(&mut self, kind: TokenKind) {
        let token = self.near(0);
        self.settled.push(Token { kind, is_settled: kind != token.kind, ..token });
        self.at += 1;
        self.was_operand = false;
    }

    fn imply(&mut self, kind: TokenKind) {
        self.settled.push(Token::implied(kind, self.last().span.end));
    }

    /// Emits the present token, and notes what may follow it.
    fn take(&mut self, kind: TokenKind) {
        let (last, next) = (self.last(), self.near(1));
        let starts_statement = !self.expects_operand && TokenSet::STATEMENT_STARTS.has(kind);
        if starts_statement || matches!(kind, Then | Do | Else | Semicolon) {
            self.header = matches!(kind, If | While | For).then_some(kind);
            self.pending_var = (kind == Var).then_some(self.settled.len());
        }
        self.declares_bool |= kind == Bool;
        self.expects_operand = match kind {
            // This opens a configuration.
            Less if self.at == 0 => false,
            If | While | For if last.kind == End && names_what_ends(&self.tokens[self.at..]) => false,
            Return if next.is(TokenSet::CLOSERS | Else | OrWord | Par) => {
                next.is_word(self.text)
                    && self.near(2).is(TokenSet::OPERATORS | OpenSquare)
                    && !self.near(2).starts_line
            }
            Return => !next.starts_line,
            Semicolon => self.is_in_expression(),
            OrWord => self.is_in_expression() || self.header.is_some(),
            Colon => !next.starts_line && last.kind != Colon,
            Int | Bool | ArrayType => last.kind != Colon,
            Read | Input | Var | For | Program => true,
            kind => BEFORE_OPERANDS.has(kind),
        };
        self.emit(kind);
    }

    /// Emits the present word as it is, where it can only be an operand or a name.
    fn take_operand(&mut self) {
        self.emit(self.near(0).kind);
        (self.expects_operand, self.was_operand) = (false, true);
    }
}
