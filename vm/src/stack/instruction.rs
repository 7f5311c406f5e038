//! The instruction set, listed once.
//!
//! A frame has numbered slots for its variables, and an operand stack. Globals are the slots of the main
//! function's frame. A function that is declared inside another has that one's frame in slot 0, its link.
//! An instruction that is stuck has no effect.
//!
//! Each instruction's comment gives its effect on the operand stack as `( before -- after )`, with the top on
//! the right.

use crate::{Access, Holder, Operator, Tag, Tags};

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
    /// ( -- n ) without a check of the limit on bits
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

    /// ( -- v ) is a `load` after which the slot is dead, so that it need not keep an array shared
    Take(SlotNumber) = "take",
    /// ( v -- ) is a `store` after which the variable keeps no earlier array shared
    Replace(Holder) = "replace",
    /// ( elements… -- array )
    Array(u32) = "array",
    /// ( n v -- array ) of n times v
    Fill = "fill",
    /// ( -- ) makes the slot's array open. Nothing becomes an empty one, and any other value stays
    Open(SlotNumber) = "open",
    /// ( indices… -- v )
    Element(Access) = "element",
    /// ( indices… v -- )
    StoreElement(Access) = "store-element",
    /// ( indices… -- n ), where there may be no index
    Length(Access) = "length",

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
    /// ( result? -- ) ends the run, with the main function's result
    Halt = "halt",

    /// ( -- v ), stuck unless the next word of input has one of the tags
    Read(Tags) = "read",
    /// ( -- v ) is a `read` that leaves the word in the input
    Peek(Tags) = "peek",
    /// ( values… -- ) for an entry of `lines`
    Print(Entry) = "print",
    /// ( -- ) spends a unit of fuel
    Spend = "spend",
    /// ( -- ) is a hint: a machine may skip the rounds of the following loop that an entry of `summaries` covers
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
        self.control().0
    }

    pub fn target(mut self) -> Option<Target> {
        self.target_mut().copied()
    }

    pub fn falls_through(mut self) -> bool {
        self.control().1
    }

    /// Where it can jump to, and whether it can go on with the next instruction.
    fn control(&mut self) -> (Option<&mut Target>, bool) {
        use Instruction::*;
        match self {
            Jump(target) => (Some(target), false),
            JumpIf(_, target) | JumpUnless(_, target) | Choose(target) => (Some(target), true),
            Fail(_) | Return | Halt => (None, false),
            Integer(_) | BigInteger(_) | Truth(_) | Unit | Nothing | Label(_) | Closure(..) => (None, true),
            Pop | Duplicate | Load(_) | Store(_) | LoadGlobal(_) | StoreGlobal(_) => (None, true),
            Address(..) | GlobalAddress(_) | Fetch | StoreAt | Find(_) => (None, true),
            Binary(_) | Negate | Not | Require(..) | RequireArity(..) => (None, true),
            Take(_) | Replace(_) | Array(_) | Fill | Open(_) => (None, true),
            Element(_) | StoreElement(_) | Length(_) | Peek(_) => (None, true),
            Call(_) | CallClosure(..) | Fork(..) => (None, true),
            Read(_) | Print(_) | Spend | Summarise(_) | Yield => (None, true),
        }
    }
}
