//! Modular products, as in random number generators, hashes and powers by squaring.

use mentre_syntax::tree::Operator::{Add, Divide, Equal, Greater, Multiply, Remainder, Subtract};
use num_bigint::BigInt;

use super::Generator;
use super::loops::Test;
use super::names::Role;
use super::sorts::Sort;
use super::wide_numbers::power_of_two;
use crate::mutable_tree::{Node, assign, binary, numeral, variable};

pub(super) struct Modulus {
    pub text: Node,
    /// Its value, or its first value if it changes.
    value: BigInt,
}

impl Modulus {
    fn reduce(&self, dividend: Node) -> Node {
        binary(dividend, Remainder, self.text.clone())
    }
}

impl Generator<'_> {
    /// A numeral, or a variable that never changes.
    pub(super) fn fixed_modulus(&mut self) -> Modulus {
        let value = self.wide_modulus();
        Modulus { text: self.known(value.clone()), value }
    }

    /// A variable that is given a modulus here, and is then read-only. In a loop, each round may give it another.
    fn variable_modulus(&mut self, out: &mut Vec<Node>) -> Modulus {
        let (name, Modulus { mut text, value }) = (self.temporary(), self.fixed_modulus());
        if self.chance(60) {
            text = binary(text, Add, binary(numeral(2), Multiply, self.ranged(0).0));
        }
        out.push(assign(&name, text));
        self.bind(&name, Role::ReadOnly(Sort::Int));
        Modulus { text: variable(&name), value }
    }

    pub(super) fn modular_loop(&mut self, out: &mut Vec<Node>) {
        let outer = self.visible.len();
        let is_variable = self.chance(40);
        let modulus = if is_variable { self.variable_modulus(out) } else { self.fixed_modulus() };
        let targets = [self.target(), self.target()];
        for target in &targets {
            if self.chance(70) {
                let first = self.residue(&modulus.value);
                out.push(assign(target, self.known(first)));
            }
        }
        self.counted_loop(out, |generator| {
            let mut body = generator.among_others(|generator, body| {
                let target = generator.pick(&targets);
                generator.modular_step(&target, &modulus, body);
            });
            if let Some(name) = modulus.text.variable().filter(|_| is_variable && generator.chance(45)) {
                let place = generator.index(body.len() + 1);
                body.insert(place, generator.change_of_modulus(name));
            }
            body
        });
        self.visible.truncate(outer);
    }

    /// A congruential generator modulo a power of two. Its product starts just beyond a word and gets longer for
    /// some rounds, so a limit on bits is first exceeded when the loop is hot.
    pub(super) fn wrapping_loop(&mut self, out: &mut Vec<Node>) {
        let (target, value) = (self.target(), power_of_two(self.pick(&[100, 120, 127, 128, 128])));
        let modulus = Modulus { text: self.known(value.clone()), value };
        let factor_bits = self.rng.u32(8..30);
        let [first, factor] = [64, factor_bits].map(|bits| self.random_bits(bits));
        out.push(assign(&target, self.known(first)));
        self.counted_loop(out, |generator| {
            let product = binary(variable(&target), Multiply, generator.known(factor));
            vec![assign(&target, modulus.reduce(binary(product, Add, generator.numeral())))]
        });
    }

    /// What an engine has prepared for the modulus at the loop's entry is wrong after this.
    fn change_of_modulus(&mut self, name: &str) -> Node {
        if self.chance(30) {
            let step = self.pick(&[-1, 1, 2]);
            return assign(name, self.plus(variable(name), step));
        }
        let may_be_zero = !self.options.must_end_normally && self.chance(15);
        let other = if may_be_zero { numeral(0) } else { self.fixed_modulus().text };
        let condition = self.rare_condition();
        self.conditional(condition, assign(name, other), None)
    }

    pub(super) fn modular_step(&mut self, target: &str, modulus: &Modulus, out: &mut Vec<Node>) {
        if self.chance(80) {
            return out.push(assign(target, self.modular_value(variable(target), modulus)));
        }
        // The product has a name, so it may be needed after the remainder.
        let (spare, product) = (self.temporary(), self.product_with(variable(target), modulus));
        out.extend([assign(&spare, product), assign(target, modulus.reduce(variable(&spare)))]);
        if self.chance(40) {
            let high = binary(variable(&spare), Divide, modulus.text.clone());
            let carry = binary(high, Remainder, self.fixed_modulus().text);
            out.push(self.observe(carry));
        }
    }

    /// An expression in `operand` that is smaller than the modulus.
    pub(super) fn modular_value(&mut self, operand: Node, modulus: &Modulus) -> Node {
        let product = self.product_with(operand.clone(), modulus);
        let whole = || modulus.text.clone();
        let dividend = match self.rng.u32(..20) {
            0..6 => product,
            6..11 => binary(product, self.additive(), self.cofactor(modulus)),
            11 => binary(self.cofactor(modulus), self.additive(), product),
            12 => {
                let other = self.integer_variable();
                binary(product, self.additive(), self.product_with(other, modulus))
            }
            13 => binary(product, Multiply, self.cofactor(modulus)),
            14 => binary(modulus.reduce(product), Add, whole()),
            15 => binary(modulus.reduce(product), self.additive(), self.cofactor(modulus)),
            16 => binary(modulus.reduce(operand), Multiply, modulus.reduce(self.cofactor(modulus))),
            17 => binary(product, Divide, self.fixed_modulus().text),
            18 => binary(operand, self.additive(), self.cofactor(modulus)),
            _ => {
                let multiple = binary(binary(product.clone(), Divide, whole()), Multiply, whole());
                return binary(product, Subtract, multiple);
            }
        };
        modulus.reduce(dividend)
    }

    fn product_with(&mut self, operand: Node, modulus: &Modulus) -> Node {
        let other = if self.chance(25) { operand.clone() } else { self.cofactor(modulus) };
        if self.chance(60) { binary(operand, Multiply, other) } else { binary(other, Multiply, operand) }
    }

    fn cofactor(&mut self, modulus: &Modulus) -> Node {
        if self.chance(45) {
            return self.integer_variable();
        }
        let value = self.residue(&modulus.value);
        self.known(value)
    }

    /// A power by squaring, with a round for each bit of the exponent.
    pub(super) fn power_loop(&mut self, out: &mut Vec<Node>) {
        let outer = self.visible.len();
        let modulus = if self.chance(30) { self.variable_modulus(out) } else { self.fixed_modulus() };
        let (result, rounds) = (self.target(), self.rounds().min(140));
        let firsts = [self.residue(&modulus.value), self.random_bits(rounds as u32)];
        let [base, exponent] = firsts.map(|first| {
            let name = self.temporary();
            out.push(assign(&name, self.known(first)));
            self.bind(&name, Role::ReadOnly(Sort::Int));
            name
        });
        out.push(assign(&result, numeral(1)));
        let times_base =
            |name| assign(name, modulus.reduce(binary(variable(name), Multiply, variable(&base))));
        let mut body = self.repeated(rounds, |generator| {
            let is_odd =
                generator.compare(binary(variable(&exponent), Remainder, numeral(2)), Equal, numeral(1));
            let mut body = vec![generator.conditional(is_odd, times_base(&result), None), times_base(&base)];
            generator.some_statements(0..=1, &mut body);
            body
        });
        body.push(assign(&exponent, binary(variable(&exponent), Divide, numeral(2))));
        out.push(
            self.spelled_loop(Test { left: variable(&exponent), operator: Greater, right: numeral(0) }, body),
        );
        self.visible.truncate(outer);
    }
}
