//! Arithmetic on polynomials, within a budget.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::Arc;

use dashu_int::IBig;
use dashu_int::ops::Gcd;

use crate::polynomial::words;
use crate::{Monomial, Polynomial, Quotient, SolverBounds, Unknown};

/// Each operation gives `None` if its result is too large or the work is spent.
/// A unit of work is the handling of one term, factor or word.
#[derive(Debug)]
pub struct Algebra {
    pub(crate) bounds: SolverBounds,
    work_left: Cell<u64>,
}

impl Algebra {
    pub fn new(bounds: SolverBounds, work: u64) -> Self {
        Self { bounds, work_left: Cell::new(work) }
    }

    pub fn work_left(&self) -> u64 {
        self.work_left.get()
    }

    pub fn spend(&self, work: u64) -> Option<()> {
        self.work_left.set(self.work_left.get().checked_sub(work)?);
        Some(())
    }

    pub fn constant<V: Copy + Ord>(&self, value: &IBig) -> Option<Polynomial<V>> {
        self.spend(words(value))?;
        self.admit(Polynomial::constant(value.clone()))
    }

    pub fn plus<V: Copy + Ord>(&self, left: &Polynomial<V>, right: &Polynomial<V>) -> Option<Polynomial<V>> {
        self.combination(&[(1, left), (1, right)], 0)
    }

    pub fn minus<V: Copy + Ord>(&self, left: &Polynomial<V>, right: &Polynomial<V>) -> Option<Polynomial<V>> {
        self.combination(&[(1, left), (-1, right)], 0)
    }

    /// Gives `offset` plus the sum of the parts, each times its weight.
    pub fn combination<V: Copy + Ord>(
        &self,
        parts: &[(i64, &Polynomial<V>)],
        offset: i64,
    ) -> Option<Polynomial<V>> {
        let mut denominator = IBig::ONE;
        for (_, part) in parts {
            self.spend(part.size())?;
            if *part.denominator() != denominator {
                denominator *= part.denominator() / (&denominator).gcd(part.denominator());
            }
        }
        let mut terms =
            Vec::with_capacity(1 + parts.iter().map(|(_, part)| part.terms().len()).sum::<usize>());
        terms.push(Monomial { factors: Vec::new(), numerator: &denominator * offset });
        for &(weight, part) in parts {
            let scale = &denominator / part.denominator() * weight;
            let scaled = |term: &Monomial<V>| Monomial {
                factors: term.factors.clone(),
                numerator: &term.numerator * &scale,
            };
            terms.extend(part.terms().iter().map(scaled));
        }
        self.canonical(terms, denominator)
    }

    pub fn times<V: Copy + Ord>(&self, left: &Polynomial<V>, right: &Polynomial<V>) -> Option<Polynomial<V>> {
        let (left_terms, right_terms) = (left.terms(), right.terms());
        self.spend(left.size() * right_terms.len() as u64 + right.size() * left_terms.len() as u64)?;
        let mut terms = Vec::with_capacity(left_terms.len() * right_terms.len());
        for a in left_terms {
            for b in right_terms {
                let mut factors = [&a.factors[..], &b.factors].concat();
                factors.sort();
                terms.push(Monomial { factors, numerator: &a.numerator * &b.numerator });
            }
        }
        self.canonical(terms, left.denominator() * right.denominator())
    }

    /// Truncates. It also gives `None` for a divisor of zero, and for a quotient that depends on the rounds.
    pub fn quotient<V: Copy + Ord>(
        &self,
        dividend: &Polynomial<V>,
        divisor: &Polynomial<V>,
    ) -> Option<Polynomial<V>> {
        self.spend(dividend.size() + divisor.size())?;
        match (dividend.as_constant(), divisor.as_constant()) {
            (_, Some(zero)) if zero.is_zero() => None,
            (_, Some(unit)) if unit == IBig::ONE || unit == IBig::NEG_ONE => self.times(dividend, divisor),
            (Some(dividend), Some(divisor)) => Some(Polynomial::constant(dividend / divisor)),
            _ if dividend.degree_in_rounds() + divisor.degree_in_rounds() > 0 => None,
            _ => {
                let quotient = Quotient { dividend: dividend.clone(), divisor: divisor.clone() };
                self.admit(Polynomial::unknown(Unknown::Quotient(Arc::new(quotient))))
            }
        }
    }

