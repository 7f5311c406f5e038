//! What keeps a loop from being skipped, in one late round or in all.

use mentre_syntax::tree::Operator::{
    Add, Equal, Greater, GreaterOrEqual, LessOrEqual, Multiply, NotEqual, Remainder, Subtract,
};
use num_bigint::BigInt;

use super::{Growth, Periodic};
use crate::generate::exits::LoopExits;
use crate::mutable_tree::{Form, Node, assign, binary, numeral, variable};
use crate::vocabulary::Feature;

impl Periodic<'_, '_> {
    pub(super) fn near_miss(&mut self) -> Vec<Node> {
        let is_short = !self.is_astronomic;
        let in_every_round = match self.between(0, 19) {
            0..2 if self.may_fail() => self.late_zero(),
            2 if self.may_fail() => self.late_assertion(),
            3 if self.can_peak() => Some(self.passing_peak()),
            4 if is_short => self.non_linear_term(),
            5 if is_short => self.test_of_recurrence(),
            6 if is_short => Some(self.disturbance()),
            _ => None,
        };
        in_every_round.unwrap_or_else(|| {
            let (condition, event) = (self.seldom(), self.disturbance());
            vec![self.when(condition, event)]
        })
    }

    fn may_fail(&self) -> bool {
        !self.generator.options.must_end_normally
    }

    /// A condition that holds in one late round, in a few rounds far apart, or in the last few.
    fn seldom(&mut self) -> Node {
        let counter = self.any_counter();
        let (left, operator, right) = match self.between(0, 9) {
            0..2 if self.has(Remainder) => {
                let gap: BigInt = &counter.rounds / self.between(2, 5) + 2;
                let residue = self.share_of(&(&gap - 1));
                (binary(variable(&counter.name), Remainder, self.generator.known(gap)), Equal, residue)
            }
            2 if self.generator.can_compare(GreaterOrEqual) => {
                let round = (&counter.rounds - self.between(1, 3)).max(BigInt::ZERO);
                let operator = if counter.step > 0 { GreaterOrEqual } else { LessOrEqual };
                (variable(&counter.name), operator, counter.in_round(&round))
            }
            // A square meets its value only once or twice, and its neighbour never.
            3 if self.has(Multiply) => {
                let (name, value) = self.late_value();
                (
                    binary(variable(&name), Multiply, variable(&name)),
                    Equal,
                    &value * &value + self.between(0, 1),
                )
            }
            _ => {
                let (name, value) = self.late_value();
                (variable(&name), Equal, value)
            }
        };
        let right = self.generator.known(right);
        self.generator.compare(left, operator, right)
    }

    fn disturbance(&mut self) -> Vec<Node> {
        let shown = self.offered(|_| true).map_or_else(|| self.any_counter().name, |it| it.0);
        let can_break = self.has(Feature::Break) && self.generator.enclosure.exits != LoopExits::None;
        let mut statements = Vec::new();
        match self.between(0, 19) {
            0..5 if self.has(Feature::Print) => statements.push(Form::Print.with([variable(&shown)])),
            5..7 if can_break => statements.push(Form::Break.leaf()),
            7 if self.has(Feature::Halt) => statements.push(Form::Halt.leaf()),
            8 if self.may_fail() && self.has(Feature::Abort) => statements.push(Form::Abort.leaf()),
            9 if self.may_fail() => self.generator.fault(&mut statements),
            10..13 if self.generator.has_arrays() => self.generator.array_step(&mut statements),
            10..12 => self.generator.statement(&mut statements),
            _ => {}
        }
        if statements.is_empty() {
            let modulus = self.offered(|it| it == Growth::Invariant).filter(|_| self.chance(60));
            let changed = modulus.or_else(|| self.offered(|it| !matches!(it, Growth::Cyclic(_))));
            let name = changed.map_or_else(|| self.started("s"), |it| it.0);
            let value = match self.between(0, 4) {
                0 => self.amount(),
                1 if self.has_negatives() => binary(numeral(0), Subtract, variable(&name)),
                _ => binary(variable(&name), self.sign(), self.amount()),
            };
            statements.push(assign(&name, value));
        }
        statements
    }

    /// A divisor that is zero in one round, or a natural number that runs out. The result may be dead.
    fn late_zero(&mut self) -> Option<Vec<Node>> {
        if !self.has(Subtract) {
            return None;
        }
        let ((name, value), result) = (self.late_value(), self.private("s", 0));
        let distance = binary(self.generator.known(value), Subtract, variable(&name));
        let value = match self.generator.dividing() {
            Some(operator) => {
                let counter = self.any_counter();
                let reading = if self.chance(50) { self.reading(&counter) } else { None };
                binary(reading.unwrap_or_else(|| self.amount()), operator, distance)
            }
            None => distance,
        };
        let mut statements = vec![assign(&result, value)];
        statements.extend(self.chance(40).then(|| assign(&result, numeral(0))));
        Some(statements)
    }

    fn late_assertion(&mut self) -> Option<Vec<Node>> {
        let (name, value) = self.late_value();
        let value = self.generator.known(value);
        let holds = self.generator.compare(variable(&name), NotEqual, value);
        self.has(Feature::Assert).then(|| vec![Form::Assert.with([holds])])
    }

    fn non_linear_term(&mut self) -> Option<Vec<Node>> {
        let ((name, _), operator) = (self.offered(|it| it != Growth::Invariant)?, self.generator.dividing()?);
        let term = if operator == Remainder && self.has(Multiply) {
            binary(
                binary(variable(&name), Multiply, variable(&name)),
                Remainder,
                numeral(self.between(3, 11)),
            )
        } else {
            binary(variable(&name), operator, numeral(self.between(2, 11)))
        };
        Some(vec![assign(&name, binary(variable(&name), Add, term))])
    }

    fn test_of_recurrence(&mut self) -> Option<Vec<Node>> {
        let (name, _) = self.offered(|it| it == Growth::Recurrent)?;
        let condition = if self.generator.can_compare(Greater) && self.chance(50) {
            let threshold = BigInt::from(1) << self.between(4, 100);
            self.generator.compare(variable(&name), Greater, numeral(threshold))
        } else {
            let value = numeral(self.between(0, 6));
            self.generator.compare(variable(&name), Equal, value)
        };
        let event = self.disturbance();
        Some(vec![self.when(condition, event)])
    }
}
