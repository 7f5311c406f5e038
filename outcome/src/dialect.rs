//! The switches by which a course means something else by the same text of `while`.

use crate::worded::worded_enum;

worded_enum! {
    /// Which way a quotient is rounded. The remainder is what that quotient leaves.
    Division { Truncate = "truncate", Floor = "floor", Euclid = "euclid", }
}

worded_enum! {
    /// The integers that a program computes with.
    Integers { Exact = "exact", Wrap32 = "wrap32", Wrap64 = "wrap64", Naturals = "naturals", }
}

worded_enum! {
    /// What a variable holds until it is assigned.
    Unset { Zero = "zero", Stuck = "stuck", }
}

worded_enum! {
    /// What a test gives and a condition takes.
    Conditions { Truth = "truth", Integers = "integers", }
}

worded_enum! {
    /// Whether `for … to` runs a round for its bound.
    ForBound { Inclusive = "inclusive", Exclusive = "exclusive", }
}

worded_enum! {
    /// How `print` joins its parts, and whether it ends a line.
    Printing { Lines = "lines", Raw = "raw", }
}

/// Every other language has [`Dialect::USUAL`].
///
/// `for_bound`, `greedy` and `local_variables` end in the parser, so no engine looks at them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Dialect {
    pub division: Division,
    pub integers: Integers,
    pub unset: Unset,
    pub conditions: Conditions,
    /// `None` means inclusive, and that the user has not said so.
    pub for_bound: Option<ForBound>,
    pub print: Printing,
    /// A loop's body and the last branch of an `if` reach to the end of the enclosing brackets.
    pub greedy: bool,
    /// A variable that is declared nowhere around a procedure's body is local to that body.
    pub local_variables: bool,
    /// Under static and mixed scope a `proc` does not see itself.
    pub no_recursion: bool,
}

impl Dialect {
    pub const USUAL: Self = Self {
        division: Division::Truncate,
        integers: Integers::Exact,
        unset: Unset::Zero,
        conditions: Conditions::Truth,
        for_bound: None,
        print: Printing::Lines,
        greedy: false,
        local_variables: false,
        no_recursion: false,
    };
}

impl Default for Dialect {
    fn default() -> Self {
        Self::USUAL
    }
}

impl Integers {
    /// The width of the two's complement to which every integer is reduced, if there is one.
    pub fn wrapping_bits(self) -> Option<u32> {
        match self {
            Self::Wrap32 => Some(32),
            Self::Wrap64 => Some(64),
            Self::Exact | Self::Naturals => None,
        }
    }
}
