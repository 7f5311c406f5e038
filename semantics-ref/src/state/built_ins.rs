//! The built-in functions of `while`, on values.

use mentre_outcome::{Cause, Offset, Status};
use mentre_syntax::tree::BuiltIn::{self, Abs, Gcd, Isqrt, Len, Max, Min};
use mentre_syntax::tree::Operator;
use num_traits::{Signed, Zero};

use super::arithmetic::{compare, wrong_operands};
use crate::halt::{Halt, stuck};
use crate::rules::r#while::clauses;
use crate::state::State;
use crate::value::Value::{self, Word};
use crate::value::{Array, big};

impl State<'_> {
    pub fn built_in(&self, function: BuiltIn, at: Offset, arguments: &[Value]) -> Result<Value, Halt> {
        check_arguments(function, at, arguments)?;
        let (clause, result) = match (function, arguments) {
            (BuiltIn::Array, [n, ..]) if n.is_negative() => {
                return stuck(Cause::NegativeLength { length: n.brief() }, at);
            }
            // array(n, v) = [v, …, v] with n elements, and array(n) = array(n, 0)
            (BuiltIn::Array, [n, element @ ..]) => {
                let length = self.length_within_memory(n, 0)?;
                (clauses::ARRAY, Value::Array(Array::filled(length, element.first().unwrap_or(&Word(0)))))
            }
            // len([v₀, …, vₙ₋₁]) = n
            (Len, [Value::Array(array)]) => (clauses::LEN, Word(array.length() as i64)),
            // abs(n) = −n if n < 0, and else n
            (Abs, [n]) if n.is_negative() => {
                (clauses::ABS, self.operate(Operator::Subtract, at, &Word(0), n)?)
            }
            (Abs, [n]) => (clauses::ABS, n.clone()),
            // min(n, m) = n if n ≤ m, and else m
            (Min, [n, m]) => (clauses::MIN, if compare(n, m).is_le() { n } else { m }.clone()),
            // max(n, m) = n if n ≥ m, and else m
            (Max, [n, m]) => (clauses::MAX, if compare(n, m).is_ge() { n } else { m }.clone()),
            // gcd(n, 0) = |n|, and gcd(n, m) = gcd(m, n % m)
            (Gcd, [n, m]) => (clauses::GCD, self.greatest_common_divisor(n, m)?),
            (Isqrt, [n]) if n.is_negative() => {
                return stuck(Cause::NegativeRadicand { radicand: n.brief() }, at);
            }
            // isqrt(n) = m if m² ≤ n < (m + 1)²
            (Isqrt, [n]) => {
                self.check_room_to_calculate(Operator::Divide, n, n)?;
                (clauses::ISQRT, n.integer().expect("it has been checked").sqrt().into())
            }
            (BuiltIn::Array | Len | Abs | Min | Max | Gcd | Isqrt, _) => {
                unreachable!("the arguments have been checked")
            }
        };
        self.code.by_clause(clause);
        self.integer_result(result)
    }

    fn greatest_common_divisor(&self, n: &Value, m: &Value) -> Result<Value, Halt> {
        self.check_room_to_calculate(Operator::Remainder, n, m)?;
        let [mut n, mut m] = [n, m].map(|operand| operand.integer().expect("it has been checked").abs());
        while !m.is_zero() {
            if self.code.settings.is_cancelled() {
                return Err(Box::new(Status::Cancelled));
            }
            let remainder = big::compute(Operator::Remainder, &n, &m);
            (n, m) = (m, remainder);
        }
        Ok(n.into())
    }
}

/// Checks their number, and then their kinds.
fn check_arguments(function: BuiltIn, at: Offset, arguments: &[Value]) -> Result<(), Halt> {
    let parameters = match function {
        BuiltIn::Array => arguments.len().clamp(1, 2),
        Len | Abs | Isqrt => 1,
        Min | Max | Gcd => 2,
    };
    if arguments.len() != parameters {
        let name = function.name().to_owned();
        return stuck(Cause::Arity { name, parameters, arguments: arguments.len() }, at);
    }
    let checked = if function == BuiltIn::Array { &arguments[..1] } else { arguments };
    let fits = |argument: &Value| match function {
        Len => matches!(argument, Value::Array(_)),
        BuiltIn::Array | Abs | Min | Max | Gcd | Isqrt => argument.is_integer(),
    };
    if checked.iter().all(fits) {
        return Ok(());
    }
    wrong_operands(function.name(), &Vec::from_iter(checked), at).map(drop)
}
