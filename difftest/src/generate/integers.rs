//! Integer expressions.

use mentre_outcome::Language;
use mentre_syntax::tree::Operator::{self, Add, Divide, Multiply, Remainder, Subtract};

use super::Generator;
use super::numbers::Magnitude;
use super::sorts::Sort;
use crate::mutable_tree::{Form, Node, assign, binary, numeral, sequence, variable};
use crate::vocabulary::Feature;

impl Generator<'_> {
    pub(super) fn value(&mut self, ty: Sort, depth: u32) -> Node {
        match ty {
            Sort::Int => self.integer(depth),
            Sort::Bool => self.condition(depth.min(1)),
            Sort::Array(shape) => self.array_value(shape, depth),
        }
    }

    pub(super) fn depth(&mut self) -> u32 {
        self.weighted(&[(20, 0), (45, 1), (28, 2), (6, 3), (1, 5)])
    }

    pub(super) fn integer(&mut self, depth: u32) -> Node {
        if depth == 0 {
            return self.operand();
        }
        if self.chance(self.deep_operands) {
            return self.right_nested();
        }
        if self.chance(self.constants) {
            return self.constant_tree(depth + 1);
        }
        if self.chance(25)
            && let Some(call) = self.application(Sort::Int)
        {
            return call;
        }
        if self.built_ins > 0
            && self.chance(self.built_ins)
            && let Some(value) = self.built_in_value(depth)
        {
            return value;
        }
        if self.has_integer_conditions()
            && self.options.vocabulary.has(Feature::TruthVariable)
            && self.chance(20)
        {
            return self.condition(depth - 1);
        }
        if self.chance(self.wide_phrases / 2) {
            return self.wide_expression();
        }
        if self.chance(self.effects)
            && let Some(effect) = self.effect(depth - 1)
        {
            return effect;
        }
        let expression = match self.rng.u32(..100) {
            0..34 => None,
            34..38 => self.corner(),
            38..52 => self.product(depth),
            52..72 => self.division(depth),
            72..86 => Some(self.range_probe()),
            86..90 => self.negation(depth),
            90..94 => self.constant_expression(),
            94..95 => Some(self.right_nested()),
            _ => self.conditional_value(Sort::Int, depth),
        };
        expression.unwrap_or_else(|| self.sum(depth))
    }

    pub(super) fn operand(&mut self) -> Node {
        if self.chance(30) { self.numeral() } else { self.integer_variable() }
    }

    pub(super) fn numeral(&mut self) -> Node {
        if self.has(Feature::Exponent)
            && self.magnitude == Magnitude::Big
            && self.chance(10)
            && let Some(digits) = self.exponent_numeral()
        {
            return numeral(digits);
        }
        let value = if self.chance(self.wide_values) { self.wide_number() } else { self.number().into() };
        self.literal(value)
    }

    /// A variable, or what is read from an array.
    pub(super) fn integer_variable(&mut self) -> Node {
        let from_array =
            (self.has_arrays() && self.chance(self.arrays.elements)).then(|| self.array_operand());
        from_array.flatten().unwrap_or_else(|| self.plain_variable())
    }

    pub(super) fn plain_variable(&mut self) -> Node {
        self.readable(Sort::Int).map_or_else(|| numeral(1), |name| variable(&name))
    }

    fn shallower(&mut self, depth: u32) -> Node {
        let depth = if self.chance(50) { depth - 1 } else { self.rng.u32(..depth) };
        self.integer(depth)
    }

    /// The operator is mostly `+` in `nat`, where most subtractions are stuck.
    pub(super) fn additive(&mut self) -> Operator {
        let subtracts = self.chance(if self.is(Language::Nat) { 8 } else { 40 });
        if self.has(Subtract) && (subtracts || !self.has(Add)) { Subtract } else { Add }
    }

    /// `left + amount`, as people write it.
    pub(super) fn plus(&mut self, left: Node, amount: i128) -> Node {
        match amount {
            0 => left,
            ..0 if self.has(Subtract) && (self.has_only_naturals() || self.chance(85)) => {
                binary(left, Subtract, numeral(-amount))
            }
            1.. if self.chance(12) => binary(numeral(amount), Add, left),
            _ => binary(left, Add, self.literal(amount)),
        }
    }

    fn sum(&mut self, depth: u32) -> Node {
        let (left, right) = (self.shallower(depth), self.shallower(depth));
        if self.has_only_naturals() && self.has(Subtract) && self.chance(20) {
            return binary(binary(left, Add, right.clone()), Subtract, right);
        }
        binary(left, self.additive(), right)
    }

    /// A product of two variables doubles a value's length each round, so it is reduced unless it cannot recur.
    fn product(&mut self, depth: u32) -> Option<Node> {
        if !self.has(Multiply) {
            return None;
        }
        let left = self.shallower(depth);
        let runs_once = self.enclosure.loops == 0 && !self.enclosure.is_routine && self.labels == 0;
        if (self.may_square || runs_once) && self.chance(60) {
            return Some(binary(left, Multiply, self.shallower(depth)));
        }
        if self.has(Remainder) && self.chance(if self.magnitude == Magnitude::Small { 70 } else { 30 }) {
            let product = binary(left, Multiply, self.shallower(depth));
            return Some(binary(product, Remainder, numeral(self.modulus())));
        }
        let factor = if self.chance(15) { self.numeral() } else { self.bounded_factor() };
        Some(if self.chance(50) { binary(left, Multiply, factor) } else { binary(factor, Multiply, left) })
    }

    fn bounded_factor(&mut self) -> Node {
        if self.chance(35) {
            return self.ranged(0).0;
        }
        let factor = self.pick(&[-2, -1, 0, 1, 2, 2, 3, 3, 4, 5, 8, 10]);
        self.literal(factor)
    }

    pub(super) fn dividing(&mut self) -> Option<Operator> {
        let operators: Vec<_> = [Divide, Remainder].into_iter().filter(|&it| self.has(it)).collect();
        self.pick_any(&operators)
    }

    fn division(&mut self, depth: u32) -> Option<Node> {
        let operator = self.dividing()?;
        let dividend = if self.chance(30) { self.ranged(2).0 } else { self.shallower(depth) };
        let divisor = match self.rng.u32(..10) {
            0..6 => {
                let value = self.divisor();
                self.known(value)
            }
            6..8 if self.has(Multiply) => {
                // The divisor is odd, so it is never zero.
                let half = if self.chance(50) { self.ranged(1).0 } else { self.integer_variable() };
                let offset = self.pick(&[-1, 1]);
                let offset = if self.has_only_naturals() { 1 } else { offset };
                self.plus(binary(numeral(2), Multiply, half), offset)
            }
            _ => self.ranged_divisor(),
        };
        Some(binary(dividend, operator, divisor))
    }

    fn negation(&mut self, depth: u32) -> Option<Node> {
        self.has(Feature::Negation).then(|| Form::Negate.with([self.shallower(depth)]))
    }

    /// Work for constant folding and for identities such as `x * 0` and `x - x`.
    fn constant_expression(&mut self) -> Option<Node> {
        let operator = self.pick(&[Add, Subtract, Multiply, Divide, Remainder]);
        if !self.has(operator) || self.has_only_naturals() {
            return None;
        }
        let divides = matches!(operator, Divide | Remainder);
        let neutral = if divides { self.pick(&[-1, 1]) } else { self.pick(&[-1, 0, 0, 1]) };
        let (left, right) = match self.rng.u32(..5) {
            0 => (self.integer(1), self.literal(neutral)),
            1 if !divides => (self.literal(neutral), self.integer(1)),
            2 if operator == Subtract => {
                let twice = self.integer(1);
                (twice.clone(), twice)
            }
            _ => {
                let (left, right) =
                    (self.first_value(), if divides { self.divisor() } else { self.number() });
                let left = self.signed(left, 30);
                (self.literal(left), self.literal(right))
            }
        };
        Some(binary(left, operator, right))
    }

    /// An expression of numerals alone, whose inner values may be far larger than its result.
    fn constant_tree(&mut self, depth: u32) -> Node {
        if depth == 0 || self.chance(15) {
            let value = if self.chance(50) { self.first_value() } else { self.number() };
            return self.literal(value);
        }
        let left = self.constant_tree(depth - 1);
        match (self.rng.u32(..4), self.dividing()) {
            (0, Some(operator)) => {
                let divisor = self.divisor();
                binary(left, operator, self.literal(divisor))
            }
            (1 | 2, _) if self.has(Multiply) => binary(left, Multiply, self.constant_tree(depth - 1)),
            _ => binary(left, self.additive(), self.constant_tree(depth - 1)),
        }
    }

    /// Keeps many operands waiting on the stack, if it can while a call, an effect or a branch is evaluated.
    fn right_nested(&mut self) -> Node {
        let outer = std::mem::take(&mut self.deep_operands);
        let most = self.weighted(&[(5, 6), (3, 10), (1, 20)]);
        let length = self.rng.u32(most / 2..=most);
        let innermost = match self.rng.u32(..4) {
            0 => self.effect(0),
            1 => self.conditional_value(Sort::Int, 1),
            _ => self.application(Sort::Int),
        };
        let innermost = innermost.unwrap_or_else(|| self.integer(1));
        self.deep_operands = outer;
        self.behind_operands(length, innermost)
    }

    /// An expression in which `count` operands wait while `innermost` is evaluated.
    pub(super) fn behind_operands(&mut self, count: u32, innermost: Node) -> Node {
        let outer = std::mem::take(&mut self.deep_operands);
        let nested = (0..count).fold(innermost, |right, _| {
            let depth = self.weighted(&[(4, 0), (1, 1)]);
            binary(self.integer(depth), self.additive(), right)
        });
        self.deep_operands = outer;
        nested
    }

    pub(super) fn conditional_value(&mut self, ty: Sort, depth: u32) -> Option<Node> {
        (matches!(self.language, Language::L1 | Language::Small) && self.has(Feature::If))
            .then(|| Form::If.with([self.condition(0), self.value(ty, depth - 1), self.value(ty, depth - 1)]))
    }

    /// An expression that changes a variable, or takes input, while other operands wait.
    fn effect(&mut self, depth: u32) -> Option<Node> {
        let may_square = std::mem::take(&mut self.may_square);
        let language = self.language;
        let effect = match language {
            Language::L1 | Language::Lw if self.chance(30) => Some(self.overtaken_operand(depth)),
            Language::L1 => {
                let mut items = Vec::new();
                self.statement(&mut items);
                items.push(self.integer(depth));
                Some(sequence(items))
            }
            Language::Lw => Some(assign(&self.target(), self.integer(depth))),
            Language::Small if self.has(Feature::Read) && self.chance(30) => {
                self.count_read();
                Some(Form::Input.leaf())
            }
            _ => None,
        };
        self.may_square = may_square;
        effect
    }

    /// `x + (x = e)`, where the left operand must keep its old value.
    fn overtaken_operand(&mut self, depth: u32) -> Node {
        let target = self.target();
        let mut right = assign(&target, self.integer(depth));
        if self.is(Language::L1) {
            right = sequence(vec![right, self.operand()]);
        }
        binary(variable(&target), self.additive(), right)
    }

    /// An integer whose value is looked at and then dropped.
    pub(super) fn observed_integer(&mut self, depth: u32) -> Node {
        let outer = std::mem::replace(&mut self.may_square, true);
        let expression = self.integer(depth);
        self.may_square = outer;
        expression
    }
}
