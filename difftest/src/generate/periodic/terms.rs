//! Expressions and conditions whose values can be foretold.

use mentre_outcome::Literal;
use mentre_syntax::tree::BuiltIn;
use mentre_syntax::tree::Operator::{
    self, Add, And, Equal, Greater, GreaterOrEqual, Less, LessOrEqual, Multiply, NotEqual, Or, Remainder,
    Subtract,
};
use num_bigint::BigInt;

use super::loops::Counter;
use super::{Growth, Periodic};
use crate::mutable_tree::{Form, Node, binary, built_in, element, numeral, variable};
use crate::vocabulary::Feature;

impl Periodic<'_, '_> {
    /// A polynomial in each residue class of the rounds.
    pub(super) fn term(&mut self) -> Node {
        let term = match self.between(0, 19) {
            0..3 => self.offered(|it| it != Growth::Recurrent).map(|it| variable(&it.0)),
            3..7 => self.generator.dividing().map(|operator| self.divided(operator)),
            7 => self.table_entry(),
            8 => self.piecewise_term(),
            9..11 => Some(self.amount()),
            _ => None,
        };
        let term = term.unwrap_or_else(|| self.polynomial());
        if self.has(Feature::Function) && self.can_call() && self.chance(10) {
            self.applied(term)
        } else {
            term
        }
    }

    pub(super) fn amount(&mut self) -> Node {
        let amount = self.generator.number();
        self.generator.known(if amount == 0 { 1 } else { amount })
    }

    pub(super) fn sign(&mut self) -> Operator {
        if self.has_negatives() && self.chance(30) { Subtract } else { Add }
    }

    pub(super) fn polynomial(&mut self) -> Node {
        let degree = if self.has(Multiply) { self.generator.weighted(&[(12, 1), (5, 2), (1, 4)]) } else { 1 };
        let mut polynomial = self.linear();
        for _ in 1..degree {
            polynomial = binary(polynomial, Multiply, self.linear());
        }
        polynomial
    }

    fn linear(&mut self) -> Node {
        let cyclic = self.offered(|it| matches!(it, Growth::Cyclic(_))).filter(|_| self.chance(25));
        let mut linear = variable(&cyclic.map_or_else(|| self.any_counter().name, |it| it.0));
        if self.has(Multiply) && self.chance(20) {
            linear = binary(self.amount(), Multiply, linear);
        }
        match self.between(0, 9) {
            0 | 1 => binary(linear, self.sign(), self.amount()),
            // The value changes its sign in some round.
            2 if self.has_negatives() => {
                let (counter, value) = self.late_value();
                binary(variable(&counter), Subtract, self.generator.known(value))
            }
            _ => linear,
        }
    }

    fn divided(&mut self, operator: Operator) -> Node {
        let dividend = if self.chance(75) { self.linear() } else { self.polynomial() };
        let period = self.period();
        let is_negative =
            self.has_negatives() && !self.generator.has_only_natural_divisors() && self.chance(15);
        binary(dividend, operator, self.generator.known(if is_negative { -period } else { period }))
    }

    /// The length of a cycle that the loop goes through several times.
    pub(super) fn period(&mut self) -> i128 {
        let longest = if self.is_astronomic { 60 } else { 12 };
        let most = self.generator.weighted(&[(5, 3), (4, 5), (2, longest)]);
        self.between(2, most)
    }

    fn table_entry(&mut self) -> Option<Node> {
        if !self.has(Feature::Array) || !self.has(Remainder) {
            return None;
        }
        let (length, name) = (self.period().min(6), self.name("T"));
        let entries: Vec<_> = (0..length).map(|_| self.generator.number()).collect();
        let written =
            Form::Array.with(entries.iter().map(|&it| self.generator.literal(it)).collect::<Vec<_>>());
        let text = entries.iter().map(i128::to_string).collect::<Vec<_>>().join(", ");
        self.generator.add_global(&name, Literal::parse(&format!("[{text}]"))?, Some(written));
        Some(element(&name, [binary(variable(&self.any_counter().name), Remainder, numeral(length))]))
    }

    fn piecewise_term(&mut self) -> Option<Node> {
        let function = self.generator.pick(&[BuiltIn::Abs, BuiltIn::Min, BuiltIn::Max]);
        let arguments = if function == BuiltIn::Abs { 1 } else { 2 };
        self.has(function)
            .then(|| built_in(function, (0..arguments).map(|_| self.linear()).collect::<Vec<_>>()))
    }

    pub(super) fn any_counter(&mut self) -> Counter {
        let innermost = self.counters.len() - 1;
        let place = if self.chance(60) { innermost } else { self.generator.index(innermost + 1) };
        self.counters[place].clone()
    }

    /// A counter, and its value in a round by which the loop is being skipped. Now and then the loop ends just before.
    pub(super) fn late_value(&mut self) -> (String, BigInt) {
        let counter = self.any_counter();
        let before_end = match self.between(0, 9) {
            0..2 => BigInt::from(self.between(0, 2)).min(counter.rounds.clone()),
            _ => self.share_of(&(&counter.rounds * 3 / 4)),
        };
        let value = counter.in_round(&(&counter.rounds - before_end));
        (counter.name, value)
    }

    /// A condition that comes out the same in each period, or in each period of a phase.
    pub(super) fn regular_condition(&mut self) -> Node {
        let mut condition = self.regular_test();
        let connective = self.generator.pick(&[And, Or]);
        if self.has(connective) && self.chance(20) {
            condition = binary(condition, connective, self.regular_test());
        }
        condition
    }

    /// A numeral with which the comparison comes out both ways for the numbers below `bound`.
    fn splitting(&mut self, operator: Operator, bound: i128) -> Node {
        let least = i128::from(matches!(operator, Less | GreaterOrEqual));
        let most = bound - 1 - i128::from(matches!(operator, LessOrEqual | Greater));
        numeral(self.between(least, most))
    }

    fn regular_test(&mut self) -> Node {
        let operator = self.generator.comparing();
        let is_regular = |it| matches!(it, Growth::Cyclic(_) | Growth::Polynomial);
        let (left, operator, right) = match (self.between(0, 9), self.offered(is_regular)) {
            (0..4, Some((name, Growth::Cyclic(bound)))) => {
                (variable(&name), operator, self.splitting(operator, bound))
            }
            (0..2, Some((name, _))) => (variable(&name), operator, self.polynomial()),
            (0..7, other) if self.has(Remainder) => {
                let dividend =
                    other.filter(|_| self.chance(25)).map_or_else(|| self.linear(), |it| variable(&it.0));
                let (period, operator) = (self.period(), self.generator.pick(&[Equal, NotEqual, operator]));
                let remainder = binary(dividend, Remainder, self.generator.known(period));
                let operator = if self.generator.can_compare(operator) { operator } else { Equal };
                (remainder, operator, self.splitting(operator, period))
            }
            _ => {
                let (counter, value) = self.late_value();
                (variable(&counter), operator, self.generator.known(value))
            }
        };
        self.generator.compare(left, operator, right)
    }
}
