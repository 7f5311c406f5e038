//! One tree for all five languages.
//!
//! Statements and expressions share [`Term`], because `l1` does not tell them apart; the checks before
//! the run ensure that each stands where its language allows. Brackets leave no node. Whatever users may
//! repeat without limit is a flat slice, so the depth of a tree is bounded by the nesting limit.
//!
//! Where a comment says that a construct is stuck at some place, every engine reports that place.

#![deny(clippy::wildcard_enum_match_arm)]

mod patterns;
mod traversal;

use mentre_outcome::{Language, Offset};
pub(crate) use patterns::{expression_kinds, statement_kinds};

#[derive(Clone, Copy, Debug)]
pub struct Program<'a> {
    pub language: Language,
    /// In `lw` the body is always [`Kind::Items`].
    pub body: &'a Term<'a>,
    /// The text of each [`Symbol`].
    pub symbols: &'a [&'a str],
}

/// Equal names have equal symbols, numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub u32);

#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    pub text: &'a str,
    pub symbol: Symbol,
    pub at: Offset,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: Offset,
    pub end: Offset,
}

#[derive(Clone, Copy, Debug)]
pub struct Term<'a> {
    /// The span leaves out the brackets around the term, so one that opens with a keyword or a sign starts there.
    pub span: Span,
    pub kind: Kind<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum Kind<'a> {
    /// It is in the form that [`mentre_outcome::numeral`] gives. Only in `l1` can it be negative.
    Numeral(&'a str),
    Truth(bool),
    /// This is `x`, and `!l` in `l1`. It is stuck at the name.
    Variable(Name<'a>),
    /// This is `read` as an expression of `small`. It is stuck at the keyword.
    Input,
    /// A negation is stuck at its sign. `l1` has none, and reads `-e` as `0 - e`.
    Negate(&'a Term<'a>),
    /// A `not` is stuck at its sign.
    Not(&'a Term<'a>),
    /// A chain has operators of one precedence, grouped to the left. It has at least one link, and a comparison or
    /// a power has only one. Where `and` and `or` stop early, an operand that is no condition is stuck at the operator
    /// before it, and the first at the one after it.
    Chain {
        first: &'a Term<'a>,
        links: &'a [Link<'a>],
    },
    /// A call as an expression: of a `fun` in `small`, of any procedure in `while`, and every call in `lw`.
    Apply(&'a Call<'a>),
    /// A call of a function that the program does not declare, with any number of arguments. It is stuck at the name.
    BuiltIn {
        function: BuiltIn,
        arguments: &'a [Term<'a>],
    },
    /// `[E, …]`
    Array(&'a [Term<'a>]),
    /// `x[i][j]` as an expression.
    Element(&'a Element<'a>),

    Skip,
    /// This is stuck at its keyword.
    Abort,
    /// An assignment is an expression in `l1` and `lw`. It is stuck at the name, or at `sign` for an `l1` value
    /// that is no integer.
    Assign {
        target: Name<'a>,
        sign: Offset,
        value: &'a Term<'a>,
    },
    /// `x[i][j] := E`
    AssignElement {
        target: &'a Element<'a>,
        value: &'a Term<'a>,
    },
    /// A sequence has two items or more, grouped to the right. In `l1` it is stuck at `separators[i]` if `items[i]`
    /// is not `skip`.
    Sequence {
        items: &'a [Term<'a>],
        separators: &'a [Offset],
    },
    /// This is `if … else if … else …`, with at least one arm. It is also an expression in `l1` and `small`.
    If {
        arms: &'a [Arm<'a>],
        otherwise: Option<&'a Term<'a>>,
    },
    /// A loop is stuck at its keyword if the condition is no truth value, or if an `l1` body does not give `skip`.
    While {
        condition: &'a Term<'a>,
        body: &'a Term<'a>,
    },
    /// `while condition do (body; step)`, except that a `continue` in `body` goes on with `step`. The parser makes one
    /// only where there is such a `continue`.
    For {
        condition: &'a Term<'a>,
        step: &'a Term<'a>,
        body: &'a Term<'a>,
    },
    /// `body; while not until do body`, except that `break` and `continue` belong to this loop from the first round.
    Repeat {
        body: &'a Term<'a>,
        until: &'a Term<'a>,
    },
    /// There is a loop around it, in the same procedure and the same side of a `par`.
    Break,
    /// It has such a loop too.
    Continue,
    /// This ends the program as done.
    Halt,
    /// This is stuck at its keyword.
    Assert(&'a Term<'a>),
    /// `begin … end` of `while` and `small`. In `while`, the functions of a run of declarations see each other.
    Block {
        declarations: &'a [Declaration<'a>],
        body: &'a Term<'a>,
    },
    /// A call as a statement of `while` or `small`.
    Call(&'a Call<'a>),
    /// There are two operands or more, grouped to the left.
    Or(&'a [Term<'a>]),
    /// There are two operands or more, grouped to the left.
    Par(&'a [Term<'a>]),
    /// One line of output, its parts separated by a space. Only `while` has other than one value.
    /// Under `--print raw` nothing separates them or ends the line, and `writeln` has a last part `"\n"`.
    Print(&'a [Part<'a>]),
    /// This is `read x`, and `?(x)` in `lw`. It is stuck at the keyword or sign.
    Read(Name<'a>),
    /// `read x[i]`. A missing or bad word is stuck at the keyword.
    ReadElement(&'a Element<'a>),
    Labelled {
        label: Name<'a>,
        body: &'a Term<'a>,
    },
    /// A `goto` is stuck at the name of its label.
    Goto(Name<'a>),

    /// A block of `lw`: the program, a function's body, `{ … }`, and always the body of an `if` or a `while`.
    /// An expression may stand as an item.
    Items(&'a [Term<'a>]),
    /// An item of `lw`. `int x, y;` is two of them.
    Declare(&'a Declaration<'a>),
    /// `result` or `return` in `lw`, and `return` in `while`.
    Return(Option<&'a Term<'a>>),
}

