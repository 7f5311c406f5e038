//! The grammar of `small`.

use chumsky::prelude::*;

use super::commands::Parts;
use super::{Grammar, Production, token};
use crate::tokens::TokenKind::*;
use crate::tree::{Declaration, Definition, Kind, Term};

impl<'t, 'a> Grammar<'t, 'a> {
    pub(super) fn small_program(&'t self) -> Production<'t, Term<'a>> {
        let expression = self.small_expression();
        let command = recursive(|command| {
            let statement = command.boxed();
            let parts = Parts {
                condition: expression.clone(),
                sequence: self.sequence(statement.clone()),
                statement,
                needs_else: self.language.traits().needs_else,
            };
            let labelled = token(Name).then_ignore(token(Colon));
            let labelled = labelled.then(Self::nested(&self.statement_depth, parts.statement.clone()));
            choice([
                self.assignment(Assign.into(), expression.clone()),
                self.call_statement(&expression),
                self.term(labelled.map(|(label, body)| Kind::Labelled {
                    label: self.name_at(label),
                    body: self.builder.alloc(body),
                })),
                self.output_statement(&expression),
                self.conditional(&parts),
                self.while_loop(&parts),
                self.group(&parts.sequence),
                self.small_block(&parts),
                self.term(token(Goto).ignore_then(self.name()).map(Kind::Goto)),
                self.skip(),
            ])
        });
        self.sequence(command.boxed())
    }

    fn small_expression(&'t self) -> Production<'t, Term<'a>> {
        let expression = recursive(|expression| {
            let expression = expression.boxed();
            let parts = Parts {
                condition: expression.clone(),
                statement: expression.clone(),
                sequence: expression.clone().then_ignore(token(Semicolon).or_not()).boxed(),
                needs_else: true,
            };
            let atom = choice([
                self.variable_or_application(expression.clone()),
                self.constant(),
                Self::parenthesised(expression.clone()),
                self.term(token(Read).to(Kind::Input)),
                self.conditional(&parts),
                expression.delimited_by(token(Indent), token(Dedent)).boxed(),
            ]);
            self.disjunction(self.conjunction(atom.boxed()))
        });
        expression.boxed()
    }

    /// `begin D; … C end`
    fn small_block(&'t self, parts: &Parts<'t, 'a>) -> Production<'t, Term<'a>> {
        // A `(` may open declarations or the command. Only the parentheses are read twice.
        let declarations = recursive(|declarations| {
            let inside =
                declarations.separated_by(token(Semicolon)).allow_trailing().collect::<Vec<Vec<_>>>();
            let group = Self::parenthesised(inside.boxed()).map(|groups| {
                // Growing the first group, unlike `concat`, copies nothing for each pair of parentheses around it.
                groups
                    .into_iter()
                    .reduce(|mut all, group| {
                        all.extend(group);
                        all
                    })
                    .unwrap_or_default()
            });
            self.small_declaration(parts).map(|declaration| vec![declaration]).or(group)
        });
        let head = Self::many(Const | Var | Proc | Fun, declarations.then_ignore(token(Semicolon)));
        let block = head.then(parts.sequence.clone()).delimited_by(token(Begin), token(End));
        self.term(block.map(|(groups, body)| self.builder.block(&groups.concat(), body).kind))
    }

    fn small_declaration(&'t self, parts: &Parts<'t, 'a>) -> Production<'t, Declaration<'a>> {
        let is = token(self.if_lenient(Assign) | Equal);
        let value = token(Const | Var).then(self.name()).then_ignore(is).then(parts.condition.clone());
        let value = value.map(|((keyword, name), value)| match self.tokens[keyword].kind {
            Const => (name, Definition::Constant(self.builder.alloc(value))),
            _ => (name, self.variable(value)),
        });
        let heading =
            |keyword| token(keyword).then(self.name()).then(Self::tuple(self.parameter())).then_ignore(is);
        let procedure = heading(Proc).then(self.open_body(parts.statement.clone()));
        let procedure = procedure.map(|(((keyword, name), parameters), body)| {
            (name, Definition::Procedure(self.routine(&parameters, self.note_body(keyword, body))))
        });
        let function = heading(Fun).then(parts.condition.clone());
        let function = function.map(|(((_, name), parameters), body)| {
            (name, Definition::Function(self.routine(&parameters, body)))
        });
        self.declaration(choice([value.boxed(), procedure.boxed(), function.boxed()]).boxed())
    }
}
