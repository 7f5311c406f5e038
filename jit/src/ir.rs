//! What lies between the VM's operations and Cranelift: machine words, with every check spelt out.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::Pc;

use crate::exit::Exit;

/// A slot that is known at compile time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cell {
    /// A slot of the main function, seen from another.
    Global(u32),
    /// So many slots above the start of the unit's frame. Inlined calls have theirs there too.
    Local(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    Constant(i64),
    /// The address of the unit's frame, plus this.
    Frame(i64),
    Register(Register),
    /// What the cell held at the root of the tree.
    Cell(Cell),
}

/// Registers and labels are numbered within their tree. A register is assigned once.
pub type Register = u32;
pub type Label = u32;
pub type TreeId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Cell(Cell),
    /// The slot with this address.
    At(Word),
}

#[derive(Clone, Copy, Debug)]
pub enum Field {
    Word,
    Tag,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Test(pub IntCC, pub Word, pub Word);

/// All wrap around. Whoever divides has ruled out the operands on which the processor traps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    /// The upper half of the unsigned product.
    MultiplyHigh,
    MultiplyHighSigned,
    And,
    Or,
    ShiftLeft,
    /// Fills with zeros.
    ShiftRight,
    ShiftRightSigned,
    Quotient(Operands),
    Remainder(Operands),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operands {
    Signed,
    Unsigned,
    Unsigned32,
}

#[derive(Clone, Copy, Debug)]
pub enum Table {
    /// By callee: its native code, or zero.
    RegisterCode,
    /// By function: its parameters.
    Parameters,
}

#[derive(Clone, Debug)]
pub enum Step {
    /// The following steps stand for this operation.
    Source(Pc),
    Parameter(Register, usize),
    Compute(Register, Arithmetic, Word, Word),
    /// Goes to the label on signed overflow.
    ComputeChecked(Register, Arithmetic, Word, Word, Label),
    Select(Register, Test, Word, Word),
    Flag(Register, Test),
    Load(Register, Field, Place),
    Store(Field, Place, Word),
    LookUp(Register, Table, Word),
    /// Has the VM execute an operation in the frame at `base`. Gives a [`crate::native::Executed`].
    Execute {
        to: Register,
        pc: Pc,
        base: u32,
        spends_fuel: bool,
    },
    /// Without `code`, the unit calls itself. The tag is [`UNWINDING`] after a side exit.
    Call {
        code: Option<Word>,
        frame: u32,
        arguments: Vec<Word>,
        tag: Register,
        word: Register,
    },
    /// Goes to the label if there is no fuel.
    Spend(Label),
    /// Goes to the label if the frame lies too high for the calls that it may make.
    CheckRoom(Label),

    /// Goes to the label if the test holds.
    Branch(Test, Label),
    /// The same, where it mostly does: the label's code is laid out next.
    LikelyBranch(Test, Label),
    Jump(Label),
    Label(Label),
    ColdLabel(Label),
    /// Jumps to a `Merge`, with the word for its register.
    JumpWith(Label, Word),
    Merge(Label, Register),
    /// Stands for one of the tree's edges until the analysis has ended.
    Edge(usize),
    /// Goes to the root of a tree, with the words of its cells.
    Enter(TreeId, Vec<(Cell, Word)>),
    Return {
        tag: Word,
        word: Word,
    },
    Exit(Exit),
}

/// In place of a result's tag.
pub const UNWINDING: i64 = u8::MAX as i64;

/// A unit of native code, as trees of steps that are entered only at their roots. The first is its start.
#[derive(Debug)]
pub struct Unit {
    pub trees: Vec<(TreeId, Vec<Step>)>,
    /// How many come in registers, for a unit that native code calls.
    pub parameters: Option<usize>,
    /// The slots of its frame and of the frames inlined in it.
    pub extent: u32,
    pub has_inlined_calls: bool,
    pub is_in_main: bool,
    pub optimisations: Vec<&'static str>,
}

impl Unit {
    /// The frame of each native call.
    pub fn calls(&self) -> impl Iterator<Item = u32> {
        self.trees.iter().flat_map(|(_, steps)| steps).filter_map(|step| match step {
            Step::Call { frame, .. } => Some(*frame),
            _ => None,
        })
    }

    pub fn makes_calls(&self) -> bool {
        self.has_inlined_calls || self.calls().next().is_some()
    }

    pub fn operations(&self) -> usize {
        self.trees.iter().flat_map(|(_, steps)| steps).filter(|step| matches!(step, Step::Source(_))).count()
    }

    pub fn steps(&self) -> usize {
        self.trees.iter().map(|(_, steps)| steps.len()).sum()
    }
}
