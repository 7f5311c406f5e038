//! From operations to steps, one tree at a time: all that can be reached from a join before the next.

mod arithmetic;
mod available;
mod branch;
mod call;
mod cells;
mod comparison;
mod conditions;
mod console;
mod division;
mod element_stores;
mod elements;
mod functions;
mod guard;
mod indexing;
mod lowering;
mod merge;
mod operation;
mod rows;
mod twos_complement;
mod views;
mod wide;
mod with_vm;

pub use cells::{ValueSource, box_step, stores};
pub use comparison::Comparison;
pub use conditions::Condition;
pub use lowering::{Edge, Ended, LoweredTree, Lowering, OnFailure, Path, SignedRemainder};
pub use views::Subject;
