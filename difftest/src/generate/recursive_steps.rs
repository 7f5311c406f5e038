//! What a function does with its own result: nothing, as in a tail call, or a sum or product that an engine may
//! turn into a loop with an accumulator, or something that only looks like one.

use mentre_outcome::Pass;
use mentre_syntax::tree::Operator::{self, Add, And, Multiply, Or, Remainder, Subtract};

use super::Generator;
use super::recursion::LEVEL;
use super::signatures::Signature;
use super::sorts::Sort;
use crate::mutable_tree::{Form, Node, binary, numeral, variable};

/// The routine whose body is being written.
#[derive(Clone, Copy)]
pub(super) struct Itself<'s> {
    pub name: &'s str,
    pub signature: &'s Signature,
}

impl Generator<'_> {
    /// An expression of the function's type that calls it `calls` times: once or twice.
    pub(super) fn recursive_value(&mut self, itself: Itself<'_>, calls: u32) -> Node {
        let mut first = self.own_application(itself, 1);
        match (itself.signature.result, calls) {
            (Some(Sort::Bool), 1) => first,
            (Some(Sort::Bool), _) => binary(first, self.pick(&[And, Or]), self.own_application(itself, 2)),
            (Some(sort @ Sort::Array(_)), _) => {
                // The result of one call is an argument of the other, after the level.
                let position = itself.signature.parameters.iter().position(|it| it.ty == sort);
                if let Some(position) = position.filter(|_| calls == 2 && itself.signature.passes_values) {
                    first.children[position + 1] = self.own_application(itself, 2);
                }
                first
            }
            (_, 1) => self.around_one_call(first),
            _ => self.around_two_calls(itself, first),
        }
    }

    fn around_one_call(&mut self, call: Node) -> Node {
        match self.rng.u32(..22) {
            20 | 21 if !self.has_only_naturals() => binary(call, Subtract, self.numeral()),
            0..5 => call,
            5..9 if self.has(Multiply) => {
                let factor = self.factor_of_level();
                self.in_either_order(factor, Multiply, call)
            }
            // The result outgrows the word on the way back up.
            9..12 if self.has(Multiply) => {
                let factor = self.factor_of_level();
                binary(binary(factor, Multiply, call), Add, self.operand())
            }
            12 | 13 if self.has(Multiply) && self.has(Remainder) => {
                let factor = self.operand();
                let product = self.in_either_order(factor, Multiply, call);
                binary(product, Remainder, self.any_modulus())
            }
            14..17 => {
                let term = if self.chance(50) { variable(LEVEL) } else { self.operand() };
                self.in_either_order(term, Add, call)
            }
            _ => {
                let (term, operator) = (self.integer(1), self.additive());
                self.in_either_order(term, operator, call)
            }
        }
    }

    fn around_two_calls(&mut self, itself: Itself<'_>, mut first: Node) -> Node {
        let down = self.pick(&[1, 2, 2]);
        let second = self.own_application(itself, down);
        // The level is the first argument, and no parameter of the signature.
        let integer = itself.signature.parameters.iter().position(|it| it.ty == Sort::Int).map(|it| it + 1);
        match (self.rng.u32(..10), integer) {
            // One call is an argument of the other, as in Ackermann's function.
            (0 | 1, Some(position)) if itself.signature.passes_values => {
                first.children[position] = second;
                first
            }
            (2, _) if self.has(Multiply) => binary(first, Multiply, second),
            (3, _) if self.has(Multiply) => {
                let scaled = binary(self.factor_of_level(), Multiply, first);
                self.in_either_order(scaled, Add, second)
            }
            (4 | 5, _) => {
                let term = self.operand();
                self.in_either_order(binary(first, Add, second), Add, term)
            }
            (6, _) => binary(first, self.additive(), second),
            _ => binary(first, Add, second),
        }
    }

    /// The base case and the step of a function like Fibonacci's or Pascal's, which reads only its parameters and
    /// makes the same calls again and again.
    pub(super) fn recurrence(&mut self, itself: Itself<'_>) -> [Node; 2] {
        let parameters = &itself.signature.parameters;
        let downs = self.pick(&[[1, 2], [2, 1], [1, 1]]);
        let [first, second] = downs.map(|down| {
            let mut arguments = vec![binary(variable(LEVEL), Subtract, numeral(down))];
            for parameter in parameters {
                let shift = if parameter.ty == Sort::Int { self.pick(&[0, 0, 1]) } else { 0 };
                arguments.push(self.plus(variable(&parameter.name), shift));
            }
            Form::Apply(itself.name.into()).with(arguments)
        });
        let base = parameters.iter().find(|it| it.ty == Sort::Int).map_or(LEVEL, |it| &it.name);
        [self.plus(variable(base), 1), binary(first, self.additive(), second)]
    }

    fn in_either_order(&mut self, usually_left: Node, operator: Operator, other: Node) -> Node {
        if self.chance(65) {
            binary(usually_left, operator, other)
        } else {
            binary(other, operator, usually_left)
        }
    }

    /// A factor of zero at one level keeps the result small, though a regrouped product would be large.
    fn factor_of_level(&mut self) -> Node {
        match self.rng.u32(..10) {
            0..4 => variable(LEVEL),
            4 | 5 => self.ranged(1).0,
            6 => self.numeral(),
            _ => {
                let factor = self.pick(&[2, 3, -3, 1000, 1_000_003]);
                self.literal(factor)
            }
        }
    }

    fn any_modulus(&mut self) -> Node {
        if self.can_be_wide() && self.chance(60) {
            self.fixed_modulus().text
        } else {
            numeral(self.modulus())
        }
    }

    /// Whether any expression will do as an argument, and is evaluated once.
    pub(super) fn passes_values(&self) -> bool {
        matches!(self.pass, Pass::Value | Pass::Reference) && !self.needs_locations()
    }

    fn own_application(&mut self, itself: Itself<'_>, down: u32) -> Node {
        Form::Apply(itself.name.into()).with(self.own_arguments(itself.signature, down))
    }

    /// Half of these calls accumulate in their parameters or exchange them, so a jump that stands for the call must
    /// read all before it writes any.
    pub(super) fn own_arguments(&mut self, signature: &Signature, down: u32) -> Vec<Node> {
        let level = binary(variable(LEVEL), Subtract, numeral(down));
        let mut arguments = self.arguments(signature, Some(level));
        if !signature.passes_values || self.chance(50) {
            return arguments;
        }
        let integers = signature.parameters.iter().filter(|it| it.ty == Sort::Int);
        let names: Vec<&str> = integers.map(|it| it.name.as_str()).collect();
        for (parameter, argument) in signature.parameters.iter().zip(&mut arguments[1..]) {
            if parameter.ty != Sort::Int {
                continue;
            }
            let (own, other) = (variable(&parameter.name), variable(self.pick(&names)));
            *argument = match self.rng.u32(..8) {
                0 => own,
                1 | 2 => other,
                3 => binary(own, self.additive(), other),
                4 | 5 if self.has(Multiply) => binary(own, Multiply, self.factor_of_level()),
                6 if self.has(Multiply) && self.has(Remainder) => {
                    binary(binary(own, Multiply, other), Remainder, self.any_modulus())
                }
                _ => binary(own, Add, variable(LEVEL)),
            };
        }
        arguments
    }
}
