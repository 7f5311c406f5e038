//! Expressions whose bounds the generator knows, moved so that a bound lands on an edge.
//!
//! An interval analysis that is off by one, or a guess that an operand is small or not negative, goes wrong
//! only there.

use mentre_syntax::tree::Operator::{self, Add, Divide, Multiply, Remainder, Subtract};

use super::Generator;
use super::names::Role;
use super::numbers::Magnitude;
use crate::mutable_tree::{Form, Node, assign, binary, numeral, variable};
use crate::vocabulary::Feature;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Range {
    pub low: i128,
    pub high: i128,
}

impl Range {
    pub fn between(one: i128, other: i128) -> Self {
        Self { low: one.min(other), high: one.max(other) }
    }

    /// The range of `self operator other`, if it is of a size that later arithmetic can bear.
    fn combine(self, operator: Operator, other: Self) -> Option<Self> {
        let apply = |left: i128, right: i128| match operator {
            Add => left.checked_add(right),
            Subtract => left.checked_sub(right),
            Multiply => left.checked_mul(right),
            _ => left.checked_div(right),
        };
        let one = Self::between(apply(self.low, other.low)?, apply(self.low, other.high)?);
        let two = Self::between(apply(self.high, other.low)?, apply(self.high, other.high)?);
        let range = Self { low: one.low.min(two.low), high: one.high.max(two.high) };
        (range.low > -(1 << 110) && range.high < 1 << 110).then_some(range)
    }
}

impl Generator<'_> {
    /// A loop's counter, or another variable of known range.
    pub(super) fn counter(&mut self) -> Option<(Node, Range)> {
        let entry = self.pick_visible(|role| matches!(role, Role::Within(_) | Role::Index(_)))?;
        let (Role::Within(range) | Role::Index(range)) = entry.role else { return None };
        Some((variable(&entry.name), range))
    }

    pub(super) fn inside(&mut self, range: Range) -> i128 {
        match self.rng.u32(..6) {
            0 => range.low,
            1 => range.high,
            _ => self.rng.i128(range.low..=range.high),
        }
    }

    pub(super) fn ranged(&mut self, depth: u32) -> (Node, Range) {
        if depth == 0 || self.chance(30) {
            return self.ranged_operand();
        }
        let (left, range) = self.ranged(depth - 1);
        if self.built_ins > 0 && self.chance(self.built_ins) {
            return self.narrowed((left, range));
        }
        let operator = self.pick(&[Add, Subtract, Subtract, Multiply, Multiply, Divide]);
        let (right, other) = match operator {
            Divide => {
                let divisor = self.divisor();
                self.exactly(divisor)
            }
            Subtract if self.chance(50) => {
                // The difference crosses zero on the way.
                let middle = self.inside(range);
                self.exactly(middle)
            }
            _ if self.chance(50) => self.ranged_operand(),
            _ => {
                let value = self.small();
                self.exactly(value)
            }
        };
        match range.combine(operator, other) {
            Some(combined) if self.has(operator) && (combined.low >= 0 || !self.has_only_naturals()) => {
                (binary(left, operator, right), combined)
            }
            _ => (left, range),
        }
    }

    fn exactly(&mut self, value: i128) -> (Node, Range) {
        (self.literal(value), Range::between(value, value))
    }

    fn ranged_operand(&mut self) -> (Node, Range) {
        if self.chance(75)
            && let Some(counter) = self.counter()
        {
            return counter;
        }
        if !self.has(Remainder) {
            let value = self.small();
            return self.exactly(value);
        }
        let modulus = self.pick(&[2, 2, 3, 3, 4, 5, 8]);
        let remainder = binary(self.integer_variable(), Remainder, numeral(modulus));
        (remainder, Range::between(1 - modulus, modulus - 1))
    }

    /// A divisor whose range just misses zero, from either side.
    pub(super) fn ranged_divisor(&mut self) -> Node {
        let (divisor, range) = self.ranged(1);
        let is_negative = !self.has_only_natural_divisors() && self.chance(25);
        self.plus(divisor, if is_negative { -1 - range.high } else { 1 - range.low })
    }

    pub(super) fn range_probe(&mut self) -> Node {
        let ranged = self.ranged(2);
        self.at_edge(ranged)
    }

    /// Shifts or scales an expression so that its last few values, or none, pass an edge or zero.
    fn at_edge(&mut self, (expression, range): (Node, Range)) -> Node {
        let at_zero = self.magnitude == Magnitude::Small || self.chance(15);
        let edge = if at_zero { 0 } else { self.edge() };
        let overshoot = self.pick(&[0, 1, 1, 1, 2, 5]);
        let extreme = if self.chance(50) { range.low } else { range.high };
        let moved = if edge != 0 && extreme.abs() > 1 && self.has(Multiply) && self.chance(30) {
            let factor = edge / extreme;
            let factor = factor + factor.signum() * self.pick(&[0, 1]);
            binary(expression, Multiply, self.literal(factor))
        } else if edge > 0 && self.has(Subtract) && self.chance(25) {
            binary(self.literal(edge - 1 + overshoot + range.low), Subtract, expression)
        } else if edge > 0 {
            self.plus(expression, edge - 1 + overshoot - range.high)
        } else {
            self.plus(expression, edge - if self.has_only_naturals() { 0 } else { overshoot } - range.low)
        };
        self.sensitive_use(moved)
    }

    /// The operations that are compiled differently when their operand's range is known.
    fn sensitive_use(&mut self, operand: Node) -> Node {
        match (self.rng.u32(..10), self.dividing()) {
            (0..4, Some(operator)) => {
                let divisor = self.divisor();
                binary(operand, operator, self.known(divisor))
            }
            (4..6, Some(operator)) => binary(operand, operator, self.ranged_divisor()),
            (6, _) if self.has(Feature::Negation) => Form::Negate.with([operand]),
            _ => operand,
        }
    }

    /// `if x < c then y := x + d`, where the test alone bounds `x`, and `x` takes the value at that bound.
    pub(super) fn guarded_arithmetic(&mut self, out: &mut Vec<Node>) {
        let (subject, values) = self.counter().unwrap_or_else(|| {
            let value = self.small();
            (self.integer_variable(), Range::between(value, value))
        });
        let bound = self.inside(values);
        let operator = self.comparing();
        let limit = self.known(bound);
        let guard = self.compare(subject.clone(), operator, limit);
        // Among other tests, the guard bounds `x` in one branch at most.
        let joins = self.weighted(&[(6, 0), (3, 1), (1, 2)]);
        let condition = self.joined_with_tests(guard, joins);
        let [then, otherwise] = [(); 2].map(|()| {
            let nearby = bound + self.pick(&[-1, 0, 0, 1]);
            let value = self.at_edge((subject.clone(), Range::between(nearby, nearby)));
            let target = self.target();
            if self.chance(50) { self.observe(value) } else { assign(&target, value) }
        });
        let otherwise = self.chance(60).then_some(otherwise);
        out.push(self.conditional(condition, then, otherwise));
    }
}