    /// Replaces each variable that has an entry in `values`.
    pub fn substitute<V: Copy + Ord>(
        &self,
        polynomial: &Polynomial<V>,
        values: &BTreeMap<V, Polynomial<V>>,
    ) -> Option<Polynomial<V>> {
        self.spend(polynomial.size())?;
        if !polynomial.mentions(&mut |variable| values.contains_key(variable)) {
            return Some(polynomial.clone());
        }
        let mut products = Vec::with_capacity(polynomial.terms().len());
        for term in polynomial.terms() {
            let mut kept = Vec::new();
            let mut replaced = Vec::new();
            for factor in &term.factors {
                match factor {
                    Unknown::Start(variable) if values.contains_key(variable) => {
                        replaced.push(values[variable].clone());
                    }
                    Unknown::Rounds | Unknown::Start(_) => kept.push(factor.clone()),
                    Unknown::Quotient(quotient) => {
                        let dividend = self.substitute(&quotient.dividend, values)?;
                        replaced
                            .push(self.quotient(&dividend, &self.substitute(&quotient.divisor, values)?)?);
                    }
                }
            }
            let kept = Monomial { factors: kept, numerator: term.numerator.clone() };
            let kept = self.canonical(vec![kept], polynomial.denominator().clone())?;
            products.push(replaced.iter().try_fold(kept, |product, factor| self.times(&product, factor))?);
        }
        self.sum(&products)
    }

    /// Replaces the number of rounds.
    pub fn at_round<V: Copy + Ord>(
        &self,
        polynomial: &Polynomial<V>,
        rounds: &Polynomial<V>,
    ) -> Option<Polynomial<V>> {
        let mut coefficients = self.by_power(polynomial)?;
        let highest = coefficients.pop()?;
        coefficients.iter().try_rfold(highest, |sum, lower| self.plus(&self.times(&sum, rounds)?, lower))
    }

    /// Gives the coefficient of each power of the rounds, from the constant up. There is at least one.
    pub(crate) fn by_power<V: Copy + Ord>(&self, polynomial: &Polynomial<V>) -> Option<Vec<Polynomial<V>>> {
        self.spend(polynomial.size())?;
        let degree = polynomial.degree_in_rounds();
        if degree == 0 {
            return Some(vec![polynomial.clone()]);
        }
        let mut powers = vec![Vec::new(); degree + 1];
        for term in polynomial.terms() {
            let power = term.power_of_rounds();
            let factors = term.factors[power..].to_vec();
            powers[power].push(Monomial { factors, numerator: term.numerator.clone() });
        }
        powers.into_iter().map(|terms| self.canonical(terms, polynomial.denominator().clone())).collect()
    }

    /// Gives its sum over the rounds before the present one.
    pub(crate) fn summed<V: Copy + Ord>(&self, polynomial: &Polynomial<V>) -> Option<Polynomial<V>> {
        // With S(p) the sum of jᵖ for j < n, nᵖ⁺¹ is the sum of C(p + 1, i) S(i) for i ≤ p.
        let mut power_sums: Vec<Polynomial<V>> = Vec::new();
        let mut products = Vec::new();
        for (p, coefficient) in self.by_power(polynomial)?.iter().enumerate() {
            let power = Monomial { factors: vec![Unknown::Rounds; p + 1], numerator: IBig::ONE };
            let mut power_sum = Polynomial::new(vec![power], IBig::ONE);
            if p > 0 {
                let mut parts = vec![(1, &power_sum)];
                parts.extend(power_sums.iter().enumerate().map(|(i, lower)| (-binomial(p + 1, i), lower)));
                power_sum = self.divided(&self.combination(&parts, 0)?, p as i64 + 1)?;
            }
            products.push(self.times(coefficient, &power_sum)?);
            power_sums.push(power_sum);
        }
        self.sum(&products)
    }

    /// Gives polynomials whose least and greatest enclose every value that this one takes between round 0
    /// and round `last`. They are its Bernstein coefficients, so the first and the last are its two ends.
    pub(crate) fn hull<V: Copy + Ord>(
        &self,
        polynomial: &Polynomial<V>,
        last: &Polynomial<V>,
    ) -> Option<Vec<Polynomial<V>>> {
        let mut scaled = self.by_power(polynomial)?;
        let degree = scaled.len() - 1;
        let mut power = Polynomial::constant(1);
        for (k, coefficient) in scaled.iter_mut().enumerate().skip(1) {
            power = self.times(&power, last)?;
            *coefficient = self.divided(&self.times(coefficient, &power)?, binomial(degree, k))?;
        }
        let bernstein = |i: usize| {
            let parts: Vec<_> = (0..=i).map(|k| (binomial(i, k), &scaled[k])).collect();
            self.combination(&parts, 0)
        };
        (0..=degree).map(bernstein).collect()
    }

