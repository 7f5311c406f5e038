//! The slow path's operators, on integers of any size.
//!
//! The checks come in the order of the rules: the kinds of the operands, the side condition, and then the limits.

use mentre_outcome::{Cause, Limit};

use super::calculation::Number;
use super::digits::Checks;
use crate::Operator::{self, *};
use crate::{Halt, Machine, Operand, Slot, Tag, Tags, Value, bits_of_word, divisions, footprint, on_words};

/// What is known about a result before it is computed.
struct Forecast {
    fewest_bits: u64,
    /// The bytes that computing it takes.
    bytes: u64,
}

impl Machine<'_> {
    pub(super) fn compare(&self, operator: Operator, left: Operand, right: Operand) -> Result<bool, Halt> {
        self.check_operands(operator, left, right)?;
        let ordering = match (self.memory.number(self.frame, left), self.memory.number(self.frame, right)) {
            (Some(a), Some(b)) => a.compare(b),
            _ => self.value(left).word.cmp(&self.value(right).word),
        };
        Ok(operator.holds(ordering))
    }

    pub(super) fn binary(
        &mut self,
        to: Slot,
        operator: Operator,
        left: Operand,
        right: Operand,
    ) -> Result<(), Halt> {
        let address = self.address(to);
        if operator.is_comparison() {
            self.memory.slots[address] = Value::truth(self.compare(operator, left, right)?);
            return Ok(());
        }
        self.check_operands(operator, left, right)?;
        let (a, b) = (self.value(left), self.value(right));
        if a.tag.is_plain()
            && b.tag.is_plain()
            && let Some(result) = on_words(operator, a.word, b.word)
        {
            if result.tag == Tag::Small {
                self.memory.admit_bits(bits_of_word(result.word))?;
            }
            self.memory.slots[address] = result;
            return Ok(());
        }
        let place = (self.pc, self.frame);
        if self.memory.try_binary(place, to, operator, (left, right)).is_some() {
            return Ok(());
        }
        // On words, an operator that wraps around fails only if it is stuck, and then as its exact one is.
        let operator = operator.exact();
        if operator == Power {
            return self.power(address, left, right);
        } else if operator == Gcd {
            return self.gcd(address, left, right);
        } else if operator == Isqrt {
            return self.isqrt(address, left);
        }
        let forecast = self.forecast(operator, left, right)?;
        self.memory.admit_bits(forecast.fewest_bits)?;
        self.admit_bytes(forecast.bytes)?;
        let answer =
            self.memory.calculate(place, operator, (left, right), Checks::ByCaller).ok_or(Limit::Memory)?;
        self.memory.admit_bits(answer.bits())?;
        self.memory.store(address, answer);
        self.sweep_if_due()
    }

    pub(super) fn negate(&mut self, to: Slot, from: Operand) -> Result<(), Halt> {
        if !Tags::INTEGER.contains(self.value(from).tag) {
            return Err(self.wrong_operands("-", &[from]));
        }
        self.binary(to, Subtract, Operand::Constant(Value::small(0)), from)
    }

    pub(super) fn wrong_operands(&self, operator: &'static str, operands: &[Operand]) -> Halt {
        let operands = operands.iter().map(|&operand| self.brief(operand)).collect();
        self.stuck(Cause::Operands { operator, operands })
    }

    #[inline]
    fn check_operands(&self, operator: Operator, left: Operand, right: Operand) -> Result<(), Halt> {
        let (a, b) = (self.value(left).tag, self.value(right).tag);
        let are_alike = a == b || (Tags::INTEGER.contains(a) && Tags::INTEGER.contains(b));
        if are_alike && operator.takes(a) && operator.takes(b) {
            Ok(())
        } else {
            Err(self.wrong_operands(operator.sign(), &[left, right][..operator.arity()]))
        }
    }

    /// Checks the side condition too.
    fn forecast(&self, operator: Operator, left: Operand, right: Operand) -> Result<Forecast, Halt> {
        let (a, b) = (self.number(left).bits(), self.number(right).bits());
        Ok(match operator {
            NaturalSubtract if self.number(left).compare(self.number(right)).is_lt() => {
                let (left, right) = (self.brief(left), self.brief(right));
                return Err(self.stuck(Cause::NegativeResult { left, right }));
            }
            divisions!() if b == 0 => {
                let dividend = self.brief(left);
                return Err(self.stuck(Cause::DivisionByZero { dividend, operator: operator.sign() }));
            }
            Add | Subtract | NaturalSubtract | Monus | MonusNegate | Abs | Min | Max => {
                Forecast { fewest_bits: 0, bytes: footprint::sum(a, b) }
            }
            Multiply => {
                let fewest_bits = if a == 0 || b == 0 { 0 } else { a + b - 1 };
                Forecast { fewest_bits, bytes: footprint::calculated_product(a, b) }
            }
            Divide | Remainder => Forecast { fewest_bits: 0, bytes: footprint::calculated_quotient(a, b) },
            FloorDivide | FloorRemainder | EuclidDivide | EuclidRemainder => {
                Forecast { fewest_bits: 0, bytes: footprint::rounded_quotient(a, b) }
            }
            Power | Gcd | Isqrt | Wrap32(_) | Wrap64(_) => {
                unreachable!("no calculator computes {operator:?}")
            }
            Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual | Same | Different | And
            | Or => {
                unreachable!("{operator:?} gives no integer")
            }
        })
    }

    /// The operand must be an integer.
    #[inline]
    pub(super) fn number(&self, operand: Operand) -> Number<'_> {
        self.memory.number(self.frame, operand).expect("the operand is an integer")
    }
}
