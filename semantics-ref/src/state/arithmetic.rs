//! The operators, on values.

use std::cmp::Ordering;

use mentre_outcome::{Cause, Limit, Offset};
use mentre_syntax::tree::Operator::{self, *};

use crate::halt::{Halt, exceeded, stuck};
use crate::phrase::Prefix;
use crate::state::State;
use crate::value::Value::{self, Big, Truth, Word};
use crate::value::big::{self, Magnitude};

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
            && let Some(value) = on_words(operator, *n, *m)
        {
            return self.within_bits(value);
        }
        self.operate_in_general(operator, at, left, right)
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
            (Add | Subtract | Multiply | Divide | Remainder, ..) => self.calculate(operator, left, right),
            (comparison, ..) => {
                let by_magnitude = left.magnitude().compare(right.magnitude());
                Ok(Truth(holds(
                    comparison,
                    by_magnitude.unwrap_or_else(|| left.integer().cmp(&right.integer())),
                )))
            }
        }
    }

    /// Bounds the size of the result first, so that a refusal costs no work.
    fn calculate(&self, operator: Operator, n: &Value, m: &Value) -> Result<Value, Halt> {
        let limits = &self.code.settings.limits;
        let magnitude = Magnitude::of(operator, n.magnitude(), m.magnitude());
        if magnitude.is_some_and(|result| result.least_bits > limits.bits) {
            return exceeded(Limit::IntegerSize);
        }
        // Multiplying and dividing take about eight times the room of the operands.
        let operand_bits = n.magnitude().most_bits + m.magnitude().most_bits;
        self.check_memory(if matches!(operator, Add | Subtract) { operand_bits / 8 } else { operand_bits })?;
        // Deferring keeps the operands alive, so it needs memory to spare.
        if let Some(result) = magnitude
            && self.allowance.used() < limits.memory / 2
            && let Some(deferred) = big::defer(operator, n, m, result)
        {
            return self.within_bits(deferred);
        }
        let [n, m] = [n, m].map(|operand| operand.integer().expect("the operands have been checked"));
        self.within_bits(big::compute(operator, &n, &m).into())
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
        And | Or => None,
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

fn wrong_operands(operator: &'static str, operands: &[&Value], at: Offset) -> Result<Value, Halt> {
    stuck(
        Cause::Operands { operator, operands: operands.iter().map(|operand| operand.brief()).collect() },
        at,
    )
}
