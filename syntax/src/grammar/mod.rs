//! Builds the tree from the tokens. Each method is named after its production.
//!
//! chumsky backtracks without memoising. So alternatives differ in their first token or two, and
//! [`Grammar::many`] and [`Grammar::optional`] fail for good once they have seen theirs: time stays linear,
//! also on a text with an error.

mod choice;
mod commands;
mod declarations;
mod expression;
mod extended;
mod for_loops;
mod l1;
mod locals;
mod lw;
mod operands;
mod routines;
mod small;
mod state;
mod sugar;
mod variables;
mod while_language;

use std::cell::{Cell, RefCell};
use std::collections::{HashMap, HashSet};
use std::ops::Range;

use bumpalo::Bump;
use chumsky::error::{Error, LabelError};
use chumsky::input::InputRef;
use chumsky::prelude::*;
use chumsky::util::MaybeRef;
use mentre_outcome::{Dialect, Language, Offset};

use crate::reading::Scan;
use crate::tokens::spellings::Vocabulary;
use crate::tokens::structure::Closing;
use crate::tokens::{Token, TokenKind, TokenSet, outline};
use crate::tree::{Kind, Name, Program, Span, Term, Type};
use crate::{Builder, Diagnostic, MAX_DIAGNOSTICS, MAX_NESTING, names};

pub(crate) use state::StateEntry;

/// Where the grammar could go no further, and what it would have taken there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mismatch {
    pub at: usize,
    /// This holds [`TokenKind::TooDeep`] if the nesting limit stopped the grammar.
    pub expected: TokenSet,
}

pub(crate) struct Tree<'a> {
    pub program: Program<'a>,
    pub globals: Vec<Global<'a>>,
    pub bodies: Vec<BodyExtent>,
    /// These errors and warnings concern spellings that leave no trace in the program.
    pub remarks: Vec<Diagnostic>,
}

/// A global that a declaration names.
#[derive(Clone, Copy)]
pub(crate) struct Global<'a> {
    pub name: Name<'a>,
    pub ty: Option<Type>,
    pub has_value: bool,
}

/// The tokens of a body, and the keyword that it belongs to.
pub(crate) struct BodyExtent {
    pub keyword: usize,
    pub tokens: Range<usize>,
    /// This says whether the last token is the body's own closing word.
    pub is_closed: bool,
}

pub(crate) struct Grammar<'t, 'a> {
    text: &'t str,
    tokens: &'t [Token],
    language: Language,
    dialect: Dialect,
    is_lenient: bool,
    is_extended: bool,
    closing: Closing,
    builder: Builder<'a>,
    /// This many pairs of brackets hold the whole program. A declaration just inside them still names globals.
    brackets_around: usize,
    statement_depth: Cell<usize>,
    prefix_depth: Cell<usize>,
    routine_depth: Cell<usize>,
    globals: RefCell<Vec<Global<'a>>>,
    bodies: RefCell<Vec<BodyExtent>>,
    remarks: RefCell<Vec<Diagnostic>>,
    /// The program declares a procedure with each of these names of built-in functions.
    overridden: HashSet<&'t str>,
    /// The procedures whose bodies get more locals than they declare, by the place of their names.
    implicit_locals: RefCell<HashMap<Offset, locals::Implicit<'a>>>,
    fresh_names: RefCell<declarations::FreshNames<'a>>,
    /// What an `or` would be after the operand that was read last.
    or_after_operand: Cell<choice::OrAfter>,
    /// The first `to` whose meaning `--for-bound` decides.
    first_to: Cell<Option<usize>>,
}

type Extra = extra::Err<Mismatch>;
type Input<'t, 'p> = InputRef<'t, 'p, &'t [Token], Extra>;

/// Every production is boxed, which keeps the types, and so the compile times, small.
type Production<'t, T> = Boxed<'t, 't, &'t [Token], T, Extra>;

