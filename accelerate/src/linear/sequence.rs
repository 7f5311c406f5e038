//! Polynomials in the round's number that have integer values.

use dashu_int::IBig;

use super::meter::{Meter, Paid};
use crate::magnitude_bits;

/// The value in round `k` is the sum of `differences[j]` times `k` choose `j`. Unlike the coefficients of
/// powers these are integers, so they can be reduced modulo anything.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Sequence {
    /// The last is not zero.
    differences: Vec<IBig>,
}

impl Sequence {
    pub fn new(mut differences: Vec<IBig>) -> Self {
        while differences.last().is_some_and(IBig::is_zero) {
            differences.pop();
        }
        Self { differences }
    }

    pub fn constant(value: IBig) -> Self {
        Self::new(vec![value])
    }

    /// The polynomial of least degree that begins with these values.
    pub fn through(mut values: Vec<IBig>) -> Self {
        for order in 1..values.len() {
            for index in (order..values.len()).rev() {
                values[index] = &values[index] - &values[index - 1];
            }
        }
        Self::new(values)
    }

    pub fn differences(&self) -> &[IBig] {
        &self.differences
    }

    pub fn degree(&self) -> usize {
        self.differences.len().saturating_sub(1)
    }

    pub fn is_zero(&self) -> bool {
        self.differences.is_empty()
    }

    pub fn total_bits(&self) -> u64 {
        self.differences.iter().map(magnitude_bits).sum()
    }

    pub fn at(&self, round: &IBig, meter: &Meter) -> Paid<IBig> {
        self.difference_at(0, round, meter)
    }

    /// The sequence whose first round is this one's `round`.
    pub fn starting_at(&self, round: &IBig, meter: &Meter) -> Paid<Self> {
        let differences = (0..self.differences.len()).map(|order| self.difference_at(order, round, meter));
        Ok(Self::new(differences.collect::<Paid<_>>()?))
    }

    /// Bounds the values up to and including round `last`. The bounds are met if the differences keep their signs.
    pub fn bounds(&self, last: &IBig, meter: &Meter) -> Paid<(IBig, IBig)> {
        let (mut least, mut most) = (IBig::ZERO, IBig::ZERO);
        for (order, first) in self.differences.iter().enumerate().rev() {
            let last = (last - order).max(IBig::ZERO);
            (least, most) = if least >= IBig::ZERO {
                (meter.copy(first)?, self.difference_at(order, &last, meter)?)
            } else if most <= IBig::ZERO {
                (self.difference_at(order, &last, meter)?, meter.copy(first)?)
            } else {
                (first + meter.product(&least, &last)?, first + meter.product(&most, &last)?)
            };
        }
        Ok((least, most))
    }

    pub fn plus(&self, other: &Self, meter: &Meter) -> Paid<Self> {
        let length = self.differences.len().max(other.differences.len());
        let sums = (0..length).map(|order| meter.sum(self.difference(order), other.difference(order)));
        Ok(Self::new(sums.collect::<Paid<_>>()?))
    }

    pub fn times(&self, other: &Self, meter: &Meter) -> Paid<Self> {
        if let ([factor], sequence) | (sequence, [factor]) = (&self.differences[..], &other.differences[..]) {
            let products = sequence.iter().map(|difference| meter.product(difference, factor));
            return Ok(Self::new(products.collect::<Paid<_>>()?));
        }
        let values = (0..=self.degree() + other.degree()).map(|round| {
            let round = IBig::from(round);
            meter.product(&self.at(&round, meter)?, &other.at(&round, meter)?)
        });
        Ok(Self::through(values.collect::<Paid<_>>()?))
    }

    pub fn modulo(&self, modulus: &IBig, meter: &Meter) -> Paid<Self> {
        let residues = self.differences.iter().map(|difference| meter.residue(difference, modulus));
        Ok(Self::new(residues.collect::<Paid<_>>()?))
    }

    fn difference(&self, order: usize) -> &IBig {
        static ZERO: IBig = IBig::ZERO;
        self.differences.get(order).unwrap_or(&ZERO)
    }

    fn difference_at(&self, order: usize, round: &IBig, meter: &Meter) -> Paid<IBig> {
        let mut sum = meter.copy(self.difference(order))?;
        let mut binomial = IBig::ONE;
        for (index, difference) in self.differences.iter().skip(order + 1).enumerate() {
            binomial = meter.product(&binomial, &(round - index))? / (index + 1);
            sum += meter.product(difference, &binomial)?;
        }
        Ok(sum)
    }
}
