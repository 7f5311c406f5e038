//! The arithmetic of the stack machine, in which all integers are unbounded.
//!
//! The checks come in the order of the rules: the kinds of the operands, the side condition, and then the limits.

use dashu_int::IBig;
use mentre_outcome::{Cause, Limit, Status};

use super::{StackMachine, StackValue as Value};
use crate::Operator::{self, *};
use crate::footprint;
use crate::integer::{bits, brief, fewest_bits_of_numeral};

impl StackMachine<'_> {
    pub(super) fn binary(&self, operator: Operator, left: Value, right: Value) -> Result<Value, Status> {
        let truth = match (operator, &left, &right) {
            (Add, Value::Integer(a), Value::Integer(b)) => return self.sum(a, b, |a, b| a + b),
            (Subtract, Value::Integer(a), Value::Integer(b)) => return self.sum(a, b, |a, b| a - b),
            (NaturalSubtract, Value::Integer(a), Value::Integer(b)) => return self.natural_difference(a, b),
            (Multiply, Value::Integer(a), Value::Integer(b)) => return self.product(a, b),
            (Divide, Value::Integer(a), Value::Integer(b)) => {
                return self.divide(operator, a, b, |a, b| a / b);
            }
            (Remainder, Value::Integer(a), Value::Integer(b)) => {
                return self.divide(operator, a, b, |a, b| a % b);
            }
            (Less, Value::Integer(a), Value::Integer(b)) => **a < **b,
            (LessOrEqual, Value::Integer(a), Value::Integer(b)) => **a <= **b,
            (Greater, Value::Integer(a), Value::Integer(b)) => **a > **b,
            (GreaterOrEqual, Value::Integer(a), Value::Integer(b)) => **a >= **b,
            (Equal | Same, Value::Integer(a), Value::Integer(b)) => **a == **b,
            (NotEqual | Different, Value::Integer(a), Value::Integer(b)) => **a != **b,
            (Same | Different, Value::Truth(a), Value::Truth(b)) => (a == b) == (operator == Same),
            (Same | Different, Value::Label(a), Value::Label(b)) => (a == b) == (operator == Same),
            (And, Value::Truth(a), Value::Truth(b)) => *a && *b,
            (Or, Value::Truth(a), Value::Truth(b)) => *a || *b,
            (Add | Subtract | NaturalSubtract | Multiply | Divide | Remainder | And | Or, ..)
            | (Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual | Same | Different, ..) => {
                return Err(self.wrong_operands(operator.sign(), &[left, right]));
            }
        };
        Ok(Value::Truth(truth))
    }

    pub(super) fn negate(&self, operand: Value) -> Result<Value, Status> {
        let Value::Integer(integer) = &operand else { return Err(self.wrong_operands("-", &[operand])) };
        self.sum(&IBig::ZERO, integer, |zero, integer| zero - integer)
    }

    pub(super) fn not(&self, operand: Value) -> Result<Value, Status> {
        let Value::Truth(truth) = operand else { return Err(self.wrong_operands("not", &[operand])) };
        Ok(Value::Truth(!truth))
    }

    /// The limit on bits does not apply to the operand of `integer`.
    pub(super) fn constant(&self, word: i64) -> Result<Value, Status> {
        self.ledger.hold_integer(word.into()).map(Value::Integer)
    }

    pub(super) fn big_constant(&self, entry: u32) -> Result<Value, Status> {
        let integer = &self.bytecode.big_integers[entry as usize];
        self.compute(bits(integer), footprint::integer(bits(integer)), || integer.clone())
    }

    pub(super) fn numeral(&self, digits: &str) -> Result<Value, Status> {
        let bytes = footprint::from_decimal(digits.len() as u64);
        self.compute(fewest_bits_of_numeral(digits), bytes, || digits.parse().expect("a literal is decimal"))
    }

    fn sum(&self, a: &IBig, b: &IBig, combine: fn(&IBig, &IBig) -> IBig) -> Result<Value, Status> {
        self.compute(0, footprint::sum(bits(a), bits(b)), || combine(a, b))
    }

    fn natural_difference(&self, a: &IBig, b: &IBig) -> Result<Value, Status> {
        if a < b {
            return Err(self.stuck(Cause::NegativeResult { left: brief(a), right: brief(b) }));
        }
        self.sum(a, b, |a, b| a - b)
    }

    fn product(&self, a: &IBig, b: &IBig) -> Result<Value, Status> {
        let fewest_bits = if a.is_zero() || b.is_zero() { 0 } else { bits(a) + bits(b) - 1 };
        self.compute(fewest_bits, footprint::product(bits(a), bits(b)), || a * b)
    }

    fn divide(
        &self,
        operator: Operator,
        a: &IBig,
        b: &IBig,
        part: fn(&IBig, &IBig) -> IBig,
    ) -> Result<Value, Status> {
        if b.is_zero() {
            return Err(self.stuck(Cause::DivisionByZero { dividend: brief(a), operator: operator.sign() }));
        }
        self.compute(0, footprint::quotient(bits(a), bits(b)), || part(a, b))
    }

    /// Makes an integer of at least `fewest_bits`, which takes `bytes` to make, unless that exceeds a limit.
    fn compute(&self, fewest_bits: u64, bytes: u64, make: impl FnOnce() -> IBig) -> Result<Value, Status> {
        self.admit_bits(fewest_bits)?;
        self.ledger.admit(bytes)?;
        let integer = make();
        self.admit_bits(bits(&integer))?;
        self.ledger.hold_integer(integer).map(Value::Integer)
    }

    fn admit_bits(&self, bits: u64) -> Result<(), Status> {
        if bits > self.settings.limits.bits { Err(Status::Limit(Limit::IntegerSize)) } else { Ok(()) }
    }

    fn wrong_operands(&self, operator: &'static str, operands: &[Value]) -> Status {
        self.stuck(Cause::Operands { operator, operands: operands.iter().map(Value::to_string).collect() })
    }
}
