//! The motifs that follow the counters in a way that the first few rounds do not give away.

use mentre_syntax::tree::BuiltIn;
use mentre_syntax::tree::Operator::{Divide, Greater, Less, Multiply, Power, Subtract};
use num_bigint::BigInt;

use super::loops::Counter;
use super::{Growth, Periodic};
use crate::mutable_tree::{Node, assign, binary, built_in, numeral, sequence, variable};

impl Periodic<'_, '_> {
    /// Sums a falling factorial, as in a binomial coefficient. It is zero in several rounds in a row, at the start of
    /// the loop or of a phase, so the sum looks constant just where a rule is guessed.
    pub(super) fn binomial_sum(&mut self) -> Vec<Node> {
        let (counter, total) = (self.any_counter(), self.started("s"));
        let phase = (self.generator.can_compare(Less) && self.chance(30))
            .then(|| self.share_of(&(&counter.rounds / 2)));
        let first = phase.clone().unwrap_or_default() + self.between(0, 3);
        let factors = (0..self.between(2, 5)).map(|round| {
            let root = self.generator.literal(counter.in_round(&(&first + round)));
            binary(variable(&counter.name), Subtract, root)
        });
        let term =
            factors.reduce(|product, factor| binary(product, Multiply, factor)).expect("there are two");
        let addition = assign(&total, binary(variable(&total), self.sign(), term));
        self.offer(&[total], Growth::Polynomial);
        let Some(round) = phase else { return vec![addition] };
        let is_early = self.is_before(&counter, &round);
        let meanwhile = sequence(self.sum());
        vec![self.generator.conditional(is_early, meanwhile, Some(addition))]
    }

    fn is_before(&mut self, counter: &Counter, round: &BigInt) -> Node {
        let threshold = self.generator.known(counter.in_round(round));
        let operator = if counter.step > 0 { Less } else { Greater };
        self.generator.compare(variable(&counter.name), operator, threshold)
    }

    /// A stock that mostly runs out on the way. It then turns negative, stays at zero, or gets the run stuck.
    pub(super) fn stock(&mut self) -> Vec<Node> {
        let rounds: BigInt = self.counters.iter().map(|counter| &counter.rounds).product();
        let (ration, lasting) = (self.between(1, 5), &rounds / 4 + self.share_of(&rounds));
        let first = lasting * ration + self.between(0, ration - 1);
        let name = self.private("r", first);
        let taken = assign(&name, binary(variable(&name), Subtract, self.generator.known(ration)));
        self.offer(&[name], Growth::Polynomial);
        vec![taken]
    }

    /// A value without a polynomial, which each round overwrites. Often only the rounds of a first phase do, so that
    /// the last one that is skipped is the one that stays.
    pub(super) fn latest_value(&mut self) -> Vec<Node> {
        let (counter, name) = (self.any_counter(), self.private("v", 0));
        let value = self.reading(&counter).unwrap_or_else(|| self.term());
        let statements = vec![assign(&name, value)];
        if !self.is_astronomic && self.chance(30) {
            self.offer(&[name], Growth::Recurrent);
        }
        if !self.generator.can_compare(Less) || self.chance(40) {
            return statements;
        }
        let last = &counter.rounds / 2 + self.share_of(&(&counter.rounds / 2));
        let is_early = self.is_before(&counter, &last);
        vec![self.when(is_early, statements)]
    }

    /// A sum of a value without a polynomial, which has a rule for each stretch in which that value stays.
    pub(super) fn staircase(&mut self) -> Vec<Node> {
        let (counter, total) = (self.any_counter(), self.started("s"));
        let term = self.reading(&counter).unwrap_or_else(|| self.term());
        let addition = assign(&total, binary(variable(&total), self.sign(), term));
        self.offer(&[total], Growth::Recurrent);
        vec![addition]
    }

    /// A function of the counter that is no polynomial.
    pub(super) fn reading(&mut self, counter: &Counter) -> Option<Node> {
        let own = || variable(&counter.name);
        let ends = [counter.first.clone(), counter.in_round(&counter.rounds)];
        let is_natural = ends.iter().all(|end| *end >= BigInt::ZERO);
        let is_short = self.generator.options.bits.is_none() && ends.iter().all(|end| *end < 200.into());
        Some(match self.between(0, 9) {
            0 | 1 if self.has(BuiltIn::Gcd) => {
                built_in(BuiltIn::Gcd, vec![own(), numeral(self.between(2, 360))])
            }
            2 | 3 if self.has(BuiltIn::Isqrt) && is_natural => built_in(BuiltIn::Isqrt, vec![own()]),
            4 | 5 if self.has(Power) && is_natural && is_short => {
                let base = self.between(1, 3);
                let base = self.generator.signed(base, 30);
                binary(self.generator.known(base), Power, own())
            }
            6 | 7 if is_natural => {
                let (operator, divisor) = (self.generator.dividing()?, self.generator.plus(own(), 1));
                binary(self.generator.known(&ends[0] + &ends[1] + 1000), operator, divisor)
            }
            _ => {
                let (operator, divisor) = (self.generator.dividing()?, numeral(self.between(5, 100)));
                binary(self.polynomial(), operator, divisor)
            }
        })
    }

    pub(super) fn can_peak(&self) -> bool {
        self.has(Multiply) && self.has(Subtract) && self.generator.options.bits.is_none()
    }

    /// A value that is largest inside an expression or in the middle of a loop, where an aimed limit on bits finds it.
    pub(super) fn passing_peak(&mut self) -> Vec<Node> {
        let result = self.private("s", 0);
        let is_outermost = self.counters.len() == 1;
        let scale = numeral(BigInt::from(self.between(1, 9)) << self.generator.pick(&[20, 55, 64, 120]));
        let subject = match self.offered(|_| true).filter(|_| self.chance(if is_outermost { 50 } else { 15 }))
        {
            Some((name, _)) => variable(&name),
            None => self.hump(),
        };
        let peak = binary(subject, Multiply, scale.clone());
        let value = if self.has(Divide) && self.chance(50) {
            binary(peak, Divide, scale)
        } else {
            binary(peak.clone(), Subtract, peak)
        };
        vec![assign(&result, value)]
    }

    /// It is small at both ends of the innermost loop, and grows with the counters of the others.
    fn hump(&mut self) -> Node {
        let (counter, outer) = self.counters.split_last().expect("a motif is inside a loop");
        let end = match &counter.limit {
            Some(limit) => variable(limit),
            None => self.generator.known(counter.in_round(&counter.rounds).max(counter.first.clone())),
        };
        let rest = binary(end, Subtract, variable(&counter.name));
        let hump = binary(variable(&counter.name), Multiply, rest);
        // The growth has to outrun the slack in a rule's bounds, or a tight limit stops the inner rule from the start.
        let factors = outer.iter().flat_map(|outer| [&outer.name; 3]);
        factors.fold(hump, |hump, name| binary(hump, Multiply, variable(name)))
    }
}
