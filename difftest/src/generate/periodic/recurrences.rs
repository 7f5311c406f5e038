//! The motifs whose variables have no polynomial: linear recurrences, products, and states that come round.

use mentre_syntax::tree::Operator::{Add, Divide, Multiply, Remainder, Subtract};

use super::{Growth, Periodic, Theme};
use crate::mutable_tree::{Node, assign, binary, numeral, variable};

const MODULI: &[i128] = &[2, 7, 10, 97, 256, 1009, 65_537];
const WIDE_MODULI: &[i128] = &[1_000_000_007, (1 << 31) - 1, 1 << 32, (1 << 61) - 1, 1 << 64, (1 << 89) - 1];
const MULTIPLIERS: &[i128] = &[75, 48_271, 1_103_515_245, 6_364_136_223_846_793_005];

impl Periodic<'_, '_> {
    pub(super) fn linear_recurrence(&mut self) -> Vec<Node> {
        let order = self.generator.weighted(&[(5, 1), (5, 2), (2, 3), (1, 4)]);
        let names: Vec<_> = (0..order).map(|_| self.started("x")).collect();
        let modulus =
            (self.has(Remainder) && (self.is_astronomic || self.chance(60))).then(|| self.modulus());
        // Without a negative value, every kind of division gives the same remainders.
        let is_signed = self.has_negatives() && self.chance(35);
        let mut statements = Vec::new();
        if order > 1 && self.chance(55) {
            let next = self.private("t", 0);
            statements.push(assign(&next, self.combination(&names, modulus.as_ref(), is_signed)));
            let sources = names[1..].iter().chain([&next]);
            statements
                .extend(names.iter().zip(sources).map(|(target, source)| assign(target, variable(source))));
        } else {
            for name in &names {
                statements.push(assign(name, self.combination(&names, modulus.as_ref(), is_signed)));
            }
        }
        self.offer(&names, Growth::Recurrent);
        statements
    }

    /// A linear combination of some of `names`, and perhaps of what other motifs offer.
    fn combination(&mut self, names: &[String], modulus: Option<&Node>, is_signed: bool) -> Node {
        let first = self.generator.index(names.len());
        let mut value = self.multiple(&names[first], modulus);
        let mut addends = Vec::new();
        for (_, name) in names.iter().enumerate().filter(|&(place, _)| place != first) {
            if self.chance(75) {
                addends.push(self.multiple(name, modulus));
            }
        }
        match self.between(0, 9) {
            0..3 => addends.push(self.amount()),
            3..5 => addends.push(self.term()),
            5 => addends.extend(self.offered(|it| it == Growth::Recurrent).map(|it| variable(&it.0))),
            6.. if names.len() == 1 && !self.has(Multiply) => addends.push(value.clone()),
            _ => {}
        }
        for addend in addends {
            value = binary(value, if is_signed && self.chance(50) { Subtract } else { Add }, addend);
        }
        match modulus {
            Some(modulus) => self.reduced(value, modulus),
            None => value,
        }
    }

    fn multiple(&mut self, name: &str, modulus: Option<&Node>) -> Node {
        if !self.has(Multiply) || self.chance(35) {
            return variable(name);
        }
        let is_large = modulus.is_some() && self.generator.options.bits.is_none() && self.chance(35);
        let size = if is_large { self.generator.pick(MULTIPLIERS) } else { self.between(2, 10) };
        let factor = self.generator.signed(size, 12);
        let factor = self.generator.known(factor);
        let product = if self.chance(50) {
            binary(factor, Multiply, variable(name))
        } else {
            binary(variable(name), Multiply, factor)
        };
        match modulus {
            Some(modulus) if self.chance(12) => binary(product, Remainder, modulus.clone()),
            Some(_) | None => product,
        }
    }

