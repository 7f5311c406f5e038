//! Inserts the brackets that indentation stands for, under the layout option.

use mentre_outcome::Language;

use super::{Enclosure, Marker};
use crate::tokens::TokenKind::*;
use crate::tokens::{Token, TokenSet};

impl Marker<'_> {
    /// Puts in the brackets that indentation calls for before `token`.
    pub(super) fn follow_layout(&mut self, token: Token) {
        let Some(lines) = &self.lines else { return };
        let indent = lines.of(token).indent;
        let header = self.body_follows.take().or_else(|| self.ends_header_without_keyword(token));
        if let Some(header) = header {
            // The brackets of a label hold one statement, which need not be the whole body.
            let is_bracket = token.is(OpenParen | OpenBrace | Begin) && token.text(self.text) != "[";
            if token.starts_line && indent > header && !is_bracket {
                self.marked.tokens.push(Token::implied(Indent, token.span.start));
                self.open(Enclosure::Lines { deeper_than: header });
            }
        } else if token.starts_line {
            while matches!(self.innermost(), Some(Enclosure::Lines { deeper_than }) if indent <= deeper_than)
            {
                self.close_lines();
            }
        }
        match token.kind {
            If | While | For => self.headers.push((indent, self.frames.len())),
            Then | Do => self.body_follows = self.headers.pop().map(|(indent, _)| indent),
            Else => self.body_follows = Some(indent),
            // After `proc … is`, the plain grammar takes one statement however it is indented.
            Is | BodyStart => {
                let keyword = self.heading.map(|at| self.marked.tokens[at]);
                let keyword =
                    keyword.filter(|keyword| keyword.kind == Function || !token.spells("is", self.text));
                self.body_follows =
                    keyword.zip(self.lines.as_ref()).map(|(keyword, lines)| lines.of(keyword).indent);
            }
            _ => {}
        }
    }

    /// In `while`, `then` and `do` are optional: a body also starts where its condition cannot go on.
    fn ends_header_without_keyword(&mut self, token: Token) -> Option<u32> {
        let after_operand = self.marked.tokens.last().is_some_and(|last| last.is(TokenSet::OPERAND_ENDS));
        let after_name = self.marked.tokens.last().is_some_and(|last| last.kind == Name);
        let opens_arguments = self.is_extended_while && after_name && token.kind == OpenParen;
        let is_body = self.language == Language::While
            && after_operand
            && token.is(TokenSet::STATEMENT_STARTS)
            && !opens_arguments;
        self.headers
            .pop_if(|&mut (_, frames)| is_body && frames == self.frames.len())
            .map(|(indent, _)| indent)
    }

    /// Closes the innermost frame if it is an indented body. A last `;` in it goes on to separate what follows.
    pub(super) fn close_lines(&mut self) -> bool {
        if !matches!(self.innermost(), Some(Enclosure::Lines { .. })) {
            return false;
        }
        self.leave_frame();
        let tokens = &mut self.marked.tokens;
        let semicolon = tokens.pop_if(|last| last.kind == Semicolon);
        tokens.push(Token::implied(Dedent, tokens.last().map_or(0, |last| last.span.end)));
        tokens.extend(semicolon);
        true
    }
}
