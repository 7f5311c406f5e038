//! `S or S` and `S par S`, and whether an `or` after a right side is the choice or the operator.

use chumsky::prelude::*;
use mentre_outcome::{Conditions, Language};

use super::{Grammar, Production, provided, token};
use crate::tokens::TokenKind::*;
use crate::tokens::TokenSet;
use crate::tree::{Kind, Term};
use crate::{Diagnostic, Precedence};

/// When the word `or` after an operand is the operator.
#[derive(Clone, Copy, Default)]
pub(super) enum OrAfter {
    /// It is the operator if only an expression can follow.
    #[default]
    Value,
    /// It is the operator if an expression can follow.
    BracketedTest,
    /// It is always the operator.
    Test,
}

/// What the tokens after an `or` can be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sequel {
    Expression,
    Either,
    Statement,
}

impl<'t, 'a> Grammar<'t, 'a> {
    /// The sides group to the left, so each change of word nests what came before.
    pub(super) fn choices(&'t self, statement: Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        let words = OrWord | ChoiceBox | Par;
        let rest = Self::many(words, token(words).then(statement.clone()));
        let choices = statement.then(rest).map_with(|(first, rest), read| {
            let is_choice = |word: usize| self.tokens[word].kind != Par;
            rest.chunk_by(|one, next| is_choice(one.0) == is_choice(next.0)).fold(first, |left, run| {
                let sides: Vec<_> = [left].into_iter().chain(run.iter().map(|&(_, side)| side)).collect();
                let mut span = self.span(read.span());
                span.end = sides[run.len()].span.end;
                let sides = self.builder.slice(&sides);
                Term { span, kind: if is_choice(run[0].0) { Kind::Or(sides) } else { Kind::Par(sides) } }
            })
        });
        choices.boxed()
    }

    /// Reads an expression that may end a statement, up to an `or` that is the choice.
    pub(super) fn right_side(&'t self, conjunction: Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        if !self.is_lenient || self.language != Language::While {
            return self.chain(Or.into(), conjunction);
        }
        let operand = conjunction.map_with(|operand, read| {
            self.note_operand(&operand, read.span());
            operand
        });
        let is_operator =
            |at: usize| self.tokens[at].kind == Or || self.is_extended && self.is_operator_word(at);
        let link = provided(is_operator).ignore_then(token(Or | OrWord)).then(operand.clone());
        let links = link.map(|(sign, operand)| self.link(sign, operand)).repeated().collect::<Vec<_>>();
        let chain = operand.then(links).then_ignore(provided(move |at| !is_operator(at)));
        chain.map_with(|(first, links), read| self.chained(first, &links, read.span())).boxed()
    }

    fn is_operator_word(&self, at: usize) -> bool {
        self.tokens[at].kind == OrWord
            && match self.or_after_operand.get() {
                OrAfter::Value => self.sequel(at + 1) == Sequel::Expression,
                OrAfter::BracketedTest => self.sequel(at + 1) != Sequel::Statement,
                OrAfter::Test => true,
            }
    }

    /// Settles what an `or` after `operand` is, and warns if it is a choice that could be the operator too.
    fn note_operand(&self, operand: &Term, tokens: SimpleSpan) {
        let word = self.tokens[tokens.end];
        if word.kind != OrWord {
            return;
        }
        let is_test = matches!(
            operand.kind,
            Kind::Truth(_) | Kind::Not(_) | Kind::Apply(_) | Kind::BuiltIn { .. }
        ) || matches!(operand.kind, Kind::Chain { links, .. } if links[0].operator.precedence() <= Precedence::Comparison);
        let is_bracketed = operand.span.start > self.start(tokens.start);
        self.or_after_operand.set(match (is_test, is_bracketed) {
            (false, _) => OrAfter::Value,
            (true, true) => OrAfter::BracketedTest,
            (true, false) => OrAfter::Test,
        });
        let may_be_condition = matches!(operand.kind, Kind::Variable(_) | Kind::Element(_))
            || self.dialect.conditions == Conditions::Integers;
        if !is_test && may_be_condition && self.sequel(tokens.end + 1) == Sequel::Either {
            self.remark(
                Diagnostic::warning(word.span, "this `or` is read as the choice between two statements, not as the operator")
                    .with_help("write `||` for the operator, or put the statement before it in parentheses for the choice"),
            );
        }
    }

    /// Looks no further than the next statement, or `or` that may start one, so that all the looks together are linear.
    pub(super) fn sequel(&self, start: usize) -> Sequel {
        let first = start + self.tokens[start..].iter().take_while(|token| token.kind == OpenParen).count();
        match self.tokens[first].kind {
            Name => {}
            kind if TokenSet::OPERAND_STARTS.has(kind) => return Sequel::Expression,
            _ => return Sequel::Statement,
        }
        let of_expressions = TokenSet::OPERAND_STARTS | TokenSet::OPERAND_ENDS | TokenSet::OPERATORS | Comma;
        // Depths count from the name's own, and `outside` is that of the `or`.
        let (mut depth, mut floor, outside) = (0_i64, 0, -((first - start) as i64));
        let (mut is_assignment, mut is_call) = (false, false);
        for (at, token) in self.tokens.iter().enumerate().skip(first + 1) {
            let starts_next = self.tokens[at - 1].is(TokenSet::OPERAND_ENDS)
                && (token.kind == Name || token.starts_line && token.is(OpenParen | OpenSquare));
            if token.is(TokenSet::ASSIGNMENTS) || token.kind == Semicolon && depth > outside {
                return Sequel::Statement;
            }
            let is_in_arguments = token.kind == OrWord && depth > floor;
            if !token.is(of_expressions) && !is_in_arguments
                || starts_next
                || depth == outside && token.is(CloseParen | CloseSquare | Comma)
            {
                break;
            }
            if depth == floor && token.is(TokenSet::OPERATORS) && !(is_assignment && floor == 0) {
                if token.kind != Equal || floor < 0 || is_call {
                    return Sequel::Expression;
                }
                is_assignment = true;
            }
            is_call |= at == first + 1 && token.kind == OpenParen;
            depth +=
                i64::from(token.is(OpenParen | OpenSquare)) - i64::from(token.is(CloseParen | CloseSquare));
            floor = floor.min(depth);
        }
        if is_assignment || is_call { Sequel::Either } else { Sequel::Expression }
    }
}
