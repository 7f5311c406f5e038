//! The operators, on values.

use std::cmp::Ordering;

use mentre_outcome::{Cause, Conditions, Division, Integers, Limit, Offset};
use mentre_syntax::tree::Operator::{self, *};
use num_bigint::{BigInt, Sign};

use crate::halt::{Halt, exceeded, stuck, wrong_kind};
use crate::phrase::Prefix;
use crate::rules::r#while::clauses;
use crate::state::State;
use crate::value::Value::{self, Big, Truth, Word};
use crate::value::big::{self, Magnitude};
use crate::value::wrapped;

impl State<'_> {
    #[inline]
    pub fn operate(
        &self,
        operator: Operator,
        at: Offset,
        left: &Value,
        right: &Value,
    ) -> Result<Value, Halt> {
        if let (Word(n), Word(m)) = (left, right)
            && self.has_usual_operators()
            && let Some(value) = on_words(operator, *n, *m)
        {
            return self.within_bits(value);
        }
        self.operate_in_general(operator, at, left, right)
    }

    #[inline]
    fn has_usual_operators(&self) -> bool {
        let dialect = &self.code.settings.dialect;
        (dialect.division, dialect.integers, dialect.conditions)
            == (Division::Truncate, Integers::Exact, Conditions::Truth)
    }

    /// What a test gives.
    #[inline]
    pub fn of_truth(&self, truth: bool) -> Value {
        match self.code.settings.dialect.conditions {
            Conditions::Truth => Truth(truth),
            Conditions::Integers => Word(truth.into()),
        }
    }

    /// Whether a value holds as a condition, if it is one.
    #[inline]
    pub fn as_truth(&self, value: &Value) -> Option<bool> {
        match (self.code.settings.dialect.conditions, value) {
            (Conditions::Truth, &Truth(truth)) => Some(truth),
            // ℬ⟦A⟧s = T if 𝒜⟦A⟧s ≠ 0
            (Conditions::Integers, Word(_) | Big(_)) => {
                self.code.by_clause(clauses::NONZERO);
                Some(!matches!(value, Word(0)))
            }
            _ => None,
        }
    }

    /// Like [`State::as_truth`], for the keyword or sign at `at` that needs a condition.
    #[inline]
    pub fn truth(&self, value: &Value, at: Offset) -> Result<bool, Halt> {
        match (self.as_truth(value), self.code.settings.dialect.conditions) {
            (Some(truth), _) => Ok(truth),
            (None, Conditions::Truth) => wrong_kind("a truth value", value, at),
            (None, Conditions::Integers) => wrong_kind("an integer", value, at),
        }
    }

    /// `n - m` of `nat`.
    pub fn subtract_naturals(&self, at: Offset, n: &Value, m: &Value) -> Result<Value, Halt> {
        let difference = self.operate(Subtract, at, n, m)?;
        if difference.is_negative() {
            return stuck(Cause::NegativeResult { left: n.brief(), right: m.brief() }, at);
        }
        Ok(difference)
    }

    pub fn operate_prefix(&self, operator: Prefix, at: Offset, operand: &Value) -> Result<Value, Halt> {
        match (operator, operand) {
            (Prefix::Not, Truth(truth)) => Ok(Truth(!truth)),
            (Prefix::Minus, Word(_) | Big(_)) => self.operate(Subtract, at, &Word(0), operand),
            (Prefix::Not, _) => wrong_operands("not", &[operand], at),
            (Prefix::Minus, _) => wrong_operands("-", &[operand], at),
        }
    }

    /// Brings the exact result of an operation into the integers that the program computes with.
    pub fn integer_result(&self, exact: Value) -> Result<Value, Halt> {
        self.within_bits(self.reduced(exact))
    }

    fn reduced(&self, exact: Value) -> Value {
        let integers = self.code.settings.dialect.integers;
        let (clause, reduced) = match integers.wrapping_bits() {
            // n becomes the m with −2ʷ⁻¹ ≤ m < 2ʷ⁻¹ and m ≡ n mod 2ʷ
            Some(width) if exact.has_more_bits_than(u64::from(width) - 1) => {
                let low = exact.integer().and_then(|n| n.iter_u64_digits().next()).unwrap_or(0) as i64;
                (clauses::WRAP, wrapped(if exact.is_negative() { low.wrapping_neg() } else { low }, width))
            }
            // n becomes 0 if n < 0
            None if integers == Integers::Naturals && exact.is_negative() => (clauses::MONUS, Word(0)),
            _ => return exact,
        };
        self.code.by_clause(clause);
        reduced
    }

    #[inline]
    pub fn within_bits(&self, value: Value) -> Result<Value, Halt> {
        if value.has_more_bits_than(self.code.settings.limits.bits) {
            exceeded(Limit::IntegerSize)
        } else {
            Ok(value)
        }
    }

    fn operate_in_general(
        &self,
        operator: Operator,
        at: Offset,
        left: &Value,
        right: &Value,
    ) -> Result<Value, Halt> {
        let compares_truths = self.code.conventions.compares_truths;
        match (operator, left, right) {
            (And, Truth(p), Truth(q)) => Ok(Truth(*p && *q)),
            (Or, Truth(p), Truth(q)) => Ok(Truth(*p || *q)),
            (Equal, Truth(p), Truth(q)) if compares_truths => Ok(Truth(p == q)),
            (NotEqual, Truth(p), Truth(q)) if compares_truths => Ok(Truth(p != q)),
            _ if matches!(operator, And | Or) || !left.is_integer() || !right.is_integer() => {
                wrong_operands(operator.sign(self.code.language), &[left, right], at)
            }
            (Divide | Remainder, _, Word(0)) => {
                let operator = operator.sign(self.code.language);
                stuck(Cause::DivisionByZero { dividend: left.brief(), operator }, at)
            }
            (Divide | Remainder, ..) => self.divide(operator, left, right),
            (Add | Subtract | Multiply, ..) => self.calculate(operator, left, right),
            (Power, ..) => self.power(at, left, right),
            (comparison, ..) => Ok(self.of_truth(holds(comparison, compare(left, right)))),
        }
    }

    /// n = q·m + r with |r| < |m|. The rules differ in the sign of an r that is not 0.
    fn divide(&self, operator: Operator, n: &Value, m: &Value) -> Result<Value, Halt> {
        let (clause, sign_of_remainder) = match self.code.settings.dialect.division {
            // r has the sign of m
            Division::Floor if n.is_negative() != m.is_negative() => {
                (clauses::FLOOR, if m.is_negative() { Sign::Minus } else { Sign::Plus })
            }
            // r is positive
            Division::Euclid if n.is_negative() => (clauses::EUCLID, Sign::Plus),
            // r has the sign of n
            Division::Truncate | Division::Floor | Division::Euclid => return self.calculate(operator, n, m),
        };
        self.code.by_clause(clause);
        self.check_room_to_calculate(operator, n, m)?;
        let [n, m] = [n, m].map(|operand| operand.integer().expect("the operands have been checked"));
        let mut quotient = big::compute(Divide, &n, &m);
        if (&*n - &quotient * &*m).sign() == -sign_of_remainder {
            quotient += BigInt::from(if m.sign() == sign_of_remainder { -1 } else { 1 });
        }
        self.integer_result(if operator == Divide { quotient } else { &*n - quotient * &*m }.into())
    }

    /// 𝒜⟦A₁ ^ A₂⟧s = nᵐ if m ≥ 0, where 0⁰ = 1
    fn power(&self, at: Offset, n: &Value, m: &Value) -> Result<Value, Halt> {
        if m.is_negative() {
            return stuck(Cause::NegativeExponent { base: n.brief(), exponent: m.brief() }, at);
        }
        self.code.by_clause(clauses::POWER);
        let power = match (n, m) {
            (_, Word(0)) | (Word(1), _) => 1,
            (Word(0), _) => 0,
            (Word(-1), _) if m.integer().is_some_and(|m| m.bit(0)) => -1,
            (Word(-1), _) => 1,
            // The last 64 bits of a product depend only on those of its factors.
            (&Word(n), &Word(m)) if self.code.settings.dialect.integers.wrapping_bits().is_some() => {
                let step = |power: i64, bit: u32| {
                    power.wrapping_mul(power).wrapping_mul(if m >> bit & 1 == 1 { n } else { 1 })
                };
                (0..63).rev().fold(1, step)
            }
            _ => {
                let magnitude = Magnitude::of_power(n, m);
                if magnitude.least_bits > self.code.settings.limits.bits {
                    return exceeded(Limit::IntegerSize);
                }
                self.check_memory(magnitude.most_bits)?;
                return self.defer_or_compute(Power, n, m, Some(magnitude));
            }
        };
        self.integer_result(Word(power))
    }

    /// Bounds the size of the result first, so that a refusal costs no work.
    fn calculate(&self, operator: Operator, n: &Value, m: &Value) -> Result<Value, Halt> {
        if let (&Word(n), &Word(m)) = (n, m) {
            let exact = on_words(operator, n, m)
                .unwrap_or_else(|| big::compute(operator, &n.into(), &m.into()).into());
            return self.integer_result(exact);
        }
        let magnitude = Magnitude::of(operator, n.magnitude(), m.magnitude());
        if magnitude.is_some_and(|result| result.least_bits > self.code.settings.limits.bits) {
            return exceeded(Limit::IntegerSize);
        }
        self.check_room_to_calculate(operator, n, m)?;
        self.defer_or_compute(operator, n, m, magnitude)
    }

    /// Multiplying and dividing take about eight times the room of the operands.
    pub(super) fn check_room_to_calculate(
        &self,
        operator: Operator,
        n: &Value,
        m: &Value,
    ) -> Result<(), Halt> {
        let operand_bits = n.magnitude().most_bits + m.magnitude().most_bits;
        self.check_memory(if matches!(operator, Add | Subtract) { operand_bits / 8 } else { operand_bits })
    }

    fn defer_or_compute(
        &self,
        operator: Operator,
        n: &Value,
        m: &Value,
        magnitude: Option<Magnitude>,
    ) -> Result<Value, Halt> {
        // Deferring keeps the operands alive, so it needs memory to spare.
        if let Some(result) = magnitude
            && self.allowance.used() < self.code.settings.limits.memory / 2
            && let Some(deferred) = big::defer(operator, n, m, result)
        {
            return self.integer_result(deferred);
        }
        let [n, m] = [n, m].map(|operand| operand.integer().expect("the operands have been checked"));
        self.integer_result(big::compute(operator, &n, &m).into())
    }
}

