//! Conditions, built so that they come out both ways during a loop.

use mentre_outcome::Language;
use mentre_syntax::tree::Operator::{
    self, And, Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual, Or, Remainder,
};

use super::Generator;
use super::sorts::Sort;
use crate::mutable_tree::{Form, Node, assign, binary, numeral, sequence, variable};
use crate::vocabulary::Feature;

const COMPARISONS: [Operator; 6] = [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual];

/// The same test with its operands swapped.
fn mirrored(operator: Operator) -> Operator {
    match operator {
        Less => Greater,
        Greater => Less,
        LessOrEqual => GreaterOrEqual,
        GreaterOrEqual => LessOrEqual,
        other => other,
    }
}

pub(super) fn opposite(operator: Operator) -> Operator {
    match operator {
        Less => GreaterOrEqual,
        GreaterOrEqual => Less,
        Greater => LessOrEqual,
        LessOrEqual => Greater,
        Equal => NotEqual,
        NotEqual => Equal,
        _ => unreachable!("{operator:?} is no comparison"),
    }
}

impl Generator<'_> {
    pub(super) fn condition(&mut self, depth: u32) -> Node {
        if self.has_integer_conditions() && self.chance(25) {
            return self.integer_condition();
        }
        if self.has_arrays()
            && self.chance(self.arrays.elements)
            && let Some(flag) = self.part(Sort::Bool)
        {
            return flag;
        }
        let special = match self.rng.u32(..100) {
            0..22 if depth > 0 => {
                let operator = self.pick(&[And, Or]);
                self.has(operator)
                    .then(|| binary(self.condition(depth - 1), operator, self.condition(depth - 1)))
            }
            22..30 if depth > 0 => {
                self.has(Feature::Not).then(|| Form::Not.with([self.condition(depth - 1)]))
            }
            30..34 if depth > 0 => self.conditional_value(Sort::Bool, depth),
            34..38 if depth > 0 && self.has_truth_variables() => {
                let operator = self.pick(&[Equal, NotEqual]);
                self.has(operator).then(|| binary(self.condition(0), operator, self.condition(0)))
            }
            38..50 => self.readable(Sort::Bool).map(|name| variable(&name)),
            50..65 => self.application(Sort::Bool),
            65..68 => self.has(Feature::Truth).then(|| Form::Truth(self.rng.bool()).leaf()),
            68..78 if self.effects > 0 => self.condition_with_effect(),
            78..90 if depth > 0 => {
                let (first, joins) = (self.linear_condition(), self.rng.u32(2..=3));
                Some(self.joined_with_tests(first, joins))
            }
            _ => None,
        };
        special.unwrap_or_else(|| self.comparison())
    }

    /// Joins tests of counters to `condition` with `and` and `or`, so that in some rounds each part decides.
    pub(super) fn joined_with_tests(&mut self, mut condition: Node, joins: u32) -> Node {
        for _ in 0..joins {
            let connective = self.pick(&[And, Or]);
            if self.has(connective) {
                condition = binary(condition, connective, self.linear_condition());
            }
        }
        condition
    }

    fn condition_with_effect(&mut self) -> Option<Node> {
        match self.language {
            Language::L1 => Some(sequence(vec![self.assignment(), self.comparison()])),
            Language::Lw => self.assignable(Sort::Bool).map(|name| assign(&name, self.comparison())),
            _ => None,
        }
    }

    fn comparison(&mut self) -> Node {
        let operator = self.comparing();
        match self.rng.u32(..100) {
            0..30 => self.linear_condition(),
            30..50 if self.has(Remainder) => {
                let modulus = self.pick(&[2, 2, 2, 3, 4, 8]);
                let remainder = binary(self.integer_variable(), Remainder, numeral(modulus));
                let (operator, expected) =
                    (self.pick(&[Equal, NotEqual, operator]), self.pick(&[0, 0, 1, 1, -1]));
                self.compare(remainder, operator, self.literal(expected))
            }
            50..62 => {
                let (left, right) = (self.integer_variable(), self.numeral());
                self.compare(left, operator, right)
            }
            62..80 => {
                let (left, right) = (self.integer_variable(), self.integer_variable());
                self.compare(left, operator, right)
            }
            _ => {
                let depth = self.pick(&[0, 1]);
                let (left, right) = (self.observed_integer(1), self.observed_integer(depth));
                self.compare(left, operator, right)
            }
        }
    }

    /// Compares a counter with a value that it passes.
    pub(super) fn linear_condition(&mut self) -> Node {
        let operator = self.comparing();
        self.counter_against(operator)
    }

    /// A condition that holds in one round of a loop, so that the loop is hot when it does.
    pub(super) fn rare_condition(&mut self) -> Node {
        self.counter_against(Equal)
    }

    fn counter_against(&mut self, operator: Operator) -> Node {
        let (subject, value) = match self.counter() {
            Some((counter, range)) => (counter, self.inside(range)),
            None => return self.variable_against_small(),
        };
        let limit = self.known(value);
        self.compare(subject, operator, limit)
    }

    fn variable_against_small(&mut self) -> Node {
        let (subject, operator, value) = (self.integer_variable(), self.comparing(), self.small());
        self.compare(subject, operator, self.literal(value))
    }

    /// An operator that [`Self::compare`] can express.
    pub(super) fn comparing(&mut self) -> Operator {
        let operators: Vec<_> = COMPARISONS.into_iter().filter(|&it| self.can_compare(it)).collect();
        self.pick_any(&operators).unwrap_or(Equal)
    }

    pub(super) fn can_compare(&self, operator: Operator) -> bool {
        let has_either_way = |operator| self.has(operator) || self.has(mirrored(operator));
        has_either_way(operator) || (self.has(Feature::Not) && has_either_way(opposite(operator)))
    }

    /// `left operator right`, in any of the ways that the vocabulary has to say it.
    pub(super) fn compare(&mut self, left: Node, operator: Operator, right: Node) -> Node {
        let ways = [(40, false, false), (8, true, false), (3, false, true), (1, true, true)];
        let ways = ways.map(|(weight, swaps, negates)| {
            let tested = if negates { opposite(operator) } else { operator };
            let written = if swaps { mirrored(tested) } else { tested };
            let is_possible = self.has(written) && (!negates || self.has(Feature::Not));
            (if is_possible { weight } else { 0 }, (written, swaps, negates))
        });
        let (written, swaps, negates) =
            if self.can_compare(operator) { self.weighted(&ways) } else { (operator, false, false) };
        let test = if swaps { binary(right, written, left) } else { binary(left, written, right) };
        if negates { Form::Not.with([test]) } else { test }
    }
}
