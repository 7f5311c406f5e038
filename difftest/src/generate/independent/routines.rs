//! The calls that a round of a search makes, and the procedure that holds a search.

use mentre_syntax::tree::Operator::{Add, Less, Subtract};

use super::Search;
use crate::generate::around_one_loop::routine;
use crate::generate::exits::LoopExits;
use crate::mutable_tree::{Form, Node, assign, binary, numeral, sequence, variable};
use crate::vocabulary::Feature;

impl Search<'_, '_> {
    pub(super) fn can_call(&self) -> bool {
        self.generator.can_pass_to_procedures()
    }

    pub(super) fn can_recur(&self) -> bool {
        let can_count_down = self.has(Subtract) && self.generator.passes_values();
        self.can_call()
            && can_count_down
            && !self.generator.dialect.no_recursion
            && self.affordable_rounds() > 4
    }

    pub(super) fn can_break(&self) -> bool {
        self.has(Feature::Break) && self.generator.enclosure.exits != LoopExits::None
    }

    pub(super) fn in_procedure(&mut self, write: impl FnOnce(&mut Self) -> Node) -> Node {
        let name = self.name("q");
        let body = self.routine_body(|this| vec![write(this)]);
        let call = self.generator.call_form(&name).leaf();
        let calls = if self.chance(20) { vec![call.clone(), call] } else { vec![call] };
        self.generator.block_of(vec![routine(&name, &[], false, body)], calls)
    }

    /// Calls a new procedure that holds parts of the round, and may add to a total through a parameter.
    pub(super) fn called(&mut self) -> Vec<Node> {
        self.generator.cost += self.generator.repeats;
        let (name, mut parameters, mut arguments) = (self.name("p"), Vec::new(), Vec::new());
        let body = self.routine_body(|this| {
            let mut body = if this.chance(60) { this.parts() } else { Vec::new() };
            if body.is_empty() || this.chance(30) {
                // The total may be one that the round has under its own name too, or even the counter.
                let total = match this.between(0, 19) {
                    0 => Some(this.counter.clone()).filter(|_| !this.generator.options.must_end_normally),
                    1..8 => this.generator.pick_any(&this.gathered),
                    _ => None,
                };
                let (total, place) = (total.unwrap_or_else(|| this.gatherer("s")), this.name("u"));
                body.push(this.sum(&place));
                (parameters, arguments) = (vec![place], vec![variable(&total)]);
            }
            body
        });
        self.routines.push(routine(&name, &parameters, false, body));
        vec![self.generator.call_form(&name).with(arguments)]
    }

    /// Applies a new function to a value.
    pub(super) fn applied(&mut self) -> Node {
        self.generator.cost += self.generator.repeats;
        let (name, parameter, argument) = (self.name("f"), self.name("u"), self.value());
        let outer = self.parameter.replace(parameter.clone());
        let mut body = self.term();
        self.parameter = outer;
        if !self.generator.has_expression_functions() {
            body = self.generator.block_of(Vec::new(), vec![Form::Return.with([body])]);
        }
        self.routines.push(routine(&name, &[parameter], true, body));
        Form::Apply(name).with([argument])
    }

    /// A recursion whose depth differs with the round adds up `result`.
    pub(super) fn by_recursion(&mut self, result: &str) -> Vec<Node> {
        let (name, level, deepest) = (self.name("p"), self.name("u"), self.between(2, 4));
        let outside = self.generator.enter_loop(deepest);
        let body = self.routine_body(|this| {
            let deeper =
                this.generator.call_form(&name).with([binary(variable(&level), Subtract, numeral(1))]);
            let term = binary(variable(&level), Add, this.term());
            let mut steps = vec![assign(result, binary(variable(result), Add, term)), deeper];
            steps.rotate_left(this.generator.index(2));
            let goes_on = this.generator.compare(numeral(0), Less, variable(&level));
            vec![this.generator.conditional(goes_on, sequence(steps), None)]
        });
        self.generator.leave_loop(outside);
        self.routines.push(routine(&name, &[level], false, body));
        let depth = self.residue(deepest + 1).unwrap_or_else(|| numeral(deepest));
        vec![assign(result, numeral(0)), self.generator.call_form(&name).with([depth])]
    }

    fn routine_body(&mut self, write: impl FnOnce(&mut Self) -> Vec<Node>) -> Node {
        let outer = self.generator.enter_plain_routine();
        let statements = write(self);
        self.generator.leave_plain_routine(outer, statements)
    }
}
