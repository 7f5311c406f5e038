//! What a round of a search computes from its counters alone.

use mentre_outcome::Literal;
use mentre_syntax::tree::Operator::{Add, And, Equal, Less, Multiply, Or, Remainder, Subtract};

use super::Search;
use crate::mutable_tree::{Form, Node, assign, assign_element, binary, element, literal, numeral, variable};
use crate::vocabulary::Feature;

impl Search<'_, '_> {
    /// Statements that give a new variable a value in every round.
    pub(super) fn computed_value(&mut self) -> Vec<Node> {
        let name = self.variable("x", 0);
        let statements = match self.between(0, 9) {
            0 | 1 => {
                let (condition, then, otherwise) = (self.condition(), self.term(), self.term());
                vec![self.generator.conditional(
                    condition,
                    assign(&name, then),
                    Some(assign(&name, otherwise)),
                )]
            }
            2 if self.affordable_rounds() > 2 => {
                let adding =
                    self.inner_loop(|this| vec![assign(&name, binary(variable(&name), Add, this.term()))]);
                [vec![assign(&name, numeral(0))], adding].concat()
            }
            3 if self.has(Feature::Array) => self.through_own_array(&name),
            4 if self.can_recur() => self.by_recursion(&name),
            _ => vec![assign(&name, self.term())],
        };
        self.values.push(name);
        statements
    }

    /// An array that each round makes anew, and that the final state shows.
    fn through_own_array(&mut self, result: &str) -> Vec<Node> {
        let array = self.table("A", "[0]");
        let (first, second, third) = (self.term(), self.term(), self.term());
        vec![
            assign(&array, Form::Array.with([first, second])),
            assign_element(&array, [self.residue(2).unwrap_or_else(|| numeral(1))], third),
            assign(result, element(&array, [numeral(self.between(0, 1))])),
        ]
    }

    pub(super) fn table(&mut self, stem: &str, text: &str) -> String {
        let (name, value) = (self.name(stem), Literal::parse(text).expect("it is an array"));
        let written = literal(&value);
        self.generator.add_global(&name, value, Some(written));
        name
    }

    pub(super) fn value(&mut self) -> Node {
        if let Some(parameter) = self.parameter.clone().filter(|_| self.chance(60)) {
            return variable(&parameter);
        }
        let latest = self.values.len() - 1;
        let place = if self.chance(50) { latest } else { self.generator.index(latest + 1) };
        variable(&self.values[place])
    }

    /// Its values rise, fall or are scattered, and often come again.
    pub(super) fn term(&mut self) -> Node {
        let (value, modulus) = (self.value(), self.generator.pick(&[3, 5, 7, 11, 23, 101]));
        let term = match self.between(0, 15) {
            0..6 => self.scattered(modulus),
            6 if self.has(Multiply) => Some(binary(value.clone(), Multiply, self.amount())),
            7 if self.has_negatives() => Some(binary(self.amount(), Subtract, value.clone())),
            8 => Some(binary(value.clone(), Add, self.value())),
            9 => Some(self.amount()),
            10 | 11 if self.has(Feature::Array) => self.table_entry(),
            12 if self.has(Feature::Function) && self.can_call() => Some(self.applied()),
            _ => None,
        };
        term.unwrap_or(value)
    }

    pub(super) fn amount(&mut self) -> Node {
        let amount = self.generator.number();
        self.generator.known(amount)
    }

    fn scattered(&mut self, modulus: i128) -> Option<Node> {
        let mut mixed = self.value();
        if self.has(Multiply) {
            let factor = if self.chance(40) { self.value() } else { numeral(self.between(2, 40)) };
            mixed = binary(mixed, Multiply, factor);
        }
        self.has(Remainder).then(|| binary(mixed, Remainder, self.generator.known(modulus)))
    }

    /// A natural number below `bound`.
    pub(super) fn residue(&mut self, bound: i128) -> Option<Node> {
        let counter = variable(&self.counter);
        let natural = match self.counts.iter().min() {
            Some(&least) if least < 8 => binary(counter, Add, numeral(8 - least)),
            _ => counter,
        };
        self.has(Remainder).then(|| binary(natural, Remainder, numeral(bound)))
    }

    fn table_entry(&mut self) -> Option<Node> {
        let length = self.between(2, 5);
        let mut indices = vec![self.residue(length)?];
        let row = |this: &mut Self| {
            let entries: Vec<_> = (0..length).map(|_| this.generator.number().to_string()).collect();
            format!("[{}]", entries.join(", "))
        };
        let mut text = row(self);
        if self.chance(30) {
            text = format!("[{text}, {}]", row(self));
            indices.insert(0, self.residue(2)?);
        }
        Some(element(&self.table("T", &text), indices))
    }

    pub(super) fn condition(&mut self) -> Node {
        let mut condition = self.test();
        let connective = self.generator.pick(&[And, Or]);
        if self.has(connective) && self.chance(15) {
            condition = binary(condition, connective, self.test());
        }
        condition
    }

    fn test(&mut self) -> Node {
        let modulus = self.between(2, 9);
        match self.scattered(modulus).filter(|_| self.chance(60)) {
            Some(left) => {
                let (operator, right) = (self.generator.comparing(), numeral(self.between(1, modulus - 1)));
                self.generator.compare(left, operator, right)
            }
            None => self.counter_condition(),
        }
    }

    /// It holds in some rounds, or in the first ones, so that later chunks never take its branch.
    pub(super) fn counter_condition(&mut self) -> Node {
        let bound = self.between(2, 12);
        match self.residue(bound).filter(|_| self.chance(60)) {
            Some(residue) => self.generator.compare(residue, Equal, numeral(1)),
            None => {
                let value = self.late_count();
                self.generator.compare(variable(&self.counter), Less, value)
            }
        }
    }

    /// The counter's value in a round by which the search has been spread.
    pub(super) fn late_count(&mut self) -> Node {
        let early = self.counts.len() / 3;
        let round = early + self.generator.index(self.counts.len() - early);
        self.generator.known(self.counts[round])
    }

    /// It holds in one round, if the language can say so.
    pub(super) fn once(&mut self) -> Node {
        let (value, can_equal) = (self.late_count(), self.generator.can_compare(Equal));
        let (left, right) = (variable(&self.counter), value);
        if can_equal {
            self.generator.compare(left, Equal, right)
        } else {
            self.generator.compare(right, Less, left)
        }
    }
}
