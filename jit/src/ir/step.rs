//! The instructions of the IR.

use std::sync::Arc;

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{BigOperation, Layout, Pc};

use super::exit::SideExit;
use super::heap::HeapRef;
use super::value::{
    Arithmetic, Carrying, Field, Label, Overflowing, Pair, Register, Signedness, SlotRef, SsaValue, Test,
    TreeId, UnitVariable,
};

#[derive(Clone, Debug)]
pub enum Step {
    /// The following steps stand for this operation.
    Source(Pc),
    /// Takes the argument with this index among those that come in registers.
    Argument(Register, usize),
    Compute(Register, Arithmetic, SsaValue, SsaValue),
    /// Goes to the label on signed overflow.
    ComputeChecked(Register, Overflowing, SsaValue, SsaValue, Label),
    /// Gives the low and the high word. With a label, it goes there on overflow.
    ComputeWide([Register; 2], Carrying, Pair, Pair, Option<(Signedness, Label)>),
    Select(Register, Test, SsaValue, SsaValue),
    /// Gives 1 if the test holds, else 0.
    Flag(Register, Test),
    FlagWide(Register, IntCC, Pair, Pair),
    Load(Register, Field, SlotRef),
    Store(Field, SlotRef, SsaValue),
    LoadHeap(Register, HeapRef),
    StoreHeap(HeapRef, SsaValue),
    Get(Register, UnitVariable),
    Set(UnitVariable, SsaValue),
    LookUp(Register, Table, SsaValue),
    Help(Option<Register>, Helper, Vec<SsaValue>),
    /// Has the VM execute an operation in the frame at `base`, and gives a [`mentre_vm::Executed`].
    Execute {
        to: Register,
        pc: Pc,
        base: u32,
        uses_fuel: bool,
    },
    /// The same through the entry point for an operator, with operands that are decoded already.
    ExecuteBig {
        to: Register,
        pc: Pc,
        base: u32,
        operation: Arc<BigOperation>,
        /// Whether it covers the next operation too.
        is_fused: bool,
    },
    /// Without `code`, the unit calls itself. The tag is [`UNWINDING`] after a side exit.
    Call {
        code: Option<SsaValue>,
        frame: u32,
        arguments: Vec<SsaValue>,
        tag: Register,
        word: Register,
    },
    /// Moves the unit's frame up by so many slots, for a call that it makes as a jump.
    MoveFrame(u32),
    /// Goes to the label if there is no fuel, and else takes one unit.
    Spend(Label),
    /// Goes to the label if the frame lies too high for the calls that it may make.
    CheckRoom(Label),
    /// Goes to the label if the run has been cancelled.
    Poll(Label),
    /// Counts a round, and goes to the label if a look at the run is due.
    Tick(Label),

    /// Goes to the label if the test holds.
    Branch(Test, Label),
    /// The same, for a test that mostly holds. The label's code is laid out next.
    LikelyBranch(Test, Label),
    Jump(Label),
    Label(Label),
    /// Starts a block that is seldom reached, and is laid out last.
    ColdLabel(Label),
    /// Jumps to a `Merge`, with the values for its registers.
    JumpWith(Label, Vec<SsaValue>),
    /// Starts a block with parameters.
    Merge(Label, Vec<Register>),
    /// Stands for one of the tree's edges until the analysis has ended.
    Edge(usize),
    /// Goes to the root of a tree. A parameter that is not listed keeps the value that it has in this tree.
    Enter(TreeId, Vec<(SsaValue, SsaValue)>),
    Return {
        tag: SsaValue,
        word: SsaValue,
    },
    /// Returns a signed pair: the tag [`WIDE`] and the low word, with the high word in the second scratch word.
    ReturnWide(Pair),
    Exit(SideExit),
}

