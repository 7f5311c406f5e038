//! Polynomials divided by a number and rounded down.
//!
//! Such a value can be divided again, added to and compared without being expanded. So a loop that only tests the
//! quotients of a counter has one rule for as long as the tests come out the same.

use dashu_int::IBig;
use dashu_int::ops::{DivEuclid, Gcd};

use super::{Counted, Counter, Exhausted, Work};
use crate::magnitude_bits;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Floor {
    /// Its values are integers.
    pub(super) dividend: Counted,
    /// It is positive.
    pub(super) divisor: IBig,
}

impl From<Counted> for Floor {
    fn from(dividend: Counted) -> Self {
        Self { dividend, divisor: IBig::ONE }
    }
}

impl From<IBig> for Floor {
    fn from(integer: IBig) -> Self {
        Counted::integer(integer).into()
    }
}

impl Floor {
    /// It is negative exactly where the quotient is.
    pub fn dividend(&self) -> &Counted {
        &self.dividend
    }

    pub fn divisor(&self) -> &IBig {
        &self.divisor
    }

    pub fn as_polynomial(&self) -> Option<&Counted> {
        self.divisor.is_one().then_some(&self.dividend)
    }

    pub fn as_integer(&self) -> Option<&IBig> {
        self.as_polynomial()?.as_integer()
    }

    pub fn at_origin(&self) -> IBig {
        self.dividend.at_origin().div_euclid(&self.divisor)
    }

    pub fn negated(&self) -> Self {
        Self { dividend: self.dividend.negated().offset(&(&self.divisor - 1)), divisor: self.divisor.clone() }
    }

    pub fn plus(&self, other: &Counted, work: &Work) -> Result<Self, Exhausted> {
        let dividend = if self.divisor.is_one() {
            self.dividend.plus(other, work)?
        } else {
            self.dividend.plus(&other.scaled(&self.divisor, work)?, work)?
        };
        Ok(Self { dividend, divisor: self.divisor.clone() })
    }

    /// Divides by a positive number, and rounds down.
    pub fn over(&self, divisor: &IBig, work: &Work) -> Result<Self, Exhausted> {
        Self { dividend: self.dividend.clone(), divisor: &self.divisor * divisor }.simplified(work)
    }

    pub fn at(&self, counter: Counter, value: &Counted, work: &Work) -> Result<Self, Exhausted> {
        Self { dividend: self.dividend.at(counter, value, work)?, divisor: self.divisor.clone() }
            .simplified(work)
    }

    fn simplified(self, work: &Work) -> Result<Self, Exhausted> {
        if self.divisor.is_one() {
            return Ok(self);
        }
        let (quotient, remainder) = self.expand(work)?;
        Ok(if remainder.as_integer().is_some() { quotient.into() } else { self })
    }

    /// Gives a quotient and its remainder. They are the true ones wherever the remainder is from 0 to below the
    /// divisor, as it is at the origin. The remainder's other coefficients are as small as they can be.
    pub fn expand(&self, work: &Work) -> Result<(Counted, Counted), Exhausted> {
        let unit = &self.divisor * &self.dividend.denominator;
        let (mut whole, mut rest) = (Vec::new(), Vec::new());
        for (powers, numerator) in self.dividend.all_terms() {
            work.spend_on_product(magnitude_bits(numerator), magnitude_bits(&unit))?;
            let rounding = if powers == 0 { IBig::ZERO } else { &unit >> 1 };
            let quotient = (numerator + rounding).div_euclid(&unit);
            rest.push((powers, numerator - &quotient * &unit));
            whole.push((powers, quotient));
        }
        Ok((Counted::new(whole, IBig::ONE), Counted::new(rest, self.dividend.denominator.clone())))
    }

    /// After so many steps of the outermost counter, the remainder is the same again.
    pub fn period(&self) -> IBig {
        let unit = &self.divisor * &self.dividend.denominator;
        let common = self.dividend.numerators(0)[1..].iter().fold(unit.clone(), |all, it| all.gcd(it).into());
        unit / common
    }
}
