//! The binary operators, and what they give on machine words.

use std::cmp::Ordering;

use mentre_outcome::Division;

use crate::{Tag, Tags, Value, words};

/// An operator takes integers, unless its comment says otherwise.
///
/// One that is *unary* ignores its right operand, which is the constant 0.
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
    /// The quotient is rounded down.
    FloorDivide,
    /// The remainder has the divisor's sign.
    FloorRemainder,
    /// The quotient is the one that leaves no negative remainder.
    EuclidDivide,
    EuclidRemainder,
    /// The difference, or 0 in place of a negative one.
    Monus,
    /// The negation, or 0 in place of a negative one. It is unary.
    MonusNegate,
    /// It is stuck if the exponent is negative.
    Power,
    /// It is unary.
    Abs,
    Min,
    Max,
    Gcd,
    /// It is unary, and stuck if the radicand is negative.
    Isqrt,
    /// It takes and gives integers of the two's complement of 32 bits. A sum also reduces any other word.
    Wrap32(Wrapping),
    /// It takes and gives words.
    Wrap64(Wrapping),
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

/// The operators whose result may leave a two's complement in which their operands lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrapping {
    Add,
    Subtract,
    /// It is unary.
    Negate,
    Multiply,
    Divide,
    FloorDivide,
    EuclidDivide,
    Power,
    Abs,
    Gcd,
}

/// A pattern for the operators that divide exact integers.
#[macro_export]
macro_rules! divisions {
    () => {
        $crate::Operator::Divide
            | $crate::Operator::Remainder
            | $crate::Operator::FloorDivide
            | $crate::Operator::FloorRemainder
            | $crate::Operator::EuclidDivide
            | $crate::Operator::EuclidRemainder
    };
}

/// A pattern for the operators that give an integer.
#[macro_export]
macro_rules! arithmetic_operators {
    () => {
        $crate::Operator::Add
            | $crate::Operator::Subtract
            | $crate::Operator::NaturalSubtract
            | $crate::Operator::Multiply
            | $crate::divisions!()
            | $crate::Operator::Monus
            | $crate::Operator::MonusNegate
            | $crate::Operator::Power
            | $crate::Operator::Abs
            | $crate::Operator::Min
            | $crate::Operator::Max
            | $crate::Operator::Gcd
            | $crate::Operator::Isqrt
            | $crate::Operator::Wrap32(_)
            | $crate::Operator::Wrap64(_)
    };
}

use Operator::*;

impl Operator {
    pub fn sign(self) -> &'static str {
        match self {
            Add => "+",
            Subtract | NaturalSubtract | Monus | MonusNegate => "-",
            Multiply => "*",
            Divide | FloorDivide | EuclidDivide => "/",
            Remainder | FloorRemainder | EuclidRemainder => "%",
            Power => "^",
            Abs | Min | Max | Gcd | Isqrt => self.mnemonic(),
            Wrap32(wrapping) | Wrap64(wrapping) => wrapping.exact().sign(),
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
            FloorDivide => "floor-divide",
            FloorRemainder => "floor-remainder",
            EuclidDivide => "euclid-divide",
            EuclidRemainder => "euclid-remainder",
            Monus => "monus",
            MonusNegate => "monus-negate",
            Power => "power",
            Abs => "abs",
            Min => "min",
            Max => "max",
            Gcd => "gcd",
            Isqrt => "isqrt",
            Wrap32(wrapping) => wrapping.mnemonics()[0],
            Wrap64(wrapping) => wrapping.mnemonics()[1],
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
            Add | Subtract | NaturalSubtract | Multiply | divisions!() => Tags::INTEGER,
            Monus | MonusNegate | Power | Abs | Min | Max | Gcd | Isqrt => Tags::INTEGER,
            Wrap32(_) | Wrap64(_) => Tags::of(Tag::Small),
            Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual => Tags::INTEGER,
            Same | Different => Tags::STORABLE.with(Tag::Label),
            And | Or => Tags::of(Tag::Truth),
        };
        taken.contains(tag)
    }

    /// How many of its operands a message lists.
    pub fn arity(self) -> usize {
        match self {
            MonusNegate | Abs | Isqrt => 1,
            Wrap32(Wrapping::Negate | Wrapping::Abs) | Wrap64(Wrapping::Negate | Wrapping::Abs) => 1,
            Add | Subtract | NaturalSubtract | Multiply | divisions!() | Monus | Power => 2,
            Min | Max | Gcd | Wrap32(_) | Wrap64(_) | And | Or => 2,
            Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual | Same | Different => 2,
        }
    }

    /// How it rounds and whether it gives the remainder, if it is one of the [`divisions`].
    #[inline(always)]
    pub fn division(self) -> Option<(Division, bool)> {
        match self {
            Divide | Remainder => Some((Division::Truncate, matches!(self, Remainder))),
            FloorDivide | FloorRemainder => Some((Division::Floor, matches!(self, FloorRemainder))),
            EuclidDivide | EuclidRemainder => Some((Division::Euclid, matches!(self, EuclidRemainder))),
            Add | Subtract | NaturalSubtract | Multiply | Monus | MonusNegate | Power => None,
            Abs | Min | Max | Gcd | Isqrt | Wrap32(_) | Wrap64(_) | And | Or => None,
            Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual | Same | Different => None,
        }
    }

    /// The operator itself, or the one whose result it reduces.
    pub fn exact(self) -> Self {
        if let Wrap32(wrapping) | Wrap64(wrapping) = self { wrapping.exact() } else { self }
    }

    /// Whether its right operand is a divisor, be the integers exact or not.
    pub fn divides(self) -> bool {
        self.exact().division().is_some()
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
            arithmetic_operators!() | And | Or => return None,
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
            Min | Max | Gcd => self,
            Wrap32(wrapping) | Wrap64(wrapping) => {
                return wrapping.exact().mirrored().map(|_| self);
            }
            Subtract | NaturalSubtract | divisions!() | Monus | MonusNegate | Power | Abs | Isqrt => {
                return None;
            }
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
            arithmetic_operators!() | And | Or => {
                unreachable!("{self:?} is no comparison")
            }
        }
    }
}