#[derive(Clone, Copy, Debug)]
pub enum Table {
    /// For each callee, the address of its native code, or zero.
    NativeCode,
    /// For each function, the number of its parameters.
    Parameters,
    /// The words in which helpers leave their results.
    Scratch,
    /// The words of the cached reciprocals.
    Reciprocals,
}

pub const SCRATCH_WORDS: usize = 4;

/// The functions of the runtime that need no operation, and so no frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Helper {
    /// It takes an address and a pair, and puts the integer into that slot.
    Box(Signedness),
    /// It takes an address, and gives 1 if the integer there fits a pair. The pair is then in the scratch words.
    Unbox(Signedness),
    /// It takes an address, and gives 1 if the integer there is 2¹²⁸.
    IsTwoToThe128,
    /// It takes an entry of the cache of reciprocals and two unsigned pairs, and leaves their quotient and
    /// their remainder in the scratch words.
    Divide,
    /// It takes two words, and gives their power, or else [`NO_WORD`].
    Power,
    /// It takes two words, and gives their power modulo 2⁶⁴.
    WrappingPower,
    /// It takes two words, and gives their greatest common divisor, or [`NO_WORD`] for 2⁶³.
    Gcd,
    /// It takes a word, and gives its square root.
    Isqrt,
    /// It takes the addresses of a target and of a big integer or an array, and shares that.
    Copy,
    /// The same for a source that is dead afterwards.
    Move,
    /// It takes an address, and lets go of the array that the slot held before it was overwritten.
    Release,
    /// It takes the addresses of an array and of its first index, and the number of indices. It gives 1 if it has
    /// made that element ready for a write in this layout.
    /// A call that is seldom made keeps every register, so that the code around it need not.
    PrepareWrite { layout: Layout, is_seldom: bool },
    /// It gives 1 if the next item of input is a word. That is then taken, and in the first scratch word.
    ReadWord,
    /// It prints a line of one word, and gives a [`mentre_vm::Executed`].
    PrintWord,
    /// It takes an address, and a tag and a word as a callee gives them. It puts the result, if any, into that slot.
    KeepResult,
}

impl Helper {
    /// How many words it takes, and whether it gives one.
    pub fn signature(self) -> (usize, bool) {
        match self {
            Self::Box(_) | Self::KeepResult => (3, false),
            Self::Unbox(_) | Self::IsTwoToThe128 => (1, true),
            Self::Divide => (5, false),
            Self::Power | Self::WrappingPower | Self::Gcd => (2, true),
            Self::Isqrt => (1, true),
            Self::Copy | Self::Move => (2, false),
            Self::Release => (1, false),
            Self::PrepareWrite { .. } => (3, true),
            Self::ReadWord => (0, true),
            Self::PrintWord => (1, true),
        }
    }
}

/// A helper gives this for a result that is no word. One that really is this word is merely left to the VM.
pub const NO_WORD: i64 = i64::MIN;

/// A callee that has taken a side exit gives this in place of its result's tag.
pub const UNWINDING: i64 = u8::MAX as i64;
/// A callee gives this tag with a result of two words. It never comes into a slot.
pub const WIDE: i64 = UNWINDING - 1;

/// The part that a step plays in the control flow of its tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    Continues,
    /// It starts the block with this label.
    Starts(Label),
    /// It goes to the label, or else to the next step.
    MayJump(Label),
    Jumps(Label),
    LeavesTree,
}

impl Step {
    pub fn control(&self) -> Control {
        use Step::*;
        match *self {
            Source(_) | Argument(..) | Compute(..) | Select(..) | Flag(..) => Control::Continues,
            Load(..) | Store(..) | LookUp(..) | Execute { .. } | Call { .. } => Control::Continues,
            LoadHeap(..) | StoreHeap(..) | Get(..) | Set(..) | MoveFrame(_) => Control::Continues,
            FlagWide(..) | Help(..) | ExecuteBig { .. } | ComputeWide(.., None) => Control::Continues,
            ComputeWide(.., Some((_, label))) => Control::MayJump(label),
            Label(label) | ColdLabel(label) | Merge(label, _) => Control::Starts(label),
            ComputeChecked(.., label) | Branch(_, label) | LikelyBranch(_, label) => Control::MayJump(label),
            Spend(label) | CheckRoom(label) | Poll(label) | Tick(label) => Control::MayJump(label),
            Jump(label) | JumpWith(label, _) => Control::Jumps(label),
            Edge(_) | Enter(..) | Return { .. } | ReturnWide(_) | Exit(_) => Control::LeavesTree,
        }
    }

