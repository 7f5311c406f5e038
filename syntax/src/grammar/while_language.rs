//! The grammar of `while`, and that of `nat`, which is a part of it.

use chumsky::prelude::*;
use mentre_outcome::Language;

use super::commands::Parts;
use super::{Grammar, Production, token, unless};
use crate::tokens::TokenKind::*;
use crate::tree::{Kind, Term};

impl<'t, 'a> Grammar<'t, 'a> {
    pub(super) fn while_program(&'t self) -> Production<'t, Term<'a>> {
        let conjunction = recursive(|conjunction| {
            let expression = self.disjunction(conjunction.boxed());
            let named = match self.is_extended && self.language == Language::While {
                true => self.extended_operand(&expression),
                false => self.term(self.name().map(Kind::Variable)),
            };
            self.conjunction(choice([named, self.constant(), Self::parenthesised(expression)]).boxed())
        });
        let condition = self.disjunction(conjunction.clone().boxed());
        let value = self.right_side(conjunction.boxed());

        let sequence = recursive(|sequence| {
            let needs_else = self.language.traits().needs_else;
            let sequence = sequence.boxed();
            let parts = |statement| Parts {
                condition: condition.clone(),
                statement,
                sequence: sequence.clone(),
                needs_else,
            };
            let statement = recursive(|statement| self.while_statement(&parts(statement.boxed()), &value));
            self.sequence(self.while_item(&parts(statement.boxed()), &value))
        });
        sequence.boxed()
    }

    fn while_statement(
        &'t self,
        parts: &Parts<'t, 'a>,
        value: &Production<'t, Term<'a>>,
    ) -> Production<'t, Term<'a>> {
        let mut forms =
            if self.is_lenient { self.sugared_forms(parts, value) } else { self.strict_forms(value) };
        forms.extend([
            self.conditional(parts),
            self.while_loop(parts),
            self.group(&parts.sequence),
            self.skip(),
            self.term(token(Abort).to(Kind::Abort)),
            self.procedure_call(self.in_brackets(parts, value)),
        ]);
        if self.language == Language::While {
            forms.push(self.while_block(parts, value));
        }
        if self.language == Language::While && self.is_extended {
            forms.extend(self.extended_forms(parts, value));
        }
        choice(forms).boxed()
    }

    /// In a lenient reading, an item of a sequence may be a declaration.
    fn while_item(
        &'t self,
        parts: &Parts<'t, 'a>,
        value: &Production<'t, Term<'a>>,
    ) -> Production<'t, Term<'a>> {
        let choices = self.choices(parts.statement.clone());
        if !self.is_lenient {
            return choices;
        }
        self.hoisting_counters(choices).or(self.declarations(parts, value)).boxed()
    }

    /// Reads a list of variables or a procedure.
    pub(super) fn declarations(
        &'t self,
        parts: &Parts<'t, 'a>,
        value: &Production<'t, Term<'a>>,
    ) -> Production<'t, Term<'a>> {
        let routine = if self.is_extended {
            self.extended_routine(parts, value)
        } else {
            self.procedure(&parts.statement)
        };
        self.variables(value).or(routine.map(|declaration| self.declare(declaration))).boxed()
    }

    /// Gives the production for an expression in brackets, where an extended reading takes `or` for the operator.
    pub(super) fn in_brackets<'p>(
        &self,
        parts: &'p Parts<'t, 'a>,
        value: &'p Production<'t, Term<'a>>,
    ) -> &'p Production<'t, Term<'a>> {
        if self.is_extended { &parts.condition } else { value }
    }

    /// `x := A`, `print A` and `read x`
    fn strict_forms(&'t self, value: &Production<'t, Term<'a>>) -> Vec<Production<'t, Term<'a>>> {
        vec![
            self.assignment(Assign.into(), value.clone()),
            self.output_statement(value),
            self.term(token(Read).ignore_then(self.name()).map(Kind::Read)),
        ]
    }

    /// `call p` and `call p(A, …)`
    fn procedure_call(&'t self, value: &Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        let arguments = self.arguments(value).map(Some).or(unless(OpenParen.into()).to(None));
        let call = token(Call).ignore_then(self.name()).then(arguments);
        self.term(
            call.map(|(callee, arguments)| Kind::Call(self.call(callee, &arguments.unwrap_or_default()))),
        )
    }

    /// `begin D… S end`. In a lenient reading the declarations are items of the sequence.
    fn while_block(
        &'t self,
        parts: &Parts<'t, 'a>,
        value: &Production<'t, Term<'a>>,
    ) -> Production<'t, Term<'a>> {
        let inside = if self.is_lenient {
            let inside = parts.sequence.clone().map(|body| match body.kind {
                Kind::Block { declarations: [first, ..], .. } if first.span.start == body.span.start => {
                    body.kind
                }
                _ => Kind::Block { declarations: &[], body: self.builder.alloc(body) },
            });
            inside.boxed()
        } else {
            let variable = token(Var).ignore_then(self.name()).then_ignore(token(Assign)).then(value.clone());
            let variable =
                self.declaration(variable.map(|(name, value)| (name, self.variable(value))).boxed());
            let declaration = variable.or(self.procedure(&parts.statement)).then_ignore(token(Semicolon));
            let inside = Self::many(Var | Proc, declaration).then(parts.sequence.clone());
            inside.map(|(declarations, body)| self.builder.block(&declarations, body).kind).boxed()
        };
        self.term(inside.delimited_by(token(Begin), token(End)))
    }
}
