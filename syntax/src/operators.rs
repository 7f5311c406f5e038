//! How tightly each operator binds, which languages have it, and its plain sign there.

use mentre_outcome::Language;

use crate::tree::Operator;

/// The levels are listed from the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Precedence {
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Prefix,
    Power,
    Atom,
}

impl Precedence {
    /// Gives the precedence of negation, which `lw` takes from C.
    pub fn of_not(language: Language) -> Self {
        if language == Language::Lw { Self::Prefix } else { Self::Not }
    }
}

/// The plain sign of negation. `l1` has none.
pub fn not_sign(language: Language) -> &'static str {
    match language {
        Language::Nat => "¬",
        Language::Lw => "!",
        Language::While | Language::L1 | Language::Small => "not",
    }
}

impl Operator {
    pub const ALL: [Self; 14] = [
        Self::Or,
        Self::And,
        Self::Equal,
        Self::NotEqual,
        Self::Less,
        Self::LessOrEqual,
        Self::Greater,
        Self::GreaterOrEqual,
        Self::Add,
        Self::Subtract,
        Self::Multiply,
        Self::Divide,
        Self::Remainder,
        Self::Power,
    ];

    pub fn precedence(self) -> Precedence {
        match self {
            Self::Or => Precedence::Or,
            Self::And => Precedence::And,
            Self::Add | Self::Subtract => Precedence::Sum,
            Self::Multiply | Self::Divide | Self::Remainder => Precedence::Product,
            Self::Power => Precedence::Power,
            Self::Equal
            | Self::NotEqual
            | Self::Less
            | Self::LessOrEqual
            | Self::Greater
            | Self::GreaterOrEqual => Precedence::Comparison,
        }
    }

    pub fn is_comparison(self) -> bool {
        self.precedence() == Precedence::Comparison
    }

    /// Whether a chain may go on after this operator, so that `a - b - c` is `(a - b) - c`.
    pub fn groups_to_the_left(self) -> bool {
        !self.is_comparison() && self != Self::Power
    }

    pub fn is_in(self, language: Language) -> bool {
        match language {
            Language::Nat => matches!(self, Self::And | Self::Equal | Self::Add | Self::Subtract),
            Language::L1 => !matches!(self, Self::Or | Self::And | Self::Power),
            Language::Lw | Language::Small => self != Self::Power,
            Language::While => true,
        }
    }

    pub fn sign(self, language: Language) -> &'static str {
        match (self, language) {
            (Self::Or, Language::Lw) => "||",
            (Self::Or, _) => "or",
            (Self::And, Language::Lw) => "&&",
            (Self::And, Language::Nat) => "∧",
            (Self::And, _) => "and",
            (Self::Equal, Language::Lw | Language::Nat) => "==",
            (Self::Equal, _) => "=",
            (Self::NotEqual, _) => "!=",
            (Self::Less, _) => "<",
            (Self::LessOrEqual, _) => "<=",
            (Self::Greater, _) => ">",
            (Self::GreaterOrEqual, _) => ">=",
            (Self::Add, _) => "+",
            (Self::Subtract, _) => "-",
            (Self::Multiply, _) => "*",
            (Self::Divide, _) => "/",
            (Self::Remainder, _) => "%",
            (Self::Power, _) => "^",
        }
    }
}
