//! The slow path's operators, on integers of any size.
//!
//! The checks come in the order of the rules: the kinds of the operands, the side condition, and then the limits.

use std::borrow::Cow;

use dashu_int::IBig;
use mentre_outcome::Cause;

use super::quotient;
use crate::Operator::{self, *};
use crate::{Halt, Machine, Operand, Tag, Tags, Value, bits, bits_of_word, footprint, on_words};

/// What is known about a result before it is computed.
struct Forecast {
    fewest_bits: u64,
    most_bits: u64,
    /// The bytes that computing it takes.
    bytes: u64,
}

impl Machine<'_> {
    pub(super) fn compare(&self, operator: Operator, left: Operand, right: Operand) -> Result<bool, Halt> {
        self.check_operands(operator, left, right)?;
        let (a, b) = (self.value(left), self.value(right));
        let has_digits = a.tag == Tag::Big || b.tag == Tag::Big;
        let ordering =
            if has_digits { self.integer(left).cmp(&self.integer(right)) } else { a.word.cmp(&b.word) };
        Ok(operator.holds(ordering))
    }

    pub(super) fn binary(
        &mut self,
        to: usize,
        operator: Operator,
        left: Operand,
        right: Operand,
    ) -> Result<(), Halt> {
        if operator.is_comparison() {
            self.memory.slots[to] = Value::truth(self.compare(operator, left, right)?);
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
            self.memory.slots[to] = result;
            return Ok(());
        }
        let forecast = self.forecast(operator, left, right)?;
        self.memory.admit_bits(forecast.fewest_bits)?;
        self.admit_bytes(forecast.bytes)?;
        // A variable keeps its value if the result exceeds the limit, so only a safe result may overwrite it early.
        let is_safe = forecast.most_bits <= self.settings.limits.bits;
        let result = self.on_integers(is_safe.then_some(to), operator, left, right);
        self.set_integer(to, result)
    }

    pub(super) fn negate(&mut self, to: usize, from: Operand) -> Result<(), Halt> {
        if !Tags::INTEGER.contains(self.value(from).tag) {
            return Err(self.wrong_operands("-", &[from]));
        }
        self.admit_bytes(footprint::integer(bits(&self.integer(from))))?;
        let integer = self.take(from, Some(to)).unwrap_or_else(|| self.integer(from).into_owned());
        self.set_integer(to, -integer)
    }

    pub(super) fn wrong_operands(&self, operator: &'static str, operands: &[Operand]) -> Halt {
        let operands = operands.iter().map(|&operand| self.brief(operand)).collect();
        self.stuck(Cause::Operands { operator, operands })
    }

    #[inline]
    fn check_operands(&self, operator: Operator, left: Operand, right: Operand) -> Result<(), Halt> {
        let (a, b) = (self.value(left).tag, self.value(right).tag);
        let are_alike = a == b || (Tags::INTEGER.contains(a) && Tags::INTEGER.contains(b));
        if are_alike && operator.takes(a) {
            Ok(())
        } else {
            Err(self.wrong_operands(operator.sign(), &[left, right]))
        }
    }

    /// Checks the side condition too.
    fn forecast(&self, operator: Operator, left: Operand, right: Operand) -> Result<Forecast, Halt> {
        let (a, b) = (self.bits(left), self.bits(right));
        Ok(match operator {
            NaturalSubtract if self.integer(left) < self.integer(right) => {
                let (left, right) = (self.brief(left), self.brief(right));
                return Err(self.stuck(Cause::NegativeResult { left, right }));
            }
            Divide | Remainder if b == 0 => {
                let dividend = self.brief(left);
                return Err(self.stuck(Cause::DivisionByZero { dividend, operator: operator.sign() }));
            }
            Add | Subtract | NaturalSubtract => {
                Forecast { fewest_bits: 0, most_bits: a.max(b) + 1, bytes: footprint::sum(a, b) }
            }
            Multiply => {
                let fewest_bits = if a == 0 || b == 0 { 0 } else { a + b - 1 };
                Forecast { fewest_bits, most_bits: a + b, bytes: footprint::product(a, b) }
            }
            Divide | Remainder => Forecast { fewest_bits: 0, most_bits: a, bytes: footprint::quotient(a, b) },
            Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual | Same | Different | And
            | Or => {
                unreachable!("{operator:?} gives no integer")
            }
        })
    }

    /// Works in place on an operand that is popped, or that lies at the address `replaced`.
    fn on_integers(
        &mut self,
        replaced: Option<usize>,
        operator: Operator,
        left: Operand,
        right: Operand,
    ) -> IBig {
        macro_rules! apply {
            ($left:expr, $right:expr) => {
                match operator {
                    Add => $left + $right,
                    Subtract | NaturalSubtract => $left - $right,
                    Multiply => $left * $right,
                    Divide => $left / $right,
                    Remainder => $left % $right,
                    Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual | Same | Different
                    | And | Or => unreachable!("{operator:?} gives no integer"),
                }
            };
        }
        if operator == Divide
            && let Some(quotient) =
                quotient::from_leading_words(&self.integer(left), &self.integer(right), self.program.bounds())
        {
            return quotient;
        }
        if left != right {
            if let Some(taken) = self.take(left, replaced) {
                return apply!(taken, &*self.integer(right));
            }
            if let Some(taken) = self.take(right, replaced) {
                return apply!(&*self.integer(left), taken);
            }
        }
        apply!(&*self.integer(left), &*self.integer(right))
    }

    /// Takes the digits of an operand that dies here, if no other slot shares them.
    fn take(&mut self, operand: Operand, replaced: Option<usize>) -> Option<IBig> {
        let slot = operand.slot()?;
        let address = self.address(slot);
        let dies = Some(address) == replaced || self.code.is_operand(self.pc, slot);
        if !dies || self.value(operand).tag != Tag::Big {
            return None;
        }
        let taken = self.memory.take_digits(address)?;
        self.memory.slots[address] = Value::NOTHING;
        Some(taken)
    }

    /// The operand must be an integer.
    #[inline]
    pub(super) fn integer(&self, operand: Operand) -> Cow<'_, IBig> {
        self.digits(operand).map_or_else(|| Cow::Owned(self.value(operand).word.into()), Cow::Borrowed)
    }

    #[inline]
    fn bits(&self, operand: Operand) -> u64 {
        self.digits(operand).map_or_else(|| bits_of_word(self.value(operand).word), bits)
    }

    #[inline]
    fn digits(&self, operand: Operand) -> Option<&IBig> {
        let address = self.address(operand.slot()?);
        (self.memory.slots[address].tag == Tag::Big).then(|| &**self.memory.digits(address))
    }
}
