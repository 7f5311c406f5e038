//! The grammar of `while`, and that of `nat`, which is a part of it.

use chumsky::prelude::*;
use mentre_outcome::Language;

use super::commands::Parts;
use super::{Grammar, Production, before, token};
use crate::tokens::TokenKind::*;
use crate::tree::{Declaration, Definition, Kind, Term};

impl<'t, 'a> Grammar<'t, 'a> {
    pub(super) fn while_program(&'t self) -> Production<'t, Term<'a>> {
        let conjunction = recursive(|conjunction| {
            let variable = self.term(self.name().map(Kind::Variable));
            let inner = Self::parenthesised(self.disjunction(conjunction.boxed()));
            self.conjunction(choice([variable, self.constant(), inner]).boxed())
        });
        let condition = self.disjunction(conjunction.clone().boxed());
        // After an integer, the word `or` is the choice.
        let value = self.chain(Or.into(), conjunction.boxed());

        let statement = recursive(|statement| {
            let statement = statement.boxed();
            let sequence = self.while_sequence(&statement, &value);
            let parts =
                Parts { condition, statement, sequence, needs_else: self.language.traits().needs_else };
            let mut forms =
                if self.is_lenient { self.sugared_forms(&parts, &value) } else { self.strict_forms(&value) };
            forms.extend([
                self.conditional(&parts),
                self.while_loop(&parts),
                self.group(&parts.sequence),
                self.skip(),
                self.term(token(Abort).to(Kind::Abort)),
                self.procedure_call(&value),
            ]);
            if self.language == Language::While {
                forms.push(self.while_block(&parts, &value));
            }
            choice(forms)
        });
        self.while_sequence(&statement.boxed(), &value)
    }

    fn while_sequence(
        &'t self,
        statement: &Production<'t, Term<'a>>,
        value: &Production<'t, Term<'a>>,
    ) -> Production<'t, Term<'a>> {
        let choices = self.choices(statement.clone());
        if !self.is_lenient {
            return self.sequence(choices);
        }
        let procedure = self.procedure(statement).map(|declaration| self.declare(declaration));
        self.sequence(
            choice([self.hoisting_counters(choices), self.variables(value), procedure.boxed()]).boxed(),
        )
    }

    /// `x := A`, `print A` and `read x`
    fn strict_forms(&'t self, value: &Production<'t, Term<'a>>) -> Vec<Production<'t, Term<'a>>> {
        vec![
            self.assignment(Assign.into(), value.clone()),
            self.output_statement(value),
            self.term(token(Read).ignore_then(self.name()).map(Kind::Read)),
        ]
    }

    /// `S or S` and `S par S`. They group to the left, so each change of word nests what came before.
    fn choices(&'t self, statement: Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        let rest = Self::many(OrWord | Par, token(OrWord | Par).then(statement.clone()));
        let choices = statement.then(rest).map_with(|(first, rest), read| {
            let is_choice = |word: usize| self.tokens[word].kind == OrWord;
            rest.chunk_by(|one, next| is_choice(one.0) == is_choice(next.0)).fold(first, |left, run| {
                let sides: Vec<_> = [left].into_iter().chain(run.iter().map(|&(_, side)| side)).collect();
                let mut span = self.span(read.span());
                span.end = sides[run.len()].span.end;
                let sides = self.builder.slice(&sides);
                Term { span, kind: if is_choice(run[0].0) { Kind::Or(sides) } else { Kind::Par(sides) } }
            })
        });
        choices.boxed()
    }

    /// `call p` and `call p(A, …)`
    fn procedure_call(&'t self, value: &Production<'t, Term<'a>>) -> Production<'t, Term<'a>> {
        let call = token(Call).ignore_then(self.name()).then(self.optional_tuple(value.clone()));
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

    /// `proc p is S` and `proc p(x, …) is S`. A lenient reading takes types, and needs no `is` before a bracket.
    fn procedure(&'t self, statement: &Production<'t, Term<'a>>) -> Production<'t, Declaration<'a>> {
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
}
