//! The operators, on values.

use std::borrow::Cow;
use std::cmp::Ordering;

use mentre_outcome::{Cause, Language, Limit, Offset};
use mentre_syntax::tree::Operator::{self, *};
use num_bigint::BigInt;

use crate::halt::{Halt, exceeded, stuck};
use crate::phrase::Prefix;
use crate::product::product;
use crate::state::State;
use crate::value::Value::{self, Big, Truth, Word};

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
            return stuck(Cause::NegativeResult { left: n.to_string(), right: m.to_string() }, at);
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
        if value.bits() > self.code.settings.limits.bits { exceeded(Limit::IntegerSize) } else { Ok(value) }
    }

    fn operate_in_general(
        &self,
        operator: Operator,
        at: Offset,
        left: &Value,
        right: &Value,
    ) -> Result<Value, Halt> {
        let compares_truths = self.code.language != Language::L1;
        match (operator, left, right) {
            (And, Truth(p), Truth(q)) => Ok(Truth(*p && *q)),
            (Or, Truth(p), Truth(q)) => Ok(Truth(*p || *q)),
            (Equal, Truth(p), Truth(q)) if compares_truths => Ok(Truth(p == q)),
            (NotEqual, Truth(p), Truth(q)) if compares_truths => Ok(Truth(p != q)),
            _ => match (operator, integer(left), integer(right)) {
                (And | Or, ..) | (_, None, _) | (_, _, None) => {
                    wrong_operands(operator.sign(self.code.language), &[left, right], at)
                }
                (_, Some(n), Some(m)) => self.on_integers(operator, at, &n, &m),
            },
        }
    }

    fn on_integers(&self, operator: Operator, at: Offset, n: &BigInt, m: &BigInt) -> Result<Value, Halt> {
        let result = match operator {
            Add => n + m,
            Subtract => n - m,
            Multiply => {
                // Factors of i and j bits have a product of at least i + j - 1, so a refusal costs no work.
                let least_bits = if n.bits().min(m.bits()) == 0 { 0 } else { n.bits() + m.bits() - 1 };
                if least_bits > self.code.settings.limits.bits {
                    return exceeded(Limit::IntegerSize);
                }
                // The work takes about eight times the room of the result.
                self.check_memory(least_bits)?;
                product(n, m)
            }
            Divide | Remainder if *m == BigInt::ZERO => {
                return stuck(
                    Cause::DivisionByZero {
                        dividend: n.to_string(),
                        operator: operator.sign(self.code.language),
                    },
                    at,
                );
            }
            Divide => n / m,
            Remainder => n % m,
            comparison => return Ok(Truth(holds(comparison, n.cmp(m)))),
        };
        let result = self.within_bits(result.into())?;
        self.check_memory(0)?;
        Ok(result)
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

fn integer(value: &Value) -> Option<Cow<'_, BigInt>> {
    match value {
        Word(word) => Some(Cow::Owned(BigInt::from(*word))),
        Big(big) => Some(Cow::Borrowed(&big.integer)),
        _ => None,
    }
}

fn wrong_operands(operator: &'static str, operands: &[&Value], at: Offset) -> Result<Value, Halt> {
    stuck(Cause::Operands { operator, operands: operands.iter().map(ToString::to_string).collect() }, at)
}
