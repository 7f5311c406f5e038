//! A coarse bound on the length of values, which takes two operations on words to evaluate.

use crate::{Polynomial, Unknown, magnitude_bits};

/// If no unknown has more than `m` bits, the value has at most `offset + degree * m` bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Growth {
    pub offset: u64,
    pub degree: u64,
}

impl Growth {
    /// The growth of an unknown itself.
    const UNKNOWN: Self = Self { offset: 0, degree: 1 };

    pub fn of<V>(polynomial: &Polynomial<V>) -> Self {
        let mut largest = Self::default();
        for term in polynomial.terms() {
            let mut product = Self { offset: magnitude_bits(&term.numerator), degree: 0 };
            for factor in &term.factors {
                let factor = match factor {
                    Unknown::Rounds | Unknown::Start(_) => Self::UNKNOWN,
                    // A quotient is no longer than its dividend.
                    Unknown::Quotient(quotient) => Self::of(&quotient.dividend),
                };
                product =
                    Self { offset: product.offset + factor.offset, degree: product.degree + factor.degree };
            }
            largest = largest.max(product);
        }
        let carries = polynomial.terms().len().next_power_of_two().ilog2();
        Self { offset: largest.offset + u64::from(carries), ..largest }
    }

    pub fn max(self, other: Self) -> Self {
        Self { offset: self.offset.max(other.offset), degree: self.degree.max(other.degree) }
    }

    pub fn bits(self, unknown_bits: u64) -> u64 {
        self.degree.saturating_mul(unknown_bits).saturating_add(self.offset)
    }

    /// Gives the most bits that the unknowns may have for the value to stay within `limit`, if any will do.
    pub fn most_unknown_bits(self, limit: u64) -> Option<u64> {
        Some(limit.checked_sub(self.offset)?.checked_div(self.degree).unwrap_or(u64::MAX))
    }
}
