//! A jump on `a and b` or `a or b` becomes a jump on each comparison.
//!
//! This is for `small`, which evaluates both operands; they have been computed by the time of the jump. It
//! saves making truth values of them, and the intervals learn from each comparison.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{Operator, Pc};

use crate::ir::SsaValue;
use crate::lower::{Comparison, Condition, Lowering};
use crate::optimisation::Optimisation;
use crate::region::Point;

/// The jumps together may surprise the processor more than a single one, but only once in so many times.
const RAREST_EXTRA_MISS: u32 = 12;

impl Lowering<'_, '_> {
    /// Tries it on the current jump, which is taken if `test` holds, and tells where control goes on.
    pub fn try_splitting(&mut self, test: Comparison, target: Pc) -> Option<Point> {
        let jumps_if_true = match (test.condition, test.right.word) {
            (IntCC::NotEqual, SsaValue::Constant(0)) => true,
            (IntCC::Equal, SsaValue::Constant(0)) => false,
            _ => return None,
        };
        let condition = self.conditions.find(test.left.word)?;
        let is_disjunction = condition.connective? == Operator::Or;
        if !self.enables(Optimisation::ConditionSplitting) || !self.is_as_predictable(condition) {
            return None;
        }
        let deciding = |&(it, _): &(Comparison, Pc)| if is_disjunction { it } else { it.negated() };
        let deciding: Vec<_> = condition.comparisons.iter().map(deciding).collect();
        let (taken, not_taken) = (self.at.to(target), self.at.next());
        let (if_any, if_none) =
            if is_disjunction == jumps_if_true { (taken, not_taken) } else { (not_taken, taken) };
        self.count(Optimisation::ConditionSplitting);
        self.fork(&deciding, if_any);
        Some(if_none)
    }

    fn is_as_predictable(&self, condition: &Condition) -> bool {
        let misses = |pc: Pc| u32::from(self.region.request.profile[pc as usize].predictor.lasting_misses());
        let apart: u32 = condition.comparisons.iter().map(|&(_, pc)| misses(pc)).sum();
        apart <= misses(self.at.pc) + u32::from(self.observed().visits) / RAREST_EXTRA_MISS
    }
}
