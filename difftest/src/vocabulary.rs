//! The constructs and operators that generated programs may use.

#![deny(clippy::wildcard_enum_match_arm)]

use std::collections::HashSet;

use mentre_outcome::Language;
use mentre_syntax::tree::{BuiltIn, Mark, Operator};
use serde::{Deserialize, Serialize};

use crate::mutable_tree::{Form, Node};

macro_rules! features {
    ($list:ident: $($variant:ident = $word:literal),*; $other_list:ident: $($other:ident = $sign:literal),*) => {
        /// Something that an implementation may lack. Assignment, `;`, variables and numerals are always there.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Feature { $($variant,)* $($other,)* }

        impl Feature {
            pub const $list: &[Self] = &[$(Self::$variant),*];
            pub const $other_list: &[Self] = &[$(Self::$other),*];

            pub fn word(self) -> &'static str {
                match self { $(Self::$variant => $word,)* $(Self::$other => $sign,)* }
            }
        }
    };
}

features! {
    CONSTRUCTS: Skip = "skip", If = "if", ShortIf = "if-without-else", While = "while", Repeat = "repeat",
        Print = "print", String = "string", Read = "read", Abort = "abort", Assert = "assert", Block = "block",
        Const = "const", Procedure = "procedure", Function = "function", Parameter = "parameter", Goto = "goto",
        Choice = "choice", Par = "par", Truth = "truth-value", Negation = "negation",
        Return = "return", Break = "break", Continue = "continue", Halt = "halt", Val = "val", Res = "res", Ref = "ref",
        TruthVariable = "truth-variable", Array = "array", OpenArray = "open-array", Exponent = "exponent";
    OPERATORS: Add = "+", Subtract = "-", Multiply = "*", Divide = "/", Remainder = "%", Equal = "=",
        NotEqual = "!=", Less = "<", LessOrEqual = "<=", Greater = ">", GreaterOrEqual = ">=", And = "and",
        Or = "or", Not = "not", Power = "^", Abs = "abs", Min = "min", Max = "max", Gcd = "gcd", Isqrt = "isqrt"
}

impl Feature {
    /// What the books' languages lack, so that another implementation gets it only on request.
    pub const EXTENSIONS: &[Self] = {
        use Feature::*;
        &[
            Return,
            Break,
            Continue,
            Halt,
            Val,
            Res,
            Ref,
            TruthVariable,
            Array,
            OpenArray,
            Exponent,
            Power,
            Abs,
            Min,
            Max,
            Gcd,
            Isqrt,
        ]
    };
}

impl From<BuiltIn> for Feature {
    fn from(function: BuiltIn) -> Self {
        match function {
            BuiltIn::Array | BuiltIn::Len => Self::Array,
            BuiltIn::Abs => Self::Abs,
            BuiltIn::Min => Self::Min,
            BuiltIn::Max => Self::Max,
            BuiltIn::Gcd => Self::Gcd,
            BuiltIn::Isqrt => Self::Isqrt,
        }
    }
}

impl From<Mark> for Feature {
    fn from(mark: Mark) -> Self {
        match mark {
            Mark::Value => Self::Val,
            Mark::Result => Self::Res,
            Mark::Reference => Self::Ref,
        }
    }
}

impl From<Operator> for Feature {
    fn from(operator: Operator) -> Self {
        match operator {
            Operator::Or => Self::Or,
            Operator::And => Self::And,
            Operator::Equal => Self::Equal,
            Operator::NotEqual => Self::NotEqual,
            Operator::Less => Self::Less,
            Operator::LessOrEqual => Self::LessOrEqual,
            Operator::Greater => Self::Greater,
            Operator::GreaterOrEqual => Self::GreaterOrEqual,
            Operator::Add => Self::Add,
            Operator::Subtract => Self::Subtract,
            Operator::Multiply => Self::Multiply,
            Operator::Divide => Self::Divide,
            Operator::Remainder => Self::Remainder,
            Operator::Power => Self::Power,
        }
    }
}

/// A set of features.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Vocabulary(u64);

impl Vocabulary {
    pub const ALL: Self = Self(u64::MAX);

    pub fn of(features: &[Feature]) -> Self {
        Self(features.iter().fold(0, |set, &feature| set | 1 << feature as u32))
    }

    pub fn of_language(language: Language) -> Self {
        use Feature::*;
        let usual = match language {
            Language::While => return Self::ALL.without(&[Const, Goto]),
            Language::Nat => Self::of(&[Skip, If, While, Truth, Add, Subtract, Equal, And, Not]),
            Language::L1 => Self::of(Feature::OPERATORS)
                .without(&[And, Or, Not])
                .with(&[Skip, If, While, Truth, Negation]),
            Language::Lw => Self::ALL.without(&[Repeat, String, Abort, Assert, Const, Goto, Choice, Par]),
            Language::Small => Self::ALL.without(&[Repeat, String, Abort, Assert, Choice, Par]),
        };
        usual.without(Feature::EXTENSIONS).with(&[Exponent])
    }

