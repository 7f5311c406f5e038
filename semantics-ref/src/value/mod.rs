//! What expressions stand for.

pub(crate) mod big;

use std::borrow::Cow;
use std::fmt;
use std::rc::Rc;

use mentre_outcome::{Literal, brief_integer};
use num_bigint::BigInt;
use num_traits::ToPrimitive;

use self::big::{Big, Magnitude};

/// A cell of the store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Location(pub(crate) u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Word(i64),
    /// This is never an integer that fits a word.
    Big(Rc<Big>),
    Truth(bool),
    /// `skip` in `l1`, and what a `void` function of `lw` gives.
    Skip,
    /// What a variable denotes, where a location is asked for.
    Location(Location),
}

impl Value {
    fn of_numeral(numeral: &str) -> Self {
        numeral.parse().map(Self::Word).unwrap_or_else(|_| match numeral.strip_prefix('-') {
            Some(digits) => Self::from(-decimal(digits)),
            None => Self::from(decimal(numeral)),
        })
    }

    /// Gives nothing for an integer of more than `max_bits`. One that is far longer is not even converted.
    pub(crate) fn of_numeral_within(numeral: &str, max_bits: u64) -> Option<Self> {
        // A numeral of d digits is at least 10ᵈ⁻¹, and log₂ 10 is a little above 3.321928094.
        let further_digits = numeral.trim_start_matches('-').len() as u128 - 1;
        if further_digits * 3_321_928_094 / 1_000_000_000 > max_bits.into() {
            return None;
        }
        Some(Self::of_numeral(numeral)).filter(|value| value.bits() <= max_bits)
    }

    pub(crate) fn of_literal_within(literal: &Literal, max_bits: u64) -> Option<Self> {
        match literal {
            Literal::Integer(numeral) => Self::of_numeral_within(numeral, max_bits),
            Literal::Truth(truth) => Some(Self::Truth(*truth)),
        }
    }

    pub fn is_integer(&self) -> bool {
        matches!(self, Self::Word(_) | Self::Big(_))
    }

    pub fn is_negative(&self) -> bool {
        self.magnitude().is_negative
    }

    /// The length of an integer's magnitude.
    pub fn bits(&self) -> u64 {
        match self {
            Self::Big(big) => big.digits().bits(),
            _ => self.magnitude().most_bits,
        }
    }

    /// Computes the digits of a deferred integer only if its bounds leave the answer open.
    #[inline]
    pub(crate) fn has_more_bits_than(&self, bits: u64) -> bool {
        let Magnitude { least_bits, most_bits, .. } = self.magnitude();
        most_bits > bits && (least_bits > bits || self.bits() > bits)
    }

    /// A value that is no integer has the magnitude of 0.
    #[inline]
    pub(crate) fn magnitude(&self) -> Magnitude {
        match self {
            Self::Word(word) => {
                Magnitude::exact(*word < 0, u64::from(64 - word.unsigned_abs().leading_zeros()))
            }
            Self::Big(big) => big.magnitude,
            Self::Truth(_) | Self::Skip | Self::Location(_) => Magnitude::exact(false, 0),
        }
    }

    pub(crate) fn integer(&self) -> Option<Cow<'_, BigInt>> {
        match self {
            Self::Word(word) => Some(Cow::Owned(BigInt::from(*word))),
            Self::Big(big) => Some(Cow::Borrowed(big.digits())),
            Self::Truth(_) | Self::Skip | Self::Location(_) => None,
        }
    }

    /// Gives the value as a message shows it, which never converts a huge integer.
    pub(crate) fn brief(&self) -> String {
        let shortened = self
            .integer()
            .and_then(|n| brief_integer(self.is_negative(), n.bits(), n.iter_u64_digits().rev()));
        shortened.unwrap_or_else(|| self.to_string())
    }
}

/// Splits long numerals in halves, since the library reads digits in quadratic time.
fn decimal(digits: &str) -> BigInt {
    const SHORT: usize = 4096;
    if digits.len() <= SHORT {
        return digits.parse().expect("a numeral holds only digits");
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    decimal(high) * BigInt::from(10).pow(low.len() as u32) + decimal(low)
}

impl From<BigInt> for Value {
    fn from(integer: BigInt) -> Self {
        integer.to_i64().map_or_else(|| Self::Big(Rc::new(Big::new(integer))), Self::Word)
    }
}

impl From<&Literal> for Value {
    fn from(literal: &Literal) -> Self {
        match literal {
            Literal::Integer(numeral) => Self::of_numeral(numeral),
            Literal::Truth(truth) => Self::Truth(*truth),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(word) => word.fmt(f),
            Self::Big(big) => big.digits().fmt(f),
            Self::Truth(truth) => truth.fmt(f),
            Self::Skip => f.write_str("skip"),
            Self::Location(_) => f.write_str("a location"),
        }
    }
}
