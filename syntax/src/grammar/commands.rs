//! Simple statements, sequences, groups, conditionals and loops, as all languages but `lw` have them.

use chumsky::prelude::*;
use mentre_outcome::{Language, Offset};

use super::declarations::is_declaration;
use super::{BodyExtent, Grammar, Input, Mismatch, Production, before, position, token, unless};
use crate::tokens::TokenKind::{self, *};
use crate::tokens::TokenSet;
use crate::tree::{Arm, Kind, Part, Span, Term};

/// The productions that a compound command is made of.
#[derive(Clone)]
pub(super) struct Parts<'t, 'a> {
    pub condition: Production<'t, Term<'a>>,
    pub statement: Production<'t, Term<'a>>,
    pub sequence: Production<'t, Term<'a>>,
    pub needs_else: bool,
}

impl<'t, 'a> Grammar<'t, 'a> {
    /// `x := e`
    pub(super) fn assignment(
        &'t self,
        signs: TokenSet,
        value: Production<'t, Term<'a>>,
    ) -> Production<'t, Term<'a>> {
        self.term(token(Name).then(token(signs)).then(value).map(|((target, sign), value)| Kind::Assign {
            target: self.name_at(target),
            sign: self.start(sign),
            value: self.builder.alloc(value),
        }))
    }

    pub(super) fn skip(&'t self) -> Production<'t, Term<'a>> {
        self.term(token(Skip).to(Kind::Skip))
    }

    /// `p(e, …)`
    pub(super) fn call_statement(&'t self, argument: &Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        let call = token(Name).then(self.arguments(argument));
        self.term(call.map(|(callee, arguments)| Kind::Call(self.call(self.name_at(callee), &arguments))))
    }

    /// `print e` and `output e`
    pub(super) fn output_statement(&'t self, value: &Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        self.term(token(Print).ignore_then(value.clone()).map(|value| self.output(value)))
    }

