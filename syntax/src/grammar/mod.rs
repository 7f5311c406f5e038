//! Tokens to a tree. A method is named after its production.
//!
//! chumsky backtracks without memoising. So alternatives differ in their first token or two, and
//! [`Grammar::many`] and [`Grammar::optional`] fail for good once they have seen theirs: time stays linear,
//! also on a text with an error.

mod commands;
mod declarations;
mod expression;
mod l1;
mod lw;
mod shorthand;
mod small;
mod state;
mod while_language;

use std::cell::{Cell, RefCell};
use std::ops::Range;

use bumpalo::Bump;
use chumsky::error::{Error, LabelError};
use chumsky::input::InputRef;
use chumsky::prelude::*;
use chumsky::util::MaybeRef;
use mentre_outcome::{Language, Offset};

use crate::tokens::structure::Ending;
use crate::tokens::{Tag, Tags, Token, outline};
use crate::tree::{Kind, Name, Program, Span, Term};
use crate::{Builder, MAX_NESTING, names};

pub(crate) use state::Binding;

/// Where the grammar could go no further, and what it would have taken there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mismatch {
    pub at: usize,
    /// Holds [`Tag::TooDeep`] if the nesting limit stopped it.
    pub expected: Tags,
}

pub(crate) struct Tree<'a> {
    pub program: Program<'a>,
    /// The globals that a declaration names without giving them a value.
    pub globals: Vec<Name<'a>>,
    pub bodies: Vec<Extent>,
}

/// The tokens of a body, and the keyword that it belongs to.
pub(crate) struct Extent {
    pub keyword: usize,
    pub tokens: Range<usize>,
    /// Whether the last token is its own closing word.
    pub is_closed: bool,
}

pub(crate) struct Grammar<'t, 'a> {
    text: &'t str,
    tokens: &'t [Token],
    language: Language,
    is_lenient: bool,
    ending: Ending,
    builder: Builder<'a>,
    /// The brackets that hold the whole program, inside which a declaration still names globals.
    brackets_around: usize,
    statement_depth: Cell<usize>,
    prefix_depth: Cell<usize>,
    globals: RefCell<Vec<Name<'a>>>,
    bodies: RefCell<Vec<Extent>>,
}

type Extra = extra::Err<Mismatch>;
type Input<'t, 'p> = InputRef<'t, 'p, &'t [Token], Extra>;

/// Every production is boxed, which keeps the types, and so the compile times, small.
type Rule<'t, T> = Boxed<'t, 't, &'t [Token], T, Extra>;

impl<'t, 'a> Grammar<'t, 'a> {
    pub fn new(
        arena: &'a Bump,
        text: &'t str,
        tokens: &'t [Token],
        language: Language,
        is_lenient: bool,
        ending: Ending,
    ) -> Self {
        Self {
            text,
            tokens,
            language,
            is_lenient,
            ending,
            builder: Builder::new(arena),
            brackets_around: outline::brackets_around(tokens),
            statement_depth: Cell::new(0),
            prefix_depth: Cell::new(0),
            globals: RefCell::default(),
            bodies: RefCell::default(),
        }
    }

    pub fn program(&'t self) -> Result<Tree<'a>, Mismatch> {
        let body = self.whole(match self.language {
            Language::While | Language::Nat => self.while_program(),
            Language::L1 => self.l1_program(),
            Language::Lw => self.lw_program(),
            Language::Small => self.small_program(),
        })?;
        Ok(Tree {
            program: self.builder.program(self.language, body),
            globals: self.globals.take(),
            bodies: self.bodies.take(),
        })
    }

    fn whole<T>(&self, rule: Rule<'t, T>) -> Result<T, Mismatch> {
        rule.then_ignore(token(Tag::EndOfProgram))
            .parse(self.tokens)
            .into_result()
            .map_err(|errors| errors[0])
    }

    /// `tags` in a lenient reading, and none in the strict one.
    fn if_lenient(&self, tags: impl Into<Tags>) -> Tags {
        if self.is_lenient { tags.into() } else { Tags::default() }
    }

    /// A rule that gives a kind becomes one that gives a term, whose span is what the rule read.
    fn term(&'t self, rule: impl Parser<'t, &'t [Token], Kind<'a>, Extra> + 't) -> Rule<'t, Term<'a>> {
        rule.map_with(|kind, read| Term { span: self.span(read.span()), kind }).boxed()
    }

    fn span(&self, tokens: SimpleSpan) -> Span {
        let start = self.start(tokens.start);
        Span { start, end: self.tokens[..tokens.end].last().map_or(start, |last| last.span.end.max(start)) }
    }

    fn start(&self, token: usize) -> Offset {
        self.tokens[token].span.start
    }

    fn name(&'t self) -> Rule<'t, Name<'a>> {
        token(Tag::Name).map(|at| self.name_at(at)).boxed()
    }

    fn name_at(&self, token: usize) -> Name<'a> {
        Name {
            at: self.start(token),
            ..self.builder.name(&names::normalise(self.tokens[token].text(self.text)))
        }
    }