impl Wrapping {
    /// The operator whose result it reduces. A negation subtracts its operand from 0.
    pub fn exact(self) -> Operator {
        match self {
            Self::Add => Add,
            Self::Subtract | Self::Negate => Subtract,
            Self::Multiply => Multiply,
            Self::Divide => Divide,
            Self::FloorDivide => FloorDivide,
            Self::EuclidDivide => EuclidDivide,
            Self::Power => Power,
            Self::Abs => Abs,
            Self::Gcd => Gcd,
        }
    }

    fn mnemonics(self) -> [&'static str; 2] {
        match self {
            Self::Add => ["add-32", "add-64"],
            Self::Subtract => ["subtract-32", "subtract-64"],
            Self::Negate => ["negate-32", "negate-64"],
            Self::Multiply => ["multiply-32", "multiply-64"],
            Self::Divide => ["divide-32", "divide-64"],
            Self::FloorDivide => ["floor-divide-32", "floor-divide-64"],
            Self::EuclidDivide => ["euclid-divide-32", "euclid-divide-64"],
            Self::Power => ["power-32", "power-64"],
            Self::Abs => ["abs-32", "abs-64"],
            Self::Gcd => ["gcd-32", "gcd-64"],
        }
    }

    /// The result modulo 2⁶⁴, unless it is stuck.
    #[inline(always)]
    fn on_words(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Self::Add => Some(left.wrapping_add(right)),
            Self::Subtract => Some(left.wrapping_sub(right)),
            Self::Negate => Some(left.wrapping_neg()),
            Self::Multiply => Some(left.wrapping_mul(right)),
            Self::Divide | Self::FloorDivide | Self::EuclidDivide if right == -1 => Some(left.wrapping_neg()),
            Self::Divide => i64::checked_div(left, right),
            Self::FloorDivide => words::floor_division(left, right).map(|(quotient, _)| quotient),
            Self::EuclidDivide => left.checked_div_euclid(right),
            Self::Power => words::wrapping_power(left, right),
            Self::Abs => Some(left.wrapping_abs()),
            Self::Gcd => Some(words::gcd(left, right) as i64),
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
        FloorDivide => words::floor_division(left, right).map(|(quotient, _)| quotient),
        FloorRemainder => words::floor_division(left, right).map(|(_, remainder)| remainder),
        EuclidDivide => left.checked_div_euclid(right),
        EuclidRemainder => left.checked_rem_euclid(right),
        Monus => left.max(right).checked_sub(right),
        MonusNegate => left.min(0).checked_neg(),
        Power => words::power(left, right),
        Abs => left.checked_abs(),
        Min => Some(left.min(right)),
        Max => Some(left.max(right)),
        Gcd => words::gcd(left, right).try_into().ok(),
        Isqrt => words::isqrt(left),
        Wrap32(wrapping) | Wrap64(wrapping) => {
            let bits = if matches!(operator, Wrap32(_)) { 32 } else { 64 };
            wrapping.on_words(left, right).map(|word| words::wrap(word, bits))
        }
        And => return Some(Value::truth(left & right != 0)),
        Or => return Some(Value::truth(left | right != 0)),
        Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual | Same | Different => {
            return Some(Value::truth(operator.holds(left.cmp(&right))));
        }
    };
    word.map(Value::small)
}
