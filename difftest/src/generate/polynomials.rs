//! Loops that have a closed form, and near misses that must not get one.

use mentre_syntax::tree::Operator::{Add, Greater, GreaterOrEqual, Less, Multiply, NotEqual, Subtract};

use super::Generator;
use super::loops::Test;
use super::names::Role;
use super::sorts::Sort;
use crate::mutable_tree::{Node, assign, binary, numeral, sequence, variable};
use crate::vocabulary::Feature;

impl Generator<'_> {
    pub(super) fn polynomial_loop(&mut self, out: &mut Vec<Node>) {
        if self.has(Subtract) && self.chance(20) {
            return self.converging_loop(out);
        }
        let totals = [self.target(), self.target(), self.target()];
        if self.repeats < 4 && self.chance(35) {
            self.nest(&totals, out)
        } else {
            self.accumulating_loop(&totals, 2, out)
        }
    }

    /// Both loops get several rounds, which a loop that merely happens to hold another seldom leaves.
    fn nest(&mut self, totals: &[String], out: &mut Vec<Node>) {
        let work = self.work;
        self.work = self.cost + 5 * self.repeats;
        self.hiding(totals, |generator| {
            generator.counted_loop(out, |generator| {
                generator.work = generator.cost + 6 * generator.repeats;
                let mut body = Vec::new();
                if generator.can_compare(Less) && generator.chance(15) {
                    generator.idle_loop(totals, &mut body);
                } else {
                    generator.accumulating_loop(totals, 0, &mut body);
                }
                if generator.chance(40) {
                    generator.accumulating_step(totals, 0, &mut body);
                }
                body
            });
        });
        self.work = work;
    }

    /// A loop that mostly makes no round, so that what its body assigns must stay as it was. Its test is too long
    /// for a compiler to copy in front of the loop.
    fn idle_loop(&mut self, totals: &[String], out: &mut Vec<Node>) {
        let (counter, total, padding) = (self.temporary(), self.pick(totals), self.ranged(0).0);
        let padded = |side| (0..17).fold(side, |sum, _| binary(sum, Add, padding.clone()));
        let rounds = self.pick(&[0, 0, 0, 1, 2]);
        let test =
            Test { left: padded(variable(&counter)), operator: Less, right: padded(self.known(rounds)) };
        let body =
            vec![assign(&total, self.polynomial()), assign(&counter, self.plus(variable(&counter), 1))];
        out.extend([assign(&counter, numeral(0)), self.spelled_loop(test, body)]);
    }

    /// With `totals` out of sight, terms use only counters and variables that the loop leaves alone.
    pub(super) fn hiding(&mut self, totals: &[String], write: impl FnOnce(&mut Self)) {
        self.scoped(|generator| {
            totals.iter().for_each(|total| generator.bind(total, Role::Hidden));
            write(generator);
        });
    }

    fn accumulating_loop(&mut self, totals: &[String], levels: u32, out: &mut Vec<Node>) {
        self.hiding(totals, |generator| {
            generator.counted_loop(out, |generator| {
                let mut body = Vec::new();
                for _ in 0..generator.pick(&[0, 1, 1, 1, 2, 2, 3]) {
                    generator.accumulating_step(totals, levels, &mut body);
                }
                body
            });
        });
    }

    fn accumulating_step(&mut self, totals: &[String], levels: u32, out: &mut Vec<Node>) {
        self.room -= 1;
        let (total, other) = (self.pick(totals), self.pick(totals));
        match self.rng.u32(..100) {
            0..20 if levels > 0 => self.accumulating_loop(totals, levels - 1, out),
            10..35 if self.has(Feature::If) => {
                let condition = if self.chance(80) { self.linear_condition() } else { self.condition(0) };
                let then = if self.chance(20) {
                    assign(&total, self.polynomial())
                } else {
                    self.accumulation(&total)
                };
                let otherwise = self.chance(50).then(|| self.accumulation(&other));
                out.push(self.conditional(condition, then, otherwise));
            }
            35..41 => out.push(assign(&total, self.polynomial())),
            // A sum of sums is still a polynomial, unless the two feed each other.
            41..50 => out.push(assign(&total, binary(variable(&total), self.additive(), variable(&other)))),
            50..53 => out.push(assign(&total, variable(&other))),
            53..61 => self.near_miss(&total, out),
            _ => out.push(self.accumulation(&total)),
        }
    }

    fn near_miss(&mut self, total: &str, out: &mut Vec<Node>) {
        match (self.rng.u32(..5), self.dividing()) {
            (0, Some(operator)) => {
                let term = binary(self.polynomial(), operator, numeral(self.pick(&[2, 3])));
                out.push(assign(total, binary(variable(total), Add, term)));
            }
            (1, _) if self.has(Subtract) => {
                out.push(assign(total, binary(self.polynomial(), Subtract, variable(total))));
            }
            (2, _) if self.has(Feature::If) => {
                let (operator, bound) = (self.comparing(), self.numeral());
                let (condition, then) =
                    (self.compare(variable(total), operator, bound), self.accumulation(total));
                out.push(self.conditional(condition, then, None));
            }
            _ => self.statement(out),
        }
    }

    pub(super) fn accumulation(&mut self, total: &str) -> Node {
        let term = self.polynomial();
        let subtracts = self.has_only_naturals() && self.has(Subtract) && self.chance(15);
        match if subtracts { Subtract } else { self.additive() } {
            Add if self.chance(20) => assign(total, binary(term, Add, variable(total))),
            operator => assign(total, binary(variable(total), operator, term)),
        }
    }

    fn polynomial(&mut self) -> Node {
        let first = self.monomial();
        if self.chance(70) { first } else { binary(first, self.additive(), self.monomial()) }
    }

    fn monomial(&mut self) -> Node {
        let first = if self.chance(25) { numeral(1) } else { self.factor() };
        let degree = if self.has(Multiply) { self.weighted(&[(10, 0), (6, 1), (2, 2), (1, 4)]) } else { 0 };
        (0..degree).fold(first, |product, _| {
            let factor = self.counter().filter(|_| self.chance(75)).map_or_else(|| self.numeral(), |it| it.0);
            binary(product, Multiply, factor)
        })
    }

    fn factor(&mut self) -> Node {
        match self.counter() {
            Some((counter, _)) if self.chance(50) => counter,
            _ => self.operand(),
        }
    }

    /// Division by subtraction, and two variables that move toward each other.
    fn converging_loop(&mut self, out: &mut Vec<Node>) {
        let outer = self.visible.len();
        let [rest, divisor] = [(); 2].map(|()| {
            let name =
                self.assignable(Sort::Int).filter(|_| self.chance(50)).unwrap_or_else(|| self.temporary());
            self.bind(&name, Role::ReadOnly(Sort::Int));
            name
        });
        let rounds = self.rounds();
        let stride = self.number().abs().max(1);
        let is_exact = !self.can_compare(Less) && self.chance(80);
        let distance = stride * rounds + if is_exact { 0 } else { self.rng.i128(0..stride) };
        out.extend([assign(&rest, self.known(distance)), assign(&divisor, self.known(stride))]);
        let mut body = vec![assign(&rest, binary(variable(&rest), Subtract, variable(&divisor)))];
        let (operator, right) = match self.rng.u32(..4) {
            _ if !self.can_compare(Less) => (NotEqual, numeral(0)),
            0 => {
                // The step grows, so the test is no longer linear in the rounds.
                body.push(assign(&divisor, self.plus(variable(&divisor), 1)));
                (Greater, variable(&divisor))
            }
            1 => {
                body = vec![
                    assign(&rest, self.plus(variable(&rest), -stride)),
                    assign(&divisor, self.plus(variable(&divisor), 1)),
                ];
                (Greater, variable(&divisor))
            }
            _ => (GreaterOrEqual, variable(&divisor)),
        };
        let quotient = self.target();
        body.push(self.repeated(rounds, |generator| {
            generator.bind(&quotient, Role::Hidden);
            generator.accumulation(&quotient)
        }));
        if self.chance(30) {
            body.rotate_right(1);
        }
        out.push(self.spelled_loop(Test { left: variable(&rest), operator, right }, vec![sequence(body)]));
        self.visible.truncate(outer);
    }
}
