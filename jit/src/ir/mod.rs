//! The intermediate representation between the VM's operations and Cranelift: untagged words in SSA form,
//! with every check spelt out.
//!
//! A unit is a list of trees. A tree is entered only at its root, takes the words of some cells as
//! parameters, and has no cycle within it. So every loop goes through the root of a tree.

mod exit;
mod heap;
mod print;
mod skipped;
mod step;
mod unit;
mod validate;
mod value;

pub use exit::{ExitReason, SIDE_EXITS, SideExit, Speculation};
pub use heap::{HeaderField, HeapRef, TaggedField};
pub use skipped::SkippedCalls;
pub use step::{Helper, NO_WORD, SCRATCH_WORDS, Step, Table, UNWINDING, WIDE};
pub use unit::{Instrumentation, Tree, Unit, Watched};
pub use validate::validate;
pub use value::{
    Accumulator, Arithmetic, Carrying, Cell, Field, Label, NO_RESULT, Operands, Overflowing, Pair, Register,
    Signedness, SlotRef, SsaValue, Test, TreeId, UnitVariable, ViewNumber, ViewPart,
};