    /// The label to which it may jump.
    pub fn target(&self) -> Option<Label> {
        match self.control() {
            Control::MayJump(label) | Control::Jumps(label) => Some(label),
            Control::Continues | Control::Starts(_) | Control::LeavesTree => None,
        }
    }

    /// The registers that it assigns, unless it jumps.
    pub fn results(&self) -> Vec<Register> {
        use Step::*;
        match *self {
            Argument(to, _) | Compute(to, ..) | ComputeChecked(to, ..) | Select(to, ..) => vec![to],
            Flag(to, _) | FlagWide(to, ..) | Load(to, ..) | LookUp(to, ..) | Execute { to, .. } => vec![to],
            ExecuteBig { to, .. } => vec![to],
            Get(to, _) | LoadHeap(to, _) => vec![to],
            StoreHeap(..) | Set(..) | MoveFrame(_) => Vec::new(),
            Help(to, ..) => to.into_iter().collect(),
            ComputeWide(to, ..) => to.into(),
            Merge(_, ref to) => to.clone(),
            Call { tag, word, .. } => vec![tag, word],
            Source(_) | Store(..) | Spend(_) | CheckRoom(_) | Poll(_) | Tick(_) | Branch(..) => Vec::new(),
            LikelyBranch(..) | Jump(_) | Label(_) | ColdLabel(_) | JumpWith(..) => Vec::new(),
            Edge(_) | Enter(..) | Return { .. } | ReturnWide(_) | Exit(_) => Vec::new(),
        }
    }

    /// The values that it reads.
    pub fn inputs(&self) -> Vec<SsaValue> {
        use Step::*;
        match *self {
            Compute(_, _, left, right) | ComputeChecked(_, _, left, right, _) => vec![left, right],
            Select(_, Test(_, left, right), yes, no) => vec![left, right, yes, no],
            Flag(_, test) | Branch(test, _) | LikelyBranch(test, _) => vec![test.1, test.2],
            Load(_, _, SlotRef::Cell(_)) => Vec::new(),
            Load(_, _, SlotRef::At(value)) | Store(_, SlotRef::Cell(_), value) => vec![value],
            Store(_, SlotRef::At(address), value) => vec![address, value],
            LoadHeap(_, place) => place.inputs(),
            StoreHeap(place, value) => [place.inputs(), vec![value]].concat(),
            LookUp(_, _, value) | Set(_, value) => vec![value],
            Get(..) | MoveFrame(_) => Vec::new(),
            JumpWith(_, ref values) | Help(_, _, ref values) => values.clone(),
            ComputeWide(_, _, left, right, _) | FlagWide(_, _, left, right) => {
                vec![left.low, left.high, right.low, right.high]
            }
            ReturnWide(pair) => vec![pair.low, pair.high],
            Call { code, ref arguments, .. } => code.iter().chain(arguments).copied().collect(),
            Enter(_, ref arguments) => arguments.iter().map(|&(_, value)| value).collect(),
            Return { tag, word } => vec![tag, word],
            Source(_)
            | Argument(..)
            | Execute { .. }
            | ExecuteBig { .. }
            | Spend(_)
            | CheckRoom(_)
            | Poll(_)
            | Tick(_) => Vec::new(),
            Jump(_) | Label(_) | ColdLabel(_) | Merge(..) | Edge(_) | Exit(_) => Vec::new(),
        }
    }
}
