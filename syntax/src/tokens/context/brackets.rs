//! Whether a bracket holds arguments, an index, an array, a labelled phrase or a body.
//!
//! Parentheses and square brackets around statements become braces where the grammar could take them for something else.

use super::Pass;
use crate::tokens::TokenKind::{self, *};
use crate::tokens::{Token, TokenSet};
use crate::tree::BuiltIn;

/// A bracket that is not closed yet.
pub(super) struct Open {
    pub is_expression: bool,
    /// This is the closer's index, and its kind after this pass.
    closer: Option<(usize, TokenKind)>,
    /// So many tokens after the closer are a label.
    label: usize,
    header_outside: Option<TokenKind>,
}

impl Pass<'_> {
    pub(super) fn parenthesis(&mut self) {
        let (last, holds_statements) = (self.last(), self.pairs.holds_statements(self.at));
        let is_after_name = !self.expects_operand
            && (last.kind == Name || self.was_operand || self.routines.contains_key(last.text(self.text)));
        if is_after_name && self.is_body_after_name() {
            return self.enter(OpenBrace, false, 0);
        }
        let is_expression = match last.kind {
            For => !holds_statements,
            _ => {
                self.expects_operand || is_after_name && (!self.near(0).starts_line || self.header.is_none())
            }
        };
        self.enter(OpenParen, is_expression, 0);
    }

    /// Tells `while x < n (p(1))` from `while x < f (1) do`.
    fn is_body_after_name(&self) -> bool {
        let (name, open) = (self.last(), self.near(0));
        let Some(closer) = self.pairs.closer(self.at) else { return false };
        let written = name.text(self.text);
        let holds_statements =
            self.pairs.holds_statements(self.at) && self.routines.get(written) != Some(&true);
        if self.header.is_none() {
            return open.starts_line && (holds_statements || !self.routines.contains_key(written));
        }
        let after = self.token(closer + 1);
        let goes_on = after.is(TokenSet::OPERATORS | Then | Do | To)
            || matches!(self.keyword(closer + 1), UpTo | DownTo | Step | By | Do | Invariant);
        let is_function = self.routines.contains_key(written) || BuiltIn::named(written).is_some();
        let may_be_call = name.span.end == open.span.start || is_function;
        let has_other_body = after.is(TokenSet::STATEMENT_STARTS | OpenSquare | OrWord);
        let is_call = goes_on || may_be_call && has_other_body;
        open.starts_line || holds_statements || !is_call
    }

    pub(super) fn square_bracket(&mut self) {
        let (last, is_empty) = (self.last(), self.near(1).kind == CloseSquare);
        let label = self.pairs.closer(self.at).map_or(0, |closer| self.label_length(closer + 1));
        let declarers = Var | Int | Bool | ArrayType;
        let is_declared =
            matches!(self.settled[..], [.., declarer, name] if declarer.is(declarers) && name.kind == Name);
        if is_empty && (last.is(Int | Bool) || is_declared) {
            // The `[]` of a type says nothing that the run would not find out.
            self.at += 2;
        } else if self.expects_operand {
            let is_condition = last.is(If | While | Until | Assert) && label > 0;
            if is_condition { self.enter(OpenParen, true, label) } else { self.enter(OpenSquare, true, 0) }
        } else if is_empty && !self.is_in_expression() {
            let span = self.near(0).span.to(self.near(1).span);
            self.settled.push(Token { kind: ChoiceBox, span, ..self.near(0) });
            self.at += 2;
        } else if self.is_in_expression() || self.pairs.closer(self.at).is_none() || self.is_at_index() {
            self.enter(OpenSquare, true, 0);
        } else {
            self.enter(OpenBrace, false, label);
        }
    }

    fn is_at_index(&self) -> bool {
        let last = self.last();
        let follows_variable = last.is(Name | CloseSquare) || self.was_operand;
        // After a condition, a labelled body may come without `then` or `do`.
        let is_index = match self.header {
            Some(_) => follows_variable && !self.pairs.holds_statements(self.at),
            None => follows_variable || last.is(TokenSet::OPERAND_ENDS),
        };
        is_index && !self.near(0).starts_line
    }

    /// How many tokens the label at `at` has, as in `^1`, `^{1}`, `²`, `[3]` or `4`.
    pub(super) fn label_length(&self, at: usize) -> usize {
        let is_mark = |at| self.token(at).is(Numeral | Name);
        match self.token(at).kind {
            _ if self.token(at).starts_line => 0,
            Raised | Numeral => 1,
            Caret if is_mark(at + 1) => 2,
            Caret if is_mark(at + 2) && self.pairs.closer(at + 1) == Some(at + 3) => 4,
            OpenSquare if self.token(at + 1).kind == Numeral && self.pairs.closer(at) == Some(at + 2) => 3,
            _ => 0,
        }
    }

    /// Recognises the labels in `is^1` and `end^2;`, where those words are no variables.
    pub(super) fn is_after_entry_or_exit(&self) -> bool {
        let is_keyword = self.last().is(Is | End) && !self.was_operand;
        is_keyword && self.label_length(self.at) > 0
    }

    /// Emits the present bracket as one of this kind.
    pub(super) fn enter(&mut self, kind: TokenKind, is_expression: bool, label: usize) {
        let closer = self.pairs.closer(self.at).zip(kind.closer());
        let stays_in_header = is_expression || self.last().kind == For;
        let header_outside = self.header.take().filter(|_| stays_in_header);
        self.open.push(Open { is_expression, closer, label, header_outside });
        self.emit(kind);
        self.expects_operand = is_expression;
    }

    pub(super) fn leave(&mut self) {
        let here = self.at;
        let Some(Open { closer: Some((_, kind)), label, header_outside, .. }) =
            self.open.pop_if(|open| open.closer.is_some_and(|(at, _)| at == here))
        else {
            return self.take_operand();
        };
        let span = self.near(0).span.to(self.near(label).span);
        self.settled.push(Token { kind, span, ..self.near(0) });
        self.at += 1 + label;
        (self.header, self.expects_operand) = (header_outside, false);
    }

    /// Whether `|a|` starts here.
    pub(super) fn is_at_bars(&self) -> bool {
        let is_bar = |token: Token| token.text(self.text) == "|";
        let is_operand_due = self.expects_operand || !self.last().is(TokenSet::OPERAND_ENDS);
        is_operand_due
            && is_bar(self.near(0))
            && self.is_adjacent_word(self.at + 1)
            && is_bar(self.near(2))
            && !self.near(2).starts_line
    }

    pub(super) fn bars(&mut self) {
        self.emit(Length);
        self.imply(OpenParen);
        self.emit(Name);
        self.emit(CloseParen);
        self.expects_operand = false;
    }
}
