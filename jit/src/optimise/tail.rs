//! The last few operations of a loop are copied into each branch that leads there, which saves a jump.

use mentre_vm::{Operation, Pc};

use crate::lower::Lowering;

pub const COPIED: &str = "end of a loop copied";

const MOST_OPERATIONS: Pc = 4;

impl Lowering<'_, '_> {
    /// Whether a short, straight way leads from the current operation to a jump backward.
    pub fn is_at_short_tail(&self) -> bool {
        let shape = &self.context().shape;
        if !self.region.request.options.optimise
            || shape.is_loop_head(self.at.pc)
            || self.at == self.region.start
        {
            return false;
        }
        for pc in self.at.pc..self.at.pc + MOST_OPERATIONS {
            match self.code().operation(pc) {
                Operation::Move { .. } | Operation::Binary { .. } | Operation::Spend => {}
                Operation::Jump { target } => return target <= pc,
                // What follows the loop must not be copied too.
                Operation::Branch { target, .. } => return target <= pc && shape.is_join(pc + 1),
                _ => return false,
            }
        }
        false
    }
}
