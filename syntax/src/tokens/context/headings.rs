//! Brings the many headings of procedures and functions into one form, without types.
//!
//! That form is the keyword, perhaps `r :=`, the name, perhaps parameters with their marks, and one token of
//! [`TokenSet::BEFORE_BODIES`].

use super::Pass;
use crate::tokens::TokenKind::*;
use crate::tokens::TokenSet;

const TYPES: TokenSet = TokenSet::of(&[Int, Bool, ArrayType, Void]);
const MARKS: TokenSet = TokenSet::of(&[Val, Res, Ref]);

impl Pass<'_> {
    /// Finds the names that are declared as procedures anywhere.
    pub(super) fn survey_routines(&mut self) {
        let mut declarations = Vec::new();
        for at in (0..self.tokens.len()).filter(|&at| self.starts_heading(at)) {
            let first = self.past_empty_brackets(at + 1);
            declarations.push(if self.has_named_result(first) { first + 2 } else { first });
        }
        for &at in &declarations {
            self.routines.insert(self.token(at).text(self.text), false);
        }
        for at in 1..self.tokens.len() {
            let is_split = self.tokens[at].kind == OpenParen
                && !self.tokens[at].starts_line
                && self.pairs.holds_statements(at);
            if is_split
                && declarations.binary_search(&(at - 1)).is_err()
                && let Some(has_split_call) = self.routines.get_mut(self.tokens[at - 1].text(self.text))
            {
                *has_split_call = true;
            }
        }
    }

    pub(super) fn starts_heading(&self, at: usize) -> bool {
        let name = self.past_empty_brackets(at + 1);
        match self.keyword(at) {
            Proc => self.token(at + 1).is_word(self.text) && !self.follows_end(at),
            Function => {
                self.is_adjacent_word(at + 1) && !self.token(at + 1).is(Then | Do | Else | And | OrWord)
            }
            keyword if TYPES.has(keyword) => {
                self.is_adjacent_word(name)
                    && self.token(name + 1).kind == OpenParen
                    && !self.token(name + 1).starts_line
            }
            _ => false,
        }
    }

    /// Recognises `end procedure` at the end of a line.
    fn follows_end(&self, at: usize) -> bool {
        at > 0
            && self.token(at - 1).kind == End
            && !self.token(at).starts_line
            && self.token(at + 1).starts_line
    }

    fn has_named_result(&self, first: usize) -> bool {
        self.token(first + 1).kind == Assign
            && self.token(first + 3).kind == OpenParen
            && self.is_adjacent_word(first + 2)
    }

    pub(super) fn heading(&mut self) {
        let is_procedure = self.near(0).kind == Proc;
        self.declares_bool |= self.keyword(self.at) == Bool;
        self.emit(if is_procedure { Proc } else { Function });
        self.at = self.past_empty_brackets(self.at);
        let has_named_result = self.has_named_result(self.at);
        for _ in 0..if has_named_result { 3 } else { 1 } {
            self.emit(self.near(0).kind);
        }
        (self.header, self.pending_var, self.expects_operand) = (None, None, false);
        if self.near(0).kind == OpenParen && !self.parameters() {
            return;
        }
        let has_result_type = self.near(0).is(Colon | MapsTo) || self.near(0).spells("returns", self.text);
        if has_result_type && !self.near(1).starts_line && TYPES.has(self.keyword(self.at + 1)) {
            self.at += 1;
            self.skip_type();
        }
        match self.near(0).kind {
            Equal if !is_procedure && !has_named_result && !self.is_before_statement() => {
                self.emit(Yields);
                self.expects_operand = true;
            }
            Is | Equal | Colon => self.emit(Is),
            Semicolon => self.emit(BodyStart),
            _ => self.imply(BodyStart),
        }
    }

    /// Says whether the list came to its `)`.
    fn parameters(&mut self) -> bool {
        let has_split_call = self.routines.get(self.last().text(self.text)) == Some(&true);
        let (mut semicolons, mut has_marks, mut has_types) = (Vec::new(), false, false);
        self.emit(OpenParen);
        while self.near(0).kind != CloseParen {
            let (keyword, next) = (self.keyword(self.at), self.near(1));
            let is_before_name = next.is_word(self.text);
            if (MARKS.has(keyword) || keyword == Var) && is_before_name && !self.last().is(MARKS) {
                if self.last().is_word(self.text) {
                    self.imply(Comma);
                }
                self.emit(if keyword == Var { Ref } else { keyword });
                has_marks = true;
            } else if keyword == Colon && TYPES.has(self.keyword(self.at + 1)) {
                self.at += 1;
                self.skip_type();
                has_types = true;
            } else if TYPES.has(keyword)
                && (is_before_name
                    || next.kind == OpenSquare
                    || keyword == Void && self.last().kind == OpenParen && next.kind == CloseParen)
            {
                self.skip_type();
                has_types = true;
            } else if self.past_empty_brackets(self.at) > self.at {
                self.at += 2;
            } else if keyword == Semicolon {
                semicolons.push(self.settled.len());
                self.emit(Comma);
            } else if keyword == Comma || self.near(0).is_word(self.text) {
                self.emit(self.near(0).kind);
            } else {
                return false;
            }
        }
        // In Pascal a `;` only separates the parameters, which have types there.
        if let [only] = semicolons[..]
            && !has_marks
            && (!has_types || has_split_call)
        {
            self.settled[only].kind = Results;
        }
        self.emit(CloseParen);
        true
    }

    fn skip_type(&mut self) {
        self.declares_bool |= self.keyword(self.at) == Bool;
        self.at += 1;
        while self.past_empty_brackets(self.at) > self.at {
            self.at += 2;
        }
    }

    /// Whether a statement, and no expression, follows the present `=`.
    fn is_before_statement(&self) -> bool {
        let start = self.at + 1;
        let first = (start..).find(|&at| self.token(at).kind != OpenParen).unwrap_or(start);
        let (next, keyword) = (self.token(first + 1), self.keyword(first));
        let is_assigned = self.token(self.past_indices(first + 1)).is(TokenSet::ASSIGNMENTS);
        if first > start && self.pairs.holds_statements(start) || is_assigned {
            return true;
        }
        match keyword {
            Return | Break | Continue | Halt => true,
            // On the line of the heading, `x = 0` is a comparison.
            _ if self.token(first).kind == Name && self.is_assigned(first) => self.token(start).starts_line,
            Length | Bang => false,
            _ if self.token(first).is(Name | Input | Print) => {
                keyword != Name && !next.starts_line && next.is(Name | Numeral | Text | Not)
                    || next.kind == OpenParen && matches!(keyword, Print | Assert)
            }
            _ => TokenSet::STATEMENT_STARTS.has(keyword),
        }
    }
}
