//! Polynomials in the counters, and their arithmetic.

use dashu_int::IBig;
use dashu_int::ops::Gcd;

use super::work::{Exhausted, WORDS_PER_UNIT, Work};
use crate::evaluate::first_negative;
use crate::magnitude_bits;
use crate::polynomial::words;

pub type Counter = usize;
pub const COUNTERS: usize = 8;

/// Each counter has a byte for its exponent.
pub(super) type Powers = u64;
/// No exponent has one of these bits, so adding two never carries into the next byte.
const EXCESS: Powers = Powers::from_le_bytes([0xE0; COUNTERS]);

/// A polynomial in the counters, in canonical form. A constant allocates nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counted {
    /// This and the coefficients of the terms are numerators.
    pub(super) constant: IBig,
    /// They are sorted, and none is zero.
    pub(super) terms: Vec<(Powers, IBig)>,
    /// It is positive, and has no factor in common with all the numerators.
    pub(super) denominator: IBig,
}

pub(super) fn exponent(powers: Powers, counter: Counter) -> usize {
    powers.to_le_bytes()[counter].into()
}

impl Counted {
    pub const ZERO: Self = Self::integer(IBig::ZERO);
    pub const ONE: Self = Self::integer(IBig::ONE);

    pub const fn integer(value: IBig) -> Self {
        Self { constant: value, terms: Vec::new(), denominator: IBig::ONE }
    }

    pub fn counter(counter: Counter) -> Self {
        Self { terms: vec![(1 << (8 * counter), IBig::ONE)], ..Self::ZERO }
    }

    /// The terms may come in any order, and may include constants.
    pub(super) fn new(mut terms: Vec<(Powers, IBig)>, mut denominator: IBig) -> Self {
        terms.sort_by_key(|&(powers, _)| powers);
        terms.dedup_by(|later, earlier| {
            if later.0 == earlier.0 {
                earlier.1 += &later.1;
            }
            later.0 == earlier.0
        });
        terms.retain(|(_, numerator)| !numerator.is_zero());
        if !denominator.is_one() {
            let common = terms.iter().fold(denominator.clone(), |common, term| common.gcd(&term.1).into());
            terms.iter_mut().for_each(|term| term.1 /= &common);
            denominator /= common;
        }
        let has_constant = terms.first().is_some_and(|&(powers, _)| powers == 0);
        let constant = if has_constant { terms.remove(0).1 } else { IBig::ZERO };
        Self { constant, terms, denominator }
    }

    pub(super) fn all_terms(&self) -> impl Iterator<Item = (Powers, &IBig)> {
        [(0, &self.constant)].into_iter().chain(self.terms.iter().map(|(powers, it)| (*powers, it)))
    }

    pub fn as_integer(&self) -> Option<&IBig> {
        (self.terms.is_empty() && self.denominator.is_one()).then_some(&self.constant)
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty() && self.constant.is_zero()
    }

    /// The value at the origin, which must be an integer.
    pub fn at_origin(&self) -> IBig {
        if self.denominator.is_one() { self.constant.clone() } else { &self.constant / &self.denominator }
    }

    pub fn starts_negative(&self) -> bool {
        self.constant < IBig::ZERO
    }

    pub fn degree(&self, counter: Counter) -> usize {
        self.terms.iter().map(|&(powers, _)| exponent(powers, counter)).max().unwrap_or(0)
    }

    /// The length of the longest numerator.
    pub fn bits(&self) -> u64 {
        self.all_terms().map(|(_, numerator)| magnitude_bits(numerator)).max().unwrap_or(0)
    }

    /// The numerators of the powers of one counter, from the constant up, where all other counters are 0.
    pub fn numerators(&self, counter: Counter) -> Vec<IBig> {
        let mut numerators = vec![IBig::ZERO; self.degree(counter) + 1];
        for (powers, numerator) in self.all_terms() {
            if powers & !(0xFF << (8 * counter)) == 0 {
                numerators[exponent(powers, counter)] = numerator.clone();
            }
        }
        while numerators.len() > 1 && numerators.last().is_some_and(IBig::is_zero) {
            numerators.pop();
        }
        numerators
    }

    /// The least value of counter 0, the only one, at which it is negative, or `end` if that comes first.
    pub fn first_negative(&self, end: Option<IBig>, work: &Work) -> Result<Option<IBig>, Exhausted> {
        Ok(first_negative(self.numerators(0), end.as_ref(), work)?.or(end))
    }

    pub fn denominator(&self) -> &IBig {
        &self.denominator
    }

    fn words(&self) -> u64 {
        self.all_terms().map(|(_, numerator)| words(numerator)).sum()
    }

    pub(super) fn cost(&self) -> u64 {
        self.terms.len() as u64 + self.words() / WORDS_PER_UNIT
    }

