//! Turns text into tokens that no longer show how the program was spelled.
//!
//! [`lexer`] looks signs and words up in [`spellings`], [`context`] finds the words that are keywords only where they
//! stand, [`soft_keywords`] gives back to the program the keywords that it uses as names, [`outline`] takes off what
//! stands around the program, and [`structure`] settles where bodies end. None of them fails: what is wrong stays in
//! the tokens, for the grammar to stop at.

pub(crate) mod context;
mod doubtful_comments;
pub(crate) mod lexer;
pub(crate) mod lines;
pub(crate) mod outline;
pub(crate) mod soft_keywords;
pub(crate) mod spellings;
pub(crate) mod strings;
pub(crate) mod structure;

use std::ops::BitOr;

use mentre_outcome::Offset;

use crate::tree::{Operator, Span};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: TokenKind,
    pub starts_line: bool,
    /// [`context`] has decided what this token is, so it is never freed as a name.
    pub is_settled: bool,
    pub span: Span,
}

impl Token {
    /// A token that the text does not have.
    pub const fn implied(kind: TokenKind, at: Offset) -> Self {
        Self { kind, starts_line: false, is_settled: true, span: Span { start: at, end: at } }
    }

    pub fn text(self, text: &str) -> &str {
        &text[self.span.start as usize..self.span.end as usize]
    }

    /// Whether it is written as a name is, whatever its kind.
    pub fn is_word(self, text: &str) -> bool {
        self.text(text).starts_with(crate::names::starts_name)
    }

    /// Whether it is written as the lower-case `word` is, in any case.
    pub fn spells(self, word: &str, text: &str) -> bool {
        self.text(text).eq_ignore_ascii_case(word)
    }

    pub fn is(self, kinds: impl Into<TokenSet>) -> bool {
        kinds.into().has(self.kind)
    }
}

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    Name, Numeral, Text, True, False,

    Assign, AddAssign, SubtractAssign, MultiplyAssign, Increment, Decrement,
    Equal, EqualEqual, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual,
    Plus, Minus, Star, Slash, Percent, And, Not, Bang, Question,
    /// `Or` is a sign for the operator. `OrWord` is the word `or`, which in `while` is also the choice.
    Or, OrWord,

    Semicolon, Comma, Colon, Dot, MapsTo, EmptySet,
    OpenParen, CloseParen, OpenBrace, CloseBrace, OpenSquare, CloseSquare, OpenAngle, CloseAngle,

    Skip, Abort, If, Then, Else, While, Do, Begin, End, Call, Par, Print, Read, Input, Goto, Return,
    Var, Proc, Is, Const, Fun, Int, Bool, Void, Program, For, To, Repeat, Until, Assert, LoopEnd, IfEnd,

    Caret,
    /// A run of raised or lowered digits.
    Raised,

    // Only [`context`] gives these kinds.
    Function, Break, Continue, Halt, Let, In, ArrayType, Length, BareWriteln, RoutineEnd,
    FromWord, UpTo, DownTo, Step, By, Invariant, Val, Res, Ref,
    /// The `[]` between two statements.
    ChoiceBox,
    /// The `;` before the result parameters.
    Results,
    /// The `=` before a function's body that is an expression.
    Yields,
    /// A `;`, or nothing, where `is` could stand.
    BodyStart,

    /// [`structure`] gives this kind to the start of a procedure's body that a word closes.
    ClosedIs,
    /// [`structure`] gives this kind to an `if` that an `else` belongs to.
    IfWithElse,
    /// [`structure`] gives this kind to an `else` whose whole branch is the `if` after it.
    ElseIf,
    /// [`structure`] gives this kind to the word that closes a loop, a conditional or a procedure.
    Closer,
    /// [`structure`] inserts these as the brackets that indentation stands for.
    Indent, Dedent,

    // No grammar takes these.
    Unknown, Fraction, UnclosedComment, UnclosedText, TooDeep, OutOfMemory,

    /// Every list of tokens ends with this one.
    EndOfProgram,
}

/// A set of [`TokenKind`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TokenSet(u128);

use TokenKind::*;

impl TokenSet {
    pub const ASSIGNMENTS: Self =
        Self::of(&[Assign, AddAssign, SubtractAssign, MultiplyAssign, Increment, Decrement]);
    pub const COMPARISONS: Self =
        Self::of(&[Equal, EqualEqual, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual]);
    pub const OPERATORS: Self = Self::COMPARISONS.and(&[Plus, Minus, Star, Slash, Percent, Caret, And, Or]);
    pub const OPERAND_ENDS: Self = Self::of(&[Name, Numeral, True, False, CloseParen, CloseSquare]);
    pub const OPERAND_STARTS: Self =
        Self::of(&[Name, Numeral, True, False, OpenParen, OpenSquare, Minus, Not, Bang, Length]);
    pub const OPENERS: Self = Self::of(&[OpenParen, OpenBrace, OpenSquare, Begin, Repeat, Let]);
    pub const CLOSERS: Self =
        Self::of(&[CloseParen, CloseBrace, CloseSquare, End, Until, LoopEnd, IfEnd, RoutineEnd, Closer]);
    pub const STATEMENT_STARTS: Self = Self::of(&[Name, OpenParen, OpenBrace, Begin, Skip, Abort])
        .and(&[If, IfWithElse, While, For, Repeat, Assert, Call, Print, Read, Input, Goto, Return])
        .and(&[Var, Proc, Int, Bool, Void, Question, Bang])
        .and(&[Function, Break, Continue, Halt, Let, ArrayType, BareWriteln]);
    /// The tokens that end the heading of a procedure.
    pub const BEFORE_BODIES: Self = Self::of(&[Is, BodyStart, Yields]);

    pub const fn of(kinds: &[TokenKind]) -> Self {
        Self(0).and(kinds)
    }

    pub const fn and(mut self, mut kinds: &[TokenKind]) -> Self {
        while let [kind, rest @ ..] = kinds {
            self.0 |= 1 << *kind as u32;
            kinds = rest;
        }
        self
    }

    pub fn without(self, kind: TokenKind) -> Self {
        Self(self.0 & !(1 << kind as u32))
    }

    pub fn has(self, kind: TokenKind) -> bool {
        self.0 >> kind as u32 & 1 == 1
    }
}

impl From<TokenKind> for TokenSet {
    fn from(kind: TokenKind) -> Self {
        Self(1 << kind as u32)
    }
}

impl<T: Into<TokenSet>> BitOr<T> for TokenSet {
    type Output = Self;

    fn bitor(self, other: T) -> Self {
        Self(self.0 | other.into().0)
    }
}

impl BitOr for TokenKind {
    type Output = TokenSet;

    fn bitor(self, other: Self) -> TokenSet {
        TokenSet::from(self) | other
    }
}

impl TokenKind {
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
            Caret => Operator::Power,
            _ => return None,
        })
    }

    /// Gives the token that closes this one, if it is an opening bracket.
    pub fn closer(self) -> Option<Self> {
        Some(match self {
            OpenParen => CloseParen,
            OpenBrace => CloseBrace,
            OpenSquare => CloseSquare,
            Begin | Let => End,
            Repeat => Until,
            _ => return None,
        })
    }
}
