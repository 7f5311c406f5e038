//! The operators whose operands may be regrouped and reordered freely.

use dashu_int::IBig;

use crate::{Operator, Wrapping};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fold {
    Sum(Ring),
    Product(Ring),
    Maximum,
    Minimum,
}

/// The integers that an operator computes in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ring {
    Exact,
    /// The two's complement of so many bits.
    Wrapping(usize),
}

impl Fold {
    /// The fold that the operator continues in its left operand. It does in its right one too, unless it subtracts.
    pub fn of(operator: Operator) -> Option<Self> {
        let ring = Ring::of(operator);
        let folds = [
            (Operator::Add, Self::Sum(ring)),
            (Operator::Subtract, Self::Sum(ring)),
            (Operator::Multiply, Self::Product(ring)),
            (Operator::Max, Self::Maximum),
            (Operator::Min, Self::Minimum),
        ];
        // Wrapping negation has a subtraction as its exact operator, but takes one operand.
        let is_negation =
            matches!(operator, Operator::Wrap32(it) | Operator::Wrap64(it) if it == Wrapping::Negate);
        folds.into_iter().find(|&(exact, _)| exact == operator.exact() && !is_negation).map(|(_, fold)| fold)
    }

    pub fn combine(self, so_far: IBig, partial: IBig) -> IBig {
        match self {
            Self::Sum(ring) => ring.reduce(so_far + partial),
            Self::Product(ring) => ring.reduce(so_far * partial),
            Self::Maximum => so_far.max(partial),
            Self::Minimum => so_far.min(partial),
        }
    }
}

impl Ring {
    pub fn of(operator: Operator) -> Self {
        if matches!(operator, Operator::Wrap32(_)) {
            Self::Wrapping(32)
        } else if matches!(operator, Operator::Wrap64(_)) {
            Self::Wrapping(64)
        } else {
            Self::Exact
        }
    }

    pub fn reduce(self, integer: IBig) -> IBig {
        let Self::Wrapping(bits) = self else { return integer };
        let half = IBig::ONE << (bits - 1);
        ((integer + &half) & ((IBig::ONE << bits) - IBig::ONE)) - half
    }
}
