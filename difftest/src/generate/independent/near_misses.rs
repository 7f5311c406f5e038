//! What makes one round of a search depend on another, or ends the search in the middle of a chunk.

use mentre_syntax::tree::Operator::{Add, Less, Multiply, Subtract};

use super::Search;
use crate::mutable_tree::{Form, Node, assign, assign_element, binary, element, numeral, variable};
use crate::vocabulary::Feature;

impl Search<'_, '_> {
    pub(super) fn near_miss(&mut self) -> Vec<Node> {
        let may_fail = !self.generator.options.must_end_normally;
        match self.between(0, 23) {
            0..5 => self.flawed_record(),
            5..8 => self.gathered_and_read(),
            8..11 => vec![self.flawed_fold()],
            11..14 => self.carried_over(),
            14 if may_fail => vec![self.uneven_step()],
            15 if self.has(Feature::Array) => self.shared_array(),
            16 | 17 if may_fail && self.has(Subtract) => self.late_zero(),
            18..21 => {
                let (condition, event) = (self.once(), self.event(may_fail));
                vec![self.when(condition, event)]
            }
            _ => self.event(false),
        }
    }

    fn any_gathered(&mut self) -> String {
        self.generator.pick_any(&self.gathered).unwrap_or_else(|| self.gatherer("s"))
    }

    /// A new total that adds up the variable, so that every value of that shows.
    fn tally(&mut self, name: &str) -> Node {
        let total = self.gatherer("s");
        assign(&total, binary(variable(&total), Add, variable(name)))
    }

    /// Its branch does more than a chunk may do too often, or the extreme does not only grow.
    fn flawed_record(&mut self) -> Vec<Node> {
        let (mut record, mut otherwise, mut after) = (self.record(), None, Vec::new());
        let (best, witness) = (record.best.clone(), record.witnesses.first().cloned());
        let count = |this: &mut Self| {
            let count = this.gatherer("s");
            assign(&count, binary(variable(&count), Add, numeral(1)))
        };
        match (self.between(0, 8), witness) {
            (0, _) => record.updates.push(count(self)),
            (1, _) => otherwise = Some(count(self)),
            (2, _) if self.has(Feature::Print) => {
                record.updates.push(Form::Print.with([variable(&self.counter)]))
            }
            (3, _) if self.affordable_rounds() > 2 => {
                record.updates.extend(self.inner_loop(|this| vec![this.generator.nothing()]));
            }
            (4, Some(witness)) => after.push(self.tally(&witness)),
            (5 | 6, Some(witness)) => {
                let (condition, value) = (self.counter_condition(), self.term());
                after.push(self.when(condition, vec![assign(&witness, value)]));
            }
            (7, _) => {
                let (condition, value) = (self.counter_condition(), self.term());
                after.push(self.when(condition, vec![assign(&best, value)]));
            }
            _ => {
                record.updates.retain(|update| update.variable() != Some(&best));
                record.updates.push(assign(&best, self.term()));
            }
        }
        [vec![self.guarded(record, otherwise)], after].concat()
    }

    fn gathered_and_read(&mut self) -> Vec<Node> {
        let name = self.any_gathered();
        vec![match self.between(0, 2) {
            0 => {
                let (bound, count) = (numeral(self.between(1, 60)), self.gatherer("s"));
                let condition = self.generator.compare(variable(&name), Less, bound);
                self.when(condition, vec![assign(&count, binary(variable(&count), Add, numeral(1)))])
            }
            1 if self.has(Feature::Print) => self.sometimes(Form::Print.with([variable(&name)])),
            _ => {
                let tally = self.tally(&name);
                self.sometimes(tally)
            }
        }]
    }

    /// An update that may not be regrouped, alone or beside the variable's other updates.
    fn flawed_fold(&mut self) -> Node {
        let name = if self.chance(50) { self.any_gathered() } else { self.gatherer("s") };
        let (itself, term) = (variable(&name), self.term());
        let may_grow = self.generator.options.bits.is_none();
        let value = match self.between(0, 5) {
            0 | 1 if self.has_negatives() => binary(term, Subtract, itself),
            2 if may_grow => binary(binary(itself.clone(), Add, term), Add, itself),
            3 if may_grow && self.has(Multiply) => binary(binary(itself, Multiply, numeral(2)), Add, term),
            4 if may_grow && self.has(Multiply) => binary(itself, Multiply, numeral(2)),
            _ => term,
        };
        self.sometimes(assign(&name, value))
    }

    /// A variable that looks like one of the round's own, and is read with an earlier round's value.
    fn carried_over(&mut self) -> Vec<Node> {
        let (name, value) = (self.gatherer("l"), self.term());
        let (store, tally) = (assign(&name, value), self.tally(&name));
        match self.between(0, 3) {
            0 => vec![tally, store],
            1 if self.affordable_rounds() > 2 => [self.inner_loop(|_| vec![store]), vec![tally]].concat(),
            _ => {
                let condition = self.condition();
                vec![self.when(condition, vec![store]), tally]
            }
        }
    }

    fn uneven_step(&mut self) -> Node {
        let (condition, counter) = (self.once(), self.counter.clone());
        let step = self.counts[1] - self.counts[0];
        let further = assign(&counter, self.stepped(&counter, step));
        self.when(condition, vec![further])
    }

    fn shared_array(&mut self) -> Vec<Node> {
        let (array, total) = (self.table("A", "[0, 0, 0]"), self.gatherer("s"));
        let (index, value) = (self.residue(3).unwrap_or_else(|| numeral(0)), self.term());
        let write = assign_element(&array, [index], value);
        vec![
            self.sometimes(write),
            assign(&total, binary(variable(&total), Add, element(&array, [numeral(0)]))),
        ]
    }

    fn late_zero(&mut self) -> Vec<Node> {
        let distance = binary(self.late_count(), Subtract, variable(&self.counter));
        let value = match self.generator.dividing() {
            Some(operator) => binary(self.amount(), operator, distance),
            None => distance,
        };
        vec![assign(&self.variable("x", 0), value)]
    }

    fn event(&mut self, may_fail: bool) -> Vec<Node> {
        let mut statements = Vec::new();
        match self.between(0, 9) {
            0 if may_fail && self.has(Feature::Halt) => statements.push(Form::Halt.leaf()),
            1 | 2 if may_fail => self.generator.fault(&mut statements),
            3 if may_fail && self.can_break() => statements.push(Form::Break.leaf()),
            _ => self.generator.statement(&mut statements),
        }
        if statements.is_empty() { vec![self.generator.nothing()] } else { statements }
    }
}
