//! The binary operators, and what they give on machine words.

use std::cmp::Ordering;

use crate::{Tag, Tags, Value};

/// An operator takes integers, unless its comment says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    /// It is stuck if the difference is negative.
    NaturalSubtract,
    Multiply,
    /// The quotient is truncated toward zero.
    Divide,
    /// The remainder has the dividend's sign.
    Remainder,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    /// It takes two integers, two truth values or two labels.
    Same,
    /// It takes what `Same` takes.
    Different,
    /// It takes truth values.
    And,
    /// It takes truth values.
    Or,
}

use Operator::*;

impl Operator {
    pub fn sign(self) -> &'static str {
        match self {
            Add => "+",
            Subtract | NaturalSubtract => "-",
            Multiply => "*",
            Divide => "/",
            Remainder => "%",
            Less => "<",
            LessOrEqual => "<=",
            Greater => ">",
            GreaterOrEqual => ">=",
            Equal | Same => "=",
            NotEqual | Different => "!=",
            And => "and",
            Or => "or",
        }
    }

    /// The name that listings show. Unlike the sign, it tells every two operators apart.
    pub fn mnemonic(self) -> &'static str {
        match self {
            Add => "add",
            Subtract => "subtract",
            NaturalSubtract => "natural-subtract",
            Multiply => "multiply",
            Divide => "divide",
            Remainder => "remainder",
            Less => "less",
            LessOrEqual => "less-or-equal",
            Greater => "greater",
            GreaterOrEqual => "greater-or-equal",
            Equal => "equal",
            NotEqual => "not-equal",
            Same => "same",
            Different => "different",
            And => "and",
            Or => "or",
        }
    }

    /// Whether it takes two operands that both have this tag.
    pub fn takes(self, tag: Tag) -> bool {
        let taken = match self {
            Add | Subtract | NaturalSubtract | Multiply | Divide | Remainder => Tags::INTEGER,
            Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual => Tags::INTEGER,
            Same | Different => Tags::STORABLE.with(Tag::Label),
            And | Or => Tags::of(Tag::Truth),
        };
        taken.contains(tag)
    }

    pub fn is_comparison(self) -> bool {
        self.negated().is_some()
    }

    /// The comparison that gives the other answer.
    pub fn negated(self) -> Option<Self> {
        Some(match self {
            Less => GreaterOrEqual,
            LessOrEqual => Greater,
            Greater => LessOrEqual,
            GreaterOrEqual => Less,
            Equal => NotEqual,
            NotEqual => Equal,
            Same => Different,
            Different => Same,
            Add | Subtract | NaturalSubtract | Multiply | Divide | Remainder | And | Or => return None,
        })
    }

    /// The operator that gives the same result with its operands exchanged.
    pub fn mirrored(self) -> Option<Self> {
        Some(match self {
            Less => Greater,
            LessOrEqual => GreaterOrEqual,
            Greater => Less,
            GreaterOrEqual => LessOrEqual,
            Add | Multiply | Equal | NotEqual | Same | Different | And | Or => self,
            Subtract | NaturalSubtract | Divide | Remainder => return None,
        })
    }

    /// The answer of a comparison whose left operand stands in this order to its right one.
    #[inline(always)]
    pub(crate) fn holds(self, ordering: Ordering) -> bool {
        match self {
            Less => ordering.is_lt(),
            LessOrEqual => ordering.is_le(),
            Greater => ordering.is_gt(),
            GreaterOrEqual => ordering.is_ge(),
            Equal | Same => ordering.is_eq(),
            NotEqual | Different => ordering.is_ne(),
            Add | Subtract | NaturalSubtract | Multiply | Divide | Remainder | And | Or => {
                unreachable!("{self:?} is no comparison")
            }
        }
    }
}

/// The result for operands that the operator takes, unless it is stuck or does not fit a word.
#[inline(always)]
pub fn on_words(operator: Operator, left: i64, right: i64) -> Option<Value> {
    let word = match operator {
        Add => left.checked_add(right),
        Subtract => left.checked_sub(right),
        NaturalSubtract => left.checked_sub(right).filter(|&difference| difference >= 0),
        Multiply => left.checked_mul(right),
        Divide => left.checked_div(right),
        Remainder => left.checked_rem(right),
        And => return Some(Value::truth(left & right != 0)),
        Or => return Some(Value::truth(left | right != 0)),
        Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual | Same | Different => {
            return Some(Value::truth(operator.holds(left.cmp(&right))));
        }
    };
    word.map(Value::small)
}
