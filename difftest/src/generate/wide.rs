//! Arithmetic beyond one word in hot code, and values that cross the edge of one or two words again and again.

use mentre_outcome::Integers;
use mentre_syntax::tree::Operator::{Add, Divide, Greater, Less, Multiply, Remainder, Subtract};
use num_bigint::{BigInt, Sign};

use super::Generator;
use super::names::Role;
use super::sorts::Sort;
use super::wide_numbers::power_of_two;
use crate::mutable_tree::{Form, Node, assign, binary, numeral, variable};
use crate::vocabulary::Feature;

impl Generator<'_> {
    /// Whether the language and the restrictions allow all that the wide phrases use.
    pub(super) fn can_be_wide(&self) -> bool {
        let has_arithmetic = [Add, Subtract, Multiply, Divide, Remainder].into_iter().all(|it| self.has(it));
        let is_restricted = self.options.bits.is_some()
            || self.options.divides_naturals
            || self.dialect.integers == Integers::Wrap32;
        has_arithmetic && !is_restricted && self.has(Feature::If) && self.can_compare(Less)
    }

    pub(super) fn wide_loop(&mut self, out: &mut Vec<Node>) {
        match self.rng.u32(..25) {
            0..8 => self.modular_loop(out),
            8..10 => self.power_loop(out),
            10..14 => self.crossing_loop(out),
            14..16 => self.long_division_loop(out),
            16..19 => self.counted_loop(out, |generator| generator.among_others(Self::fused_step)),
            19..21 => self.wrapping_loop(out),
            21 => self.changing_dividend_loop(out),
            _ => self.counted_loop(out, |generator| generator.among_others(Self::wide_step)),
        }
    }

    /// One round's worth of a wide loop, to stand among any other statements.
    pub(super) fn wide_step(&mut self, out: &mut Vec<Node>) {
        match self.rng.u32(..10) {
            0..3 => {
                let (target, modulus) = (self.target(), self.fixed_modulus());
                self.modular_step(&target, &modulus, out);
            }
            3 => {
                let value = self.wide_expression();
                let value = self.use_of_wide(value);
                out.push(self.observe(value));
            }
            4..6 => {
                let (target, edge) = (self.target(), self.wide_edge());
                self.crossing_step(&target, &edge, out);
            }
            _ => self.fused_step(out),
        }
    }

    /// The body of a wide loop. Half have nothing but `step`, as loops that an engine treats best do.
    pub(super) fn among_others(&mut self, mut step: impl FnMut(&mut Self, &mut Vec<Node>)) -> Vec<Node> {
        let (mut body, others) = (Vec::new(), self.rng.u32(..2));
        self.room -= 1;
        self.some_statements(0..=others, &mut body);
        for _ in 0..self.pick(&[1, 1, 1, 2]) {
            step(self, &mut body);
        }
        self.some_statements(others..=2 * others, &mut body);
        body
    }

    /// An expression whose value or whose parts are wide, and which cannot feed its own growth.
    pub(super) fn wide_expression(&mut self) -> Node {
        match self.rng.u32(..12) {
            10.. => self.product_across_edge(),
            0..3 => {
                let (operand, modulus) = (self.integer_variable(), self.fixed_modulus());
                self.modular_value(operand, &modulus)
            }
            3..6 => {
                let edge = self.wide_edge();
                self.around(&edge)
            }
            6..8 => {
                let product = binary(self.reduced(), Multiply, self.reduced());
                match self.rng.u32(..4) {
                    0 => binary(product, Divide, self.fixed_modulus().text),
                    1 => binary(product, self.additive(), binary(self.reduced(), Multiply, self.reduced())),
                    _ => product,
                }
            }
            _ => binary(self.integer_variable(), self.pick(&[Divide, Remainder]), self.fixed_modulus().text),
        }
    }

    /// A product that is just inside an edge in a loop's early rounds, and just beyond it in the late ones. Only
    /// the last carry then tells that it has overflowed.
    fn product_across_edge(&mut self) -> Node {
        let (edge, factor) = (self.wide_edge(), self.radix());
        let (rising, range) = self.ranged(0);
        let (last_inside, turn) = (&edge / &factor, self.inside(range));
        let long = if last_inside.sign() == Sign::Minus {
            binary(self.known(last_inside + turn - 1), Subtract, rising)
        } else {
            binary(self.known(last_inside - turn + 1), Add, rising)
        };
        let factor = self.known(factor);
        if self.chance(60) { binary(long, Multiply, factor) } else { binary(factor, Multiply, long) }
    }

    /// A variable cut down so that an interval analysis finds its products to end near an edge.
    fn reduced(&mut self) -> Node {
        let modulus =
            power_of_two(self.pick(&[31, 32, 32, 63, 63, 64, 64, 65])) + self.pick(&[-1, 0, 0, 1, 2]);
        binary(self.integer_variable(), Remainder, self.literal(modulus))
    }

    /// An expression that is on one side of `edge` in some rounds, and on the other side in others.
    fn around(&mut self, edge: &BigInt) -> Node {
        let subject = self.counter().map_or_else(|| self.integer_variable(), |(counter, _)| counter);
        let period = self.pick(&[2, 3, 3, 5]);
        let phase = binary(subject, Remainder, numeral(period));
        match self.rng.u32(..4) {
            // The value is far from the edge too, and now and then small.
            0 => {
                let stride = edge / (period - 1) + self.rng.i32(-1..=1);
                binary(phase, Multiply, self.known(stride))
            }
            1 => binary(self.known(edge + 1), Subtract, phase),
            _ => {
                let below = self.rng.i32(0..period);
                binary(self.known(edge - below), Add, phase)
            }
        }
    }

    fn crossing_loop(&mut self, out: &mut Vec<Node>) {
        let (target, edge) = (self.target(), self.wide_edge());
        let first = match self.rng.u32(..4) {
            0 => self.small().into(),
            _ => &edge - self.rng.i32(0..30) * if edge.sign() == Sign::Minus { -1 } else { 1 },
        };
        out.push(assign(&target, self.known(first)));
        self.scoped(|generator| {
            generator.bind(&target, Role::ReadOnly(Sort::Int));
            generator.counted_loop(out, |generator| {
                generator.among_others(|generator, body| {
                    generator.crossing_step(&target, &edge, body);
                    let seen = generator.use_of_wide(variable(&target));
                    body.push(generator.observe(seen));
                })
            });
        });
    }

    /// Takes `name` toward `edge` from either side.
    fn crossing_step(&mut self, name: &str, edge: &BigInt, out: &mut Vec<Node>) {
        let subject = || variable(name);
        let (is_inside, outward) = if edge.sign() == Sign::Minus { (Greater, -1) } else { (Less, 1) };
        let (out_value, in_value) = match self.rng.u32(..8) {
            0 => return out.push(assign(name, self.around(edge))),
            // A type of integers has one more negative value than positive ones.
            1 => {
                let mirror = self.rng.i32(-1..=1);
                return out.push(assign(name, binary(self.literal(mirror), Subtract, subject())));
            }
            2 => {
                let factor = self.radix();
                out.push(assign(name, binary(subject(), Multiply, self.known(factor.clone()))));
                self.some_statements(0..=1, out);
                return out.push(assign(name, binary(subject(), Divide, self.known(factor))));
            }
            3..6 => {
                let [up, down] = [(); 2].map(|()| outward * self.pick(&[1, 1, 2, 3, 7, 1 << 62]));
                (self.plus(subject(), up), self.plus(subject(), -down))
            }
            _ => {
                let [factor, divisor] =
                    [(); 2].map(|()| self.pick(&[2_u64, 3, 1000, 1 << 31, (1 << 63) - 1]));
                let grown = self.plus(binary(subject(), Multiply, numeral(factor)), outward);
                // A value of the other sign would grow for ever, so a remainder bounds it.
                (
                    binary(grown, Remainder, self.literal(edge << 70)),
                    binary(subject(), Divide, numeral(divisor)),
                )
            }
        };
        let bound = self.known(edge.clone());
        let test = self.compare(subject(), is_inside, bound);
        out.push(Form::If.with([test, assign(name, out_value), assign(name, in_value)]));
    }

    fn use_of_wide(&mut self, value: Node) -> Node {
        match self.rng.u32(..6) {
            0 | 1 => binary(value, self.pick(&[Divide, Remainder]), self.fixed_modulus().text),
            2 => binary(value, Multiply, self.ranged(1).0),
            3 => {
                binary(value, self.additive(), self.application(Sort::Int).unwrap_or_else(|| self.operand()))
            }
            _ => value,
        }
    }
}
