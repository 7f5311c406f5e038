//! The loops that hold the motifs.

use mentre_syntax::tree::Operator::{
    Add, Divide, Greater, GreaterOrEqual, Less, LessOrEqual, Multiply, NotEqual, Subtract,
};
use num_bigint::BigInt;

use super::{FEWEST_DIGITS, Growth, MOST_WORK, Periodic, Theme};
use crate::generate::loops::Test;
use crate::generate::names::Role;
use crate::generate::numbers::Magnitude;
use crate::generate::ranges::Range;
use crate::mutable_tree::{Node, assign, binary, numeral, variable};

#[derive(Clone)]
pub(super) struct Counter {
    pub name: String,
    pub first: BigInt,
    pub step: i128,
    pub rounds: BigInt,
    /// The variable that it rises to. Its rounds are then only an average.
    pub limit: Option<String>,
}

impl Counter {
    pub fn in_round(&self, round: &BigInt) -> BigInt {
        &self.first + self.step * round
    }
}

impl Periodic<'_, '_> {
    pub(super) fn outer_loop(&mut self) -> Vec<Node> {
        let rounds = if self.is_astronomic {
            self.astronomic_rounds()
        } else {
            let most = match self.theme {
                Theme::Free => self.generator.weighted(&[(2, 24), (6, 60), (3, 160), (1, 400)]),
                Theme::Nest => 24,
                Theme::Cycle => 240,
            };
            self.between(most / 2, most).into()
        };
        let counter = self.counter(rounds);
        let looped = self.counting_loop(counter);
        if self.can_call() && self.chance(12) { self.called(|_| looped) } else { looped }
    }

    fn astronomic_rounds(&mut self) -> BigInt {
        let most = match self.generator.dialect.integers.wrapping_bits() {
            Some(bits) => (bits * 3 / 10).max(9),
            None => self.generator.pick(&[14, 19, 40]),
        };
        let power = BigInt::from(10).pow(self.generator.rng.u32(most.min(FEWEST_DIGITS)..=most));
        &power + self.share_of(&power) * u8::from(self.chance(60))
    }

    /// A number from 0 to `whole`.
    pub(super) fn share_of(&mut self, whole: &BigInt) -> BigInt {
        ((whole + 1) * self.generator.rng.u64(..)) >> 64
    }

    fn counter(&mut self, rounds: BigInt) -> Counter {
        let stride: i128 = self.generator.weighted(&[(12, 1), (2, 2), (1, 3), (1, 7)]);
        // The values of a nest have to grow if they are to meet a limit after its rule has been learnt.
        let grows = self.theme == Theme::Nest && self.counters.is_empty() && self.chance(50);
        let low = match self.between(if grows { 4 } else { 0 }, 9) {
            // The counter passes zero or the edge of a word on its way.
            0 | 1 if self.has_negatives() => -stride * self.share_of(&rounds),
            2 if self.generator.magnitude > Magnitude::Small && !self.is_astronomic => {
                (self.generator.edge().abs() - stride * self.share_of(&rounds)).max(BigInt::ZERO)
            }
            3 => self.generator.small().into(),
            _ => self.between(0, 1).into(),
        };
        let falls = !grows && self.has(Subtract) && self.chance(25);
        let (first, step) = if falls { (low + stride * &rounds, -stride) } else { (low, stride) };
        Counter { name: self.private("c", 0), first, step, rounds, limit: None }
    }

    fn counting_loop(&mut self, counter: Counter) -> Vec<Node> {
        let start = assign(&counter.name, self.generator.known(counter.first.clone()));
        let test = match &counter.limit {
            Some(limit) => Test { left: variable(&counter.name), operator: Less, right: variable(limit) },
            None => self.test_of_end(&counter),
        };
        let advance = assign(&counter.name, self.generator.plus(variable(&counter.name), counter.step));
        // A counter that moves only when another wraps makes a flattened nest.
        let gear = if self.counters.is_empty() && self.chance(12) { self.between(2, 5) } else { 1 };
        let rounds = gear * i128::try_from(&counter.rounds).unwrap_or(i128::MAX).min(1 << 20);
        let write_round = |this: &mut Self| {
            let advance =
                if gear > 1 { this.wrapping_counter(gear, |_| vec![advance]) } else { vec![advance] };
            let mut body = this.round(counter);
            let place = if this.chance(70) { body.len() } else { this.generator.index(body.len() + 1) };
            body.splice(place..place, advance);
            body
        };
        // The limit on depth would soon end a recursion of astronomic length.
        if !self.is_astronomic && self.can_recur() && self.chance(14) {
            return vec![start, self.tail_recursion(test, rounds, write_round)];
        }
        let body = self.repeated(rounds, write_round);
        vec![start, self.generator.spelled_loop(test, body)]
    }

