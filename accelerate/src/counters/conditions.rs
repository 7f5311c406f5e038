//! The conditions under which a period repeats, and a bound on the values that it makes.

use std::collections::BTreeMap;

use dashu_int::IBig;
use dashu_int::ops::Abs;

use super::polynomial::Powers;
use super::{Counted, Counter, Exhausted, Floor, Work};
use crate::evaluate::first_negative;
use crate::magnitude_bits;

/// Polynomials that must not be negative, each with its source. None is negative at the origin.
#[derive(Debug)]
pub struct Conditions<S> {
    /// Of those that differ only in their constant, the strictest is kept.
    constants: BTreeMap<Vec<(Powers, IBig)>, (IBig, S)>,
}

/// The condition that fails first as one counter rises from the origin.
#[derive(Debug)]
pub struct Binding<S> {
    /// The value of the counter at which it fails.
    pub count: IBig,
    pub source: S,
    condition: Counted,
}

impl<S> Default for Conditions<S> {
    fn default() -> Self {
        Self { constants: BTreeMap::new() }
    }
}

impl<S: Copy> Conditions<S> {
    pub fn count(&self) -> usize {
        self.constants.len()
    }

    /// Tells whether it holds at the origin, and adds it if so.
    #[must_use]
    pub fn add(&mut self, condition: Counted, source: S) -> bool {
        if condition.starts_negative() {
            return false;
        }
        // No counter is ever negative.
        if condition.terms.iter().any(|(_, numerator)| *numerator < IBig::ZERO) {
            let Counted { constant, terms, .. } = condition;
            let known = self.constants.entry(terms).or_insert_with(|| (constant.clone(), source));
            if constant < known.0 {
                *known = (constant, source);
            }
        }
        true
    }

    fn iter(&self) -> impl Iterator<Item = (Counted, S)> {
        self.constants.iter().map(|(terms, (constant, source))| {
            (Counted { constant: constant.clone(), terms: terms.clone(), denominator: IBig::ONE }, *source)
        })
    }

    /// Gives `None` if they all hold for ever, while the other counters are 0.
    pub fn binding(&self, counter: Counter, work: &Work) -> Result<Option<Binding<S>>, Exhausted> {
        let mut conditions: Vec<_> = self.iter().collect();
        // The simple ones narrow the search for the others, and win a tie.
        conditions.sort_by_key(|(condition, _)| condition.degree(counter));
        let mut first: Option<Binding<S>> = None;
        for (condition, source) in conditions {
            let end = first.as_ref().map(|first| &first.count);
            let count = first_negative(condition.numerators(counter), end, work)?;
            if let Some(count) = count.filter(|count| end.is_none_or(|end| count < end)) {
                first = Some(Binding { count, source, condition });
            }
        }
        Ok(first)
    }

    /// Gives conditions without the counter, under which these hold for each of its values from 0 to `last`.
    pub fn throughout(
        &self,
        counter: Counter,
        last: &Counted,
        work: &Work,
    ) -> Result<Vec<(Counted, S)>, Exhausted> {
        let mut outer = Vec::new();
        for (condition, source) in self.iter() {
            work.spend(condition.cost())?;
            if condition.terms.iter().all(|&(powers, _)| powers & !(0xFF << (8 * counter)) == 0) {
                if let Some(failure) = first_negative(condition.numerators(counter), None, work)? {
                    outer.push((last.negated().offset(&(failure - 1)), source));
                }
            } else {
                outer.extend(condition.hull(counter, last, work)?.into_iter().map(|bound| (bound, source)));
            }
        }
        Ok(outer)
    }
}

impl<S> Binding<S> {
    /// The last value of the counter for which the condition holds, in terms of the other counters. Where that
    /// has no formula, it is the value at their origin.
    pub fn last(&self, counter: Counter, work: &Work) -> Result<Floor, Exhausted> {
        if let [gap, slope] = &self.condition.by_power(counter)[..]
            && let Some(slope) = slope.as_integer()
        {
            return Floor::from(gap.clone()).over(&-slope, work);
        }
        Ok((&self.count - IBig::ONE).into())
    }
}

/// A polynomial that is at least the magnitude of each value that it covers. Its coefficients are natural numbers.
#[derive(Clone, Debug, Default)]
pub struct Envelope(BTreeMap<Powers, IBig>);

impl Envelope {
    pub fn cover(&mut self, value: &Floor) {
        let unit = &value.divisor * &value.dividend.denominator;
        for (powers, numerator) in value.dividend.all_terms() {
            let bound = if unit.is_one() { numerator.abs() } else { (numerator.abs() + &unit - 1) / &unit };
            let known = self.0.entry(powers).or_default();
            if *known < bound {
                *known = bound;
            }
        }
    }

    pub fn polynomial(&self) -> Counted {
        Counted::new(self.0.iter().map(|(&powers, bound)| (powers, bound.clone())).collect(), IBig::ONE)
    }

    /// Bounds the values for a counter from 0 to `last`.
    pub fn throughout(&self, counter: Counter, last: &Counted, work: &Work) -> Result<Counted, Exhausted> {
        let mut most = Self::default();
        most.cover(&last.clone().into());
        self.polynomial().at(counter, &most.polynomial(), work)
    }

    /// Bounds the length of the values where counter 0, the only one, is at most `last`.
    pub fn most_bits(&self, last: &IBig) -> u64 {
        let terms = self.0.iter().map(|(&power, bound)| magnitude_bits(bound) + power * magnitude_bits(last));
        terms.max().unwrap_or(0) + u64::from(self.0.len().next_power_of_two().ilog2())
    }
}
