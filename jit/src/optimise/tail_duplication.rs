//! The last few operations of a loop are copied into each branch that leads there, which saves a jump.

use mentre_vm::Operation;

use crate::lower::Lowering;
use crate::optimisation::Optimisation;

impl Lowering<'_, '_> {
    /// Whether a short, straight way leads from the current operation to a jump backward.
    pub fn is_at_short_tail(&self) -> bool {
        let loops = &self.context().shape.loops;
        if !self.enables(Optimisation::TailDuplication)
            || loops.is_head(self.at.pc)
            || self.at == self.region.start
        {
            return false;
        }
        for pc in self.at.pc..self.at.pc + self.bounds().duplicated_tail_size {
            let operation = self.code().operation(pc);
            if let Operation::Jump { target } = operation {
                return target <= pc;
            }
            if let Operation::Branch { target, .. } = operation {
                // What follows the loop must not be copied too.
                return target <= pc && loops.is_join(pc + 1);
            }
            if !matches!(operation, Operation::Move { .. } | Operation::Binary { .. } | Operation::Spend) {
                return false;
            }
        }
        false
    }
}
