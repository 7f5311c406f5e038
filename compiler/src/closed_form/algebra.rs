//! Arithmetic on polynomials.

use std::collections::BTreeMap;

use dashu_int::IBig;
use dashu_int::ops::{BitTest, Gcd};
use mentre_vm::summary::{Place, Polynomial, Unknown};

/// Past these sizes a loop is left alone, which keeps the compiler quick.
const MOST_TERMS: usize = 96;
const HIGHEST_DEGREE: usize = 24;
const MOST_COEFFICIENT_BITS: usize = 1 << 14;
const DEEPEST_QUOTIENT: usize = 3;

pub(super) fn constant(value: impl Into<IBig>) -> Polynomial {
    normalised(BTreeMap::from([(Vec::new(), value.into())]), IBig::ONE)
}

pub(super) fn unknown(unknown: Unknown) -> Polynomial {
    normalised(BTreeMap::from([(vec![unknown], IBig::ONE)]), IBig::ONE)
}

pub(super) fn start(place: Place) -> Polynomial {
    unknown(Unknown::Start(place))
}

fn normalised(mut terms: BTreeMap<Vec<Unknown>, IBig>, mut denominator: IBig) -> Polynomial {
    terms.retain(|_, numerator| !numerator.is_zero());
    if !denominator.is_one() {
        let common =
            terms.values().fold(denominator.clone(), |common, numerator| common.gcd(numerator).into());
        terms.values_mut().for_each(|numerator| *numerator /= &common);
        denominator /= common;
    }
    Polynomial { terms, denominator }
}

/// Those that give an `Option` give `None` for a result that is too large.
pub(super) trait Algebra: Sized {
    fn as_constant(&self) -> Option<IBig>;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;
    fn times(&self, other: &Self) -> Option<Self>;
    fn quotient(&self, divisor: &Self) -> Option<Self>;
    fn if_small(self) -> Option<Self>;
    /// Whether `test` holds for an unknown, one inside a quotient too.
    fn mentions(&self, test: &impl Fn(&Unknown) -> bool) -> bool;
    /// `None` also if `value` gives it, or if a quotient would depend on the rounds.
    fn substitute(&self, value: &impl Fn(&Unknown) -> Option<Self>) -> Option<Self>;
    fn at_round(&self, rounds: &Self) -> Option<Self>;
    /// The coefficient of each power of the rounds, from the constant up.
    fn by_power(&self) -> Vec<Self>;
    /// Its sum over the rounds before the present one.
    fn summed(&self) -> Option<Self>;
}

impl Algebra for Polynomial {
    fn as_constant(&self) -> Option<IBig> {
        let is_constant = self.terms.keys().all(Vec::is_empty) && self.denominator.is_one();
        is_constant.then(|| self.terms.values().next().cloned().unwrap_or_default())
    }