    pub fn negated(&self) -> Self {
        let terms = self.terms.iter().map(|(powers, numerator)| (*powers, -numerator)).collect();
        Self { constant: -&self.constant, terms, denominator: self.denominator.clone() }
    }

    pub fn offset(mut self, by: &IBig) -> Self {
        if self.denominator.is_one() {
            self.constant += by;
        } else {
            self.constant += by * &self.denominator;
        }
        self
    }

    pub fn plus(&self, other: &Self, work: &Work) -> Result<Self, Exhausted> {
        work.spend(self.cost() + other.cost())?;
        if let Some(integer) = other.as_integer() {
            return Ok(self.clone().offset(integer));
        } else if let Some(integer) = self.as_integer() {
            return Ok(other.clone().offset(integer));
        }
        let own = self.all_terms().map(|(powers, it)| (powers, it * &other.denominator));
        let others = other.all_terms().map(|(powers, it)| (powers, it * &self.denominator));
        Ok(Self::new(own.chain(others).collect(), &self.denominator * &other.denominator))
    }

    pub fn minus(&self, other: &Self, work: &Work) -> Result<Self, Exhausted> {
        self.plus(&other.negated(), work)
    }

    pub fn times(&self, other: &Self, work: &Work) -> Result<Self, Exhausted> {
        let count = (1 + self.terms.len()) * (1 + other.terms.len());
        work.spend(count as u64 + self.words().saturating_mul(other.words()) / WORDS_PER_UNIT)?;
        if let (Some(left), Some(right)) = (self.as_integer(), other.as_integer()) {
            return Ok(Self::integer(left * right));
        }
        let mut terms = Vec::with_capacity(count);
        for (own_powers, own) in self.all_terms() {
            terms.extend(other.all_terms().map(|(powers, it)| (own_powers + powers, own * it)));
        }
        if terms.iter().any(|&(powers, _)| powers & EXCESS != 0) {
            return Err(Exhausted::Degree);
        }
        Ok(Self::new(terms, &self.denominator * &other.denominator))
    }

    pub fn scaled(&self, factor: &IBig, work: &Work) -> Result<Self, Exhausted> {
        if factor.is_one() { Ok(self.clone()) } else { self.times(&Self::integer(factor.clone()), work) }
    }

    /// Divides exactly, by a positive number.
    pub(super) fn divided(&self, divisor: impl Into<IBig>) -> Self {
        let terms = self.all_terms().map(|(powers, it)| (powers, it.clone())).collect();
        Self::new(terms, &self.denominator * divisor.into())
    }

    /// The coefficient of each power of a counter, from the constant up. There is at least one.
    pub(super) fn by_power(&self, counter: Counter) -> Vec<Self> {
        let mut coefficients = vec![Vec::new(); self.degree(counter) + 1];
        for (powers, numerator) in self.all_terms() {
            coefficients[exponent(powers, counter)]
                .push((powers & !(0xFF << (8 * counter)), numerator.clone()));
        }
        coefficients.into_iter().map(|terms| Self::new(terms, self.denominator.clone())).collect()
    }

    /// Replaces a counter.
    pub fn at(&self, counter: Counter, value: &Self, work: &Work) -> Result<Self, Exhausted> {
        work.spend(1 + self.cost())?;
        if self.degree(counter) == 0 {
            return Ok(self.clone());
        }
        let mut coefficients = self.by_power(counter);
        let highest = coefficients.pop().expect("there is at least one");
        coefficients.iter().try_rfold(highest, |sum, lower| sum.times(value, work)?.plus(lower, work))
    }

    /// Gives the polynomial in a counter that has these forward differences where that is 0, from the value up.
    pub fn from_differences(differences: &[Self], counter: Counter, work: &Work) -> Result<Self, Exhausted> {
        let mut sum = Self::ZERO;
        for (order, difference) in differences.iter().enumerate().rev() {
            if !sum.is_zero() {
                let factor = Self::counter(counter).offset(&-IBig::from(order)).divided(order + 1);
                sum = sum.times(&factor, work)?;
            }
            sum = sum.plus(difference, work)?;
        }
        Ok(sum)
    }

    /// Gives its Bernstein coefficients for a counter from 0 to `last`. It is never below the least of them there.
    pub(super) fn hull(&self, counter: Counter, last: &Self, work: &Work) -> Result<Vec<Self>, Exhausted> {
        let mut hull = self.by_power(counter);
        let degree = hull.len() - 1;
        let mut factor = Self::ONE;
        for (power, coefficient) in hull.iter_mut().enumerate().skip(1) {
            factor = factor.times(last, work)?.scaled(&power.into(), work)?.divided(degree + 1 - power);
            *coefficient = coefficient.times(&factor, work)?;
        }
        for low in 1..=degree {
            for index in (low..=degree).rev() {
                hull[index] = hull[index].plus(&hull[index - 1], work)?;
            }
        }
        Ok(hull)
    }
}
