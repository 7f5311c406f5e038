//! The instruction set, listed once.
//!
//! A frame has numbered slots for its variables, and an operand stack. Globals are the slots of the main
//! function's frame. A function that is declared inside another has that one's frame in slot 0, its link.
//! An instruction that is stuck has no effect.

use crate::{Tag, Tags};

macro_rules! instructions {
    ($($(#[$doc:meta])* $name:ident $(($($field:ty),*))? = $mnemonic:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Instruction { $($(#[$doc])* $name $(($($field),*))?,)* }

        /// Every mnemonic.
        pub const INSTRUCTIONS: &[&str] = &[$($mnemonic),*];

        impl Instruction {
            pub fn mnemonic(self) -> &'static str {
                match self { $(Self::$name { .. } => $mnemonic,)* }
            }
        }
    };
}

/// The index of an instruction in its function.
type Target = u32;
/// How many links to follow from the current frame.
type Hops = u32;
type SlotNumber = u32;
type FunctionNumber = u32;
/// An entry of one of the bytecode's tables.
type Entry = u32;

instructions! {
    /// ( -- n )
    Integer(i64) = "integer",
    /// ( -- n ) for an entry of `big_integers`
    BigInteger(Entry) = "big-integer",
    /// ( -- b )
    Truth(bool) = "truth",
    /// ( -- skip )
    Unit = "unit",
    /// ( -- nothing )
    Nothing = "nothing",
    /// ( -- label )
    Label(u32) = "label",
    /// ( -- closure ) over the frame so many hops out
    Closure(Tag, FunctionNumber, Hops) = "closure",
    /// ( v -- )
    Pop = "pop",
    /// ( v -- v v )
    Duplicate = "duplicate",

    /// ( -- v )
    Load(SlotNumber) = "load",
    /// ( v -- )
    Store(SlotNumber) = "store",
    /// ( -- v )
    LoadGlobal(SlotNumber) = "load-global",
    /// ( v -- )
    StoreGlobal(SlotNumber) = "store-global",
    /// ( -- address )
    Address(Hops, SlotNumber) = "address",
    /// ( -- address )
    GlobalAddress(SlotNumber) = "global-address",
    /// ( address -- v ), and ( v -- v ) for anything but an address
    Fetch = "fetch",
    /// ( address v -- )
    StoreAt = "store-at",
    /// ( record -- binding ) with this key, or nothing. A record is three slots: key, binding, next record
    Find(u32) = "find",

    /// ( a b -- a∘b )
    Binary(Operator) = "binary",
    /// ( n -- -n )
    Negate = "negate",
    /// ( b -- ¬b )
    Not = "not",

    /// ( v -- v ), stuck with an entry of `faults` unless `v` has one of the tags
    Require(Tags, Entry) = "require",
    /// ( closure -- closure ), stuck with an entry of `faults` unless it takes so many arguments
    RequireArity(u32, Entry) = "require-arity",
    /// ( -- ) stuck with an entry of `faults`
    Fail(Entry) = "fail",

    /// ( -- )
    Jump(Target) = "jump",
    /// ( b -- ), jumping if `b` is the given truth value
    JumpIf(bool, Target) = "jump-if",
    /// ( v -- ), jumping unless `v` has one of the tags
    JumpUnless(Tags, Target) = "jump-unless",
    /// ( parameters… -- result? )
    Call(FunctionNumber) = "call",
    /// ( closure arguments… -- result? ), where only a `Procedure` has no result. The closure becomes the link
    CallClosure(Tag, u32) = "call-closure",
    /// ( result? -- )
    Return = "return",
    /// ( result? -- ) ends the main function
    Halt = "halt",

    /// ( -- v ), stuck unless the next word of input has one of the tags
    Read(Tags) = "read",
    /// ( values… -- ) for an entry of `lines`
    Print(Entry) = "print",
    /// ( -- ) spends a unit of fuel
    Spend = "spend",
    /// ( -- ) skips the rounds of the following loop that an entry of `summaries` covers
    Summarise(Entry) = "summarise",

    /// ( -- ) starts a step: other sides of a `par` may move first
    Yield = "yield",
    /// ( -- ), jumping or not as the seed decides
    Choose(Target) = "choose",
    /// ( -- ) interleaves so many functions from the given one on, each linked to this frame
    Fork(FunctionNumber, u32) = "fork",
}

impl Instruction {
    pub fn target_mut(&mut self) -> Option<&mut Target> {
        match self {
            Self::Jump(target)
            | Self::JumpIf(_, target)
            | Self::JumpUnless(_, target)
            | Self::Choose(target) => Some(target),
            _ => None,
        }
    }

    pub fn target(mut self) -> Option<Target> {
        self.target_mut().copied()
    }

    pub fn falls_through(self) -> bool {
        !matches!(self, Self::Jump(_) | Self::Fail(_) | Self::Return | Self::Halt)
    }
}

/// Each takes integers, unless it says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    /// Stuck below zero.
    NaturalSubtract,
    Multiply,
    /// Truncates toward zero.
    Divide,
    /// Takes the dividend's sign.
    Remainder,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    /// Takes two integers, two truth values or two labels.
    Same,
    /// As `Same`.
    Different,
    /// Takes truth values.
    And,
    /// Takes truth values.
    Or,
}

impl Operator {
    pub fn sign(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract | Self::NaturalSubtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
            Self::Equal | Self::Same => "=",
            Self::NotEqual | Self::Different => "!=",
            Self::And => "and",
            Self::Or => "or",
        }
    }

    /// Whether it takes two operands that both have this tag.
    pub fn takes(self, tag: Tag) -> bool {
        match self {
            Self::And | Self::Or => tag == Tag::Truth,
            Self::Same | Self::Different => Tags::STORABLE.with(Tag::Label).contains(tag),
            _ => Tags::INTEGER.contains(tag),
        }
    }

    pub fn is_comparison(self) -> bool {
        self.negated().is_some()
    }

    /// The comparison that gives the other answer.
    pub fn negated(self) -> Option<Self> {
        Some(match self {
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::GreaterOrEqual => Self::Less,
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Same => Self::Different,
            Self::Different => Self::Same,
            _ => return None,
        })
    }

    /// The operator that gives the same result with its operands exchanged.
    pub fn mirrored(self) -> Option<Self> {
        Some(match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Subtract | Self::NaturalSubtract | Self::Divide | Self::Remainder => return None,
            symmetric => symmetric,
        })
    }
}
