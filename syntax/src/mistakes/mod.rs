//! Words for a text that does not parse.
//!
//! The grammar stops at the first mistake. Here it is named, mended in a copy of the tokens, and the copy parsed
//! again to find the next. So the grammar needs no recovery, and a guess is believed only if parsing gets further.

mod brackets;
mod keywords;
mod lacking;
mod repair;
mod signs;
mod statements;
mod wording;

use std::ops::Range;

use mentre_outcome::Language;
use repair::{Edit, Repairer};

use crate::Diagnostic;
use crate::reading::{Scan, Stop};
use crate::tokens::structure::Ending;
use crate::tokens::{Tag, Tags, Token};
use crate::tree::Span;

const MAX_REPAIRS: usize = crate::MAX_DIAGNOSTICS;

pub(crate) fn explain_all(scan: &Scan, mut ending: Ending, mut stop: Stop) -> Vec<Diagnostic> {
    if stop.is_in_state {
        return vec![wording::in_state(scan.text, stop)];
    }
    let (mut tokens, repairer) = (scan.lexed.tokens.clone(), Repairer::new(scan));
    let (mut errors, mut is_echo) = (Vec::new(), false);
    for _ in 0..MAX_REPAIRS {
        let site = Site::new(scan, &tokens, ending, stop);
        let Mistake { error, edits } = site.diagnose(&repairer);
        errors.extend((!is_echo).then_some(error));
        let Some(repaired) = repairer.best(&site, edits) else { break };
        let Some(next) = repaired.next_stop.filter(|(_, stop)| !stop.is_limit()) else { break };
        is_echo = !are_apart(&tokens[repaired.edit.replaced.start.min(site.at)..], next.1.found);
        (tokens, (ending, stop)) = (repaired.tokens, next);
    }
    errors
}

/// Whether `next` is in another line or statement than the first of `tokens`, and so no echo of a mistake there.
fn are_apart(tokens: &[Token], next: Token) -> bool {
    let mut between = tokens.windows(2).take_while(|pair| pair[1].span.start <= next.span.start);
    between.any(|pair| pair[0].tag == Tag::Semicolon || pair[1].starts_line)
}

/// The place where the grammar stopped.
struct Site<'s> {
    scan: &'s Scan<'s>,
    tokens: &'s [Token],
    ending: Ending,
    at: usize,
    expected: Tags,
}

struct Mistake {
    error: Diagnostic,
    /// Ways to get past it. With none, what follows is not worth judging.
    edits: Vec<Edit>,
}

impl Mistake {
    fn last(error: Diagnostic) -> Self {
        Self { error, edits: Vec::new() }
    }
}

impl<'s> Site<'s> {
    fn new(scan: &'s Scan, tokens: &'s [Token], ending: Ending, stop: Stop) -> Self {
        let at = match stop.found.tag {
            Tag::EndOfProgram => tokens.len() - 1,
            _ => {
                tokens.partition_point(|token| token.span.end <= stop.found.span.start).min(tokens.len() - 1)
            }
        };
        Self { scan, tokens, ending, at, expected: stop.expected }
    }

    /// The most specific explanation comes first.
    fn diagnose(&self, repairer: &Repairer) -> Mistake {
        lacking::sign(self)
            .or_else(|| lacking::word(self))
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
            None => Token::implied(Tag::Semicolon, 0),
        }
    }

    /// Of the tokens at these distances.
    fn span(&self, distances: Range<isize>) -> Span {
        self.near(distances.start).span.to(self.near(distances.end - 1).span)
    }

    fn touches_last(&self) -> bool {
        self.at > 0 && self.near(-1).span.end == self.found().span.start
    }

    /// Whether the last token was a name that started a statement. In `lw` that may be an expression.
    fn is_after_first_name(&self) -> bool {
        let is_declared = self.near(-2).is(Tag::Var | Tag::Int | Tag::Const | Tag::Comma);
        self.near(-1).tag == Tag::Name
            && self.expected.has(Tag::Assign)
            && !is_declared
            && self.scan.language != Language::Lw
    }

    fn text(&self, token: Token) -> &'s str {
        token.text(self.scan.text)
    }

    /// The words that may be the cause although the grammar took them for names, the nearest first.
    fn suspect_names(&self) -> impl Iterator<Item = usize> {
        let start =
            self.tokens[..self.at].iter().rposition(|token| token.starts_line || token.tag == Tag::Semicolon);
        let start = start.map(|at| at + usize::from(self.tokens[at].tag == Tag::Semicolon));
        // `than (` and `esle (` pass for calls.
        let callee =
            self.phrase_start().checked_sub(2).filter(|&at| self.tokens[at + 1].tag == Tag::OpenParen);
        let places = [Some(self.at), self.at.checked_sub(1), Some(self.phrase_start()), start, callee];
        let is_name =
            |&at: &usize| self.tokens[at].tag == Tag::Name && !self.tokens[at + 1].is(Tags::ASSIGNMENTS);
        places.into_iter().flatten().filter(is_name)
    }
}
