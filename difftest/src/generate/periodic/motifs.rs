//! The motifs whose variables are polynomials, once the rounds are taken a period at a time.

use mentre_syntax::tree::Operator::{
    Add, Equal, GreaterOrEqual, Less, LessOrEqual, Multiply, Remainder, Subtract,
};

use super::{Growth, Periodic, Theme};
use crate::mutable_tree::{Node, assign, binary, numeral, sequence, variable};

#[derive(Clone, Copy)]
enum Motif {
    Sum,
    BinomialSum,
    Stock,
    Peak,
    LatestValue,
    Staircase,
    Rotation,
    Wrap,
    Bounce,
    Triangle,
    Chase,
    Branch,
    Recurrence,
    Product,
    Cycle,
    InnerLoop,
    Call,
}

impl Periodic<'_, '_> {
    pub(super) fn motif(&mut self) -> Vec<Node> {
        let has_room = self.room > 0;
        self.room = self.room.saturating_sub(1);
        let is_ordered = self.generator.can_compare(Less);
        let is_reducible = self.has(Remainder);
        let is_in_nest = self.theme == Theme::Nest && self.counters.len() > 1;
        // What has no polynomial, or a long period, keeps a rule from being a step of an outer one.
        let weight = |free: u32, in_nest: u32| if is_in_nest { in_nest } else { free };
        let options = [
            (if has_room { weight(10, 20) } else { 40 }, Motif::Sum, true),
            (4, Motif::BinomialSum, self.has_negatives() && self.has(Multiply)),
            (if self.generator.has_only_naturals() { 16 } else { 3 }, Motif::Stock, self.has(Subtract)),
            (weight(1, 30), Motif::Peak, self.can_peak()),
            (weight(7, 1), Motif::LatestValue, true),
            (weight(6, 1), Motif::Staircase, !self.is_astronomic),
            (weight(10, 5), Motif::Rotation, true),
            (weight(10, 3), Motif::Wrap, has_room),
            (weight(3, 0), Motif::Bounce, self.has_negatives()),
            (weight(2, 0), Motif::Triangle, !self.is_astronomic || self.counters.len() == 1),
            (weight(5, 1), Motif::Chase, is_ordered),
            (16, Motif::Branch, has_room),
            (weight(16, 0), Motif::Recurrence, is_reducible || !self.is_astronomic),
            (weight(6, 0), Motif::Product, self.has(Multiply) && !self.is_astronomic),
            (weight(5, 0), Motif::Cycle, is_reducible && self.has(Multiply)),
            (8, Motif::InnerLoop, has_room && self.counters.len() < 3 && self.affordable_rounds() >= 3),
            (7, Motif::Call, has_room && self.can_call()),
        ];
        let weights = options.map(|(weight, motif, fits)| (weight * u32::from(fits), motif));
        match self.generator.weighted(&weights) {
            Motif::Sum => self.sum(),
            Motif::BinomialSum => self.binomial_sum(),
            Motif::Stock => self.stock(),
            Motif::Peak => self.passing_peak(),
            Motif::LatestValue => self.latest_value(),
            Motif::Staircase => self.staircase(),
            Motif::Rotation => self.rotation(),
            Motif::Wrap => {
                let period = self.period();
                self.wrapping_counter(period, |this| if this.chance(60) { this.motif() } else { Vec::new() })
            }
            Motif::Bounce => self.bounce(),
            Motif::Triangle => self.triangle(),
            Motif::Chase => self.chase(),
            Motif::Branch => self.branch(),
            Motif::Recurrence => self.linear_recurrence(),
            Motif::Product => self.product(),
            Motif::Cycle => self.cycle(),
            Motif::InnerLoop => self.inner_loop(),
            Motif::Call => self.called(Self::motif),
        }
    }

    /// A new variable with a first value of any size.
    pub(super) fn started(&mut self, stem: &str) -> String {
        let first = self.generator.first_value();
        self.private(stem, first)
    }

    pub(super) fn when(&mut self, condition: Node, then: Vec<Node>) -> Node {
        self.generator.conditional(condition, sequence(then), None)
    }

    pub(super) fn sum(&mut self) -> Vec<Node> {
        let total = self.started("s");
        let recurrent = self.offered(|it| it == Growth::Recurrent).filter(|_| self.chance(40));
        let (term, growth) = match recurrent {
            Some((name, growth)) => (variable(&name), growth),
            None => (self.term(), Growth::Polynomial),
        };
        let value = match self.between(0, 9) {
            0 if self.has_negatives() => binary(term, Subtract, variable(&total)),
            1 => term,
            2 => binary(term, Add, variable(&total)),
            _ => binary(variable(&total), self.sign(), term),
        };
        self.offer(std::slice::from_ref(&total), growth);
        vec![assign(&total, value)]
    }