    fn modulus(&mut self) -> Node {
        if let Some(shared) = self.modulus.clone().filter(|_| self.chance(85)) {
            return shared;
        }
        let is_wide = self.generator.options.bits.is_none() && self.chance(50);
        let size = self.generator.pick(if is_wide { WIDE_MODULI } else { MODULI });
        let value =
            self.generator.signed(size, if self.generator.has_only_natural_divisors() { 0 } else { 10 });
        let modulus = if self.chance(50) {
            self.generator.known(value)
        } else {
            let name = self.private("m", value);
            self.offer(std::slice::from_ref(&name), Growth::Invariant);
            variable(&name)
        };
        self.modulus.insert(modulus).clone()
    }

    fn reduced(&mut self, value: Node, modulus: &Node) -> Node {
        let remainder = |value| binary(value, Remainder, modulus.clone());
        match self.between(0, 19) {
            0..3 => remainder(binary(remainder(value), Add, modulus.clone())),
            3 if self.has(Divide) && self.has(Multiply) && self.has(Subtract) => {
                let quotient = binary(value.clone(), Divide, modulus.clone());
                binary(value, Subtract, binary(quotient, Multiply, modulus.clone()))
            }
            4 => binary(remainder(value), self.sign(), numeral(self.between(1, 3))),
            5..9 => remainder(binary(value, Remainder, self.wider_modulus(modulus))),
            _ => remainder(value),
        }
    }

    /// A remainder by it keeps a recurrence linear only if it is a multiple.
    fn wider_modulus(&mut self, modulus: &Node) -> Node {
        let multiple =
            (1..self.between(1, 3)).fold(modulus.clone(), |sum, _| binary(sum, Add, modulus.clone()));
        if self.is_astronomic || self.chance(30) {
            multiple
        } else {
            binary(multiple, Add, numeral(self.generator.pick(&[1, 3, 30])))
        }
    }

    /// Factorials, Horner's rule, and sums of fractions, whose coefficients are polynomials.
    pub(super) fn product(&mut self) -> Vec<Node> {
        let first = self.between(1, 3);
        let (product, other) = (self.private("x", first), self.chance(40).then(|| self.started("x")));
        let mut factor = self.polynomial();
        if self.chance(70) {
            // An odd factor is never zero, which would end the growth.
            factor = binary(binary(numeral(2), Multiply, factor), Add, numeral(1));
        }
        let modulus = (self.has(Remainder) && self.chance(25)).then(|| self.modulus());
        let mut statements = Vec::new();
        for name in other.iter().chain([&product]) {
            let mut value = binary(variable(name), Multiply, factor.clone());
            if *name != product {
                value = binary(value, self.sign(), variable(&product));
            } else if self.chance(40) {
                value = binary(value, self.sign(), self.term());
            }
            if let Some(modulus) = &modulus {
                value = self.reduced(value, modulus);
            }
            statements.push(assign(name, value));
            self.offer(std::slice::from_ref(name), Growth::Recurrent);
        }
        statements
    }

    /// A map that is not linear, on so few states that they come round.
    pub(super) fn cycle(&mut self) -> Vec<Node> {
        let most = self.generator.pick(match (self.is_astronomic, self.theme) {
            (true, _) => &[30, 1000, 100_000],
            (false, Theme::Cycle) => &[100, 200, 400],
            (false, Theme::Free | Theme::Nest) => &[8, 30, 100],
        });
        let (states, count) = (self.between(3, most), self.generator.pick(&[1, 1, 1, 2]));
        let names: Vec<_> = (0..if states > 1000 { 1 } else { count }).map(|_| self.started("y")).collect();
        let mut statements = Vec::new();
        for name in &names {
            let mut value = binary(variable(name), Multiply, variable(&self.generator.pick(&names)));
            if self.has(Divide) && self.chance(30) {
                value = binary(value, Divide, numeral(self.between(2, 10)));
            }
            value = binary(value, self.sign(), numeral(self.between(1, 9)));
            statements.push(assign(name, binary(value, Remainder, self.generator.known(states))));
        }
        // The first values may be beyond the modulus, so these have no bound to offer.
        self.offer(&names, Growth::Polynomial);
        statements
    }
}