impl<'t, 'a> Grammar<'t, 'a> {
    pub fn new(arena: &'a Bump, scan: &Scan<'t>, tokens: &'t [Token], closing: Closing) -> Self {
        let grammar = Self {
            text: scan.text,
            tokens,
            language: scan.language,
            dialect: scan.options.dialect,
            is_lenient: scan.vocabulary != Vocabulary::Strict,
            is_extended: scan.vocabulary.is_extended(),
            closing,
            builder: Builder::new(arena),
            brackets_around: outline::brackets_around(tokens),
            statement_depth: Cell::new(0),
            prefix_depth: Cell::new(0),
            routine_depth: Cell::new(0),
            globals: RefCell::default(),
            bodies: RefCell::default(),
            remarks: RefCell::default(),
            overridden: if scan.is_extended_while() {
                operands::overridden(tokens, scan.text)
            } else {
                HashSet::new()
            },
            implicit_locals: RefCell::default(),
            fresh_names: RefCell::default(),
            or_after_operand: Cell::default(),
            first_to: Cell::default(),
        };
        grammar.globals.borrow_mut().extend(scan.outline.parameters.iter().map(|&(name, is_bool)| Global {
            name: grammar.name_of(name),
            ty: is_bool.then_some(Type::Bool),
            has_value: false,
        }));
        grammar
    }

    pub fn program(&'t self) -> Result<Tree<'a>, Mismatch> {
        let body = self.whole(match self.language {
            Language::While | Language::Nat => self.while_program(),
            Language::L1 => self.l1_program(),
            Language::Lw => self.lw_program(),
            Language::Small => self.small_program(),
        })?;
        self.doubt_for_bound();
        let body = self.with_implicit_locals(body);
        Ok(Tree {
            program: self.builder.program(self.language, body),
            globals: self.globals.take(),
            bodies: self.bodies.take(),
            remarks: self.remarks.take(),
        })
    }

    fn whole<T>(&self, production: Production<'t, T>) -> Result<T, Mismatch> {
        production
            .then_ignore(token(TokenKind::EndOfProgram))
            .parse(self.tokens)
            .into_result()
            .map_err(|errors| errors[0])
    }

    /// Gives `kinds` in a lenient reading, and the empty set in the strict one.
    fn if_lenient(&self, kinds: impl Into<TokenSet>) -> TokenSet {
        if self.is_lenient { kinds.into() } else { TokenSet::default() }
    }

    /// Gives `kinds` in an extended reading, and the empty set in any other.
    fn if_extended(&self, kinds: impl Into<TokenSet>) -> TokenSet {
        if self.is_extended { kinds.into() } else { TokenSet::default() }
    }

    /// An expression may be read twice, so a remark at the place of the last is dropped.
    fn remark(&self, remark: Diagnostic) {
        let mut remarks = self.remarks.borrow_mut();
        let as_severe = remarks.iter().filter(|other| other.severity == remark.severity).count();
        if as_severe < MAX_DIAGNOSTICS && remarks.last() != Some(&remark) {
            remarks.push(remark);
        }
    }

    /// Turns a production that gives a [`Kind`] into one that gives a term, whose span is what was read.
    fn term(
        &'t self,
        production: impl Parser<'t, &'t [Token], Kind<'a>, Extra> + 't,
    ) -> Production<'t, Term<'a>> {
        production.map_with(|kind, read| Term { span: self.span(read.span()), kind }).boxed()
    }

    fn span(&self, tokens: SimpleSpan) -> Span {
        let start = self.start(tokens.start);
        Span { start, end: self.tokens[..tokens.end].last().map_or(start, |last| last.span.end.max(start)) }
    }

    fn start(&self, token: usize) -> Offset {
        self.tokens[token].span.start
    }

    fn name(&'t self) -> Production<'t, Name<'a>> {
        token(TokenKind::Name).map(|at| self.name_at(at)).boxed()
    }

    fn name_at(&self, token: usize) -> Name<'a> {
        self.name_of(self.tokens[token])
    }