    /// `rule` as often as the next token is one of `first`. The rule reads that token itself.
    fn many<T: 't>(
        first: impl Into<Tags>,
        rule: impl Parser<'t, &'t [Token], T, Extra> + 't,
    ) -> Rule<'t, Vec<T>> {
        rule.repeated().collect().then_ignore(unless(first.into())).boxed()
    }

    /// `rule` after one of `first`, if one comes.
    fn optional<T: 't>(first: impl Into<Tags>, rule: Rule<'t, T>) -> Rule<'t, Option<T>> {
        let first = first.into();
        token(first).ignore_then(rule).map(Some).or(unless(first).map(|()| None)).boxed()
    }

    /// One or more, with commas between.
    fn list<T: 't>(item: Rule<'t, T>) -> Rule<'t, Vec<T>> {
        item.separated_by(token(Tag::Comma))
            .at_least(1)
            .collect()
            .then_ignore(unless(Tag::Comma.into()))
            .boxed()
    }

    /// None or more, in parentheses.
    fn tuple<T: 't>(item: Rule<'t, T>) -> Rule<'t, Vec<T>> {
        let items = item.separated_by(token(Tag::Comma)).collect();
        items.delimited_by(token(Tag::OpenParen), token(Tag::CloseParen)).boxed()
    }

    /// Counts `rule` against the nesting limit. After a failure the count is of no more use, so it is not restored.
    fn nested<T: 't>(depth: &'t Cell<usize>, rule: Rule<'t, T>) -> Rule<'t, T> {
        let enter = custom(move |input: &mut Input<'t, '_>| {
            if depth.replace(depth.get() + 1) < MAX_NESTING {
                return Ok(());
            }
            Err(Mismatch { at: position(input), expected: Tag::TooDeep.into() })
        });
        let leave = custom(move |_: &mut Input<'t, '_>| {
            depth.set(depth.get() - 1);
            Ok(())
        });
        enter.ignore_then(rule).then_ignore(leave).boxed()
    }
}

/// Reads a token with one of `tags`, and gives its index.
fn token<'t>(tags: impl Into<Tags>) -> impl Parser<'t, &'t [Token], usize, Extra> + Copy {
    token_in(tags.into())
}

fn token_in<'t>(tags: Tags) -> impl Parser<'t, &'t [Token], usize, Extra> + Copy {
    custom(move |input: &mut Input<'t, '_>| {
        let at = position(input);
        match input.next() {
            Some(token) if token.is(tags) => Ok(at),
            _ => Err(Mismatch { at, expected: tags }),
        }
    })
}

/// Reads nothing, and fails if the next token has one of `tags`.
fn unless<'t>(tags: Tags) -> impl Parser<'t, &'t [Token], (), Extra> + Copy {
    custom(move |input: &mut Input<'t, '_>| match input.peek() {
        Some(token) if token.is(tags) => Err(Mismatch { at: position(input), expected: Tags::default() }),
        _ => Ok(()),
    })
}

/// Reads nothing, and gives the index of the next token if it has one of `tags`.
fn before<'t>(tags: Tags) -> impl Parser<'t, &'t [Token], usize, Extra> + Copy {
    custom(move |input: &mut Input<'t, '_>| match input.peek() {
        Some(token) if token.is(tags) => Ok(position(input)),
        _ => Err(Mismatch { at: position(input), expected: tags }),
    })
}

fn position(input: &Input<'_, '_>) -> usize {
    *input.cursor().inner()
}

impl<'t> Error<'t, &'t [Token]> for Mismatch {
    fn merge(self, other: Self) -> Self {
        Self { expected: self.expected | other.expected, ..self }
    }
}

impl<'t, Label> LabelError<'t, &'t [Token], Label> for Mismatch {
    fn expected_found<E: IntoIterator<Item = Label>>(
        _: E,
        _: Option<MaybeRef<'t, Token>>,
        span: SimpleSpan,
    ) -> Self {
        Self { at: span.start, expected: Tags::default() }
    }
}
