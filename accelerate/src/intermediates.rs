//! Bounds on all the values that a round makes, which have to stay within the limit on integers.

use std::collections::BTreeMap;

use crate::growth::Growth;
use crate::{Polynomial, Unknown, magnitude_bits};

#[derive(Clone, Debug)]
pub(crate) enum Intermediates<V> {
    /// No value is larger in magnitude than all of these.
    Listed(Vec<Polynomial<V>>),
    /// The list has become too long or too dear.
    Enveloped(Envelope<V>),
}

impl<V: Copy + Ord> Intermediates<V> {
    pub fn add(&mut self, value: &Polynomial<V>, most_listed: usize) {
        match self {
            Self::Listed(values) if values.contains(value) => {}
            Self::Listed(values) if values.len() < most_listed => values.push(value.clone()),
            Self::Listed(_) | Self::Enveloped(_) => self.widen(Envelope::of(value)),
        }
    }

    pub fn widen(&mut self, other: Envelope<V>) {
        *self = Self::Enveloped(self.envelope().max(other));
    }

    pub fn envelope(&self) -> Envelope<V> {
        match self {
            Self::Listed(values) => {
                values.iter().map(Envelope::of).fold(Envelope::constant(0), Envelope::max)
            }
            Self::Enveloped(envelope) => envelope.clone(),
        }
    }

    pub fn growth(&self) -> Growth {
        match self {
            Self::Listed(values) => values.iter().map(Growth::of).fold(Growth::default(), Growth::max),
            Self::Enveloped(Envelope { offset, degrees }) => {
                Growth { offset: *offset, degree: degrees.values().copied().fold(0, u64::saturating_add) }
            }
        }
    }
}

impl<V> Intermediates<V> {
    pub fn listed(&self) -> Option<&[Polynomial<V>]> {
        match self {
            Self::Listed(values) => Some(values),
            Self::Enveloped(_) => None,
        }
    }
}

/// A value has at most `offset` bits more than the lengths of the unknowns, each times its degree.
///
/// With a degree for each unknown, a sum that is carried through a nest adds to the bound at each level. With one
/// degree for all, it would multiply it.
#[derive(Clone, Debug)]
pub(crate) struct Envelope<V> {
    offset: u64,
    /// `None` stands for the rounds.
    degrees: BTreeMap<Option<V>, u64>,
}

impl<V: Copy> Envelope<V> {
    /// Gives the growth in the rounds alone, from the length of each input.
    pub fn in_rounds(&self, input_bits: impl Fn(V) -> u64) -> Growth {
        let mut growth = Growth { offset: self.offset, degree: 0 };
        for (&unknown, &degree) in &self.degrees {
            match unknown {
                None => growth.degree = degree,
                Some(input) => growth.offset = Growth { degree, ..growth }.bits(input_bits(input)),
            }
        }
        growth
    }
}

impl<V: Copy + Ord> Envelope<V> {
    pub fn of(polynomial: &Polynomial<V>) -> Self {
        let mut largest = Self::constant(0);
        for term in polynomial.terms() {
            let mut product = Self::constant(magnitude_bits(&term.numerator));
            for factor in &term.factors {
                let factor = match factor {
                    Unknown::Rounds => Self::unknown(None),
                    Unknown::Start(variable) => Self::unknown(Some(*variable)),
                    // A quotient is no longer than its dividend.
                    Unknown::Quotient(quotient) => Self::of(&quotient.dividend),
                };
                product.multiply(&factor, 1);
            }
            largest = largest.max(product);
        }
        largest.offset += u64::from(polynomial.terms().len().next_power_of_two().ilog2());
        largest
    }

    pub fn unknown(unknown: Option<V>) -> Self {
        Self { offset: 0, degrees: BTreeMap::from([(unknown, 1)]) }
    }

    pub fn max(mut self, other: Self) -> Self {
        self.offset = self.offset.max(other.offset);
        for (unknown, degree) in other.degrees {
            let own = self.degrees.entry(unknown).or_default();
            *own = degree.max(*own);
        }
        self
    }

    /// Gives the envelope when each unknown is itself within the one that `value` gives.
    pub fn substitute(&self, value: impl Fn(Option<V>) -> Self) -> Self {
        let mut product = Self::constant(self.offset);
        for (&unknown, &degree) in &self.degrees {
            product.multiply(&value(unknown), degree);
        }
        product
    }

    fn constant(bits: u64) -> Self {
        Self { offset: bits, degrees: BTreeMap::new() }
    }

    fn multiply(&mut self, factor: &Self, times: u64) {
        self.offset = self.offset.saturating_add(factor.offset.saturating_mul(times));
        for (&unknown, degree) in &factor.degrees {
            let own = self.degrees.entry(unknown).or_default();
            *own = own.saturating_add(degree.saturating_mul(times));
        }
    }
}