    fn sum<V: Copy + Ord>(&self, parts: &[Polynomial<V>]) -> Option<Polynomial<V>> {
        match parts {
            [only] => Some(only.clone()),
            _ => self.combination(&parts.iter().map(|part| (1, part)).collect::<Vec<_>>(), 0),
        }
    }

    /// Divides exactly, by a positive number.
    fn divided<V: Copy + Ord>(&self, polynomial: &Polynomial<V>, divisor: i64) -> Option<Polynomial<V>> {
        self.spend(polynomial.size())?;
        self.canonical(polynomial.terms().to_vec(), polynomial.denominator() * divisor)
    }

    fn canonical<V: Copy + Ord>(
        &self,
        mut terms: Vec<Monomial<V>>,
        mut denominator: IBig,
    ) -> Option<Polynomial<V>> {
        terms.sort_by(|a, b| a.factors.cmp(&b.factors));
        terms.dedup_by(|later, earlier| {
            let is_like = later.factors == earlier.factors;
            if is_like {
                earlier.numerator += &later.numerator;
            }
            is_like
        });
        terms.retain(|term| !term.numerator.is_zero());
        if !denominator.is_one() {
            let common =
                terms.iter().fold(denominator.clone(), |common, term| common.gcd(&term.numerator).into());
            terms.iter_mut().for_each(|term| term.numerator /= &common);
            denominator /= common;
        }
        self.admit(Polynomial::new(terms, denominator))
    }

    fn admit<V>(&self, polynomial: Polynomial<V>) -> Option<Polynomial<V>> {
        let is_low = polynomial.terms().iter().all(|term| term.factors.len() <= self.bounds.degree);
        (is_low && polynomial.size() <= self.bounds.polynomial_size).then_some(polynomial)
    }
}

/// `n` is at most one more than the bound on degrees, which keeps this far within a word.
fn binomial(n: usize, k: usize) -> i64 {
    assert!(n <= 60, "the bound on degrees is too high");
    (0..k as i64).fold(1, |binomial, i| binomial * (n as i64 - i) / (i + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn algebra(work: u64) -> Algebra {
        Algebra::new(SolverBounds::default(), work)
    }

    fn value(polynomial: &Polynomial<char>, round: i64) -> f64 {
        let value = algebra(u64::MAX).at_round(polynomial, &Polynomial::constant(round)).unwrap();
        value.split_constant().0.to_f64().value() / value.denominator().to_f64().value()
    }

    #[test]
    fn sums_of_powers_agree_with_adding() {
        let algebra = algebra(u64::MAX);
        let mut power = Polynomial::<char>::constant(1);
        for exponent in 0..8 {
            let added: i64 = (0..20_i64).map(|j| j.pow(exponent)).sum();
            assert_eq!(value(&algebra.summed(&power).unwrap(), 20), added as f64, "exponent {exponent}");
            power = algebra.times(&power, &Polynomial::unknown(Unknown::Rounds)).unwrap();
        }
    }

    #[test]
    fn a_hull_encloses_every_round() {
        let algebra = algebra(u64::MAX);
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let mut product = Polynomial::constant(random.i64(-3..4));
            for _ in 0..random.usize(0..5) {
                let factor =
                    algebra.combination(&[(1, &Polynomial::unknown(Unknown::Rounds))], random.i64(-20..5));
                product = algebra.times(&product, &factor.unwrap()).unwrap();
            }
            let last = random.i64(0..20);
            let hull = algebra.hull(&product, &Polynomial::constant(last)).unwrap();
            let hull: Vec<f64> = hull.iter().map(|bound| value(bound, 0)).collect();
            assert_eq!((hull[0], hull[hull.len() - 1]), (value(&product, 0), value(&product, last)));
            for taken in (0..=last).map(|round| value(&product, round)) {
                assert!(
                    hull.iter().any(|&low| low <= taken) && hull.iter().any(|&high| taken <= high),
                    "{product}"
                );
            }
        }
    }

    #[test]
    fn a_product_is_refused_when_the_work_is_spent() {
        let sum = algebra(99).combination(&[(1, &Polynomial::unknown(Unknown::Start('x')))], 1).unwrap();
        assert_eq!(algebra(99).times(&sum, &sum).unwrap().to_string(), "x^2 + 2 * x + 1");
        assert_eq!(algebra(9).times(&sum, &sum), None);
    }
}
