//! The bodies of routines that do not call themselves.

use mentre_syntax::tree::Mark;

use super::Generator;
use super::names::Role;
use super::signatures::Signature;
use super::sorts::Sort;
use crate::mutable_tree::{Form, Node, assign, binary};

fn nest_variable(level: u32) -> String {
    format!("b{level}")
}

impl Generator<'_> {
    pub(super) fn plain_body(&mut self, signature: &Signature) -> Vec<Node> {
        let Some(ty) = signature.result else {
            let mut statements = self.routine_statements(1);
            self.further_calls(&mut statements);
            if self.chance(60) {
                let place = self.index(statements.len() + 1);
                statements.splice(place..place, self.early_exit());
            }
            return statements;
        };
        if self.has_expression_functions() {
            let depth = self.depth().max(1);
            return vec![if self.chance(20) { self.location(ty) } else { self.value(ty, depth) }];
        }
        let mut statements = self.routine_statements(0);
        self.further_calls(&mut statements);
        statements.push(Form::Return.with([self.value(ty, 2)]));
        statements
    }

    /// A `res` parameter starts at 0, so this gives it a value of its sort before anything else can see it.
    pub(super) fn first_results(&mut self, signature: &Signature) -> Vec<Node> {
        let results = || signature.parameters.iter().filter(|it| it.mark == Some(Mark::Result));
        if results().next().is_none() {
            return Vec::new();
        }
        self.without_routines(|generator| {
            results().filter(|it| it.ty != Sort::Int).for_each(|it| generator.bind(&it.name, Role::Hidden));
            let mut given = Vec::new();
            for parameter in results() {
                if parameter.ty != Sort::Int || generator.chance(70) {
                    given.push(assign(&parameter.name, generator.value(parameter.ty, 0)));
                }
            }
            given
        })
    }

    /// At least `least` statements. A loop among them needs no room, since small programs would else have none in
    /// a routine.
    fn routine_statements(&mut self, least: u32) -> Vec<Node> {
        let mut statements = Vec::new();
        if self.has_arrays() && self.choices == 0 && self.room > -3 && self.chance(25) {
            // A parameter may be another name for an array that the loop also reaches as a global.
            let work = self.work;
            self.work = work.max(self.cost + 8);
            self.array_loop(&mut statements);
            self.work = work;
        } else if self.has_arrays() && self.chance(60) {
            self.array_step(&mut statements);
        }
        let is_innermost =
            self.routine_nest == 0 && self.visible.iter().any(|it| it.name == nest_variable(0));
        if self.choices == 0 && self.routine_nest == 0 && self.chance(if is_innermost { 60 } else { 15 }) {
            let before = self.rng.u32(..2);
            self.some_statements(before..=before, &mut statements);
            let work = self.work;
            self.work = work.max(self.cost + 8);
            if self.chance(50) {
                self.polynomial_loop(&mut statements)
            } else {
                self.any_loop(&mut statements)
            }
            self.work = work;
            self.some_statements(1..=1, &mut statements);
        } else {
            if self.choices > 0 && self.can_call() && self.chance(60) {
                self.choice(&mut statements);
            }
            self.some_statements(least..=3, &mut statements);
        }
        statements
    }

    /// Adds a call of `callee` to the body of a routine with this signature.
    pub(super) fn add_call(&mut self, callee: &str, signature: &Signature, body: &mut Vec<Node>) {
        let Some(entry) = self.in_sight(|_| true).into_iter().find(|entry| entry.name == callee) else {
            return;
        };
        self.cost += self.repeats * entry.role.call_cost();
        if signature.result.is_none() || !self.has_expression_functions() {
            // The last statement may be a `return`.
            let (place, mut call) = (self.index(body.len()), Vec::new());
            self.call(callee, &mut call);
            body.splice(place..place, call);
        } else if let (Some(Sort::Int), Some(value)) = (signature.result, body.last_mut())
            && let Some(call) = self.application_of(callee, Sort::Int)
        {
            *value = binary(value.take(), self.additive(), call);
        }
    }

    /// Only a chain of calls tells scopes apart, and only nested routines follow links.
    fn further_calls(&mut self, out: &mut Vec<Node>) {
        if self.routine_nest > 0 {
            // Each level has a variable that no inner name hides.
            self.routine_nest -= 1;
            let (name, value) = (nest_variable(self.routine_nest), self.operand());
            let mut statements = Vec::new();
            self.scoped(|generator| {
                generator.bind(&name, Role::Variable(Sort::Int));
                generator.block_with_routines(&mut statements);
            });
            self.observe_locals(std::slice::from_ref(&name), &mut statements);
            out.push(self.block_of(vec![Form::Var(name, Sort::Int.written()).with([value])], statements));
        } else if self.room > -3 && self.chance(20) {
            self.room -= 1;
            self.block_with_routines(out);
        } else if self.chance(50) {
            self.call_any(out);
        }
    }
}
