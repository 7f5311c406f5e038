//! The conditions under which a loop takes a path.

use std::fmt;

use dashu_int::IBig;

use crate::Polynomial;

/// It holds when `value`, which is an integer, has the given sign.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Guard<V> {
    pub value: Polynomial<V>,
    pub sign: Sign,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    NotNegative,
    Zero,
    NotZero,
}

impl Sign {
    pub(crate) fn admits(self, value: &IBig) -> bool {
        match self {
            Self::NotNegative => *value >= IBig::ZERO,
            Self::Zero => value.is_zero(),
            Self::NotZero => !value.is_zero(),
        }
    }
}

impl<V: PartialEq> Guard<V> {
    /// Tells whether it holds, if it is constant.
    pub fn decided(&self) -> Option<bool> {
        Some(self.sign.admits(&self.value.as_constant()?))
    }

    /// Tells whether the two plainly cannot both hold. A contradiction that is missed only costs a useless path.
    pub(crate) fn contradicts(&self, other: &Self) -> bool {
        match (self.sign, other.sign) {
            (Sign::NotNegative, Sign::NotNegative) => {
                let (own_constant, own) = self.value.split_constant();
                let (other_constant, others) = other.value.split_constant();
                self.value.denominator() == other.value.denominator()
                    && own_constant + other_constant < IBig::ZERO
                    && own.len() == others.len()
                    && own
                        .iter()
                        .zip(others)
                        .all(|(a, b)| a.factors == b.factors && a.numerator == -&b.numerator)
            }
            (Sign::Zero, Sign::NotZero) | (Sign::NotZero, Sign::Zero) => self.value == other.value,
            _ => false,
        }
    }
}

impl<V: fmt::Display + PartialEq> fmt::Display for Guard<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let relation = match self.sign {
            Sign::NotNegative => ">=",
            Sign::Zero => "=",
            Sign::NotZero => "!=",
        };
        write!(f, "{} {relation} 0", self.value)
    }
}
