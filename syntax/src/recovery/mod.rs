//! Error recovery: explains why a text does not parse, and finds its further errors.
//!
//! The grammar stops at the first error. That is diagnosed here and mended in a copy of the tokens, which is parsed
//! again to find the next. So the grammar has no recovery of its own, and a repair counts only if parsing gets
//! further.

mod brackets;
mod extended;
mod keywords;
mod missing_features;
mod repair;
mod signs;
mod statements;
mod wording;

use std::ops::Range;

use mentre_outcome::Language;
use repair::{Edit, Repairer};

use crate::Diagnostic;
use crate::reading::{ParseStop, Scan};
use crate::tokens::structure::Closing;
use crate::tokens::{Token, TokenKind, TokenSet};
use crate::tree::Span;

const MAX_REPAIRS: usize = crate::MAX_DIAGNOSTICS;

pub(crate) fn explain_all(scan: &Scan, mut closing: Closing, mut stop: ParseStop) -> Vec<Diagnostic> {
    if stop.is_in_state {
        return vec![wording::in_state(scan.text, stop)];
    }
    let mut tokens = scan.lexed.tokens.clone();
    let repairer = Repairer::new(scan);
    let mut errors = Vec::new();
    let mut is_consequence = false;
    for _ in 0..MAX_REPAIRS {
        let site = Site::new(scan, &tokens, closing, stop);
        let Diagnosis { error, edits } = site.diagnose(&repairer);
        if !is_consequence {
            errors.push(error);
        }
        let Some(repaired) = repairer.best(&site, edits) else { break };
        let Some(next) = repaired.next_stop.filter(|(_, stop)| !stop.is_limit()) else { break };
        is_consequence = !are_apart(&tokens[repaired.edit.replaced.start.min(site.at)..], next.1.found);
        (tokens, (closing, stop)) = (repaired.tokens, next);
    }
    errors
}

/// Tells whether `next` is in another line or statement than the first of `tokens`. If it is not, an error at
/// `next` is likely a mere consequence of one there.
fn are_apart(tokens: &[Token], next: Token) -> bool {
    let mut between = tokens.windows(2).take_while(|pair| pair[1].span.start <= next.span.start);
    between.any(|pair| pair[0].kind == TokenKind::Semicolon || pair[1].starts_line)
}

/// The place where the grammar stopped.
struct Site<'s> {
    scan: &'s Scan<'s>,
    tokens: &'s [Token],
    closing: Closing,
    at: usize,
    expected: TokenSet,
}

struct Diagnosis {
    error: Diagnostic,
    /// Each edit may get the grammar past the error. If there is none, no further errors are looked for.
    edits: Vec<Edit>,
}

impl Diagnosis {
    fn last(error: Diagnostic) -> Self {
        Self { error, edits: Vec::new() }
    }
}

impl<'s> Site<'s> {
    fn new(scan: &'s Scan, tokens: &'s [Token], closing: Closing, stop: ParseStop) -> Self {
        let at = match stop.found.kind {
            TokenKind::EndOfProgram => tokens.len() - 1,
            _ => {
                tokens.partition_point(|token| token.span.end <= stop.found.span.start).min(tokens.len() - 1)
            }
        };
        Self { scan, tokens, closing, at, expected: stop.expected }
    }

    /// The most specific explanation comes first.
    fn diagnose(&self, repairer: &Repairer) -> Diagnosis {
        missing_features::s_expression(self)
            .or_else(|| missing_features::sign(self))
            .or_else(|| missing_features::word(self))
            .or_else(|| extended::misused(self))
            .or_else(|| keywords::misspelt(self, repairer))
            .or_else(|| signs::comment(self))
            .or_else(|| statements::unfinished_line(self))
            .or_else(|| signs::assignment_or_comparison(self))
            .or_else(|| signs::arithmetic(self))
            .or_else(|| keywords::misplaced(self))
            .or_else(|| statements::declaration(self))
            .or_else(|| statements::punctuation(self))
            .or_else(|| brackets::unbalanced(self))
            .or_else(|| statements::missing_semicolon(self))
            .or_else(|| statements::not_a_statement(self))
            .unwrap_or_else(|| self.past_phrase(wording::unexpected(self)))
    }

    fn found(&self) -> Token {
        self.tokens[self.at]
    }

    /// The token `distance` after the one that was found. Before the first there is a `;`.
    fn near(&self, distance: isize) -> Token {
        match self.at.checked_add_signed(distance) {
            Some(at) => self.tokens[at.min(self.tokens.len() - 1)],
            None => Token::implied(TokenKind::Semicolon, 0),
        }
    }

    /// Gives the span of the tokens at these distances from the one that was found.
    fn span(&self, distances: Range<isize>) -> Span {
        self.near(distances.start).span.to(self.near(distances.end - 1).span)
    }

    fn touches_last(&self) -> bool {
        self.at > 0 && self.near(-1).span.end == self.found().span.start
    }

    /// Whether the last token was a name that started a statement. In `lw` that may be an expression.
    fn is_after_first_name(&self) -> bool {
        let is_declared =
            self.near(-2).is(TokenKind::Var | TokenKind::Int | TokenKind::Const | TokenKind::Comma);
        self.near(-1).kind == TokenKind::Name
            && self.expected.has(TokenKind::Assign)
            && !is_declared
            && self.scan.language != Language::Lw
    }

    fn text(&self, token: Token) -> &'s str {
        token.text(self.scan.text)
    }

    /// The words that may be the cause although the grammar took them for names, the nearest first.
    fn suspect_names(&self) -> impl Iterator<Item = usize> {
        let start = self.tokens[..self.at]
            .iter()
            .rposition(|token| token.starts_line || token.kind == TokenKind::Semicolon);
        let start = start.map(|at| at + usize::from(self.tokens[at].kind == TokenKind::Semicolon));
        // The grammar takes `than (` and `esle (` for calls.
        let callee =
            self.phrase_start().checked_sub(2).filter(|&at| self.tokens[at + 1].kind == TokenKind::OpenParen);
        let places = [Some(self.at), self.at.checked_sub(1), Some(self.phrase_start()), start, callee];
        let is_name = |&at: &usize| {
            self.tokens[at].kind == TokenKind::Name && !self.tokens[at + 1].is(TokenSet::ASSIGNMENTS)
        };
        places.into_iter().flatten().filter(is_name)
    }
}
