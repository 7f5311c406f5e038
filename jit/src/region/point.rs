//! Points in a region, where one operation may occur in several inlined calls.

use std::sync::Arc;

use mentre_vm::Pc;

use crate::shape::Shape;

/// The unit's own function, or an inlined call.
#[derive(Debug)]
pub struct InlineContext {
    pub function: u32,
    pub shape: Arc<Shape>,
    /// Where its frame starts in the unit's.
    pub base: u32,
    pub call: Option<Point>,
    /// Only the function's base case is inlined.
    pub is_base_case: bool,
}

pub type ContextId = usize;
/// The context of the unit's own function.
pub const ROOT: ContextId = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Point {
    pub context: ContextId,
    pub pc: Pc,
}

impl Point {
    pub fn to(self, pc: Pc) -> Self {
        Self { pc, ..self }
    }

    pub fn next(self) -> Self {
        self.to(self.pc + 1)
    }
}

/// The inlined calls that lead to an operation, and then the operation. These sort in the order of the text.
pub type Position = Vec<Pc>;