    /// Variables that hand their values on, in a ring or in a chain that settles.
    fn rotation(&mut self) -> Vec<Node> {
        let count = self.generator.weighted(&[(5, 2), (3, 3), (1, 4), (1, 5)]);
        let names: Vec<_> = (0..count).map(|_| self.started("a")).collect();
        let mut statements = Vec::new();
        if count == 2 && self.has(Subtract) && self.chance(25) {
            let [one, other] = [&names[0], &names[1]].map(|name| variable(name));
            for (target, operator) in [(0, Add), (1, Subtract), (0, Subtract)] {
                statements.push(assign(&names[target], binary(one.clone(), operator, other.clone())));
            }
        } else {
            let spare = self.private("t", 0);
            let first = if self.chance(85) { variable(&names[0]) } else { self.term() };
            statements.push(assign(&spare, first));
            for (target, source) in names.iter().zip(names[1..].iter().chain([&spare])) {
                let value = match self.between(0, 9) {
                    0 | 1 if self.has_negatives() => binary(numeral(0), Subtract, variable(source)),
                    2 | 3 => binary(variable(source), self.sign(), self.term()),
                    _ => variable(source),
                };
                statements.push(assign(target, value));
            }
        }
        self.offer(&names, Growth::Polynomial);
        statements
    }

    /// A counter that starts again every `period` rounds or sooner, and then runs what `write_carry` gives.
    pub(super) fn wrapping_counter(
        &mut self,
        period: i128,
        write_carry: impl FnOnce(&mut Self) -> Vec<Node>,
    ) -> Vec<Node> {
        let first = self.between(0, period - 1);
        let name = self.private("w", first);
        self.offer(std::slice::from_ref(&name), Growth::Cyclic(period));
        let (own, limit) = (|| variable(&name), self.generator.known(period));
        let stride = if self.chance(65) { 1 } else { self.between(1, period - 1) };
        let raised = self.generator.plus(own(), stride);
        let can_subtract = self.has(Subtract) && self.generator.can_compare(Less);
        let (step, (operator, bound), restart) = match self.between(0, 9) {
            0..3 if self.has(Remainder) => (binary(raised, Remainder, limit), (Equal, numeral(0)), None),
            3..5 if can_subtract => {
                (raised, (GreaterOrEqual, limit.clone()), Some(binary(own(), Subtract, limit)))
            }
            5 if can_subtract && self.has_negatives() => {
                (self.generator.plus(own(), -stride), (Less, numeral(0)), Some(binary(own(), Add, limit)))
            }
            6 if self.generator.can_compare(Less) => (raised, (GreaterOrEqual, limit), Some(numeral(0))),
            _ => (self.generator.plus(own(), 1), (Equal, limit), Some(numeral(0))),
        };
        let mut carry = Vec::from_iter(restart.map(|value| assign(&name, value)));
        carry.extend(write_carry(self));
        let mut statements = vec![assign(&name, step)];
        if !carry.is_empty() {
            let has_wrapped = self.generator.compare(own(), operator, bound);
            statements.push(self.when(has_wrapped, carry));
        }
        statements
    }

    /// A position that turns round at two walls.
    fn bounce(&mut self) -> Vec<Node> {
        let (width, position, direction) = (self.period(), self.private("w", 0), self.private("d", 1));
        let mut statements = vec![assign(&position, binary(variable(&position), Add, variable(&direction)))];
        for wall in [width, 0] {
            let is_there = self.generator.compare(variable(&position), Equal, numeral(wall));
            let turn = assign(&direction, binary(numeral(0), Subtract, variable(&direction)));
            statements.push(self.when(is_there, vec![turn]));
        }
        self.offer(&[position], Growth::Cyclic(width + 1));
        self.offer(&[direction], Growth::Cyclic(2));
        statements
    }

    /// A counter that wraps later each time.
    fn triangle(&mut self) -> Vec<Node> {
        let (first, growth) = (self.between(1, 3), self.between(1, 2));
        let (column, row) = (self.private("w", 0), self.private("r", first));
        let is_full = self.generator.compare(variable(&column), Equal, variable(&row));
        let next_row =
            vec![assign(&column, numeral(0)), assign(&row, self.generator.plus(variable(&row), growth))];
        let statements =
            vec![assign(&column, self.generator.plus(variable(&column), 1)), self.when(is_full, next_row)];
        self.offer(&[column, row], Growth::Polynomial);
        statements
    }

    /// Two variables, of which the one that is behind moves on.
    fn chase(&mut self) -> Vec<Node> {
        let names = [(); 2].map(|()| {
            let first = if self.chance(75) { self.generator.small() } else { self.between(0, 200) };
            self.private("a", first)
        });
        let operator = self.generator.pick(&[Less, LessOrEqual]);
        let is_behind = self.generator.compare(variable(&names[0]), operator, variable(&names[1]));
        let [one, other] = names.each_ref().map(|name| {
            let stride = self.between(1, 5);
            assign(name, self.generator.plus(variable(name), stride))
        });
        self.offer(&names, Growth::Polynomial);
        vec![self.generator.conditional(is_behind, one, Some(other))]
    }

    fn branch(&mut self) -> Vec<Node> {
        let (condition, known) = (self.regular_condition(), self.variables.len());
        let then = sequence(self.motif());
        let otherwise = match (self.between(0, 9), self.variables.get(known).cloned()) {
            // Both paths change one variable.
            (0..4, Some((name, Growth::Polynomial | Growth::Recurrent))) => {
                Some(assign(&name, binary(variable(&name), self.sign(), self.polynomial())))
            }
            (0..7, _) => Some(sequence(self.motif())),
            _ => None,
        };
        vec![self.generator.conditional(condition, then, otherwise)]
    }
}
