//! The instructions of the IR.

use mentre_vm::Pc;

use super::exit::SideExit;
use super::value::{Arithmetic, Cell, Field, Label, Overflowing, Register, SlotRef, SsaValue, Test, TreeId};

#[derive(Clone, Debug)]
pub enum Step {
    /// The following steps stand for this operation.
    Source(Pc),
    /// Takes the argument with this index among those that come in registers.
    Argument(Register, usize),
    Compute(Register, Arithmetic, SsaValue, SsaValue),
    /// Goes to the label on signed overflow.
    ComputeChecked(Register, Overflowing, SsaValue, SsaValue, Label),
    Select(Register, Test, SsaValue, SsaValue),
    /// Gives 1 if the test holds, else 0.
    Flag(Register, Test),
    Load(Register, Field, SlotRef),
    Store(Field, SlotRef, SsaValue),
    LookUp(Register, Table, SsaValue),
    /// Has the VM execute an operation in the frame at `base`, and gives an [`Executed`].
    Execute {
        to: Register,
        pc: Pc,
        base: u32,
        uses_fuel: bool,
    },
    /// Without `code`, the unit calls itself. The tag is [`UNWINDING`] after a side exit.
    Call {
        code: Option<SsaValue>,
        frame: u32,
        arguments: Vec<SsaValue>,
        tag: Register,
        word: Register,
    },
    /// Goes to the label if there is no fuel, and else takes one unit.
    Spend(Label),
    /// Goes to the label if the frame lies too high for the calls that it may make.
    CheckRoom(Label),
    /// Goes to the label if the run has been cancelled.
    Poll(Label),

    /// Goes to the label if the test holds.
    Branch(Test, Label),
    /// The same, for a test that mostly holds. The label's code is laid out next.
    LikelyBranch(Test, Label),
    Jump(Label),
    Label(Label),
    /// Starts a block that is seldom reached, and is laid out last.
    ColdLabel(Label),
    /// Jumps to a `Merge`, with the value for its register.
    JumpWith(Label, SsaValue),
    /// Starts a block with one parameter.
    Merge(Label, Register),
    /// Stands for one of the tree's edges until the analysis has ended.
    Edge(usize),
    /// Goes to the root of a tree. A parameter that is not listed keeps the value that it has in this tree.
    Enter(TreeId, Vec<(Cell, SsaValue)>),
    Return {
        tag: SsaValue,
        word: SsaValue,
    },
    Exit(SideExit),
}

#[derive(Clone, Copy, Debug)]
pub enum Table {
    /// For each callee, the address of its native code, or zero.
    NativeCode,
    /// For each function, the number of its parameters.
    Parameters,
}

/// How an operation that the VM has executed for native code goes on.
#[repr(u64)]
pub enum Executed {
    GoesOn = 0,
    Jumps = 1,
    Halted = 2,
}

/// A callee that has taken a side exit gives this in place of its result's tag.
pub const UNWINDING: i64 = u8::MAX as i64;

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
            Label(label) | ColdLabel(label) | Merge(label, _) => Control::Starts(label),
            ComputeChecked(.., label) | Branch(_, label) | LikelyBranch(_, label) => Control::MayJump(label),
            Spend(label) | CheckRoom(label) | Poll(label) => Control::MayJump(label),
            Jump(label) | JumpWith(label, _) => Control::Jumps(label),
            Edge(_) | Enter(..) | Return { .. } | Exit(_) => Control::LeavesTree,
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
    pub fn results(&self) -> impl Iterator<Item = Register> + use<> {
        use Step::*;
        let results = match *self {
            Argument(to, _) | Compute(to, ..) | ComputeChecked(to, ..) | Select(to, ..) => [Some(to), None],
            Flag(to, _) | Load(to, ..) | LookUp(to, ..) | Execute { to, .. } | Merge(_, to) => {
                [Some(to), None]
            }
            Call { tag, word, .. } => [Some(tag), Some(word)],
            Source(_) | Store(..) | Spend(_) | CheckRoom(_) | Poll(_) | Branch(..) => [None; 2],
            LikelyBranch(..) | Jump(_) | Label(_) | ColdLabel(_) | JumpWith(..) => [None; 2],
            Edge(_) | Enter(..) | Return { .. } | Exit(_) => [None; 2],
        };
        results.into_iter().flatten()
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
            LookUp(_, _, value) | JumpWith(_, value) => vec![value],
            Call { code, ref arguments, .. } => code.iter().chain(arguments).copied().collect(),
            Enter(_, ref arguments) => arguments.iter().map(|&(_, value)| value).collect(),
            Return { tag, word } => vec![tag, word],
            Source(_) | Argument(..) | Execute { .. } | Spend(_) | CheckRoom(_) | Poll(_) => Vec::new(),
            Jump(_) | Label(_) | ColdLabel(_) | Merge(..) | Edge(_) | Exit(_) => Vec::new(),
        }
    }
}
