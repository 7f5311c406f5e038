//! When a name is a keyword.

use super::Pass;
use crate::tokens::TokenKind::{self, *};
use crate::tokens::TokenSet;

impl Pass<'_> {
    pub(super) fn word(&mut self) {
        let (token, keyword) = (self.near(0), self.keyword(self.at));
        if keyword == Length && self.is_plain_operand(self.at + 1) {
            return self.take(Length);
        }
        if self.last().kind == Colon && matches!(keyword, Int | Bool | ArrayType) && self.expects_operand {
            return self.take(keyword);
        }
        if self.expects_operand && token.kind != Not {
            return self.take_operand();
        }
        if self.is_in_expression() || keyword == Name {
            return self.take(token.kind);
        }
        if self.is_assigned(self.at) {
            // Only the indices show that `output[0]` is assigned.
            self.take(if self.near(1).kind == OpenSquare { Name } else { token.kind });
            (self.header, self.expects_operand) = (None, false);
            return;
        }
        if self.near(1).kind == OpenParen
            && self.routines.contains_key(token.text(self.text))
            && token.kind == Name
        {
            return self.take(Name);
        }
        if self.starts_heading(self.at) {
            return self.heading();
        }
        let kind = self.meaning(keyword).unwrap_or(token.kind);
        self.take(kind);
        match kind {
            // `repeat 3 times do`
            Do if token.kind == Name && self.near(0).kind == Do => self.at += 1,
            Name if keyword == Let => self.note_let(),
            _ => {}
        }
    }

    /// Gives the kind of the present word, if it is the `keyword` here.
    fn meaning(&mut self, keyword: TokenKind) -> Option<TokenKind> {
        let (token, next) = (self.near(0), self.near(1));
        let has_operand = !next.starts_line && next.is(TokenSet::OPERAND_STARTS | Or | Input | Print);
        let is_called = next.kind == OpenParen && next.span.start == token.span.end;
        let fits = match keyword {
            Repeat => return self.is_before_times().then_some(For),
            Print if token.spells("writeln", self.text) => {
                let has_parts =
                    has_operand || next.is(Text | Numeral) || !next.starts_line && next.kind == Name;
                return (!has_parts).then_some(BareWriteln);
            }
            _ if token.kind != Name => false,
            Return => true,
            Break | Continue | Halt | LoopEnd | RoutineEnd => !is_called,
            Assert => has_operand,
            For => has_operand && !self.is_whole_call(),
            Int | Bool | ArrayType => self.is_adjacent_word(self.past_empty_brackets(self.at + 1)),
            FromWord | UpTo | DownTo | Step | By | Do => self.header == Some(For),
            Invariant => matches!(self.header, Some(While | For)),
            In => self.claim_in(),
            _ => false,
        };
        fits.then_some(keyword)
    }

    /// Whether the word at `at`, with any indices after it, stands left of an assignment.
    pub(super) fn is_assigned(&self, at: usize) -> bool {
        let next = self.past_indices(at + 1);
        // `print [1] = a` assigns nothing, but `output[0] = 1` does.
        let is_spaced_keyword = next > at + 1
            && self.token(at).kind != Name
            && self.token(at).span.end < self.token(at + 1).span.start;
        self.token(next).is(TokenSet::ASSIGNMENTS | Equal | MapsTo) && !is_spaced_keyword
    }

    pub(super) fn past_indices(&self, mut at: usize) -> usize {
        while self.token(at).kind == OpenSquare
            && !self.token(at).starts_line
            && let Some(closer) = self.pairs.closer(at)
        {
            at = closer + 1;
        }
        at
    }

    /// Whether the word at `at` is on the line of `len`, and starts nothing else than a variable or an element.
    fn is_plain_operand(&self, at: usize) -> bool {
        let is_variable = matches!(self.keyword(at), Name | ArrayType | Input | Val | Res | Ref)
            || self.token(at).spells("output", self.text)
                && !self.token(at + 1).is(TokenSet::OPERAND_STARTS.without(Minus));
        let is_assigned = self.token(at + 1).is(TokenSet::ASSIGNMENTS);
        let is_call =
            self.token(at + 1).kind == OpenParen && self.token(at + 1).span.start == self.token(at).span.end;
        self.is_adjacent_word(at) && is_variable && !is_assigned && !is_call
    }

    /// Whether the present word and the parentheses after it are a statement with nothing more to it.
    fn is_whole_call(&self) -> bool {
        let after = self.pairs.closer(self.at + 1).map(|closer| self.token(closer + 1));
        self.near(1).kind == OpenParen
            && after.is_some_and(|after| after.is(TokenSet::CLOSERS | Semicolon | Else | EndOfProgram))
    }

    /// Whether an expression and `times` follow the present `repeat`.
    fn is_before_times(&self) -> bool {
        let in_expression =
            TokenSet::OPERAND_STARTS | TokenSet::OPERAND_ENDS | TokenSet::OPERATORS | Comma | Input;
        let mut places = (self.at + 1..).take_while(|&at| self.token(at).is(in_expression));
        places.any(|at| {
            self.keyword(at) == Do
                && self.token(at - 1).is(TokenSet::OPERAND_ENDS | Or | Input)
                && !self.token(at).starts_line
                && !self.token(at + 1).is(TokenSet::ASSIGNMENTS | Equal)
        })
    }

    /// The `let` that was just emitted stays a name unless its `in` comes.
    fn note_let(&mut self) {
        if self.near(0).is_word(self.text) {
            self.pending_lets.push((self.settled.len() - 1, self.open.len()));
            let is_declarer = matches!(self.keyword(self.at), Var | Int | Bool | ArrayType | Proc | Function);
            self.expects_operand = !(is_declarer && self.is_adjacent_word(self.at + 1));
        }
    }

    /// Makes an opener of the `let` or `var` that the present `in` belongs to, if there is one.
    fn claim_in(&mut self) -> bool {
        let depth = self.open.len();
        let pending = self.pending_lets.pop_if(|&mut (_, around)| around == depth).map(|(index, _)| index);
        let Some(opener) = pending.or(self.pending_var.take()) else { return false };
        (self.settled[opener].kind, self.settled[opener].is_settled) = (Let, true);
        true
    }

    /// Gives the index after the `[]` at `at`, or `at` if there is none.
    pub(super) fn past_empty_brackets(&self, at: usize) -> usize {
        if self.token(at).kind == OpenSquare && self.token(at + 1).kind == CloseSquare { at + 2 } else { at }
    }
}
