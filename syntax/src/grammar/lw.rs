//! The grammar of `lw`, which follows C.

use std::collections::HashMap;

use chumsky::prelude::*;

use super::commands::Body;
use super::{Grammar, Production, before, token};
use crate::tokens::TokenKind::*;
use crate::tree::{Arm, Declaration, Definition, Kind, Parameter, Routine, Symbol, Term, Type};

impl<'t, 'a> Grammar<'t, 'a> {
    pub(super) fn lw_program(&'t self) -> Production<'t, Term<'a>> {
        let expression = self.lw_expression();
        let item = recursive(|item| {
            let item = item.boxed();
            let block = self.term(self.items(item.clone()).delimited_by(token(OpenBrace), token(CloseBrace)));
            let (may_end, ends) = (token(Semicolon).or_not(), token(Semicolon).or(before(CloseBrace.into())));
            let input = token(Question).ignore_then(Self::parenthesised(self.name())).map(Kind::Read);
            let output = token(Bang).ignore_then(Self::parenthesised(expression.clone()));
            let result = token(Return).ignore_then(expression.clone().or_not());
            let result = result.map(|value| Kind::Return(value.map(|term| self.builder.alloc(term))));
            let (condition, body) = (Self::parenthesised(expression.clone()), self.lw_body(item));
            let simple = if self.is_extended {
                self.update(&expression).or(expression.clone()).boxed()
            } else {
                expression.clone()
            };
            choice([
                choice([self.term(input), self.term(output.map(|value| self.output(value)))])
                    .then_ignore(may_end)
                    .boxed(),
                choice([simple.clone(), self.term(result)]).then_ignore(ends).boxed(),
                self.lw_conditional(&condition, &body),
                self.lw_loop(condition, body.clone()),
                block.clone().or(self.function(block)).then_ignore(may_end).boxed(),
                self.lw_variables(&expression).then_ignore(ends).boxed(),
                self.lw_for(&expression, &simple, body),
            ])
        });
        self.term(self.items(item.boxed()))
    }

    fn lw_expression(&'t self) -> Production<'t, Term<'a>> {
        let expression = recursive(|expression| {
            let expression = expression.boxed();
            let inner = Self::parenthesised(expression.clone());
            let atom = choice([self.variable_or_application(expression.clone()), self.constant(), inner]);
            let value = Self::nested(&self.prefix_depth, expression);
            self.assignment(self.if_lenient(Assign) | Equal, value)
                .or(self.disjunction(self.conjunction(atom.boxed())))
        });
        expression.boxed()
    }

    fn items(&'t self, item: Production<'t, Term<'a>>) -> Production<'t, Kind<'a>> {
        let items = empty().to(Block::default()).foldl(item.repeated(), |mut block, item| {
            block.push(&item, self.is_extended);
            block
        });
        items.map(|block| Kind::Items(self.builder.slice(&block.items))).boxed()
    }

    /// The body of an `if` or a `while` is a block, with or without braces.
    fn lw_body(&'t self, item: Production<'t, Term<'a>>) -> Production<'t, Body<'a>> {
        let block = item.map(|item| match item.kind {
            Kind::Items(_) => item,
            _ => Term { kind: Kind::Items(self.builder.slice(flattened(&item))), ..item },
        });
        Self::body(block.boxed(), false)
    }

    fn lw_conditional(
        &'t self,
        condition: &Production<'t, Term<'a>>,
        body: &Production<'t, Body<'a>>,
    ) -> Production<'t, Term<'a>> {
        let arm = token(If).then(condition.clone()).then(body.clone()).map(|((keyword, condition), body)| {
            Arm { at: self.start(keyword), condition, then: self.note_body(keyword, body) }
        });
        let arms = arm.separated_by(token(ElseIf)).at_least(1).collect::<Vec<_>>();
        let otherwise = body.clone().map(|body| self.note_else_body(body)).boxed();
        let whole = arms.then_ignore(super::unless(ElseIf.into())).then(Self::optional(Else, otherwise));
        let whole = before(If.into()).ignore_then(Self::nested(&self.statement_depth, whole.boxed()));
        self.term(whole.map(|(arms, otherwise)| self.if_kind(&arms, otherwise)))
    }

    fn lw_loop(
        &'t self,
        condition: Production<'t, Term<'a>>,
        body: Production<'t, Body<'a>>,
    ) -> Production<'t, Term<'a>> {
        let whole = token(While).then(Self::nested(&self.statement_depth, condition.then(body).boxed()));
        self.term(whole.map(|(keyword, (condition, body))| {
            self.builder.while_loop(condition, self.note_body(keyword, body)).kind
        }))
    }

