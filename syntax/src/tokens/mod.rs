//! The front layer: from text to tokens that no longer show how the program was spelled.
//!
//! [`lexer`] looks signs and words up in [`spellings`], [`words`] gives back to the program the keywords
//! that it uses as names, [`outline`] takes off what stands around the program, and [`structure`] settles
//! where bodies end. None of them fails: what is wrong stays in the tokens, for the grammar to stop at.

pub(crate) mod lexer;
pub(crate) mod lines;
pub(crate) mod outline;
pub(crate) mod spellings;
pub(crate) mod strings;
pub(crate) mod structure;
pub(crate) mod words;

use std::ops::BitOr;

use mentre_outcome::Offset;

use crate::tree::{Operator, Span};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub tag: Tag,
    pub starts_line: bool,
    pub span: Span,
}

impl Token {
    /// A token that the text does not have.
    pub fn implied(tag: Tag, at: Offset) -> Self {
        Self { tag, starts_line: false, span: Span { start: at, end: at } }
    }

    pub fn text(self, text: &str) -> &str {
        &text[self.span.start as usize..self.span.end as usize]
    }

    pub fn is(self, tags: impl Into<Tags>) -> bool {
        tags.into().has(self.tag)
    }
}

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    Name, Numeral, Text, True, False,

    Assign, AddAssign, SubtractAssign, MultiplyAssign, Increment, Decrement,
    Equal, EqualEqual, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual,
    Plus, Minus, Star, Slash, Percent, And, Not, Bang, Question,
    /// A sign for the operator, and the word, which in `while` is also the choice.
    Or, OrWord,

    Semicolon, Comma, Colon, Dot, MapsTo, EmptySet,
    OpenParen, CloseParen, OpenBrace, CloseBrace, OpenSquare, CloseSquare, OpenAngle, CloseAngle,

    Skip, Abort, If, Then, Else, While, Do, Begin, End, Call, Par, Print, Read, Input, Goto, Return,
    Var, Proc, Is, Const, Fun, Int, Bool, Void, Program, For, To, Repeat, Until, Assert, LoopEnd, IfEnd,

    /// From [`structure`]: an `if` that an `else` belongs to.
    IfWithElse,
    /// From [`structure`]: an `else` whose whole branch is the `if` after it.
    ElseIf,
    /// From [`structure`]: the word that closes a loop or a conditional.
    Closer,
    /// From [`structure`]: the brackets that indentation stands for.
    Indent, Dedent,

    // No grammar takes these.
    Unknown, Fraction, UnclosedComment, UnclosedText, TooDeep,

    /// Always the last token.
    EndOfProgram,
}

/// A set of [`Tag`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tags(u128);

use Tag::*;

impl Tags {
    pub const ASSIGNMENTS: Self =
        Self::of(&[Assign, AddAssign, SubtractAssign, MultiplyAssign, Increment, Decrement]);
    pub const COMPARISONS: Self =
        Self::of(&[Equal, EqualEqual, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual]);
    pub const OPERATORS: Self = Self::COMPARISONS.and(&[Plus, Minus, Star, Slash, Percent, And, Or]);
    pub const OPERAND_ENDS: Self = Self::of(&[Name, Numeral, True, False, CloseParen]);
    pub const OPENERS: Self = Self::of(&[OpenParen, OpenBrace, OpenSquare, Begin, Repeat]);
    pub const CLOSERS: Self =
        Self::of(&[CloseParen, CloseBrace, CloseSquare, End, Until, LoopEnd, IfEnd, Closer]);
    pub const STATEMENT_STARTS: Self = Self::of(&[Name, OpenParen, OpenBrace, Begin, Skip, Abort])
        .and(&[If, IfWithElse, While, For, Repeat, Assert, Call, Print, Read, Input, Goto, Return])
        .and(&[Var, Proc, Int, Bool, Void, Question, Bang]);

    pub const fn of(tags: &[Tag]) -> Self {
        Self(0).and(tags)
    }

    pub const fn and(mut self, mut tags: &[Tag]) -> Self {
        while let [tag, rest @ ..] = tags {
            self.0 |= 1 << *tag as u32;
            tags = rest;
        }
        self
    }

    pub fn without(self, tag: Tag) -> Self {
        Self(self.0 & !(1 << tag as u32))
    }

    pub fn has(self, tag: Tag) -> bool {
        self.0 >> tag as u32 & 1 == 1
    }
}

impl From<Tag> for Tags {
    fn from(tag: Tag) -> Self {
        Self(1 << tag as u32)
    }
}

impl<T: Into<Tags>> BitOr<T> for Tags {
    type Output = Self;

    fn bitor(self, other: T) -> Self {
        Self(self.0 | other.into().0)
    }
}

impl BitOr for Tag {
    type Output = Tags;

    fn bitor(self, other: Self) -> Tags {
        Tags::from(self) | other
    }
}

impl Tag {
    pub fn operator(self) -> Option<Operator> {
        Some(match self {
            Or | OrWord => Operator::Or,
            And => Operator::And,
            Equal | EqualEqual => Operator::Equal,
            NotEqual => Operator::NotEqual,
            Less => Operator::Less,
            LessOrEqual => Operator::LessOrEqual,
            Greater => Operator::Greater,
            GreaterOrEqual => Operator::GreaterOrEqual,
            Plus | AddAssign | Increment => Operator::Add,
            Minus | SubtractAssign | Decrement => Operator::Subtract,
            Star | MultiplyAssign => Operator::Multiply,
            Slash => Operator::Divide,
            Percent => Operator::Remainder,
            _ => return None,
        })
    }

    /// What closes this bracket.
    pub fn closer(self) -> Option<Self> {
        Some(match self {
            OpenParen => CloseParen,
            OpenBrace => CloseBrace,
            OpenSquare => CloseSquare,
            Begin => End,
            Repeat => Until,
            _ => return None,
        })
    }
}
