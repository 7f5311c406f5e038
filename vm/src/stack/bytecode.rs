//! A compiled program. It is never stored.

use std::ops::Range;

use mentre_outcome::{Cause, Offset};

use crate::summary::Summary;
use crate::{Instruction, Numeral, Sites, Tag};

/// The number of the function that is the program.
pub const MAIN: u32 = 0;

#[derive(Clone, Debug, Default)]
pub struct Bytecode {
    pub functions: Vec<Function>,
    /// The numerals that do not fit a word, or that exceed the limit on bits.
    pub big_integers: Vec<Numeral>,
    pub faults: Vec<Fault>,
    pub lines: Vec<Vec<Piece>>,
    pub summaries: Vec<Summary>,
    /// Whether the register machine may watch its loops, and skip their rounds.
    pub is_watched: bool,
    /// For each [`crate::Access`], the name of its variable and the place where it is stuck.
    pub indexed: Vec<(String, Offset)>,
    /// For each entry of the start state, the global that holds its value before the first instruction.
    pub start: Vec<u32>,
    /// The globals that an outcome lists, when they hold a value.
    pub state: Vec<(String, u32)>,
    /// The globals of which each side of a `par` has its own copy. A side leaves them as it found them.
    pub binding_cells: Vec<u32>,
    pub sites: Sites,
}

#[derive(Clone, Debug, Default)]
pub struct Function {
    pub name: String,
    /// The function whose frame is in slot 0.
    pub link: Option<u32>,
    /// How many of the first slots hold the arguments. The link counts as one.
    pub parameters: u32,
    pub has_result: bool,
    /// For each slot, whether anything but this function's `load` and `store` can reach it.
    pub shared: Vec<bool>,
    pub instructions: Vec<Instruction>,
    /// Where in the source each instruction comes from.
    pub places: Vec<Offset>,
    /// The slots that the source declares. It is empty unless the run is to be shown.
    pub declared: Vec<Declared>,
}

/// A slot that holds a local variable, a constant, a parameter or the binding of a name.
#[derive(Clone, Debug)]
pub struct Declared {
    pub slot: u32,
    pub name: String,
    /// The instructions that are in its scope.
    pub scope: Range<u32>,
}

impl Function {
    pub fn slots(&self) -> u32 {
        self.shared.len() as u32
    }
}

/// Why a check fails, short of what only the run can tell.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Fault {
    Fixed(Cause),
    WrongKind { wanted: &'static str },
    Arity { name: String },
}

/// A part of a line of output.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Text(String),
    Value,
}

impl Piece {
    pub(crate) fn count_values(line: &[Self]) -> u32 {
        line.iter().filter(|&piece| *piece == Self::Value).count() as u32
    }
}

impl Bytecode {
    pub(crate) fn instructions(&self) -> impl Iterator<Item = Instruction> {
        self.functions.iter().flat_map(|function| &function.instructions).copied()
    }

    /// How many values an instruction of `function` pops, and how many it pushes.
    /// It gives `None` if the instruction names a function or a line that does not exist.
    pub(crate) fn stack_effect(&self, function: &Function, instruction: Instruction) -> Option<(u32, u32)> {
        use Instruction::*;
        Some(match instruction {
            Integer(_) | BigInteger(_) | Truth(_) | Unit | Nothing | Label(_) | Closure(..) => (0, 1),
            Load(_) | LoadGlobal(_) | Address(..) | GlobalAddress(_) | Read(_) => (0, 1),
            Pop | Store(_) | StoreGlobal(_) | JumpIf(..) | JumpUnless(..) => (1, 0),
            Duplicate => (1, 2),
            Take(_) | Peek(_) => (0, 1),
            Replace(_) => (1, 0),
            Array(count) => (count, 1),
            Fill => (2, 1),
            Open(_) => (0, 0),
            Element(access) | Length(access) => (access.indices, 1),
            StoreElement(access) => (access.indices.checked_add(1)?, 0),
            Fetch | Find(_) | Negate | Not | Require(..) | RequireArity(..) => (1, 1),
            StoreAt => (2, 0),
            Binary(_) => (2, 1),
            Fail(_) | Jump(_) | Spend | Summarise(_) | Yield | Choose(_) | Fork(..) => (0, 0),
            Call(callee) => {
                let callee = self.functions.get(callee as usize)?;
                (callee.parameters, callee.has_result.into())
            }
            CallClosure(tag, arguments) => (arguments.checked_add(1)?, (tag != Tag::Procedure).into()),
            Return => (function.has_result.into(), 0),
            Halt => (self.functions[MAIN as usize].has_result.into(), 0),
            Print(line) => (Piece::count_values(self.lines.get(line as usize)?), 0),
        })
    }
}
