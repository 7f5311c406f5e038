//! The instructions for arithmetic. The dialect's way of dividing and its integers end here, as a choice of operators.

use mentre_outcome::{Division, Domain, Integers, Offset};
use mentre_syntax::tree::{self, BuiltIn, Kind, Term};
use mentre_vm::{Instruction, Operator, Wrapping};

use super::{Context, Lowering};

impl Lowering<'_> {
    /// Pushes the value of `-operand`.
    pub(super) fn negation(&mut self, operand: &Term, at: Offset) {
        let integers = self.settings.dialect.integers;
        if let Kind::Numeral(digits) = operand.kind
            && self.options.optimise
            && integers != Integers::Naturals
        {
            let numeral = self.numeral(&format!("-{digits}"));
            return self.emit(numeral, at);
        }
        self.term(operand, Context::Value);
        match integers {
            Integers::Exact => self.emit(Instruction::Negate, at),
            Integers::Naturals => self.apply(Operator::MonusNegate, at),
            Integers::Wrap32 | Integers::Wrap64 => self.apply(self.reduced(Wrapping::Negate), at),
        }
    }

    pub(super) fn operator(&self, operator: tree::Operator) -> Operator {
        let dialect = self.settings.dialect;
        match operator {
            tree::Operator::Or => Operator::Or,
            tree::Operator::And => Operator::And,
            tree::Operator::Equal => Operator::Equal,
            tree::Operator::NotEqual => Operator::NotEqual,
            tree::Operator::Less => Operator::Less,
            tree::Operator::LessOrEqual => Operator::LessOrEqual,
            tree::Operator::Greater => Operator::Greater,
            tree::Operator::GreaterOrEqual => Operator::GreaterOrEqual,
            tree::Operator::Add => self.reduced(Wrapping::Add),
            tree::Operator::Subtract if self.traits.domain == Domain::Naturals => Operator::NaturalSubtract,
            tree::Operator::Subtract if dialect.integers == Integers::Naturals => Operator::Monus,
            tree::Operator::Subtract => self.reduced(Wrapping::Subtract),
            tree::Operator::Multiply => self.reduced(Wrapping::Multiply),
            tree::Operator::Divide => self.reduced(match dialect.division {
                Division::Truncate => Wrapping::Divide,
                Division::Floor => Wrapping::FloorDivide,
                Division::Euclid => Wrapping::EuclidDivide,
            }),
            // A remainder is shorter than its divisor, and so never wraps around.
            tree::Operator::Remainder => match dialect.division {
                Division::Truncate => Operator::Remainder,
                Division::Floor => Operator::FloorRemainder,
                Division::Euclid => Operator::EuclidRemainder,
            },
            tree::Operator::Power => self.reduced(Wrapping::Power),
        }
    }

    /// Replaces the arguments on the stack, which are as many as it takes, by the result of a function of integers.
    pub(super) fn integer_built_in(&mut self, function: BuiltIn, at: Offset) {
        let operator = match function {
            BuiltIn::Abs => self.reduced(Wrapping::Abs),
            BuiltIn::Min => Operator::Min,
            BuiltIn::Max => Operator::Max,
            BuiltIn::Gcd => self.reduced(Wrapping::Gcd),
            BuiltIn::Isqrt => Operator::Isqrt,
            BuiltIn::Array | BuiltIn::Len => unreachable!("{function:?} is a function of arrays"),
        };
        self.apply(operator, at);
    }

    /// Reduces the length that is on the stack. Every length fits 64 bits.
    pub(super) fn reduce_length(&mut self, at: Offset) {
        if self.settings.dialect.integers == Integers::Wrap32 {
            self.emit(Instruction::Integer(0), at);
            self.apply(Operator::Wrap32(Wrapping::Add), at);
        }
    }

    /// The operator, with its result reduced if the dialect's integers wrap around.
    fn reduced(&self, operator: Wrapping) -> Operator {
        match self.settings.dialect.integers {
            Integers::Exact | Integers::Naturals => operator.exact(),
            Integers::Wrap32 => Operator::Wrap32(operator),
            Integers::Wrap64 => Operator::Wrap64(operator),
        }
    }

    /// Applies an operator to the one or two operands that are on the stack.
    pub(super) fn apply(&mut self, operator: Operator, at: Offset) {
        if operator.arity() == 1 {
            self.emit(Instruction::Integer(0), at);
        }
        if operator != Operator::Power || self.fold_big_power(at).is_none() {
            self.emit(Instruction::Binary(operator), at);
        }
    }
}