    fn test_of_end(&mut self, counter: &Counter) -> Test {
        let (strict, loose) = if counter.step > 0 { (Less, LessOrEqual) } else { (Greater, GreaterOrEqual) };
        let mut operators = vec![strict, strict, loose, NotEqual];
        operators.retain(|&it| self.generator.can_compare(it));
        let operator = self.generator.pick_any(&operators).unwrap_or(NotEqual);
        let mut bound =
            counter.in_round(&counter.rounds) - counter.step.signum() * i128::from(operator == loose);
        let mut left = variable(&counter.name);
        if counter.step > 0 && counter.first >= BigInt::ZERO && self.has(Multiply) && self.chance(6) {
            (left, bound) = (binary(left.clone(), Multiply, left), &bound * &bound);
        }
        Test { left, operator, right: self.generator.known(bound) }
    }

    /// Counts the work of what `write` gives, and lets it `break`.
    pub(super) fn repeated(&mut self, rounds: i128, write: impl FnOnce(&mut Self) -> Vec<Node>) -> Vec<Node> {
        let outer = self.generator.enter_loop(rounds);
        let body = write(self);
        self.generator.leave_loop(outer);
        body
    }

    fn round(&mut self, counter: Counter) -> Vec<Node> {
        let ends = [&counter.first, &counter.in_round(&counter.rounds)].map(i128::try_from);
        if let ([Ok(first), Ok(last)], false) = (ends, self.is_astronomic) {
            self.generator.bind(&counter.name, Role::Within(Range::between(first, last)));
        }
        self.counters.push(counter);
        let mut body = match (self.theme, self.counters.len()) {
            (Theme::Nest, 1) => self.inner_loop(),
            (Theme::Cycle, 1) => self.cycle(),
            (Theme::Free | Theme::Nest | Theme::Cycle, _) => self.motif(),
        };
        while self.room > 0 && (self.counters.len() == 1 || self.chance(35)) {
            let motif = self.motif();
            // A motif that comes before those that it reads sees their values of the round before.
            let place = if self.chance(80) { body.len() } else { 0 };
            body.splice(place..place, motif);
        }
        while self.near_misses > 0 && (self.counters.len() == 1 || self.chance(30)) {
            self.near_misses -= 1;
            let (place, miss) = (self.generator.index(body.len() + 1), self.near_miss());
            body.splice(place..place, miss);
        }
        self.counters.pop();
        body
    }

    /// How many rounds a loop here can afford.
    pub(super) fn affordable_rounds(&self) -> i128 {
        if self.is_astronomic { u64::MAX.into() } else { (MOST_WORK / self.generator.repeats).into() }
    }

    pub(super) fn inner_loop(&mut self) -> Vec<Node> {
        let outer = self.counters.last().expect("a motif is inside a loop").clone();
        let affordable = self.affordable_rounds();
        let highest = outer.in_round(&outer.rounds).max(outer.first.clone());
        let can_rise = self.generator.can_compare(Less);
        let (limit, rounds) = match (self.between(0, 9), self.offered(|it| matches!(it, Growth::Cyclic(_)))) {
            (0..4, _) if can_rise && (self.is_astronomic || highest <= (2 * affordable).into()) => {
                (Some(outer.name.clone()), highest.max(BigInt::ZERO) / 2)
            }
            (4..6, Some((name, Growth::Cyclic(bound)))) if can_rise && bound <= 2 * affordable => {
                (Some(name), (bound / 2).into())
            }
            (6, _) if self.has(Divide) && self.generator.can_compare(Greater) => {
                return self.logarithmic_loop(&outer.name);
            }
            _ if self.is_astronomic && self.chance(40) => (None, self.astronomic_rounds()),
            // A rule is learnt from the first rounds, and needs some more to be applied to.
            _ if self.theme == Theme::Nest && affordable >= 10 => (None, self.between(5, 10).into()),
            _ => (None, self.between(2, affordable.clamp(2, 20)).into()),
        };
        let counter = if limit.is_some() {
            let (first, step) = (self.between(0, 1).into(), self.generator.pick(&[1, 1, 1, 2, 3, 4]));
            Counter { name: self.private("c", 0), first, step, rounds: rounds / step + 1, limit }
        } else {
            self.counter(rounds)
        };
        self.counting_loop(counter)
    }

    /// Counts the digits of a counter, or doubles up to it.
    fn logarithmic_loop(&mut self, subject: &str) -> Vec<Node> {
        let (rest, base) = (self.private("r", 0), numeral(self.generator.pick(&[2, 3, 10, 10, 1000])));
        let (first, operator, right, step) = if self.has(Multiply) && self.chance(35) {
            (numeral(1), Less, variable(subject), Multiply)
        } else {
            (variable(subject), Greater, numeral(self.between(0, 1)), Divide)
        };
        let total = self.private("s", 0);
        let body = self.repeated(6, |this| {
            let term = if this.chance(80) { numeral(1) } else { variable(&rest) };
            vec![
                assign(&rest, binary(variable(&rest), step, base)),
                assign(&total, binary(variable(&total), Add, term)),
            ]
        });
        let test = Test { left: variable(&rest), operator, right };
        vec![assign(&rest, first), self.generator.spelled_loop(test, body)]
    }
}
