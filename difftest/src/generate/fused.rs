//! Operations on big integers that an engine may do as one, and near misses that it must not.

use mentre_syntax::tree::Operator::{Divide, Multiply, NotEqual, Remainder, Subtract};

use super::Generator;
use super::loops::Test;
use super::names::Role;
use super::sorts::Sort;
use crate::mutable_tree::{Node, assign, binary, numeral, variable};

impl Generator<'_> {
    pub(super) fn fused_step(&mut self, out: &mut Vec<Node>) {
        match self.rng.u32(..3) {
            0 => out.push(self.multiply_add()),
            1 => {
                let (dividend, divisor) = (self.target(), self.radix());
                let divisor = self.known(divisor);
                self.quotient_and_remainder(&dividend, &divisor, out);
            }
            _ => self.rotation(out),
        }
    }

    /// `a * k + b`, where the target may be either operand, both or neither.
    fn multiply_add(&mut self) -> Node {
        let target = self.target();
        let long = if self.chance(65) { variable(&target) } else { self.integer_variable() };
        let factor = if self.chance(30) {
            self.ranged(0).0
        } else {
            let radix = self.radix();
            self.known(radix)
        };
        let product =
            if self.chance(70) { binary(long, Multiply, factor) } else { binary(factor, Multiply, long) };
        let addend = if self.chance(30) { variable(&target) } else { self.operand() };
        let (left, right) = if self.chance(65) { (product, addend) } else { (addend, product) };
        assign(&target, binary(left, self.additive(), right))
    }

    /// The two come in either order, and the first may overwrite the dividend of the second.
    fn quotient_and_remainder(&mut self, dividend: &str, divisor: &Node, out: &mut Vec<Node>) {
        let mut operators = [Divide, Remainder];
        operators.rotate_left(self.index(2));
        let [first, second] = operators.map(|operator| binary(variable(dividend), operator, divisor.clone()));
        let (one, other) = (self.target(), self.target());
        match self.rng.u32(..8) {
            0 => out.push(assign(&one, binary(first, self.additive(), second))),
            1 => {
                let multiple = binary(variable(&one), Multiply, divisor.clone());
                out.push(assign(&one, binary(variable(dividend), Divide, divisor.clone())));
                out.push(assign(&other, binary(variable(dividend), Subtract, multiple)));
            }
            2 => {
                let another = binary(variable(dividend), operators[1], self.fixed_modulus().text);
                out.extend([assign(&one, first), assign(&other, another)]);
            }
            _ => {
                out.push(if self.chance(40) { self.observe(first) } else { assign(&one, first) });
                if self.chance(25) {
                    self.statement(out);
                }
                out.push(assign(&other, second));
            }
        }
    }

    /// A long dividend changes in place between its remainder and its quotient, so the two must not be one division.
    pub(super) fn changing_dividend_loop(&mut self, out: &mut Vec<Node>) {
        let (dividend, divisor) = (self.target(), self.radix());
        let divisor = self.known(divisor);
        out.push(assign(&dividend, self.huge()));
        let mut operators = [Divide, Remainder];
        operators.rotate_left(self.index(2));
        self.counted_loop(out, |generator| {
            let [first, second] = operators
                .map(|operator| generator.observe(binary(variable(&dividend), operator, divisor.clone())));
            let changed = binary(variable(&dividend), generator.additive(), generator.operand());
            vec![first, assign(&dividend, changed), second]
        });
    }

    /// `t := a + b; a := b; b := t`. A copy may become a move only if its source is not read again.
    fn rotation(&mut self, out: &mut Vec<Node>) {
        let (older, newer) = (self.target(), self.target());
        let spare = if self.chance(70) { self.temporary() } else { self.target() };
        let scaled = if self.chance(35) {
            binary(variable(&newer), Multiply, self.ranged(0).0)
        } else {
            variable(&newer)
        };
        out.push(assign(&spare, binary(variable(&older), self.additive(), scaled)));
        out.push(assign(&older, variable(&newer)));
        if self.chance(20) {
            self.statement(out);
        }
        out.push(assign(&newer, variable(&spare)));
        if self.chance(40) {
            let changed = self.pick(&[&spare, &older, &newer]);
            out.push(assign(changed, binary(variable(changed), self.additive(), self.operand())));
            let read = variable(self.pick(&[&spare, &older, &newer]));
            let seen = self.observe(read);
            let condition = self.rare_condition();
            out.push(if self.chance(50) { self.conditional(condition, seen, None) } else { seen });
        }
    }

    /// The digits of a long number, or Euclid's algorithm on two. The values shrink past every edge on the way.
    pub(super) fn long_division_loop(&mut self, out: &mut Vec<Node>) {
        let outer = self.visible.len();
        let (is_euclid, rounds) = (self.chance(40), self.rounds().clamp(3, 100));
        let radix = Some(self.radix()).filter(|radix| radix.bits() > 1).unwrap_or(10.into());
        let bits = rounds as u32 * if is_euclid { 2 } else { radix.bits() as u32 - 1 };
        // A common factor keeps Euclid's numbers long to the end.
        let common = if is_euclid && self.chance(70) { self.wide_modulus() } else { 1.into() };
        let [rest, other] = [(); 2].map(|()| {
            let (name, first) = (self.temporary(), self.random_bits(bits.min(1500)) * &common);
            let first = self.either_sign(first, 20);
            out.push(assign(&name, self.known(first)));
            self.bind(&name, Role::ReadOnly(Sort::Int));
            name
        });
        let body = self.repeated(rounds, |generator| {
            let mut body = Vec::new();
            generator.some_statements(0..=1, &mut body);
            let divided = |operator, divisor: &Node, name| binary(variable(name), operator, divisor.clone());
            if is_euclid {
                let spare = generator.temporary();
                if generator.chance(50) {
                    body.push(generator.observe(divided(Divide, &variable(&rest), &other)));
                }
                let remainder = divided(Remainder, &variable(&rest), &other);
                let steps = [(&spare, remainder), (&other, variable(&rest)), (&rest, variable(&spare))];
                body.extend(steps.map(|(name, value)| assign(name, value)));
            } else {
                let radix = generator.known(radix);
                body.push(generator.observe(divided(Remainder, &radix, &rest)));
                body.push(assign(&rest, divided(Divide, &radix, &rest)));
            }
            body
        });
        out.push(
            self.spelled_loop(Test { left: variable(&rest), operator: NotEqual, right: numeral(0) }, body),
        );
        self.visible.truncate(outer);
    }
}
