//! The declarations of procedures and functions in `while`.

use std::collections::HashSet;

use chumsky::prelude::*;

use super::commands::{Body, Parts};
use super::declarations::declared;
use super::locals::Implicit;
use super::{Grammar, Production, before, provided, token, unless};
use crate::tokens::TokenKind::*;
use crate::tree::{self, Declaration, Definition, Kind, Mark, Parameter, Term};

/// The parameters as they are written: each with its own mark, and those after a `;` apart.
#[derive(Default)]
struct Parameters<'a> {
    inputs: Vec<Parameter<'a>>,
    results: Option<Vec<Parameter<'a>>>,
}

impl<'t, 'a> Grammar<'t, 'a> {
    /// `proc p is S` and `proc p(x, …) is S`. A lenient reading takes types, and needs no `is` before a bracket.
    pub(super) fn procedure(
        &'t self,
        statement: &Production<'t, Term<'a>>,
    ) -> Production<'t, Declaration<'a>> {
        let parameter = token(self.if_lenient(Int)).or_not().ignore_then(self.parameter());
        let parameter = parameter.then_ignore(Self::optional(self.if_lenient(Colon), token(Int).boxed()));
        let before_bracket =
            token(Semicolon).or_not().ignore_then(before(self.if_lenient(OpenBrace | Begin)));
        let heading = token(Proc).then(self.name()).then(self.optional_tuple(parameter.boxed()));
        let body = token(Is).or(before_bracket).ignore_then(self.open_body(self.choices(statement.clone())));
        let procedure = heading.then(body).map(|(((keyword, name), parameters), body)| {
            let routine = self.routine(&parameters.unwrap_or_default(), self.note_body(keyword, body));
            (name, Definition::Procedure(routine))
        });
        self.declaration(procedure.boxed())
    }

    /// Reads a procedure or function in the form that [`crate::tokens::context`] has given its heading.
    pub(super) fn extended_routine(
        &'t self,
        parts: &Parts<'t, 'a>,
        value: &Production<'t, Term<'a>>,
    ) -> Production<'t, Declaration<'a>> {
        let names = self.name().then(
            provided(|at| self.tokens[at].kind == Assign)
                .then(token(Assign))
                .ignore_then(self.name())
                .or_not(),
        );
        let parameters = self.parameters().or(unless(OpenParen.into()).map(|()| Parameters::default()));
        let whole = token(Proc | Function).then(names).then(parameters).then(self.routine_body(parts, value));
        let routine = whole.map(|(((keyword, (first, second)), parameters), body)| {
            let (name, result) = second.map_or((first, None), |name| (name, Some(first)));
            let is_sealed = parameters.results.is_some();
            let (parameters, body) = self.with_parameters(parameters, self.note_body(keyword, body));
            let routine = self.routine(&parameters, body);
            if is_sealed || result.is_some() {
                self.implicit_locals.borrow_mut().insert(name.at, Implicit { is_sealed, result });
            } else if self.tokens[keyword].kind == Proc {
                return (name, Definition::Procedure(routine));
            }
            (name, Definition::Function(routine))
        });
        self.declaration(routine.boxed())
    }

    fn parameters(&'t self) -> Production<'t, Parameters<'a>> {
        let mark = token(Val | Res | Ref).map(|at| match self.tokens[at].kind {
            Val => Mark::Value,
            Res => Mark::Result,
            _ => Mark::Reference,
        });
        let parameter =
            mark.or_not().then(self.name()).map(|(mark, name)| Parameter { name, ty: None, mark });
        let list = parameter.separated_by(token(Comma)).collect().boxed();
        let both = list.clone().then(Self::optional(Results, list));
        Self::parenthesised(both.map(|(inputs, results)| Parameters { inputs, results }).boxed())
    }

    fn routine_body(
        &'t self,
        parts: &Parts<'t, 'a>,
        value: &Production<'t, Term<'a>>,
    ) -> Production<'t, Body<'a>> {
        let open = self.open_body(self.choices(parts.statement.clone()));
        let closed =
            Self::body(self.unwrapped(parts.sequence.clone()).then_ignore(token(Closer)).boxed(), true);
        let result = parts.condition.clone().map(|value| Kind::Return(Some(self.builder.alloc(value))));
        let result = Self::body(self.term(result).then_ignore(token(Closer).or_not()).boxed(), true);
        // As in Pascal, variables may be declared between the heading and the bracket.
        let variables =
            self.variables(value).then_ignore(token(Semicolon)).repeated().at_least(1).collect::<Vec<_>>();
        let after_variables =
            variables.then_ignore(before(Begin | OpenBrace)).then(self.unwrapped(parts.statement.clone()));
        let after_variables = after_variables.map_with(|(variables, body), read| {
            let items = variables.iter().flat_map(declared).chain([&body]).copied().collect();
            self.local_scopes(items, self.span(read.span()))
        });
        let is_bracketed = |at: usize| self.tokens[at].is(OpenBrace | OpenParen | Begin | Indent);
        let needs_no_word = move |at: usize| is_bracketed(at) || self.ends_heading_of_function(at - 1);
        let without_is =
            provided(needs_no_word).ignore_then(open.clone()).or(Self::body(after_variables.boxed(), true));
        // Asking for `is` at the body's first token says what is missing.
        let without_is = without_is.or(before(Is.into()).ignore_then(open.clone()));
        let body = choice((
            token(Is).ignore_then(open),
            token(ClosedIs).ignore_then(closed),
            token(Yields).ignore_then(result),
            token(BodyStart).ignore_then(without_is),
        ));
        Self::nested(&self.routine_depth, body.boxed())
    }

    /// Whether the token at `at` stands for nothing, after the heading of a function.
    fn ends_heading_of_function(&self, at: usize) -> bool {
        let keyword = self.tokens[..at].iter().rfind(|token| token.is(Proc | Function));
        self.tokens[at].text(self.text).is_empty() && keyword.is_some_and(|keyword| keyword.kind == Function)
    }

    /// Gives each parameter the mark that holds for it. An input that is a result too is passed under a fresh name,
    /// which the body first copies.
    fn with_parameters(
        &self,
        Parameters { mut inputs, results }: Parameters<'a>,
        body: Term<'a>,
    ) -> (Vec<Parameter<'a>>, Term<'a>) {
        let mut mark = results.is_some().then_some(Mark::Value);
        for input in &mut inputs {
            mark = input.mark.or(mark);
            input.mark = mark;
        }
        let Some(results) = results else { return (inputs, body) };
        let result_names: HashSet<_> = results.iter().map(|result| result.name.symbol).collect();
        let mut statements = Vec::new();
        for input in inputs.iter_mut().filter(|input| result_names.contains(&input.name.symbol)) {
            let (target, span) = (input.name, tree::Span { start: input.name.at, end: input.name.at });
            input.name = self.fresh_name(target.text, target.at);
            let value = self.builder.alloc(Term { span, kind: Kind::Variable(input.name) });
            statements.push(Term { span, kind: Kind::Assign { target, sign: target.at, value } });
        }
        statements.push(body);
        inputs.extend(results.into_iter().map(|result| Parameter { mark: Some(Mark::Result), ..result }));
        (inputs, self.in_turn(&statements, body.span))
    }
}