    /// `for (S1; B; S2) S` is the items `S1; while (B) { S S2; }`.
    fn lw_for(
        &'t self,
        expression: &Production<'t, Term<'a>>,
        simple: &Production<'t, Term<'a>>,
        body: Production<'t, Body<'a>>,
    ) -> Production<'t, Term<'a>> {
        let start = self.lw_variables(expression).or(simple.clone()).or_not().then_ignore(token(Semicolon));
        let condition = expression.clone().or(self.term(before(Semicolon.into()).to(Kind::Truth(true))));
        let header = start.then(condition).then_ignore(token(Semicolon)).then(simple.clone().or_not());
        let rest =
            Self::nested(&self.statement_depth, Self::parenthesised(header.boxed()).then(body).boxed());
        let whole = token(For).then(rest).map_with(|(keyword, (((start, condition), step), body)), read| {
            let (span, mut round) = (self.span(read.span()), self.note_body(keyword, body));
            if let Some(step) = step {
                round.kind = Kind::Items(self.builder.slice(&[round, step]));
            }
            let repeated = Term { span, ..self.builder.while_loop(condition, round) };
            self.in_turn(
                &start.iter().flat_map(flattened).chain([&repeated]).copied().collect::<Vec<_>>(),
                span,
            )
        });
        whole.boxed()
    }

    fn ty(&self, keyword: usize) -> Option<Type> {
        match self.tokens[keyword].kind {
            Int => Some(Type::Int),
            Bool => Some(Type::Bool),
            _ => None,
        }
    }

    /// `T f(T x, …) { … }`
    fn function(&'t self, block: Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        let parameter = token(Int | Bool).then(self.name()).map(|(ty, name)| Parameter {
            name,
            ty: self.ty(ty),
            mark: None,
        });
        let parameters =
            parameter.separated_by(token(Comma | Semicolon)).allow_trailing().collect::<Vec<_>>();
        let heading =
            token(Int | Bool | Void).then(token(Name)).then(Self::parenthesised(parameters.boxed()));
        let function = heading.then(block).map(|(((ty, name), parameters), body)| {
            let result = self.ty(ty);
            let routine =
                self.builder.alloc(Routine { parameters: self.builder.slice(&parameters), result, body });
            (
                self.name_at(name),
                if result.is_some() { Definition::Function(routine) } else { Definition::Procedure(routine) },
            )
        });
        self.declaration(function.boxed()).map(|declaration| self.declare(declaration)).boxed()
    }

    /// `T x [= e], …`
    fn lw_variables(&'t self, expression: &Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        let declarator =
            self.name().then(Self::optional(self.if_lenient(Assign) | Equal, expression.clone()));
        let declarator =
            declarator.map_with(|(name, initialiser), read| (name, initialiser, self.span(read.span())));
        let variables =
            token(Int | Bool).then(Self::list(declarator.boxed())).map_with(|(ty, declarators), read| {
                let declarations = declarators.into_iter().map(|(name, initialiser, span)| {
                    let initialiser = initialiser.map(|term| self.builder.alloc(term));
                    self.declare(Declaration {
                        span,
                        name,
                        definition: Definition::Variable { ty: self.ty(ty), initialiser },
                    })
                });
                self.in_turn(&declarations.collect::<Vec<_>>(), self.span(read.span()))
            });
        variables.boxed()
    }
}

/// The items of a block that is being read.
#[derive(Clone, Default)]
struct Block<'a> {
    items: Vec<Term<'a>>,
    /// These are known only in a reading that has `for`.
    variables: HashMap<Symbol, Option<Type>>,
}

impl<'a> Block<'a> {
    /// The counter of a `for` outlives its loop. So where the block has that variable already, it is only assigned.
    fn push(&mut self, item: &Term<'a>, has_for: bool) {
        let parts = flattened(item);
        let is_for = matches!(parts[parts.len() - 1].kind, Kind::While { .. });
        for &(mut part) in parts {
            if has_for
                && let Kind::Declare(&Declaration { name, definition, .. }) = part.kind
                && let Definition::Variable { ty, initialiser } = definition
                && self.variables.insert(name.symbol, ty) == Some(ty)
                && let Some(value) = initialiser.filter(|_| is_for)
            {
                part.kind = Kind::Assign { target: name, sign: name.at, value };
            }
            self.items.push(part);
        }
    }
}

/// `int x, y` and a `for` are read as a sequence, which stands for several items.
fn flattened<'i, 'a>(item: &'i Term<'a>) -> &'i [Term<'a>] {
    if let Kind::Sequence { items, .. } = item.kind { items } else { std::slice::from_ref(item) }
}
