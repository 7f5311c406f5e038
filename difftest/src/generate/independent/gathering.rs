//! What the rounds of a search leave to the rounds after them.

use mentre_syntax::tree::BuiltIn;
use mentre_syntax::tree::Operator::{
    self, Add, And, Equal, Greater, GreaterOrEqual, Less, LessOrEqual, Multiply, Subtract,
};

use super::Search;
use crate::generate::conditions::opposite;
use crate::mutable_tree::{Form, Node, assign, binary, built_in, numeral, sequence, variable};
use crate::vocabulary::Feature;

/// The parts of `if candidate > best then (best := candidate; witness := …)`.
pub(super) struct Record {
    pub best: String,
    pub candidate: Node,
    pub ordering: Operator,
    pub witnesses: Vec<String>,
    pub updates: Vec<Node>,
}

impl Search<'_, '_> {
    pub(super) fn gathering(&mut self) -> Vec<Node> {
        let gathering = match self.between(0, 24) {
            0..6 => {
                let record = self.record();
                Some(self.guarded(record, None))
            }
            6 | 7 => self.product(),
            8 | 9 => self.built_in_fold(),
            10..13 => {
                let (condition, value, last) = (self.condition(), self.term(), self.gatherer("l"));
                Some(self.when(condition, vec![assign(&last, value)]))
            }
            13..16 if self.has(Feature::Print) => {
                let line = Form::Print.with([self.term()]);
                Some(self.sometimes(line))
            }
            16 => return self.second_counter(),
            17 | 18 => Some(self.finding()),
            _ => None,
        };
        vec![gathering.unwrap_or_else(|| {
            let total = self.gatherer("s");
            let sum = self.sum(&total);
            self.sometimes(sum)
        })]
    }

    /// A new variable, which mostly starts at 0.
    pub(super) fn gatherer(&mut self, stem: &str) -> String {
        let first = if self.chance(50) { 0 } else { self.generator.first_value() };
        let name = self.variable(stem, first);
        self.gathered.push(name.clone());
        name
    }

    pub(super) fn sometimes(&mut self, statement: Node) -> Node {
        if self.chance(50) {
            return statement;
        }
        let condition = self.condition();
        self.when(condition, vec![statement])
    }

    pub(super) fn sum(&mut self, total: &str) -> Node {
        let mut sum = variable(total);
        for _ in 0..self.generator.weighted(&[(5, 1), (2, 2), (1, 3)]) {
            let term = if self.chance(25) { numeral(1) } else { self.term() };
            sum = match self.between(0, 9) {
                0 | 1 if self.has_negatives() => binary(sum, Subtract, term),
                2 | 3 => binary(term, Add, sum),
                _ => binary(sum, Add, term),
            };
        }
        assign(total, sum)
    }

    fn product(&mut self) -> Option<Node> {
        if !self.has(Multiply) || self.generator.options.bits.is_some() {
            return None;
        }
        let first = self.between(1, 3);
        let product = self.variable("p", first);
        self.gathered.push(product.clone());
        let factor = binary(self.term(), Add, numeral(self.between(1, 30)));
        let (left, right) =
            if self.chance(70) { (variable(&product), factor) } else { (factor, variable(&product)) };
        Some(self.sometimes(assign(&product, binary(left, Multiply, right))))
    }

    fn built_in_fold(&mut self) -> Option<Node> {
        let function =
            self.generator.pick(&[BuiltIn::Max, BuiltIn::Min, BuiltIn::Max, BuiltIn::Min, BuiltIn::Gcd]);
        if !self.has(function) {
            return None;
        }
        let name = self.gatherer("m");
        let mut arguments = vec![variable(&name), self.term()];
        arguments.rotate_left(self.generator.index(2));
        Some(self.sometimes(assign(&name, built_in(function, arguments))))
    }

    pub(super) fn record(&mut self) -> Record {
        let orderings = [Greater, GreaterOrEqual, Less, LessOrEqual].into_iter();
        let orderings: Vec<_> = orderings.filter(|&it| self.generator.can_compare(it)).collect();
        let ordering = self.generator.pick(&orderings);
        let first =
            if matches!(ordering, Less | LessOrEqual) { self.between(3, 200) } else { self.between(0, 2) };
        let best = self.variable("m", first);
        self.gathered.push(best.clone());
        let candidate = if self.chance(50) { self.value() } else { self.term() };
        let (mut witnesses, mut updates) = (Vec::new(), Vec::new());
        for _ in 0..self.generator.weighted(&[(2, 0), (5, 1), (1, 2)]) {
            let (witness, value) =
                (self.gatherer("w"), if self.chance(70) { variable(&self.counter) } else { self.term() });
            updates.push(assign(&witness, value));
            witnesses.push(witness);
        }
        updates.insert(self.generator.index(updates.len() + 1), assign(&best, candidate.clone()));
        Record { best, candidate, ordering, witnesses, updates }
    }

    pub(super) fn guarded(&mut self, record: Record, otherwise: Option<Node>) -> Node {
        let Record { best, candidate, ordering, updates, .. } = record;
        if otherwise.is_none() && self.generator.can_compare(opposite(ordering)) && self.chance(8) {
            let (is_no_better, nothing) = (
                self.generator.compare(candidate, opposite(ordering), variable(&best)),
                self.generator.nothing(),
            );
            return self.generator.conditional(is_no_better, nothing, Some(sequence(updates)));
        }
        let mut condition = self.generator.compare(candidate, ordering, variable(&best));
        if self.has(And) && self.chance(20) {
            let other = self.condition();
            condition =
                if self.chance(50) { binary(other, And, condition) } else { binary(condition, And, other) };
        }
        self.generator.conditional(condition, sequence(updates), otherwise)
    }

    fn second_counter(&mut self) -> Vec<Node> {
        let (first, step) = (self.between(0, 9), self.between(1, 5));
        let (counter, total) = (self.variable("d", first), self.gatherer("s"));
        let step = if self.has_negatives() && self.chance(30) { -step } else { step };
        let advance = assign(&counter, self.stepped(&counter, step));
        vec![advance, assign(&total, binary(variable(&total), Add, variable(&counter)))]
    }

    /// A late round finds what is sought, and ends the search.
    fn finding(&mut self) -> Node {
        let (condition, found) = (self.once(), self.gatherer("l"));
        let mut statements = vec![assign(&found, self.term())];
        if self.can_break() && self.chance(60) {
            statements.push(Form::Break.leaf());
        } else if self.has(And) && self.generator.can_compare(Equal) {
            let flag = self.flag.clone().unwrap_or_else(|| self.variable("g", 0));
            statements.push(assign(self.flag.insert(flag), numeral(1)));
        }
        self.when(condition, statements)
    }
}