/// A link is an operator with its right operand. It is stuck at the operator.
#[derive(Clone, Copy, Debug)]
pub struct Link<'a> {
    pub operator: Operator,
    pub at: Offset,
    pub operand: Term<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operator {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum BuiltIn {
    Array,
    Len,
    Abs,
    Min,
    Max,
    Gcd,
    Isqrt,
}

/// A variable with one index or more. It is stuck at the name, whichever index is at fault.
#[derive(Clone, Copy, Debug)]
pub struct Element<'a> {
    pub array: Name<'a>,
    pub indices: &'a [Term<'a>],
}

/// An arm is stuck at its `if` if the condition is no truth value.
#[derive(Clone, Copy, Debug)]
pub struct Arm<'a> {
    pub at: Offset,
    pub condition: Term<'a>,
    pub then: Term<'a>,
}

/// A call is stuck at the callee's name, or at the start of an argument that denotes no location.
#[derive(Clone, Copy, Debug)]
pub struct Call<'a> {
    pub callee: Name<'a>,
    pub arguments: &'a [Term<'a>],
}

#[derive(Clone, Copy, Debug)]
pub enum Part<'a> {
    /// The escapes of this string have been resolved.
    Text(&'a str),
    Value(Term<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct Declaration<'a> {
    pub span: Span,
    pub name: Name<'a>,
    pub definition: Definition<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum Definition<'a> {
    /// Only `lw` gives a type. The initialiser is left out only there, and in `while` under `--unset stuck`.
    Variable {
        ty: Option<Type>,
        initialiser: Option<&'a Term<'a>>,
    },
    Constant(&'a Term<'a>),
    /// `proc`, and a `void` function of `lw`.
    Procedure(&'a Routine<'a>),
    /// `fun`, and a function of `lw` with a result.
    Function(&'a Routine<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct Routine<'a> {
    pub parameters: &'a [Parameter<'a>],
    /// Only `lw` gives a type.
    pub result: Option<Type>,
    pub body: Term<'a>,
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter<'a> {
    pub name: Name<'a>,
    /// Only `lw` gives a type.
    pub ty: Option<Type>,
    /// The mark that holds for it, its own or an earlier one. Without one it follows `--pass`. Only `while` has marks.
    pub mark: Option<Mark>,
}

/// `val`, `res` and `ref`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mark {
    Value,
    Result,
    Reference,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Int,
    Bool,
}

impl Type {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Int => "int",
            Self::Bool => "bool",
        }
    }
}

impl BuiltIn {
    pub const ALL: [Self; 7] =
        [Self::Array, Self::Len, Self::Abs, Self::Min, Self::Max, Self::Gcd, Self::Isqrt];

    /// Like a keyword, it may be written in any case. `length` is `len`.
    pub(crate) fn named(written: &str) -> Option<Self> {
        let function = Self::ALL.into_iter().find(|function| function.name().eq_ignore_ascii_case(written));
        function.or(written.eq_ignore_ascii_case("length").then_some(Self::Len))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Array => "array",
            Self::Len => "len",
            Self::Abs => "abs",
            Self::Min => "min",
            Self::Max => "max",
            Self::Gcd => "gcd",
            Self::Isqrt => "isqrt",
        }
    }
}

impl Mark {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Value => "val",
            Self::Result => "res",
            Self::Reference => "ref",
        }
    }
}

impl Span {
    /// Gives the span from the start of this one to the end of `last`.
    pub(crate) fn to(self, last: Self) -> Self {
        Self { end: last.end, ..self }
    }
}
