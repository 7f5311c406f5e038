//! Why no rule applies.

use std::fmt;

use crate::Offset;
use crate::brief::Brief;
use crate::worded::worded_enum;

worded_enum! {
    /// The class of a [`Cause`]. Engines must agree on it.
    Reason {
        NoValue = "no-value",
        UnboundName = "unbound-name",
        NegativeResult = "negative-result",
        DivisionByZero = "division-by-zero",
        TypeMismatch = "type-mismatch",
        NotAVariable = "not-a-variable",
        Abort = "abort",
        EndOfInput = "end-of-input",
        BadInput = "bad-input",
        IndexOutOfRange = "index-out-of-range",
        BadOperand = "bad-operand",
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stuck {
    pub cause: Cause,
    /// The failing operator, name or keyword. The syntax tree says which, for each construct.
    pub at: Offset,
}

/// The side condition that failed, with the values involved as users would write them, or as
/// [`crate::brief_integer`] gives them. An array is only called "an array".
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Cause {
    NoValue {
        name: String,
    },
    /// A call in an expression has ended without a result.
    NoResult {
        name: String,
    },
    /// An `l1` location outside the store.
    NotInStore {
        name: String,
    },
    Unbound {
        name: String,
    },
    NegativeResult {
        left: String,
        right: String,
    },
    DivisionByZero {
        dividend: String,
        operator: &'static str,
    },
    IndexOutOfRange {
        index: String,
        length: u64,
    },
    /// `array` is given a length below 0.
    NegativeLength {
        length: String,
    },
    NegativeExponent {
        base: String,
        exponent: String,
    },
    /// `isqrt` is given an integer below 0.
    NegativeRadicand {
        radicand: String,
    },
    /// An operator or a built-in function with one operand or two that it does not take.
    Operands {
        operator: &'static str,
        operands: Vec<String>,
    },
    /// `wanted` and `found` are phrases or values: "a truth value", "3", "a procedure".
    WrongKind {
        wanted: &'static str,
        found: String,
    },
    Arity {
        name: String,
        parameters: usize,
        arguments: usize,
    },
    /// `name` is absent for an argument.
    NotAVariable {
        name: Option<String>,
    },
    Abort,
    AssertionFailed,
    EndOfInput,
    BadInput {
        word: String,
        wanted: &'static str,
    },
}

impl Cause {
    pub fn reason(&self) -> Reason {
        match self {
            Self::NoValue { .. } | Self::NoResult { .. } | Self::NotInStore { .. } => Reason::NoValue,
            Self::IndexOutOfRange { .. } | Self::NegativeLength { .. } => Reason::IndexOutOfRange,
            Self::NegativeExponent { .. } | Self::NegativeRadicand { .. } => Reason::BadOperand,
            Self::Unbound { .. } => Reason::UnboundName,
            Self::NegativeResult { .. } => Reason::NegativeResult,
            Self::DivisionByZero { .. } => Reason::DivisionByZero,
            Self::Operands { .. } | Self::WrongKind { .. } | Self::Arity { .. } => Reason::TypeMismatch,
            Self::NotAVariable { .. } => Reason::NotAVariable,
            Self::Abort | Self::AssertionFailed => Reason::Abort,
            Self::EndOfInput => Reason::EndOfInput,
            Self::BadInput { .. } => Reason::BadInput,
        }
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoValue { name } => write!(f, "`{name}` has no value"),
            Self::NoResult { name } => write!(f, "`{name}` has ended without a result"),
            Self::IndexOutOfRange { index, length } => {
                write!(f, "the index {} is outside an array of length {length}", Brief(index))
            }
            Self::NegativeLength { length } => write!(f, "no array has the length {}", Brief(length)),
            Self::NegativeExponent { base, exponent } => {
                write!(f, "the power of {} has the negative exponent {}", Brief(base), Brief(exponent))
            }
            Self::NegativeRadicand { radicand } => write!(f, "{} has no square root", Brief(radicand)),
            Self::NotInStore { name } => write!(f, "`{name}` is not in the store"),
            Self::Unbound { name } => write!(f, "`{name}` is not declared"),
            Self::NegativeResult { left, right } => {
                write!(f, "{} - {} has no value in the naturals", Brief(left), Brief(right))
            }
            Self::DivisionByZero { dividend, operator } => {
                write!(f, "{} {operator} 0 divides by zero", Brief(dividend))
            }
            Self::Operands { operator, operands } => {
                let operands: Vec<String> = operands.iter().map(|value| Brief(value).to_string()).collect();
                write!(f, "`{operator}` does not apply to {}", operands.join(" and "))
            }
            Self::WrongKind { wanted, found } => write!(f, "expected {wanted}, found {}", Brief(found)),
            Self::Arity { name, parameters, arguments } => {
                let plural = if *parameters == 1 { "" } else { "s" };
                write!(f, "`{name}` takes {parameters} argument{plural}, but is given {arguments}")
            }
            Self::NotAVariable { name: Some(name) } => write!(f, "`{name}` does not denote a location"),
            Self::NotAVariable { name: None } => f.write_str("this argument does not denote a location"),
            Self::Abort => f.write_str("the program reached `abort`"),
            Self::AssertionFailed => f.write_str("an assertion failed"),
            Self::EndOfInput => f.write_str("there is no input left to read"),
            Self::BadInput { word, wanted } => {
                write!(f, "the input has `{}` where {wanted} is needed", Brief(word))
            }
        }
    }
}
