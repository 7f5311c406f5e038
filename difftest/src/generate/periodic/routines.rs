//! Small calls in a round, and tail recursion in place of a loop.

use mentre_syntax::tree::Operator::{Add, Multiply};

use super::Periodic;
use crate::generate::around_one_loop::routine;
use crate::generate::loops::Test;
use crate::mutable_tree::{Form, Node, assign, binary, numeral, sequence, variable};

impl Periodic<'_, '_> {
    pub(super) fn can_call(&self) -> bool {
        self.generator.can_pass_to_procedures()
    }

    pub(super) fn can_recur(&self) -> bool {
        self.can_call() && !self.generator.dialect.no_recursion
    }

    /// Calls a new procedure that runs what `write` gives, and perhaps adds to a total through its parameters.
    pub(super) fn called(&mut self, write: impl FnOnce(&mut Self) -> Vec<Node>) -> Vec<Node> {
        self.generator.cost += self.generator.repeats;
        let (name, mut parameters, mut arguments) = (self.name("p"), Vec::new(), Vec::new());
        let body = self.routine_body(|this| {
            let mut body = write(this);
            if !this.counters.is_empty() && this.chance(60) {
                let (total, place, amount) = (this.started("s"), this.name("u"), this.name("u"));
                let term = this.polynomial();
                arguments = vec![variable(&total), this.argument(term)];
                // Whether the total changes depends on the passing mode.
                body.push(assign(&place, binary(variable(&place), Add, variable(&amount))));
                if this.chance(50) {
                    body.push(assign(&total, binary(variable(&total), Add, variable(&amount))));
                }
                parameters = vec![place, amount];
            }
            body
        });
        self.declare(&name, &parameters, false, body);
        vec![self.generator.call_form(&name).with(arguments)]
    }

    /// Passes `term` through a new function.
    pub(super) fn applied(&mut self, term: Node) -> Node {
        self.generator.cost += self.generator.repeats;
        let (name, parameter) = (self.name("f"), self.name("u"));
        let operator = if self.has(Multiply) && self.chance(40) { Multiply } else { Add };
        let operand = if self.chance(40) { variable(&parameter) } else { numeral(self.between(1, 9)) };
        let mut body = binary(variable(&parameter), operator, operand);
        if !self.generator.has_expression_functions() {
            body = self.generator.block_of(Vec::new(), vec![Form::Return.with([body])]);
        }
        self.declare(&name, &[parameter], true, body);
        Form::Apply(name).with([self.argument(term)])
    }

    /// Calls a new procedure that calls itself after each round, for as long as the test holds.
    pub(super) fn tail_recursion(
        &mut self,
        Test { left, operator, right }: Test,
        rounds: i128,
        write_round: impl FnOnce(&mut Self) -> Vec<Node>,
    ) -> Node {
        let name = self.name("p");
        // An argument that is passed by name would grow with each call.
        let carried = (self.generator.passes_values() && self.chance(65)).then(|| self.name("u"));
        let outer = self.generator.enter_loop(rounds);
        let body = self.routine_body(|this| {
            let mut round = write_round(this);
            let next = carried.iter().map(|it| binary(variable(it), this.sign(), left.clone()));
            let arguments: Vec<_> = next.collect();
            round.push(this.generator.call_form(&name).with(arguments));
            let last = carried.as_ref().map(|it| assign(&this.private("s", 0), variable(it)));
            let goes_on = this.generator.compare(left, operator, right);
            vec![this.generator.conditional(goes_on, sequence(round), last)]
        });
        self.generator.leave_loop(outer);
        self.declare(&name, carried.as_slice(), false, body);
        let first = carried.map(|_| self.amount());
        self.generator.call_form(&name).with(Vec::from_iter(first))
    }

    fn argument(&mut self, term: Node) -> Node {
        if self.generator.needs_locations() { variable(&self.any_counter().name) } else { term }
    }

    fn routine_body(&mut self, write: impl FnOnce(&mut Self) -> Vec<Node>) -> Node {
        let outer = self.generator.enter_plain_routine();
        let statements = write(self);
        self.generator.leave_plain_routine(outer, statements)
    }

    fn declare(&mut self, name: &str, parameters: &[String], is_function: bool, body: Node) {
        self.routines.push(routine(name, parameters, is_function, body));
    }
}