    pub(super) fn output(&self, value: Term<'a>) -> Kind<'a> {
        Kind::Print(self.builder.slice(&[Part::Value(value)]))
    }

    /// `S; S; …`, with a last `;` or not. In a lenient reading it may be empty.
    pub(super) fn sequence(&'t self, item: Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        let rest = self.separator().then(item.clone()).repeated();
        let items =
            item.map(|first| (vec![first], Vec::new())).foldl(rest, |(mut items, mut separators), next| {
                separators.push(next.0);
                items.push(next.1);
                (items, separators)
            });
        let sequence = items.map_with(|(items, separators), read| {
            let span = self.span(read.span());
            let has_declarations = self.is_lenient && items.iter().any(is_declaration);
            if has_declarations {
                return self.scope_declarations(items, SimpleSpan::into_range(read.span()).start);
            }
            self.join(&items, &separators, span)
        });
        // Right after a condition, `od` is more likely a typo for `do` than the end of an empty body.
        let nothing = before(self.if_lenient(TokenSet::CLOSERS | Else | ElseIf | EndOfProgram))
            .filter(|&at| at == 0 || !self.tokens[at - 1].is(TokenSet::OPERAND_ENDS))
            .to(Kind::Skip);
        sequence.then_ignore(self.separator().or_not()).or(self.term(nothing)).boxed()
    }

    pub(super) fn join(&self, items: &[Term<'a>], separators: &[Offset], span: Span) -> Term<'a> {
        match items {
            [] => Term { span, kind: Kind::Skip },
            [only] => *only,
            _ => {
                let (items, separators) = (self.builder.slice(items), self.builder.slice(separators));
                Term { span, kind: Kind::Sequence { items, separators } }
            }
        }
    }

    /// Makes a sequence of items that have no `;` between them in the text.
    pub(super) fn in_turn(&self, items: &[Term<'a>], span: Span) -> Term<'a> {
        let separators: Vec<_> = items.iter().skip(1).map(|item| item.span.start).collect();
        self.join(items, &separators, span)
    }

    /// Reads a `;`. A lenient `while` also takes several, or none after a line end, a `}` or a closing word, or
    /// before `assume`, `pre` or `post`.
    pub(super) fn separator(&'t self) -> Production<'t, Offset> {
        if !self.is_lenient || self.language != Language::While {
            return token(Semicolon).map(|at| self.start(at)).boxed();
        }
        let implied = custom(|input: &mut Input<'t, '_>| {
            let at = position(input);
            match self.tokens[..=at] {
                [.., last, next]
                    if next.starts_line
                        || next.kind == Assert && next.is_settled
                        || last.is(CloseBrace | Closer | End | Dedent) =>
                {
                    Ok(last.span.end)
                }
                _ => Err(Mismatch { at, expected: TokenSet::default() }),
            }
        });
        token(Semicolon).map(|at| self.start(at)).then_ignore(token(Semicolon).repeated()).or(implied).boxed()
    }

    /// A sequence in brackets, which leave no node. Where `begin` opens no block it is a bracket too.
    pub(super) fn group(&'t self, sequence: &Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        let between =
            |open: TokenKind, close: TokenKind| sequence.clone().delimited_by(token(open), token(close));
        let mut brackets =
            vec![between(OpenParen, CloseParen), between(OpenBrace, CloseBrace), between(Indent, Dedent)];
        if matches!(self.language, Language::Nat | Language::L1) {
            brackets.push(between(Begin, End));
        }
        choice(brackets).boxed()
    }

    /// `while b do S`
    pub(super) fn while_loop(&'t self, parts: &Parts<'t, 'a>) -> Production<'t, Term<'a>> {
        let header =
            parts.condition.clone().then_ignore(self.invariants(parts)).then_ignore(self.header_word(Do));
        let rest = Self::nested(&self.statement_depth, header.then(self.loop_body(parts)).boxed());
        self.term(token(While).then(rest).map(|(keyword, (condition, body))| Kind::While {
            condition: self.builder.alloc(condition),
            body: self.builder.alloc(self.note_body(keyword, body)),
        }))
    }

    pub(super) fn loop_body(&'t self, parts: &Parts<'t, 'a>) -> Production<'t, Body<'a>> {
        if self.closing.closes_loops() {
            Self::body(parts.sequence.clone().then_ignore(token(Closer)).boxed(), true)
        } else {
            self.open_body(self.last_body(parts))
        }
    }

    /// Reads the body of a loop or the last branch of an `if`, which `--greedy` lets reach to the closing bracket.
    fn last_body(&'t self, parts: &Parts<'t, 'a>) -> Production<'t, Term<'a>> {
        if !self.dialect.greedy {
            return parts.statement.clone();
        }
        let ends = TokenSet::CLOSERS | Else | ElseIf | Dedent | In | EndOfProgram;
        // Failing here keeps each sequence around this one from reading a faulty item again.
        let greedy = unless(ends | Indent).ignore_then(parts.sequence.clone()).then_ignore(before(ends));
        before(Indent.into()).ignore_then(parts.statement.clone()).or(greedy).boxed()
    }

    /// Reads each `invariant B` after a loop's condition, which a run ignores.
    pub(super) fn invariants(&'t self, parts: &Parts<'t, 'a>) -> Production<'t, ()> {
        Self::many(Invariant, token(Invariant).ignore_then(parts.condition.clone()).ignored())
            .ignored()
            .boxed()
    }

    pub(super) fn open_body(&'t self, statement: Production<'t, Term<'a>>) -> Production<'t, Body<'a>> {
        Self::body(self.unwrapped(statement), false)
    }

    pub(super) fn body(production: Production<'t, Term<'a>>, is_closed: bool) -> Production<'t, Body<'a>>
    where
        'a: 't,
    {
        production.map_with(move |term, read| Body { term, tokens: read.span(), is_closed }).boxed()
    }

    /// In `while`, a body that is `begin … end` without declarations is in brackets, not a block.
    pub(super) fn unwrapped(&'t self, body: Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        if self.language != Language::While {
            return body;
        }
        let unwrapped = body.map_with(|term, read| match term.kind {
            Kind::Block { declarations: [], body } if term.span.start == self.span(read.span()).start => {
                *body
            }
            _ => term,
        });
        unwrapped.boxed()
    }

    /// Keeps a body's place for the check of its indentation.
    pub(super) fn note_body(&self, keyword: usize, Body { term, tokens, is_closed }: Body<'a>) -> Term<'a> {
        self.bodies.borrow_mut().push(BodyExtent { keyword, tokens: tokens.into_range(), is_closed });
        term
    }

    /// Keeps the place of the branch after an `else`, for the same check.
    pub(super) fn note_else_body(&self, body: Body<'a>) -> Term<'a> {
        self.note_body(body.tokens.start - 1, body)
    }

    /// `then` or `do`, which `while` alone may leave out.
    pub(super) fn header_word(&self, word: TokenKind) -> Production<'t, ()> {
        match self.language {
            Language::While => token(word).or_not().ignored().boxed(),
            _ => token(word).ignored().boxed(),
        }
    }

    /// `if b then S [else S]`, with a chain of `else if` as one term.
    pub(super) fn conditional(&'t self, parts: &Parts<'t, 'a>) -> Production<'t, Term<'a>> {
        let arms =
            if self.closing.closes_conditionals() { self.closed_arms(parts) } else { self.open_arms(parts) };
        let arms = before(If | IfWithElse).ignore_then(Self::nested(&self.statement_depth, arms));
        self.term(arms.map(|(arms, otherwise)| self.if_kind(&arms, otherwise)))
    }

    pub(super) fn if_kind(&self, arms: &[Arm<'a>], otherwise: Option<Term<'a>>) -> Kind<'a> {
        Kind::If { arms: self.builder.slice(arms), otherwise: otherwise.map(|term| self.builder.alloc(term)) }
    }

    fn closed_arms(&'t self, parts: &Parts<'t, 'a>) -> Production<'t, Arms<'a>> {
        let arms = self.whole_arm(If, parts).separated_by(token(ElseIf)).at_least(1).collect();
        let otherwise = match parts.needs_else {
            true => token(Else).ignore_then(parts.sequence.clone()).map(Some).boxed(),
            false => Self::optional(Else, parts.sequence.clone()),
        };
        arms.then(otherwise).then_ignore(token(Closer)).boxed()
    }

    fn open_arms(&'t self, parts: &Parts<'t, 'a>) -> Production<'t, Arms<'a>> {
        let paired = Self::many(IfWithElse, self.whole_arm(IfWithElse, parts).then_ignore(token(Else)));
        let body = self.open_body(self.last_body(parts));
        let header = token(If).then(parts.condition.clone()).then_ignore(self.header_word(Then));
        let lone_body = match parts.needs_else {
            // No `else` comes, but asking for one says what is missing.
            true => body.clone().then_ignore(token(ElseIf)).boxed(),
            false => body.clone(),
        };
        let lone = header.then(lone_body).map(|((keyword, condition), body)| {
            (Some(Arm { at: self.start(keyword), condition, then: self.note_body(keyword, body) }), None)
        });
        let otherwise =
            unless(If.into()).ignore_then(body).map(|body| (None, Some(self.note_else_body(body))));
        let arms = paired.then(lone.or(otherwise)).map(|(mut arms, (lone, otherwise))| {
            arms.extend(lone);
            (arms, otherwise)
        });
        arms.boxed()
    }

    /// Reads an arm whose branch reaches to an `else` or a closing word.
    fn whole_arm(&'t self, keyword: TokenKind, parts: &Parts<'t, 'a>) -> Production<'t, Arm<'a>> {
        let header = token(keyword).then(parts.condition.clone()).then_ignore(self.header_word(Then));
        let arm = header.then(self.unwrapped(parts.sequence.clone()));
        arm.map(|((keyword, condition), then)| Arm { at: self.start(keyword), condition, then }).boxed()
    }
}

type Arms<'a> = (Vec<Arm<'a>>, Option<Term<'a>>);

pub(super) struct Body<'a> {
    term: Term<'a>,
    tokens: SimpleSpan,
    is_closed: bool,
}
