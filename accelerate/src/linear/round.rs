//! One round of a loop, as a straight-line program.

use std::rc::Rc;

use dashu_int::IBig;
use dashu_int::ops::{Abs, DivEuclid};
use mentre_outcome::Division;

use super::meter::{Meter, Paid};
use super::sequence::Sequence;
use crate::magnitude_bits;

/// What one round computes. Every value that is made in it counts towards the limit on integers, and the loop has to
/// make each one that depends on a variable, or else a value that is as long.
#[derive(Clone, Debug, Default)]
pub struct Round {
    /// Operands come before their uses.
    pub(super) operations: Vec<Operation>,
    pub(super) variables: Vec<Variable>,
}

/// A value in a [`Round`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node(pub(super) usize);

#[derive(Clone, Debug)]
pub(super) struct Variable {
    pub start: Rc<IBig>,
    /// What it holds when a round ends.
    pub next: usize,
}

#[derive(Clone, Debug)]
pub(super) enum Operation {
    Known(Sequence),
    /// What a variable holds when the round begins.
    Variable(usize),
    Add(usize, usize),
    Subtract(usize, usize),
    /// A reduction or a maximum that is known to be this operand plus this number in every round.
    Offset(usize, IBig),
    Multiply(usize, usize),
    Maximum(usize, usize),
    Reduce(usize, Reduction),
    /// The divisor is not zero.
    Divide(usize, IBig, Division),
}

/// A choice of one integer from each residue class.
#[derive(Clone, Debug)]
pub(super) struct Reduction {
    /// It is positive.
    pub modulus: IBig,
    /// The least result, or `None` if the result has the operand's sign.
    pub least: Option<IBig>,
    /// It is a dialect's wrapping, which most results of arithmetic pass unchanged.
    pub is_wrap: bool,
}

impl Round {
    /// Adds a variable, and gives what it holds when a round begins. It keeps that unless it is assigned.
    pub fn variable(&mut self, start: IBig) -> Node {
        let node = self.push(Operation::Variable(self.variables.len()));
        self.variables.push(Variable { start: Rc::new(start), next: node.0 });
        node
    }

    /// Says what a variable holds when the round ends. The variable is given as [`Self::variable`] gave it.
    pub fn assign(&mut self, variable: Node, value: Node) {
        let Operation::Variable(index) = self.operations[variable.0] else {
            panic!("only a variable can be assigned");
        };
        self.variables[index].next = value.0;
    }

    /// A value that is the same in every round.
    pub fn constant(&mut self, value: IBig) -> Node {
        self.polynomial(vec![value])
    }

    /// A polynomial in the round's number, by its values in the first rounds. They are more than its degree.
    pub fn polynomial(&mut self, first_values: Vec<IBig>) -> Node {
        self.push(Operation::Known(Sequence::through(first_values)))
    }

    pub fn add(&mut self, left: Node, right: Node) -> Node {
        self.push(Operation::Add(left.0, right.0))
    }

    pub fn subtract(&mut self, left: Node, right: Node) -> Node {
        self.push(Operation::Subtract(left.0, right.0))
    }

    pub fn multiply(&mut self, left: Node, right: Node) -> Node {
        self.push(Operation::Multiply(left.0, right.0))
    }

    /// A recurrence through it is solved only if the same operand is provably the greater in every round.
    pub fn maximum(&mut self, left: Node, right: Node) -> Node {
        self.push(Operation::Maximum(left.0, right.0))
    }

    /// Gives `None` for a divisor of zero.
    pub fn remainder(&mut self, dividend: Node, divisor: &IBig, division: Division) -> Option<Node> {
        if divisor.is_zero() {
            return None;
        }
        let least = match division {
            Division::Truncate => None,
            Division::Floor if *divisor < IBig::ZERO => Some(divisor + 1),
            Division::Floor | Division::Euclid => Some(IBig::ZERO),
        };
        let reduction = Reduction { modulus: divisor.abs(), least, is_wrap: false };
        Some(self.push(Operation::Reduce(dividend.0, reduction)))
    }

    /// Gives `None` for a divisor of zero. No recurrence through a quotient is solved, but its results may be divided.
    pub fn quotient(&mut self, dividend: Node, divisor: &IBig, division: Division) -> Option<Node> {
        (!divisor.is_zero()).then(|| self.push(Operation::Divide(dividend.0, divisor.clone(), division)))
    }

    /// Reduces a value to the two's complement of so many bits.
    pub fn wrap(&mut self, value: Node, bits: u32) -> Node {
        let modulus = IBig::ONE << bits as usize;
        let least = Some(-(&modulus >> 1));
        self.push(Operation::Reduce(value.0, Reduction { modulus, least, is_wrap: true }))
    }

    /// The round whose first is this one's `first_round`. A variable that is not assigned becomes a constant.
    pub(super) fn starting_at(&self, first_round: &IBig, meter: &Meter) -> Paid<Self> {
        let mut later = self.clone();
        for (position, operation) in later.operations.iter_mut().enumerate() {
            if let Operation::Known(sequence) = operation {
                *sequence = sequence.starting_at(first_round, meter)?;
            } else if let Operation::Variable(index) = *operation
                && self.variables[index].next == position
            {
                *operation = Operation::Known(Sequence::constant(meter.copy(&self.variables[index].start)?));
            }
        }
        Ok(later)
    }

    /// The bits of all the numbers that are written in it.
    pub(super) fn total_bits(&self) -> u64 {
        let bits = self.operations.iter().map(|operation| match operation {
            Operation::Known(sequence) => sequence.total_bits(),
            Operation::Offset(_, number) | Operation::Divide(_, number, _) => magnitude_bits(number),
            Operation::Reduce(_, reduction) => 2 * magnitude_bits(&reduction.modulus),
            Operation::Variable(_)
            | Operation::Add(..)
            | Operation::Subtract(..)
            | Operation::Multiply(..)
            | Operation::Maximum(..) => 0,
        });
        bits.sum()
    }

    fn push(&mut self, operation: Operation) -> Node {
        self.operations.push(operation);
        Node(self.operations.len() - 1)
    }
}

impl Operation {
    pub fn operands(&self) -> impl Iterator<Item = usize> {
        let operands = match *self {
            Self::Known(_) | Self::Variable(_) => [None, None],
            Self::Offset(operand, _) | Self::Reduce(operand, _) | Self::Divide(operand, ..) => {
                [Some(operand), None]
            }
            Self::Add(left, right)
            | Self::Subtract(left, right)
            | Self::Multiply(left, right)
            | Self::Maximum(left, right) => [Some(left), Some(right)],
        };
        operands.into_iter().flatten()
    }

    pub fn reduction(&self) -> Option<&Reduction> {
        if let Self::Reduce(_, reduction) = self { Some(reduction) } else { None }
    }
}

impl Reduction {
    /// The least result and the greatest.
    pub fn ends(&self) -> (IBig, IBig) {
        match &self.least {
            Some(least) => (least.clone(), least + &self.modulus - 1),
            None => (1 - &self.modulus, &self.modulus - 1),
        }
    }
}

pub(super) fn divide(dividend: &IBig, divisor: &IBig, division: Division, meter: &Meter) -> Paid<IBig> {
    meter.pay_for_division(dividend, divisor)?;
    Ok(match division {
        Division::Truncate => dividend / divisor,
        Division::Floor if *divisor < IBig::ZERO => (-dividend).div_euclid(-divisor),
        Division::Floor | Division::Euclid => dividend.div_euclid(divisor),
    })
}
