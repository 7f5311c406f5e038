//! The loops of `while` that count, each turned into what it stands for.

use chumsky::prelude::*;
use mentre_outcome::{Conditions, ForBound};

use super::commands::Parts;
use super::declarations::declared;
use super::{Grammar, Production, before, token};
use crate::tokens::TokenKind::*;
use crate::tree::{Declaration, Kind, Link, Operator, Span, Term, expression_kinds};
use crate::{Diagnostic, checks};

#[derive(Clone, Copy)]
enum Header<'a> {
    Steps { start: Option<Term<'a>>, condition: Term<'a>, step: Option<Term<'a>> },
    Count(Term<'a>),
}

impl<'t, 'a> Grammar<'t, 'a> {
    /// `for x := a to b do S`, `for (S; B; S) S` and `for n do S`. `loop` and `repeat … times` are spelled so by now.
    pub(super) fn for_loop(
        &'t self,
        parts: &Parts<'t, 'a>,
        value: &Production<'t, Term<'a>>,
    ) -> Production<'t, Term<'a>> {
        let mut headers = vec![self.range(value), self.steps(parts, value)];
        if self.is_extended {
            headers.push(value.clone().map(Header::Count).boxed());
        }
        let header = choice(headers).then_ignore(self.invariants(parts)).then_ignore(self.header_word(Do));
        let rest = Self::nested(&self.statement_depth, header.then(self.loop_body(parts)).boxed());
        let whole = token(For).then(rest).map_with(|(keyword, (header, body)), read| {
            let (span, body) = (self.span(read.span()), self.note_body(keyword, body));
            match header {
                Header::Count(count) => self.counted(count, body, span),
                Header::Steps { start, condition, step } => {
                    let repeated = Term { span, ..self.stepping(condition, step, body, span) };
                    self.local_scopes(
                        start.iter().flat_map(declared).chain([&repeated]).copied().collect(),
                        span,
                    )
                }
            }
        });
        whole.boxed()
    }

    /// `x := a to b`, with `upto`, `downto` or a `step`, and `x from a by s to b`
    fn range(&'t self, value: &Production<'t, Term<'a>>) -> Production<'t, Header<'a>> {
        let stride = || Self::optional(Step | By, token(Numeral).map(|at| self.stride(at)).boxed());
        let first = token(Name).then(token(Assign | Equal | FromWord)).then(value.clone());
        let range = first.map_with(|first, read| (first, self.span(read.span()))).then(stride());
        let range = range.then(token(To | UpTo | DownTo)).then(value.clone()).then(stride());
        let range = range.map(|(((((((target, sign), first), start_span), early), word), bound), late)| {
            let (target, span) = (self.name_at(target), self.tokens[word].span);
            let start = Kind::Assign { target, sign: self.start(sign), value: self.builder.alloc(first) };
            let is_inclusive = self.tokens[sign].kind != FromWord && self.includes_bound(word);
            let (test, change) = match (self.tokens[word].kind, is_inclusive) {
                (DownTo, true) => (Operator::GreaterOrEqual, Operator::Subtract),
                (DownTo, false) => (Operator::Greater, Operator::Subtract),
                (_, true) => (Operator::LessOrEqual, Operator::Add),
                (_, false) => (Operator::Less, Operator::Add),
            };
            if let (Some(_), Some(second)) = (early, late) {
                self.remark(Diagnostic::error(second.span, "this loop has a step already"));
            }
            let stride = early.or(late).unwrap_or(Term { span, kind: Kind::Numeral("1") });
            let link = |operator, operand| Link { operator, at: span.start, operand };
            Header::Steps {
                start: Some(Term { span: start_span, kind: start }),
                condition: self.applied(target, link(test, bound), span),
                step: Some(self.updated(target, link(change, stride), span)),
            }
        });
        range.boxed()
    }

    fn stride(&self, numeral: usize) -> Term<'a> {
        let (span, digits) = (self.tokens[numeral].span, self.digits(numeral));
        if digits == "0" {
            self.remark(Diagnostic::error(span, "the step of a `for` is a numeral above 0"));
        }
        Term { span, kind: Kind::Numeral(self.builder.text(&digits)) }
    }

    fn includes_bound(&self, word: usize) -> bool {
        if self.tokens[word].kind != To {
            return true;
        }
        if self.first_to.get().is_none_or(|first| word < first) {
            self.first_to.set(Some(word));
        }
        self.dialect.for_bound != Some(ForBound::Exclusive)
    }

    /// The course that separates parameters with a `;` leaves out the bound of `for … to`.
    pub(super) fn doubt_for_bound(&self) {
        if let Some(word) = self.first_to.get()
            && self.dialect.for_bound.is_none()
            && self.implicit_locals.borrow().values().any(|implicit| implicit.is_sealed)
        {
            let message =
                "this loop includes its bound, but courses that write `;` between parameters leave it out";
            self.remark(
                Diagnostic::warning(self.tokens[word].span, message)
                    .with_help("pass `--for-bound exclusive` or `--for-bound inclusive`"),
            );
        }
    }

    /// `(S; B; S)`. An extended reading takes a missing condition for `true`.
    fn steps(
        &'t self,
        parts: &Parts<'t, 'a>,
        value: &Production<'t, Term<'a>>,
    ) -> Production<'t, Header<'a>> {
        let start = self.variables(value).or(parts.statement.clone()).or_not().then_ignore(token(Semicolon));
        let condition =
            parts.condition.clone().or(self.term(before(self.if_extended(Semicolon)).to(Kind::Truth(true))));
        let all = start.then(condition).then_ignore(token(Semicolon)).then(parts.statement.clone().or_not());
        Self::parenthesised(
            all.map(|((start, condition), step)| Header::Steps { start, condition, step }).boxed(),
        )
    }

    fn stepping(&self, condition: Term<'a>, step: Option<Term<'a>>, body: Term<'a>, span: Span) -> Term<'a> {
        match step {
            Some(step) if self.is_extended && (continues(&body) || continues(&step)) => {
                self.builder.for_loop(condition, step, body)
            }
            Some(step) => self.builder.while_loop(condition, self.in_turn(&[body, step], span)),
            None => self.builder.while_loop(condition, body),
        }
    }

    /// `begin var rounds' := count; while rounds' > 0 do (rounds' := rounds' - 1; body) end`
    fn counted(&self, count: Term<'a>, body: Term<'a>, span: Span) -> Term<'a> {
        if let Some(error) = checks::no_count(&count, self.dialect.conditions == Conditions::Integers) {
            self.remark(error);
        }
        let name = self.fresh_name("rounds", span.start);
        let link = |operator, digits| Link {
            operator,
            at: span.start,
            operand: Term { span, kind: Kind::Numeral(digits) },
        };
        let keyword = Span { end: count.span.end, ..span };
        let round = self.in_turn(&[self.updated(name, link(Operator::Subtract, "1"), keyword), body], span);
        let repeated =
            self.builder.while_loop(self.applied(name, link(Operator::Greater, "0"), keyword), round);
        let counter = Declaration { span: keyword, name, definition: self.variable(count) };
        Term { span, ..self.builder.block(&[counter], Term { span, ..repeated }) }
    }

    /// As an item of a sequence, `for (int i = 0; …) S` declares `i` in that sequence.
    pub(super) fn hoisting_counters(&'t self, item: Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        let item = item.map_with(|item, read| {
            let first = self.tokens[SimpleSpan::into_range(read.span()).start];
            match item.kind {
                // The hidden counter of `for n` is declared at the keyword itself.
                Kind::Block { declarations, body }
                    if first.kind == For && item.span.start > first.span.start =>
                {
                    let counters = declarations.iter().map(|&declaration| self.declare(declaration));
                    self.in_turn(&counters.chain([*body]).collect::<Vec<_>>(), item.span)
                }
                _ => item,
            }
        });
        item.boxed()
    }
}

/// Whether `body` has a `continue` that belongs to the loop around it.
fn continues(body: &Term) -> bool {
    let mut waiting = vec![body];
    while let Some(term) = waiting.pop() {
        match term.kind {
            Kind::Continue => return true,
            Kind::Block { body, .. } => waiting.push(body),
            Kind::Sequence { .. } | Kind::If { .. } | Kind::Or(_) => {
                term.for_each_child(|child| waiting.push(child))
            }
            expression_kinds!()
            | Kind::Skip
            | Kind::Abort
            | Kind::Assign { .. }
            | Kind::AssignElement { .. }
            | Kind::While { .. }
            | Kind::For { .. }
            | Kind::Repeat { .. }
            | Kind::Break
            | Kind::Halt
            | Kind::Assert(_)
            | Kind::Call(_)
            | Kind::Par(_)
            | Kind::Print(_)
            | Kind::Read(_)
            | Kind::ReadElement(_)
            | Kind::Labelled { .. }
            | Kind::Goto(_)
            | Kind::Items(_)
            | Kind::Declare(_)
            | Kind::Return(_) => {}
        }
    }
    false
}
