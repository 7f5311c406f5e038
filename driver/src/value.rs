//! Typed values.

use std::fmt;
use std::str::FromStr;

use mentre_outcome::Literal;

use crate::Array;

/// The value of a variable, or of an `l1` program. [`Options::set`](crate::Options::set) takes it back.
///
/// ```
/// use mentre_driver::{Engine, Language, Options, Program, Value};
///
/// let program = Program::parse("int n = 3 * 5; bool odd = n % 2 == 1;", Language::Lw)?;
/// let outcome = program.run(Engine::Auto, &Options::new())?;
/// assert_eq!(outcome.get("odd"), Some(Value::Truth(true)));
/// let Some(Value::Integer(n)) = outcome.get("n") else { panic!("n is an integer") };
/// assert_eq!(n.to::<u8>(), Some(15));
/// assert_eq!(outcome.get("m"), None);
/// # Ok::<(), mentre_driver::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// An integer of any size.
    Integer(Integer),
    /// A truth value.
    Truth(bool),
    /// The value of a command in `l1`.
    Skip,
    /// An array of `while`.
    Array(Array),
}

/// An integer of any size. It prints in decimal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Integer(String);

impl Integer {
    /// The integer as a primitive, or as the big integer of any library that reads decimal. `None` if it does
    /// not fit.
    pub fn to<T: FromStr>(&self) -> Option<T> {
        self.0.parse().ok()
    }
}

impl Value {
    /// Reads a value as an engine has written it.
    pub(crate) fn of(text: &str) -> Option<Self> {
        match Literal::parse(text) {
            Some(Literal::Integer(digits)) => Some(Self::Integer(Integer(digits))),
            Some(Literal::Truth(truth)) => Some(Self::Truth(truth)),
            Some(Literal::Array(text)) => Some(Self::Array(Array::of(text))),
            None => (text == "skip").then_some(Self::Skip),
        }
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let magnitude = self.0.strip_prefix('-');
        f.pad_integral(magnitude.is_none(), "", magnitude.unwrap_or(&self.0))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(integer) => integer.fmt(f),
            Self::Truth(truth) => truth.fmt(f),
            Self::Skip => f.pad("skip"),
            Self::Array(array) => array.fmt(f),
        }
    }
}