/// Orders two integers.
pub(super) fn compare(n: &Value, m: &Value) -> Ordering {
    match (n, m) {
        (Word(n), Word(m)) => n.cmp(m),
        _ => n.magnitude().compare(m.magnitude()).unwrap_or_else(|| n.integer().cmp(&m.integer())),
    }
}

/// Gives nothing where the result is undefined or no word.
#[inline]
fn on_words(operator: Operator, n: i64, m: i64) -> Option<Value> {
    match operator {
        Add => n.checked_add(m).map(Word),
        Subtract => n.checked_sub(m).map(Word),
        Multiply => n.checked_mul(m).map(Word),
        Divide => n.checked_div(m).map(Word),
        Remainder => n.checked_rem(m).map(Word),
        And | Or | Power => None,
        comparison => Some(Truth(holds(comparison, n.cmp(&m)))),
    }
}

#[inline]
fn holds(comparison: Operator, order: Ordering) -> bool {
    match order {
        Ordering::Less => matches!(comparison, Less | LessOrEqual | NotEqual),
        Ordering::Equal => matches!(comparison, Equal | LessOrEqual | GreaterOrEqual),
        Ordering::Greater => matches!(comparison, Greater | GreaterOrEqual | NotEqual),
    }
}

pub(super) fn wrong_operands(operator: &'static str, operands: &[&Value], at: Offset) -> Result<Value, Halt> {
    stuck(
        Cause::Operands { operator, operands: operands.iter().map(|operand| operand.brief()).collect() },
        at,
    )
}
