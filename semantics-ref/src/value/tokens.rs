//! Values as a snapshot has them.

use mentre_outcome::snapshot::{LongInteger, Token};
use num_bigint::{BigInt, Sign};

use super::array::Piece;
use super::{Array, Value};

impl Value {
    pub(crate) fn of_tokens(tokens: &[Token]) -> Option<Self> {
        let (mut elements, mut starts) = (Vec::new(), Vec::new());
        for token in tokens {
            let value = match token {
                &Token::Word(word) => Self::Word(word),
                &Token::Truth(truth) => Self::Truth(truth),
                Token::Long(long) => {
                    let bytes: Vec<u8> = long.digits.iter().flat_map(|digit| digit.to_le_bytes()).collect();
                    BigInt::from_bytes_le(if long.is_negative { Sign::Minus } else { Sign::Plus }, &bytes)
                        .into()
                }
                &Token::Array { is_open } => {
                    starts.push((elements.len(), is_open));
                    continue;
                }
                Token::Digest(_) => return None,
                Token::End => {
                    let (start, is_open) = starts.pop()?;
                    let mut array = Array::of(elements.split_off(start));
                    if is_open {
                        array.open();
                    }
                    Self::Array(array)
                }
            };
            elements.push(value);
        }
        elements.pop()
    }

    /// Takes their size from `size_left`, and gives nothing if that is too little.
    pub(crate) fn to_tokens(&self, size_left: &mut u64) -> Option<Vec<Token>> {
        let mut admit = |token: Token| {
            *size_left = size_left.checked_sub(token.size())?;
            Some(token)
        };
        let Self::Array(array) = self else { return Some(vec![admit(self.scalar_token())?]) };
        let token = |piece| match piece {
            Piece::Open(array) => Token::Array { is_open: array.is_open() },
            Piece::Close => Token::End,
            Piece::Scalar(value) => value.scalar_token(),
        };
        array.pieces().map(token).map(admit).collect()
    }

    fn scalar_token(&self) -> Token {
        match self {
            &Self::Word(word) => Token::Word(word),
            &Self::Truth(truth) => Token::Truth(truth),
            Self::Big(big) => {
                let (sign, digits) = big.digits().to_u64_digits();
                Token::Long(Box::new(LongInteger { is_negative: sign == Sign::Minus, digits }))
            }
            Self::Array(_) | Self::Skip | Self::Location(_) => {
                unreachable!("{self:?} is no scalar of a variable")
            }
        }
    }
}
