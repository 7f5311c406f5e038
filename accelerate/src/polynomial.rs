//! Polynomials in the number of rounds and in the values that a loop starts from.

use std::fmt;
use std::sync::Arc;

use dashu_int::IBig;
use dashu_int::ops::Abs;

/// The coefficients are fractions with one denominator. The form is canonical, and clones share their terms.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Polynomial<V> {
    /// This comes first, so that most comparisons end with it.
    size: u64,
    /// They are sorted by their factors, so a constant term is the first.
    terms: Arc<[Monomial<V>]>,
    /// It is positive, and has no factor in common with all the numerators.
    denominator: IBig,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Monomial<V> {
    /// They are sorted, so the rounds come first.
    pub factors: Vec<Unknown<V>>,
    /// It is not zero.
    pub numerator: IBig,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unknown<V> {
    /// The number of rounds that have been made.
    Rounds,
    /// The value of a variable before the first round.
    Start(V),
    Quotient(Arc<Quotient<V>>),
}

/// A division that truncates toward zero. Both sides have integer values, and neither depends on the rounds.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Quotient<V> {
    pub dividend: Polynomial<V>,
    pub divisor: Polynomial<V>,
}

impl<V> Polynomial<V> {
    /// The parts must be in canonical form.
    pub(crate) fn new(terms: Vec<Monomial<V>>, denominator: IBig) -> Self {
        let size = words(&denominator) + terms.iter().map(Monomial::size).sum::<u64>();
        Self { size, terms: terms.into(), denominator }
    }

    pub fn constant(value: impl Into<IBig>) -> Self {
        let numerator = value.into();
        let terms = if numerator.is_zero() { vec![] } else { vec![Monomial { factors: vec![], numerator }] };
        Self::new(terms, IBig::ONE)
    }

    pub(crate) fn unknown(unknown: Unknown<V>) -> Self {
        Self::new(vec![Monomial { factors: vec![unknown], numerator: IBig::ONE }], IBig::ONE)
    }

    pub fn terms(&self) -> &[Monomial<V>] {
        &self.terms
    }

    pub fn denominator(&self) -> &IBig {
        &self.denominator
    }

    /// Counts terms, factors and the words of coefficients, as if no quotient were shared.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// Gives the value of an integer constant.
    pub fn as_constant(&self) -> Option<IBig> {
        let (numerator, others) = self.split_constant();
        (others.is_empty() && self.denominator.is_one()).then_some(numerator)
    }

    /// Gives the numerator of the constant term, and the other terms.
    pub(crate) fn split_constant(&self) -> (IBig, &[Monomial<V>]) {
        match self.terms.split_first() {
            Some((first, others)) if first.factors.is_empty() => (first.numerator.clone(), others),
            _ => (IBig::ZERO, &self.terms),
        }
    }

    pub fn degree_in_rounds(&self) -> usize {
        self.terms.iter().map(Monomial::power_of_rounds).max().unwrap_or(0)
    }

    /// Tells whether `test` holds for one of its variables, inside a quotient or not.
    pub fn mentions(&self, test: &mut impl FnMut(&V) -> bool) -> bool {
        self.terms.iter().flat_map(|term| &term.factors).any(|factor| match factor {
            Unknown::Rounds => false,
            Unknown::Start(variable) => test(variable),
            Unknown::Quotient(quotient) => {
                quotient.dividend.mentions(test) || quotient.divisor.mentions(test)
            }
        })
    }
}

impl<V> Monomial<V> {
    pub(crate) fn power_of_rounds(&self) -> usize {
        self.factors.partition_point(|factor| matches!(factor, Unknown::Rounds))
    }

    fn size(&self) -> u64 {
        let factors = self.factors.iter().map(|factor| match factor {
            Unknown::Rounds | Unknown::Start(_) => 1,
            Unknown::Quotient(quotient) => 1 + quotient.dividend.size + quotient.divisor.size,
        });
        1 + words(&self.numerator) + factors.sum::<u64>()
    }
}

pub(crate) fn words(integer: &IBig) -> u64 {
    integer.as_sign_words().1.len() as u64
}

/// The rounds are written `n`, and a truncated quotient `div(a, b)`. The constant term comes last.
impl<V: fmt::Display + PartialEq> fmt::Display for Polynomial<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.terms.is_empty() {
            return f.write_str("0");
        }
        let is_fraction = !self.denominator.is_one();
        if is_fraction {
            f.write_str("(")?;
        }
        for (index, term) in self.terms.iter().rev().enumerate() {
            f.write_str(match (index == 0, term.numerator < IBig::ZERO) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            })?;
            let mut parts = Vec::new();
            let magnitude = (&term.numerator).abs();
            if !magnitude.is_one() || term.factors.is_empty() {
                parts.push(magnitude.to_string());
            }
            for power in term.factors.chunk_by(PartialEq::eq) {
                let base = &power[0];
                parts.push(if power.len() == 1 {
                    base.to_string()
                } else {
                    format!("{base}^{}", power.len())
                });
            }
            f.write_str(&parts.join(" * "))?;
        }
        if is_fraction {
            write!(f, ") / {}", self.denominator)?;
        }
        Ok(())
    }
}

impl<V: fmt::Display + PartialEq> fmt::Display for Unknown<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rounds => f.write_str("n"),
            Self::Start(variable) => variable.fmt(f),
            Self::Quotient(quotient) => write!(f, "div({}, {})", quotient.dividend, quotient.divisor),
        }
    }
}
