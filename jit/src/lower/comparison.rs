//! A signed comparison of two values, and what it shows about their intervals.

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};

use crate::domain::{AbstractState, Difference, Known};
use crate::ir::Test;

#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    pub condition: IntCC,
    pub left: Known,
    pub right: Known,
}

impl Comparison {
    pub fn negated(self) -> Self {
        Self { condition: self.condition.complement(), ..self }
    }

    pub fn test(self) -> Test {
        Test(self.condition, self.left.word, self.right.word)
    }

    /// Its answer, if the intervals allow only one.
    pub fn answer(self) -> Option<bool> {
        let may_hold = |it: Self| it.left.interval.such_that(it.condition, it.right.interval).is_some();
        (may_hold(self) != may_hold(self.negated())).then(|| may_hold(self))
    }

    /// Narrows the intervals to where it holds.
    pub fn assume(self, state: &mut AbstractState) {
        let Self { condition, left, right } = self;
        let order = |greater: Known, lesser: Known, gap| {
            Some(Difference { greater: greater.word, lesser: lesser.word, gap })
        };
        let ordered = match condition {
            IntCC::SignedGreaterThan => order(left, right, 1),
            IntCC::SignedGreaterThanOrEqual => order(left, right, 0),
            IntCC::SignedLessThan => order(right, left, 1),
            IntCC::SignedLessThanOrEqual => order(right, left, 0),
            IntCC::Equal | IntCC::NotEqual => None,
            IntCC::UnsignedLessThan
            | IntCC::UnsignedLessThanOrEqual
            | IntCC::UnsignedGreaterThan
            | IntCC::UnsignedGreaterThanOrEqual => unreachable!("the comparison is a signed one"),
        };
        state.difference = ordered.or(state.difference);
        if let Some(Difference { greater, lesser, gap }) = ordered {
            state.note_at_most(lesser, if greater == left.word { left } else { right }, -gap);
        }
        for (one, condition, other) in [(left, condition, right), (right, condition.swap_args(), left)] {
            if let Some(interval) = one.interval.such_that(condition, other.interval) {
                state.narrow(one.word, interval);
            }
        }
    }
}
