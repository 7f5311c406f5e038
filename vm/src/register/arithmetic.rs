//! The operators, on words and on integers of any size.

use std::borrow::Cow;

use dashu_int::IBig;
use mentre_outcome::Cause;

use super::machine::{Halt, Machine};
use super::memory::{bits, bits_of_word};
use super::quotient;
use crate::{Operand, Operator, Tag, Tags, Value, on_words};

impl Machine<'_> {
    pub(crate) fn compare(&self, operator: Operator, left: Operand, right: Operand) -> Result<bool, Halt> {
        self.check_operands(operator, left, right)?;
        let (a, b) = (self.value(left), self.value(right));
        let has_digits = a.tag == Tag::Big || b.tag == Tag::Big;
        let ordering =
            if has_digits { self.integer(left).cmp(&self.integer(right)) } else { a.word.cmp(&b.word) };
        Ok(operator.holds(ordering))
    }

    pub(crate) fn binary(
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
        if a.tag != Tag::Big
            && b.tag != Tag::Big
            && let Some(result) = on_words(operator, a.word, b.word)
        {
            self.memory.admit_bits(bits_of_word(result.word))?;
            self.memory.slots[to] = result;
            return Ok(());
        }
        self.check_side_condition(operator, left, right)?;
        let result = self.on_integers(to, operator, left, right);
        self.set_integer(to, result)
    }

    pub(crate) fn negate(&mut self, to: usize, from: Operand) -> Result<(), Halt> {
        if !Tags::INTEGER.contains(self.value(from).tag) {
            return Err(self.wrong_operands("-", &[from]));
        }
        let integer = self.take(from, to).unwrap_or_else(|| self.integer(from).into_owned());
        self.set_integer(to, -integer)
    }

    pub(crate) fn wrong_operands(&self, operator: &'static str, operands: &[Operand]) -> Halt {
        let operands = operands.iter().map(|&operand| self.show(operand)).collect();
        self.stuck(Cause::Operands { operator, operands })
    }

    fn check_operands(&self, operator: Operator, left: Operand, right: Operand) -> Result<(), Halt> {
        let type_of = |operand| {
            let tag = self.value(operand).tag;
            if Tags::INTEGER.contains(tag) { Tag::Small } else { tag }
        };
        if type_of(left) == type_of(right) && operator.takes(type_of(left)) {
            Ok(())
        } else {
            Err(self.wrong_operands(operator.sign(), &[left, right]))
        }
    }

    fn check_side_condition(&self, operator: Operator, left: Operand, right: Operand) -> Result<(), Halt> {
        let (a, b) = (self.integer(left), self.integer(right));
        let fewest_bits = match operator {
            Operator::Divide | Operator::Remainder if b.is_zero() => {
                return Err(
                    self.stuck(Cause::DivisionByZero { dividend: a.to_string(), operator: operator.sign() })
                );
            }
            Operator::NaturalSubtract if a < b => {
                return Err(self.stuck(Cause::NegativeResult { left: a.to_string(), right: b.to_string() }));
            }
            Operator::Multiply if !a.is_zero() && !b.is_zero() => bits(&a) + bits(&b) - 1,
            Operator::Add
            | Operator::Subtract
            | Operator::NaturalSubtract
            | Operator::Multiply
            | Operator::Divide
            | Operator::Remainder
            | Operator::Less
            | Operator::LessOrEqual
            | Operator::Greater
            | Operator::GreaterOrEqual
            | Operator::Equal
            | Operator::NotEqual
            | Operator::Same
            | Operator::Different
            | Operator::And
            | Operator::Or => 0,
        };
        Ok(self.memory.admit_bits(fewest_bits)?)
    }

    /// Works in place on an operand that dies here.
    fn on_integers(&mut self, to: usize, operator: Operator, left: Operand, right: Operand) -> IBig {
        macro_rules! apply {
            ($left:expr, $right:expr) => {
                match operator {
                    Operator::Add => $left + $right,
                    Operator::Subtract | Operator::NaturalSubtract => $left - $right,
                    Operator::Multiply => $left * $right,
                    Operator::Divide => $left / $right,
                    Operator::Remainder => $left % $right,
                    Operator::Less
                    | Operator::LessOrEqual
                    | Operator::Greater
                    | Operator::GreaterOrEqual
                    | Operator::Equal
                    | Operator::NotEqual
                    | Operator::Same
                    | Operator::Different
                    | Operator::And
                    | Operator::Or => unreachable!("{operator:?} gives no integer"),
                }
            };
        }
        if operator == Operator::Divide
            && let Some(quotient) = quotient::from_leading_words(&self.integer(left), &self.integer(right))
        {
            return quotient;
        }
        if left != right {
            if let Some(taken) = self.take(left, to) {
                return apply!(taken, &*self.integer(right));
            }
            if let Some(taken) = self.take(right, to) {
                return apply!(&*self.integer(left), taken);
            }
        }
        apply!(&*self.integer(left), &*self.integer(right))
    }

    /// The digits of an operand that is popped, or that the result at `to` replaces.
    fn take(&mut self, operand: Operand, to: usize) -> Option<IBig> {
        let Operand::Slot(slot) = operand else { return None };
        let address = self.address(slot);
        let dies = address == to || self.code.is_operand(self.pc, slot);
        let taken =
            (dies && self.value(operand).tag == Tag::Big).then(|| self.memory.take_digits(address))??;
        // Should the result pass a limit, the outcome must not show the emptied variable.
        self.memory.slots[address] = Value::NOTHING;
        Some(taken)
    }

    fn integer(&self, operand: Operand) -> Cow<'_, IBig> {
        match (operand, self.value(operand)) {
            (Operand::Slot(slot), Value { tag: Tag::Big, .. }) => {
                Cow::Borrowed(self.memory.digits(self.address(slot)))
            }
            (_, value) => Cow::Owned(value.word.into()),
        }
    }
}
