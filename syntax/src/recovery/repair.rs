//! Changing tokens to get past a mistake.

use std::cell::Cell;
use std::ops::Range;

use bumpalo::Bump;
use mentre_outcome::Language;

use super::{Diagnosis, Site};
use crate::Diagnostic;
use crate::reading::{ParseStop, Scan};
use crate::tokens::TokenKind::{self, *};
use crate::tokens::structure::Closing;
use crate::tokens::{Token, TokenSet};

/// Each trial parses the whole text, so a huge one gets few trials, and its first error comes quickly.
const TOKENS_FOR_TRIALS: usize = 4_000_000;

/// One simple statement or one condition lies between two of these.
const PHRASE_BOUNDS: TokenSet =
    TokenSet::of(&[Semicolon, If, Then, Else, While, Do, Until, Is, BodyStart, Yields, In, EndOfProgram]);

/// Puts one token in the place of some, or of none.
#[derive(Clone, PartialEq)]
pub(super) struct Edit {
    pub replaced: Range<usize>,
    pub kind: TokenKind,
}

pub(super) struct Repaired {
    pub edit: Edit,
    pub tokens: Vec<Token>,
    pub next_stop: Option<(Closing, ParseStop)>,
}

pub(super) struct Repairer<'s> {
    scan: &'s Scan<'s>,
    budget: Cell<usize>,
}

impl<'s> Repairer<'s> {
    pub fn new(scan: &'s Scan) -> Self {
        Self { scan, budget: Cell::new(TOKENS_FOR_TRIALS) }
    }

    /// Picks the first of the edits that let the grammar get furthest, if that is past `site`.
    pub fn best(&self, site: &Site, edits: Vec<Edit>) -> Option<Repaired> {
        let reach =
            |repaired: &Repaired| repaired.next_stop.map_or(u32::MAX, |(_, stop)| stop.found.span.start);
        let trials = edits.into_iter().filter_map(|edit| self.trial(site.tokens, edit));
        let best = trials.min_by_key(|repaired| u32::MAX - reach(repaired))?;
        // A token that is inserted further back ends a phrase there, and the next error may be right after it.
        let ends_earlier_phrase = best.edit.replaced.is_empty() && best.edit.replaced.start < site.at;
        (ends_earlier_phrase || reach(&best) > site.found().span.start).then_some(best)
    }

    fn trial(&self, tokens: &[Token], edit: Edit) -> Option<Repaired> {
        self.budget.set(self.budget.get().checked_sub(tokens.len())?);
        let token = match tokens[edit.replaced.clone()] {
            [] => Token::implied(
                edit.kind,
                tokens[..edit.replaced.start].last().map_or(0, |last| last.span.end),
            ),
            [first, ..] => {
                Token { kind: edit.kind, span: first.span.to(tokens[edit.replaced.end - 1].span), ..first }
            }
        };
        let tokens = [&tokens[..edit.replaced.start], &[token], &tokens[edit.replaced.end..]].concat();
        let mut next_stop: Option<(Closing, ParseStop)> = None;
        for closing in self.scan.closings(&tokens) {
            match self.scan.parse(&Bump::new(), &tokens, closing) {
                Ok(_) => return Some(Repaired { edit, tokens, next_stop: None }),
                Err(stop)
                    if next_stop.is_some_and(|(_, best)| best.found.span.start >= stop.found.span.start) => {}
                Err(stop) => next_stop = Some((closing, stop)),
            }
        }
        Some(Repaired { edit, tokens, next_stop })
    }
}

impl Site<'_> {
    pub(super) fn insert(&self, kind: TokenKind) -> Edit {
        Edit { replaced: self.at..self.at, kind }
    }

    /// Drops the token that was found, by making it a part of the one before.
    pub(super) fn removal(&self) -> Option<Edit> {
        Some(Edit { replaced: self.at.checked_sub(1)?..self.at + 1, kind: self.near(-1).kind })
    }

    /// Diagnoses the tokens at these distances as a wrong spelling of one token of this kind.
    pub(super) fn respell(&self, distances: Range<isize>, kind: TokenKind, message: &str) -> Diagnosis {
        let replaced =
            self.at.saturating_add_signed(distances.start)..self.at.saturating_add_signed(distances.end);
        Diagnosis {
            error: Diagnostic::error(self.span(distances), message),
            edits: vec![Edit { replaced, kind }],
        }
    }

    /// Diagnoses an error whose repair puts a harmless statement or operand in place of the phrase that holds it.
    pub(super) fn past_phrase(&self, error: Diagnostic) -> Diagnosis {
        let replaced = self.phrase_start()..self.phrase_end();
        // A statement among the declarations of `small` would put the later ones out of place.
        if self.scan.language == Language::Small
            && self.tokens[replaced.start].is(TokenSet::of(&[Var, Const, Proc, Fun]))
            && !self.expected.has(While)
        {
            return Diagnosis::last(error);
        }
        let mut edits: Vec<_> = [Skip, True].map(|kind| Edit { replaced: replaced.clone(), kind }).into();
        edits.extend(
            [Then, Do, Numeral]
                .into_iter()
                .filter(|&kind| self.expected.has(kind))
                .map(|kind| self.insert(kind)),
        );
        Diagnosis { error, edits }
    }

    pub(super) fn phrase_start(&self) -> usize {
        let mut depth = 0;
        for at in (0..self.at).rev() {
            let token = self.tokens[at];
            if token.is(PHRASE_BOUNDS)
                || token.is(TokenSet::OPENERS) && depth == 0
                || token.is(CloseBrace | End)
            {
                return at + 1;
            }
            depth += i64::from(token.is(CloseParen | CloseSquare)) - i64::from(token.is(TokenSet::OPENERS));
            if token.starts_line && depth == 0 {
                return at;
            }
        }
        0
    }

    pub(super) fn phrase_end(&self) -> usize {
        let mut depth = 0;
        let ends = |(distance, token): (usize, &Token)| {
            let is_outside = depth == 0 && (token.is(TokenSet::CLOSERS) || token.starts_line && distance > 0);
            depth +=
                i64::from(token.is(OpenParen | OpenSquare)) - i64::from(token.is(CloseParen | CloseSquare));
            is_outside || token.is(PHRASE_BOUNDS | OpenBrace | Begin)
        };
        self.at + self.tokens[self.at..].iter().enumerate().position(ends).unwrap_or(0)
    }
}