    fn plus(&self, other: &Self) -> Self {
        let mut terms = self.terms.clone();
        terms.values_mut().for_each(|numerator| *numerator *= &other.denominator);
        for (unknowns, numerator) in &other.terms {
            *terms.entry(unknowns.clone()).or_default() += numerator * &self.denominator;
        }
        normalised(terms, &self.denominator * &other.denominator)
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    fn negated(&self) -> Self {
        let mut negated = self.clone();
        negated.terms.values_mut().for_each(|numerator| *numerator = -std::mem::take(numerator));
        negated
    }

    fn times(&self, other: &Self) -> Option<Self> {
        let mut terms: BTreeMap<_, IBig> = BTreeMap::new();
        for (left, a) in &self.terms {
            for (right, b) in &other.terms {
                let mut unknowns = [&left[..], right].concat();
                unknowns.sort();
                *terms.entry(unknowns).or_default() += a * b;
            }
        }
        normalised(terms, &self.denominator * &other.denominator).if_small()
    }

    fn quotient(&self, divisor: &Self) -> Option<Self> {
        match (self.as_constant(), divisor.as_constant()) {
            (_, Some(divisor)) if divisor.is_zero() => None,
            (_, Some(unit)) if unit == IBig::ONE || unit == IBig::NEG_ONE => self.times(&constant(unit)),
            (Some(dividend), Some(divisor)) => Some(constant(dividend / divisor)),
            _ => {
                let quotient = unknown(Unknown::Quotient(Box::new((self.clone(), divisor.clone()))));
                let is_invariant = !quotient.mentions(&|unknown| *unknown == Unknown::Rounds);
                (is_invariant && quotient_depth(&quotient) <= DEEPEST_QUOTIENT).then_some(quotient)
            }
        }
    }

    fn if_small(self) -> Option<Self> {
        let is_small = |(unknowns, numerator): (&Vec<Unknown>, &IBig)| {
            unknowns.len() <= HIGHEST_DEGREE && numerator.bit_len() <= MOST_COEFFICIENT_BITS
        };
        (self.terms.len() <= MOST_TERMS && self.terms.iter().all(is_small)).then_some(self)
    }

    fn mentions(&self, test: &impl Fn(&Unknown) -> bool) -> bool {
        self.terms.keys().flatten().any(|unknown| match unknown {
            Unknown::Quotient(sides) if sides.0.mentions(test) || sides.1.mentions(test) => true,
            unknown => test(unknown),
        })
    }

    fn substitute(&self, value: &impl Fn(&Unknown) -> Option<Self>) -> Option<Self> {
        let mut sum = Self::default();
        for (unknowns, numerator) in &self.terms {
            let mut product = constant(numerator.clone());
            for unknown in unknowns {
                product = product.times(&match unknown {
                    Unknown::Quotient(sides) => {
                        sides.0.substitute(value)?.quotient(&sides.1.substitute(value)?)?
                    }
                    unknown => value(unknown)?,
                })?;
            }
            sum = sum.plus(&product).if_small()?;
        }
        Some(normalised(sum.terms, sum.denominator * &self.denominator))
    }

    fn at_round(&self, rounds: &Self) -> Option<Self> {
        self.by_power()
            .iter()
            .try_rfold(Self::default(), |sum, coefficient| sum.times(rounds)?.plus(coefficient).if_small())
    }

    fn by_power(&self) -> Vec<Self> {
        let mut powers = vec![BTreeMap::new()];
        for (unknowns, numerator) in &self.terms {
            // The rounds sort first.
            let power = unknowns.partition_point(|unknown| *unknown == Unknown::Rounds);
            powers.resize(powers.len().max(power + 1), BTreeMap::new());
            powers[power].insert(unknowns[power..].to_vec(), numerator.clone());
        }
        powers.into_iter().map(|terms| normalised(terms, self.denominator.clone())).collect()
    }

    fn summed(&self) -> Option<Self> {
        // With S(p) the sum of jᵖ for j < k, kᵖ⁺¹ is the sum of C(p + 1, i) S(i) for i ≤ p.
        let rounds = unknown(Unknown::Rounds);
        let (mut total, mut power, mut power_sums) = (Self::default(), constant(1), Vec::<Self>::new());
        for (p, coefficient) in self.by_power().iter().enumerate() {
            power = power.times(&rounds)?;
            let (mut rest, mut binomial) = (power.clone(), IBig::ONE);
            for (i, lower) in power_sums.iter().enumerate() {
                rest = rest.minus(&lower.times(&constant(binomial.clone()))?);
                binomial = binomial * (p + 1 - i) / (i + 1);
            }
            let power_sum = normalised(rest.terms, rest.denominator * (p + 1));
            total = total.plus(&coefficient.times(&power_sum)?);
            power_sums.push(power_sum);
        }
        total.if_small()
    }
}

fn quotient_depth(polynomial: &Polynomial) -> usize {
    let depth = |unknown: &Unknown| match unknown {
        Unknown::Quotient(sides) => 1 + quotient_depth(&sides.0).max(quotient_depth(&sides.1)),
        _ => 0,
    };
    polynomial.terms.keys().flatten().map(depth).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_of_powers_agree_with_adding() {
        let mut power = constant(1);
        for exponent in 0..8 {
            let added: i64 = (0..20_i64).map(|j| j.pow(exponent)).sum();
            let summed = power.summed().and_then(|sum| sum.at_round(&constant(20)));
            assert_eq!(summed, Some(constant(added)), "exponent {exponent}");
            power = power.times(&unknown(Unknown::Rounds)).unwrap();
        }
    }
}