    pub fn has(self, feature: impl Into<Feature>) -> bool {
        self.0 & 1 << feature.into() as u32 != 0
    }

    pub fn with(self, features: &[Feature]) -> Self {
        Self(self.0 | Self::of(features).0)
    }

    pub fn without(self, features: &[Feature]) -> Self {
        Self(self.0 & !Self::of(features).0)
    }

    pub fn intersection(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    /// Whether a program needs nothing else. `lw` and `small` have no variables without declarations, so
    /// there the outermost block is free.
    pub(crate) fn covers(self, body: &Node, language: Language) -> bool {
        let free_blocks = usize::from(language == Language::Small && body.form == Form::Block);
        body.nodes().skip(free_blocks).all(|node| self.covers_node(node, language))
            && (language != Language::While
                || self.has(Feature::TruthVariable)
                || !body.nodes().any(keeps_truth_value))
            && (self.has(Feature::OpenArray) || !has_open_array(body))
    }

    fn covers_node(self, node: &Node, language: Language) -> bool {
        let feature = match &node.form {
            Form::Chain(operators) => return operators.iter().all(|&operator| self.has(operator)),
            Form::Routine(heading) if !heading.parameters.is_empty() && !self.has(Feature::Parameter) => {
                return false;
            }
            Form::Routine(heading)
                if heading.parameters.iter().filter_map(|it| it.mark).any(|mark| !self.has(mark)) =>
            {
                return false;
            }
            Form::Routine(heading) if heading.result.is_some() => Feature::Function,
            Form::Routine(_) => Feature::Procedure,
            Form::Numeral(digits) if digits.contains('e') && !self.has(Feature::Exponent) => return false,
            Form::Numeral(digits) if digits.starts_with('-') => Feature::Negation,
            Form::Negate => Feature::Negation,
            Form::Truth(_) => Feature::Truth,
            Form::Input | Form::Read(_) => Feature::Read,
            Form::ReadElement(_) => return self.has(Feature::Read) && self.has(Feature::Array),
            Form::Array | Form::Element(_) | Form::AssignElement(_) => Feature::Array,
            Form::BuiltIn(function) => (*function).into(),
            Form::Break => Feature::Break,
            Form::Continue => Feature::Continue,
            Form::Halt => Feature::Halt,
            Form::Return if language == Language::While => Feature::Return,
            Form::Apply(_) if language == Language::While => Feature::Function,
            Form::Not => Feature::Not,
            Form::Skip => Feature::Skip,
            Form::Sequence if node.children.is_empty() && language != Language::Lw => Feature::Skip,
            Form::Abort => Feature::Abort,
            Form::If if node.children.len().is_multiple_of(2) => Feature::ShortIf,
            Form::If => Feature::If,
            Form::While | Form::For => Feature::While,
            Form::Repeat => Feature::Repeat,
            Form::Assert => Feature::Assert,
            Form::Block => Feature::Block,
            Form::Or => Feature::Choice,
            Form::Par => Feature::Par,
            Form::Print if node.children.len() > 1 => Feature::String,
            Form::Print => Feature::Print,
            Form::Text(_) => Feature::String,
            Form::Labelled(_) | Form::Goto(_) => Feature::Goto,
            Form::Const(_) => Feature::Const,
            Form::Numeral(_) | Form::Variable(_) | Form::Assign(_) | Form::Sequence | Form::Var(..) => {
                return true;
            }
            Form::Apply(_) | Form::Call(_) | Form::Return => return true,
        };
        self.has(feature)
    }
}

/// Whether a truth value stands directly inside `node` as something other than a condition.
fn keeps_truth_value(node: &Node) -> bool {
    let takes_conditions = if let Form::Chain(operators) = &node.form {
        matches!(operators[0], Operator::And | Operator::Or)
    } else {
        matches!(node.form, Form::If | Form::While | Form::For | Form::Repeat | Form::Assert | Form::Not)
    };
    !takes_conditions && node.children.iter().any(Node::is_condition)
}

/// Whether some name is indexed, and nowhere declared or assigned as a whole.
fn has_open_array(body: &Node) -> bool {
    let (mut indexed, mut given) = (HashSet::new(), HashSet::new());
    for node in body.nodes() {
        if let Form::Element(name) | Form::AssignElement(name) | Form::ReadElement(name) = &node.form {
            indexed.insert(name);
        } else if let Form::Assign(name) | Form::Read(name) | Form::Var(name, _) = &node.form {
            given.insert(name);
        } else if let Form::Routine(heading) = &node.form {
            given.extend(heading.parameters.iter().map(|it| &it.name));
        }
    }
    !indexed.is_subset(&given)
}
