//! Loops that end after a chosen number of rounds, in the many ways that people write them.

use mentre_syntax::tree::Operator::{
    self, Add, And, Divide, Equal, Greater, GreaterOrEqual, Less, LessOrEqual, Multiply, NotEqual, Remainder,
    Subtract,
};

use super::Generator;
use super::conditions::opposite;
use super::exits::{LoopExits, Stepping};
use super::names::Role;
use super::numbers::Magnitude;
use super::ranges::Range;
use super::sorts::Sort;
use crate::mutable_tree::{Form, Node, assign, binary, numeral, sequence, variable};
use crate::vocabulary::Feature;

/// A loop goes on while `left operator right`.
pub(super) struct Test {
    pub left: Node,
    pub operator: Operator,
    pub right: Node,
}

/// What is restored when a loop's body has been written.
pub(super) struct OutsideLoop {
    repeats: u64,
    exits: LoopExits,
    visible: usize,
}

/// The values of a counter: `first`, `first + step`, and so on.
#[derive(Clone, Copy)]
struct Progression {
    first: i128,
    step: i128,
    rounds: i128,
}

impl Progression {
    /// The first value that fails the test.
    fn end(self) -> i128 {
        self.first + self.step * self.rounds
    }
}

impl Generator<'_> {
    pub(super) fn any_loop(&mut self, out: &mut Vec<Node>) {
        if !self.has(Feature::While) && !self.has(Feature::Goto) {
            return out.push(self.assignment());
        }
        if self.has_arrays() && self.chance(65) {
            return self.array_loop(out);
        }
        if self.has(Feature::Break) && self.chance(25) {
            return self.loop_left_from_blocks(out);
        }
        if self.chance(3 * self.wide_phrases / 2) {
            return self.wide_loop(out);
        }
        match self.rng.u32(..100) {
            0..28 => self.polynomial_loop(out),
            28..38 if self.has(Divide) && self.has(Remainder) && self.can_compare(Greater) => {
                self.arithmetic_loop(out);
            }
            _ => self.counted_loop(out, |generator| generator.body(4)),
        }
    }

    /// How many rounds a loop here can afford.
    pub(super) fn rounds(&mut self) -> i128 {
        let affordable = (self.work.saturating_sub(self.cost).max(self.work / 4) / self.repeats).max(2);
        // Short outer loops leave room for inner ones.
        let most = affordable.min(self.pick(&[5, 12, 40, u64::MAX])).min(self.most_rounds);
        let rounds = match self.rng.u32(..30) {
            0 => 0,
            1 => 1,
            _ => self.rng.u64(most.div_ceil(2)..=most),
        };
        rounds.into()
    }

    /// Writes the body of a loop of about `rounds` rounds.
    pub(super) fn repeated<T>(&mut self, rounds: i128, write: impl FnOnce(&mut Self) -> T) -> T {
        let outside = self.enter_loop(rounds);
        let written = write(self);
        self.leave_loop(outside);
        written
    }

    pub(super) fn enter_loop(&mut self, rounds: i128) -> OutsideLoop {
        let exits = std::mem::replace(&mut self.enclosure.exits, LoopExits::Break);
        let outside = OutsideLoop { repeats: self.repeats, exits, visible: self.visible.len() };
        self.repeats = self.repeats.saturating_mul(rounds.clamp(1, 1 << 20) as u64).min(1 << 30);
        self.cost += self.repeats;
        self.enclosure.loops += 1;
        outside
    }

    pub(super) fn leave_loop(&mut self, OutsideLoop { repeats, exits, visible }: OutsideLoop) {
        self.visible.truncate(visible);
        self.enclosure.exits = exits;
        self.enclosure.loops -= 1;
        self.repeats = repeats;
    }

    fn progression(&mut self) -> Progression {
        let rounds = self.rounds();
        let stride = match self.rng.u32(..20) {
            0..13 => 1,
            19 if self.magnitude > Magnitude::Small => (self.edge().abs() / (rounds + 1)).max(1),
            _ => self.pick(&[2, 2, 3, 4, 7, 10]),
        };
        let step = if self.has(Subtract) && self.chance(35) { -stride } else { stride };
        let anchor = match self.rng.u32(..20) {
            0..9 => 0,
            9..12 => 1,
            12..17 if self.magnitude > Magnitude::Small => self.edge() + self.rng.i128(-2..=1),
            _ => self.small(),
        };
        // The anchor is at the low end, as in books, or at the high end, or is passed on the way.
        let below = match self.rng.u32(..if anchor.abs() > 100 { 4 } else { 12 }) {
            0 | 1 => rounds,
            2 => self.rng.i128(0..=rounds),
            _ => 0,
        };
        let low = anchor - stride * below;
        let low = if self.has_only_naturals() { low.max(0) } else { low };
        Progression { first: if step > 0 { low } else { low + stride * rounds }, step, rounds }
    }

    /// The operator and the bound that end the progression.
    fn bound(&mut self, counts: Progression) -> (Operator, i128) {
        let (strict, loose) = if counts.step > 0 { (Less, LessOrEqual) } else { (Greater, GreaterOrEqual) };
        let operators: Vec<_> =
            [strict, strict, loose, loose, NotEqual].into_iter().filter(|&it| self.can_compare(it)).collect();
        let operator = self.pick_any(&operators).unwrap_or(NotEqual);
        let toward = counts.step.signum();
        let slack = toward * self.rng.i128(0..counts.step.abs());
        let may_be_endless = !self.options.must_end_normally;
        let bound = match operator {
            // The run is out of fuel long before this bound, and a closed form must stop at the same round.
            _ if may_be_endless && self.chance(2) => {
                counts.end() + toward * 10_i128.pow(self.pick(&[5, 18, 30]))
            }
            NotEqual if may_be_endless && self.chance(20) => counts.end() - slack,
            NotEqual => counts.end(),
            _ if operator == strict => counts.end() - slack,
            _ => counts.end() - slack - toward,
        };
        (operator, if self.has_only_naturals() { bound.max(0) } else { bound })
    }

    pub(super) fn counted_loop(&mut self, out: &mut Vec<Node>, write: impl FnOnce(&mut Self) -> Vec<Node>) {
        let counts = self.progression();
        let (operator, bound) = self.bound(counts);
        let ordinary = if self.chance(15) { self.assignable(Sort::Int) } else { None };
        let counter = ordinary.unwrap_or_else(|| self.temporary());
        let outer = self.visible.len();
        self.bind(&counter, Role::Hidden);

        let mut role = Role::Within(Range::between(counts.first, counts.end() - counts.step));
        let (mut first, mut limit) = (self.known(counts.first), self.known(bound));
        if let Some((enclosing, range)) = self.counter()
            && self.chance(35)
            && (range.high - range.low) <= 3 * counts.rounds
            && counts.step.abs() == 1
        {
            // Triangular: the rounds depend on the enclosing loop's counter.
            if counts.step > 0 {
                limit = self.plus(enclosing, counts.first - range.low);
            } else {
                first = self.plus(enclosing, counts.end() - range.low);
            }
        } else if self.chance(15)
            && let Some(base) = self.assignable(Sort::Int)
        {
            // Both ends are far from anything that a compiler can know.
            (first, limit) = (self.plus(variable(&base), counts.first), self.plus(variable(&base), bound));
            self.bind(&base, Role::ReadOnly(Sort::Int));
            role = Role::ReadOnly(Sort::Int);
        }
        self.bind(&counter, role);
        out.push(assign(&counter, first));

        let test = self.disguised(Test { left: variable(&counter), operator, right: limit });
        let advance = if self.chance(12) {
            binary(
                variable(&counter),
                if counts.step > 0 { Add } else { Subtract },
                self.known(counts.step.abs()),
            )
        } else {
            self.plus(variable(&counter), counts.step)
        };
        let stepping = self.draw_stepping();
        let mut body = self.repeated(counts.rounds, |generator| {
            generator.allow_continue(stepping);
            write(generator)
        });
        out.push(if stepping == Stepping::Anywhere {
            let place = if self.chance(75) { body.len() } else { self.index(body.len() + 1) };
            body.insert(place, assign(&counter, advance));
            self.spelled_loop(test, body)
        } else {
            self.stepped_loop(test, assign(&counter, advance), body, stepping)
        });
        self.visible.truncate(outer);
    }

    /// The same test, with arithmetic on both sides.
    fn disguised(&mut self, Test { left, operator, right }: Test) -> Test {
        let (left, right) = match self.rng.u32(..25) {
            0 => {
                let shift = self.small().abs();
                (self.plus(left, shift), self.plus(right, shift))
            }
            1 if self.has(Multiply) => {
                (binary(numeral(3), Multiply, left), binary(right, Multiply, numeral(3)))
            }
            2 if self.has(Subtract) && !self.has_only_naturals() => {
                (binary(left, Subtract, right), numeral(0))
            }
            _ => (left, right),
        };
        Test { left, operator, right }
    }

    pub(super) fn spelled_loop(&mut self, Test { left, operator, right }: Test, mut body: Vec<Node>) -> Node {
        if self.has(Feature::Repeat)
            && operator != NotEqual
            && self.can_compare(opposite(operator))
            && self.chance(8)
        {
            return Form::Repeat.with([sequence(body), self.compare(left, opposite(operator), right)]);
        }
        let is_difference = self.has_integer_conditions()
            && operator == NotEqual
            && self.has(Subtract)
            && !self.has_only_naturals();
        let mut condition =
            if is_difference { binary(left, Subtract, right) } else { self.compare(left, operator, right) };
        if self.has(And) && self.chance(4) {
            condition = binary(condition, And, self.repeated(1, |generator| generator.condition(0)));
        }
        if self.has(Feature::Goto) && (!self.has(Feature::While) || self.chance(22)) {
            let label = self.new_label();
            let back = Form::Goto(label.clone()).leaf();
            let looped = if operator != NotEqual && self.chance(50) {
                body.push(self.conditional(condition, back, None));
                sequence(body)
            } else {
                body.push(back);
                self.conditional(condition, sequence(body), None)
            };
            return Form::Labelled(label).with([looped]);
        }
        Form::While.with([condition, sequence(body)])
    }

    /// Digits, Collatz's sequence and Euclid's algorithm: the rounds depend on the data.
    fn arithmetic_loop(&mut self, out: &mut Vec<Node>) {
        let outer = self.visible.len();
        let name = self.temporary();
        self.bind(&name, Role::ReadOnly(Sort::Int));
        let subject = || variable(&name);
        let (first, test, advance) = match self.rng.u32(..3) {
            0 if self.has(Multiply) && self.has(Feature::If) && self.can_compare(Equal) => {
                let is_even = self.compare(binary(subject(), Remainder, numeral(2)), Equal, numeral(0));
                let tripled = binary(binary(numeral(3), Multiply, subject()), Add, numeral(1));
                let halve = assign(&name, binary(subject(), Divide, numeral(2)));
                let first = self.rng.i128(3..27);
                (
                    self.known(first),
                    (Greater, 1),
                    vec![Form::If.with([is_even, halve, assign(&name, tripled)])],
                )
            }
            1 if self.can_compare(NotEqual) => {
                let other = self.temporary();
                self.bind(&other, Role::ReadOnly(Sort::Int));
                let (spare, dividend, first) = (self.temporary(), self.modulus(), self.first_value());
                out.push(assign(&other, self.known(dividend)));
                let remainder = binary(variable(&other), Remainder, subject());
                let steps = [(&spare, remainder), (&other, subject()), (&name, variable(&spare))];
                (self.known(first), (NotEqual, 0), steps.map(|(name, value)| assign(name, value)).into())
            }
            _ => {
                let (first, base) = (self.first_value() + 1000, self.pick(&[2, 3, 10, 16, 1000]));
                let operator = if self.can_compare(NotEqual) && self.chance(50) { NotEqual } else { Greater };
                (
                    self.known(first),
                    (operator, 0),
                    vec![assign(&name, binary(subject(), Divide, self.known(base)))],
                )
            }
        };
        out.push(assign(&name, first));
        let mut body = self.repeated(12, |generator| generator.body(2));
        body.extend(advance);
        out.push(self.spelled_loop(Test { left: subject(), operator: test.0, right: numeral(test.1) }, body));
        self.visible.truncate(outer);
    }
}
