//! The arithmetic of the stack machine, in which all integers are unbounded.
//!
//! The checks come in the order of the rules: the kinds of the operands, the side condition, and then the limits.

use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivEuclid, RemEuclid, UnsignedAbs};
use mentre_outcome::{Cause, Limit, Status};

use super::{StackMachine, StackValue as Value};
use crate::Operator::{self, *};
use crate::integer::{Exponentiation, bits, brief, gcd, isqrt};
use crate::numeral::footprint_of_numeral;
use crate::{Numeral, Wrapping, arithmetic_operators, fewest_bits_of_numeral, footprint, wrap_numeral};

impl StackMachine<'_> {
    pub(super) fn binary(&self, operator: Operator, left: Value, right: Value) -> Result<Value, Status> {
        let truth = match (operator, &left, &right) {
            (arithmetic_operators!(), Value::Integer(a), Value::Integer(b))
                if operator.takes(left.tag()) && operator.takes(right.tag()) =>
            {
                return self.hold(self.arithmetic(operator, a, b)?);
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
            (arithmetic_operators!() | And | Or, ..)
            | (Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual | Same | Different, ..) => {
                return Err(self.wrong_operands(operator.sign(), &[left, right][..operator.arity()]));
            }
        };
        Ok(Value::Truth(truth))
    }

    pub(super) fn negate(&self, operand: Value) -> Result<Value, Status> {
        let Value::Integer(integer) = &operand else { return Err(self.wrong_operands("-", &[operand])) };
        self.hold(self.arithmetic(Subtract, &IBig::ZERO, integer)?)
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
        let numeral = &self.bytecode.big_integers[entry as usize];
        self.hold(self.compute(numeral.fewest_bits(), numeral.footprint(), || numeral.value())?)
    }

    /// An integer of the start state or of the input, reduced if the integers wrap around.
    pub(super) fn numeral(&self, text: &str) -> Result<Value, Status> {
        if let Some(bits) = self.settings.dialect.integers.wrapping_bits() {
            return self.hold(wrap_numeral(text, bits).into());
        }
        let (fewest_bits, bytes) = (fewest_bits_of_numeral(text), footprint_of_numeral(text));
        self.hold(self.compute(fewest_bits, bytes, || Numeral::parse(text).value())?)
    }

    /// The result of an operator that gives an integer. It has yet to be held against the limit on bits.
    fn arithmetic(&self, operator: Operator, a: &IBig, b: &IBig) -> Result<IBig, Status> {
        let linear =
            |make: fn(&IBig, &IBig) -> IBig| self.compute(0, footprint::sum(bits(a), bits(b)), || make(a, b));
        let divide = |part| self.divide(operator, a, b, part);
        match operator {
            Add => linear(|a, b| a + b),
            NaturalSubtract if a < b => {
                Err(self.stuck(Cause::NegativeResult { left: brief(a), right: brief(b) }))
            }
            Monus if a < b => Ok(IBig::ZERO),
            Subtract | NaturalSubtract | Monus => linear(|a, b| a - b),
            MonusNegate => self.arithmetic(Monus, &IBig::ZERO, a),
            Multiply => {
                let fewest_bits = if a.is_zero() || b.is_zero() { 0 } else { bits(a) + bits(b) - 1 };
                self.compute(fewest_bits, footprint::product(bits(a), bits(b)), || a * b)
            }
            Divide => divide(|a, b| a / b),
            Remainder => divide(|a, b| a % b),
            // Euclid's quotient is rounded down if the divisor is positive.
            FloorDivide => divide(|a, b| if *b < IBig::ZERO { (-a).div_euclid(-b) } else { a.div_euclid(b) }),
            FloorRemainder => {
                divide(|a, b| if *b < IBig::ZERO { -(-a).rem_euclid(b) } else { a.rem_euclid(b).into() })
            }
            EuclidDivide => divide(|a, b| a.div_euclid(b)),
            EuclidRemainder => divide(|a, b| a.rem_euclid(b).into()),
            Power => {
                self.check_exponent(a, b)?;
                let power = Exponentiation::new(a, b);
                self.compute(power.fewest_bits(), power.footprint(), || power.value())
            }
            Abs => linear(|a, _| a.unsigned_abs().into()),
            Min => linear(|a, b| a.min(b).clone()),
            Max => linear(|a, b| a.max(b).clone()),
            Gcd => self.compute(0, footprint::gcd(bits(a), bits(b)), || gcd(a, b)),
            Isqrt if *a < IBig::ZERO => Err(self.stuck(Cause::NegativeRadicand { radicand: brief(a) })),
            Isqrt => self.compute(0, footprint::root(bits(a)), || isqrt(a)),
            Wrap32(wrapping) => self.wrapping(wrapping, 32, a, b),
            Wrap64(wrapping) => self.wrapping(wrapping, 64, a, b),
            Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual | Same | Different | And
            | Or => {
                unreachable!("{operator:?} gives no integer")
            }
        }
    }

    /// The operands are words. No limit applies before the result is reduced.
    fn wrapping(&self, wrapping: Wrapping, bits: usize, a: &IBig, b: &IBig) -> Result<IBig, Status> {
        let (modulus, half) = (IBig::ONE << bits, IBig::ONE << (bits - 1));
        let reduce = |exact: IBig| (exact + &half).rem_euclid(&modulus) - &half;
        Ok(reduce(match wrapping {
            Wrapping::Negate => -a,
            Wrapping::Multiply => a * b,
            Wrapping::Power => {
                self.check_exponent(a, b)?;
                let step = |power: IBig, place| reduce(&power * &power * a.pow(b.bit(place).into()));
                (0..b.bit_len()).rev().fold(IBig::ONE, step)
            }
            Wrapping::Add
            | Wrapping::Subtract
            | Wrapping::Abs
            | Wrapping::Gcd
            | Wrapping::Divide
            | Wrapping::FloorDivide
            | Wrapping::EuclidDivide => self.arithmetic(wrapping.exact(), a, b)?,
        }))
    }

    fn check_exponent(&self, base: &IBig, exponent: &IBig) -> Result<(), Status> {
        if *exponent < IBig::ZERO {
            return Err(self.stuck(Cause::NegativeExponent { base: brief(base), exponent: brief(exponent) }));
        }
        Ok(())
    }

    fn divide(
        &self,
        operator: Operator,
        a: &IBig,
        b: &IBig,
        part: fn(&IBig, &IBig) -> IBig,
    ) -> Result<IBig, Status> {
        if b.is_zero() {
            return Err(self.stuck(Cause::DivisionByZero { dividend: brief(a), operator: operator.sign() }));
        }
        let (m, n) = (bits(a), bits(b));
        let correction = if matches!(operator, Divide | Remainder) { 0 } else { 2 * footprint::sum(m, n) };
        self.compute(0, footprint::quotient(m, n) + correction, || part(a, b))
    }

    /// Makes an integer of at least `fewest_bits`, which takes `bytes` to make, unless that exceeds a limit.
    fn compute(&self, fewest_bits: u64, bytes: u64, make: impl FnOnce() -> IBig) -> Result<IBig, Status> {
        self.admit_bits(fewest_bits)?;
        self.ledger.admit(bytes)?;
        Ok(make())
    }

    fn hold(&self, integer: IBig) -> Result<Value, Status> {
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
