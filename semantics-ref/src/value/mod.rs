//! What expressions stand for.

mod array;
pub(crate) mod big;
mod text;
mod tokens;

use std::borrow::Cow;
use std::rc::Rc;

use mentre_outcome::SHOWN_BITS_AFTER_LIMIT;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

pub use self::array::{Array, Extent};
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
    Array(Array),
    /// `skip` in `l1`, and what a call without a result gives.
    Skip,
    /// What a variable denotes, where a location is asked for.
    Location(Location),
}

impl Value {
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
            Self::Truth(_) | Self::Array(_) | Self::Skip | Self::Location(_) => Magnitude::exact(false, 0),
        }
    }

    pub(crate) fn integer(&self) -> Option<Cow<'_, BigInt>> {
        match self {
            Self::Word(word) => Some(Cow::Owned(BigInt::from(*word))),
            Self::Big(big) => Some(Cow::Borrowed(big.digits())),
            Self::Truth(_) | Self::Array(_) | Self::Skip | Self::Location(_) => None,
        }
    }

    /// A deferred integer counts the most bits that it may have.
    fn extent(&self) -> Extent {
        match self {
            Self::Array(array) => array.extent(),
            _ => Extent { elements: 0, bits: self.magnitude().most_bits },
        }
    }

    /// Whether the state after a limit leaves it out.
    pub(crate) fn is_long(&self) -> bool {
        let Extent { elements, bits } = self.extent();
        elements.saturating_add(bits) > SHOWN_BITS_AFTER_LIMIT
    }
}

/// Reduces a word to a two's complement of `width` bits.
pub(crate) fn wrapped(word: i64, width: u32) -> Value {
    Value::Word(word << (64 - width) >> (64 - width))
}

impl From<i128> for Value {
    fn from(integer: i128) -> Self {
        i64::try_from(integer).map_or_else(|_| BigInt::from(integer).into(), Self::Word)
    }
}

impl From<BigInt> for Value {
    fn from(integer: BigInt) -> Self {
        integer.to_i64().map_or_else(|| Self::Big(Rc::new(Big::new(integer))), Self::Word)
    }
}
