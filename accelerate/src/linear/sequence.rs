//! Polynomials in the round's number that have integer values.

use dashu_int::IBig;

/// The value in round `k` is the sum of `differences[j]` times `k` choose `j`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Sequence {
    /// The last is not zero.
    differences: Vec<IBig>,
}

impl Sequence {
    /// The polynomial of least degree that begins with these values.
    pub fn through(mut values: Vec<IBig>) -> Self {
        for order in 1..values.len() {
            for index in (order..values.len()).rev() {
                values[index] = &values[index] - &values[index - 1];
            }
        }
        while values.last().is_some_and(IBig::is_zero) {
            values.pop();
        }
        Self { differences: values }
    }

    pub fn at(&self, round: u64) -> IBig {
        let (mut sum, mut binomial) = (IBig::ZERO, IBig::ONE);
        for (order, difference) in self.differences.iter().enumerate() {
            sum += difference * &binomial;
            binomial = binomial * (IBig::from(round) - order) / (order + 1);
        }
        sum
    }
}
