//! Values as text, and numerals and literals as values.

use std::fmt::{self, Write};

use mentre_outcome::{ArrayToken, Limit, Literal, Settings, array_tokens, brief_integer, split_numeral};
use num_bigint::BigInt;

use super::array::{Array, Piece};
use super::{Value, big, wrapped};

impl Value {
    /// Gives the limit that an integer exceeds, if it does. One that is far too long is not even converted.
    pub(crate) fn of_numeral_within(numeral: &str, settings: &Settings) -> Result<Self, Limit> {
        let ((digits, zeros), limits) = (split_numeral(numeral), &settings.limits);
        let value = if let Some(width) = settings.dialect.integers.wrapping_bits() {
            wrapped(low_word(digits, zeros), width)
        } else {
            // A numeral of d digits is at least 10ᵈ⁻¹, and log₂ 10 is a little above 3.321928094.
            let further_digits = digits.trim_start_matches('-').len() as u128 - 1 + u128::from(zeros);
            let least_bits = further_digits * 3_321_928_094 / 1_000_000_000;
            if least_bits > limits.bits.into() {
                return Err(Limit::IntegerSize);
            }
            // Computing a power takes about eight times the room of its result.
            if zeros > 0 && least_bits > limits.memory.min(big::MOST_BITS).into() {
                return Err(Limit::Memory);
            }
            Self::of_numeral(numeral)
        };
        if value.has_more_bits_than(limits.bits) { Err(Limit::IntegerSize) } else { Ok(value) }
    }

    pub(crate) fn of_literal_within(literal: &Literal, settings: &Settings) -> Result<Self, Limit> {
        Self::of_literal(literal, |numeral| Self::of_numeral_within(numeral, settings))
    }

    fn of_numeral(numeral: &str) -> Self {
        let (digits, zeros) = split_numeral(numeral);
        let mantissa = digits.parse().map(Self::Word).unwrap_or_else(|_| match digits.strip_prefix('-') {
            Some(digits) => Self::from(-decimal(digits)),
            None => Self::from(decimal(digits)),
        });
        if zeros == 0 { mantissa } else { big::scaled(&mantissa, zeros) }
    }

    fn of_literal<E>(literal: &Literal, integer: impl Fn(&str) -> Result<Self, E>) -> Result<Self, E> {
        let text = match literal {
            Literal::Integer(numeral) => return integer(numeral),
            Literal::Truth(truth) => return Ok(Self::Truth(*truth)),
            Literal::Array(text) => text,
        };
        let (mut elements, mut starts) = (Vec::new(), Vec::new());
        for token in array_tokens(text) {
            match token {
                ArrayToken::Open => starts.push(elements.len()),
                ArrayToken::Close => {
                    let start = starts.pop().expect("the brackets of a literal match");
                    let array = Array::of(elements.drain(start..).collect());
                    elements.push(Self::Array(array));
                }
                ArrayToken::Integer(numeral) => elements.push(integer(numeral)?),
                ArrayToken::Truth(truth) => elements.push(Self::Truth(truth)),
            }
        }
        Ok(elements.pop().expect("a literal is one array"))
    }

    /// Gives the value as a message shows it, which never converts a huge integer.
    pub(crate) fn brief(&self) -> String {
        if let Self::Array(_) = self {
            return "an array".to_owned();
        }
        let shortened = self
            .integer()
            .and_then(|n| brief_integer(self.is_negative(), n.bits(), n.iter_u64_digits().rev()));
        shortened.unwrap_or_else(|| self.to_string())
    }
}

/// The last 64 bits of `digits` times ten to the `zeros`, in two's complement.
fn low_word(digits: &str, zeros: u64) -> i64 {
    // Each zero brings a factor 2, so 64 of them leave nothing.
    let zeros = std::iter::repeat_n(b'0', zeros.min(64) as usize);
    let magnitude = (digits.trim_start_matches('-').bytes().chain(zeros))
        .fold(0, |high: i64, digit| high.wrapping_mul(10).wrapping_add((digit - b'0').into()));
    if digits.starts_with('-') { magnitude.wrapping_neg() } else { magnitude }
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

impl From<&Literal> for Value {
    fn from(literal: &Literal) -> Self {
        let Ok(value) =
            Self::of_literal::<std::convert::Infallible>(literal, |numeral| Ok(Self::of_numeral(numeral)));
        value
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(word) => word.fmt(f),
            Self::Big(big) => big.digits().fmt(f),
            Self::Truth(truth) => truth.fmt(f),
            Self::Array(array) => array.fmt(f),
            Self::Skip => f.write_str("skip"),
            Self::Location(_) => f.write_str("a location"),
        }
    }
}

impl fmt::Display for Array {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut separator = "";
        for piece in self.pieces() {
            match piece {
                Piece::Open(_) => write!(f, "{separator}[")?,
                Piece::Close => f.write_char(']')?,
                Piece::Scalar(element) => write!(f, "{separator}{element}")?,
            }
            separator = if matches!(piece, Piece::Open(_)) { "" } else { ", " };
        }
        Ok(())
    }
}

impl Array {
    /// A page shortens an array whose [`Array::text_bytes`] are more.
    pub const SHOWN_WHOLE: u64 = 500;

    /// About the length of its text.
    pub fn text_bytes(&self) -> u64 {
        // An element has a digit and a separator, and a further digit stands for more than three bits.
        let extent = self.extent();
        extent.elements.saturating_mul(3).saturating_add(extent.bits / 3)
    }

    /// Its text as far as the first `most` elements of any depth, as in `[[0, 0, … 8 more], … 9 more]`.
    pub fn shortened(&self, most: usize) -> String {
        let (mut text, mut separator, mut shown) = (String::new(), "", 0);
        // Each array under way has the number of its elements that are still to come.
        let mut remaining: Vec<u64> = Vec::new();
        for piece in self.pieces() {
            if !matches!(piece, Piece::Close)
                && let Some(count) = remaining.last_mut()
            {
                if shown == most {
                    break;
                }
                (shown, *count) = (shown + 1, *count - 1);
                text.push_str(separator);
            }
            separator = if matches!(piece, Piece::Open(_)) { "" } else { ", " };
            match piece {
                Piece::Open(array) => {
                    text.push('[');
                    remaining.push(array.length());
                }
                Piece::Close => {
                    text.push(']');
                    remaining.pop();
                }
                Piece::Scalar(element) => text.push_str(&element.brief()),
            }
        }
        for count in remaining.into_iter().rev() {
            if count > 0 {
                text.push_str(&format!("{separator}… {count} more"));
            }
            text.push(']');
            separator = ", ";
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shortened_array_counts_what_it_leaves_out() {
        let text = "[[1, true, 3], [], [[4]], 5]";
        let Value::Array(array) = Value::from(&Literal::Array(text.into())) else { panic!("it is an array") };
        assert_eq!(array.shortened(0), "[… 4 more]");
        assert_eq!(array.shortened(3), "[[1, true, … 1 more], … 3 more]");
        assert_eq!(array.shortened(7), "[[1, true, 3], [], [[… 1 more]], … 1 more]");
        assert_eq!([array.shortened(9), array.to_string()], [text; 2]);
    }
}