    fn name_of(&self, token: Token) -> Name<'a> {
        Name { at: token.span.start, ..self.builder.name(&names::normalise(token.text(self.text))) }
    }

    /// Repeats `production` for as long as the next token is one of `first`. It must read that token itself.
    fn many<T: 't>(
        first: impl Into<TokenSet>,
        production: impl Parser<'t, &'t [Token], T, Extra> + 't,
    ) -> Production<'t, Vec<T>> {
        production.repeated().collect().then_ignore(unless(first.into())).boxed()
    }

    /// Reads one of `first` and then `production`, or nothing if the next token is not among `first`.
    fn optional<T: 't>(
        first: impl Into<TokenSet>,
        production: Production<'t, T>,
    ) -> Production<'t, Option<T>> {
        let first = first.into();
        token(first).ignore_then(production).map(Some).or(unless(first).map(|()| None)).boxed()
    }

    /// Reads one item or more, with commas between them.
    fn list<T: 't>(item: Production<'t, T>) -> Production<'t, Vec<T>> {
        item.separated_by(token(TokenKind::Comma))
            .at_least(1)
            .collect()
            .then_ignore(unless(TokenKind::Comma.into()))
            .boxed()
    }

    /// Reads a list in parentheses, which may be empty.
    fn tuple<T: 't>(item: Production<'t, T>) -> Production<'t, Vec<T>> {
        let items = item.separated_by(token(TokenKind::Comma)).collect();
        items.delimited_by(token(TokenKind::OpenParen), token(TokenKind::CloseParen)).boxed()
    }

    /// Counts `production` against the nesting limit. After a failure the count is of no more use, so it is not restored.
    fn nested<T: 't>(depth: &'t Cell<usize>, production: Production<'t, T>) -> Production<'t, T> {
        let enter = custom(move |input: &mut Input<'t, '_>| {
            if depth.replace(depth.get() + 1) < MAX_NESTING {
                return Ok(());
            }
            Err(Mismatch { at: position(input), expected: TokenKind::TooDeep.into() })
        });
        let leave = custom(move |_: &mut Input<'t, '_>| {
            depth.set(depth.get() - 1);
            Ok(())
        });
        enter.ignore_then(production).then_ignore(leave).boxed()
    }
}

/// Reads a token with one of `kinds`, and gives its index.
fn token<'t>(kinds: impl Into<TokenSet>) -> impl Parser<'t, &'t [Token], usize, Extra> + Copy {
    token_in(kinds.into())
}

fn token_in<'t>(kinds: TokenSet) -> impl Parser<'t, &'t [Token], usize, Extra> + Copy {
    custom(move |input: &mut Input<'t, '_>| {
        let at = position(input);
        match input.next() {
            Some(token) if token.is(kinds) => Ok(at),
            _ => Err(Mismatch { at, expected: kinds }),
        }
    })
}

/// Reads nothing, and fails if the next token has one of `kinds`.
fn unless<'t>(kinds: TokenSet) -> impl Parser<'t, &'t [Token], (), Extra> + Copy {
    custom(move |input: &mut Input<'t, '_>| match input.peek() {
        Some(token) if token.is(kinds) => {
            Err(Mismatch { at: position(input), expected: TokenSet::default() })
        }
        _ => Ok(()),
    })
}

/// Reads nothing, and gives the index of the next token if it has one of `kinds`.
fn before<'t>(kinds: TokenSet) -> impl Parser<'t, &'t [Token], usize, Extra> + Copy {
    custom(move |input: &mut Input<'t, '_>| match input.peek() {
        Some(token) if token.is(kinds) => Ok(position(input)),
        _ => Err(Mismatch { at: position(input), expected: kinds }),
    })
}

/// Reads nothing, and fails unless `test` holds of the next token's index.
fn provided<'t>(test: impl Fn(usize) -> bool + Copy) -> impl Parser<'t, &'t [Token], usize, Extra> + Copy {
    custom(move |input: &mut Input<'t, '_>| match position(input) {
        at if test(at) => Ok(at),
        at => Err(Mismatch { at, expected: TokenSet::default() }),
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
        Self { at: span.start, expected: TokenSet::default() }
    }
}
