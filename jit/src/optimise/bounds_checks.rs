//! Bounds-check elimination. An index needs no check where its interval shows that it is not negative, and an index
//! bound that it is below the length.
//!
//! Bounds come from earlier checks, pass through comparisons and sums, and survive joins. Those of a loop's counters
//! and limits are checked once before it.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::Holder;

use crate::domain::{AbstractState, Interval, Known, LONGEST, ViewKey};
use crate::effort::{self, Effort};
use crate::ir::ExitReason::Failed;
use crate::ir::{Overflowing, Speculation, SsaValue, Test};
use crate::lower::{Lowering, OnFailure};
use crate::optimisation::Optimisation;
use crate::shape::{IndexLimit, index_limits};

/// After so many of its checks before loops have failed, a unit makes no more.
const MOST_FAILURES: usize = 3;

impl Lowering<'_, '_> {
    /// Whether the index is known to lie within an array of this length.
    pub fn is_within(&mut self, index: Known, length: SsaValue) -> bool {
        // In a branch that should not run, neither intervals nor bounds hold.
        let is_within = self.enables(Optimisation::BoundsCheckElimination)
            && !matches!(self.mode, OnFailure::Restarting { .. })
            && index.interval.low >= 0
            && self.state.index_bounds.slack(index, length).is_some_and(|slack| slack < 0);
        if is_within {
            self.count(Optimisation::BoundsCheckElimination);
        }
        is_within
    }

    /// Notes the bounds of a sum or a difference that has not overflowed.
    pub fn bound_result(&mut self, result: SsaValue, arithmetic: Overflowing, left: Known, right: Known) {
        match arithmetic {
            Overflowing::Add => {
                self.state.note_at_most(result, left, right.interval.high.into());
                self.state.note_at_most(result, right, left.interval.high.into());
            }
            Overflowing::Subtract => self.state.note_at_most(result, left, -i128::from(right.interval.low)),
            Overflowing::Multiply => {}
        }
    }

    /// Checks the bounds that the loop at the current operation can keep. Its views must have been hoisted.
    pub fn hoist_bounds(&mut self) {
        let (head, loops) = (self.at.pc, &self.context().shape.loops);
        let operations = loops.starting_at(head);
        let failures = &self.region.request.unit_history.unbounded;
        if !(loops.is_head(head)
            && self.state.views.len() > 0
            && self.enables(Optimisation::BoundsCheckElimination))
            || self.region.is_surveying
            || !self.region.request.allows_speculation()
            || operations.len() > usize::from(self.bounds().bounded_loop_size)
            || failures.contains(&head)
            || failures.len() >= MOST_FAILURES
        {
            return;
        }
        self.region.effort += effort::LOWERED_STEP * operations.len() as Effort;
        let mut limits = index_limits(self.code(), operations);
        // The largest offset of a variable covers its others.
        limits.sort_by_key(|limit| std::cmp::Reverse(limit.limit.offset));
        limits.into_iter().for_each(|limit| _ = self.hoist_bound(limit));
    }

    fn hoist_bound(&mut self, IndexLimit { array, row, limit }: IndexLimit) -> Option<()> {
        let variable = match array {
            Holder::Slot(slot) => self.local(slot),
            Holder::Global(slot) => self.global(slot),
            Holder::At(slot) => {
                self.own_cell(self.state.get(self.local(slot))?.known.word).unwrap_or(self.local(slot))
            }
        };
        let row = row.map_or(Some(None), |row| self.row_index(row).map(Some))?;
        let value = self.variable_of(self.row_index(limit)?)?;
        let length = self.state.view(ViewKey { variable, row })?.length;
        let slack =
            (-1_i64).checked_sub(limit.offset).filter(|slack| (-LONGEST..=LONGEST).contains(slack))?;
        self.require_bound(value, length, slack);
        Some(())
    }

    /// Checks at the entry of a unit the bounds that its first tree relies on. Its cells and views must be there.
    pub fn enter_bounds(&mut self, relied_on: &AbstractState) {
        for bound in relied_on.index_bounds.iter() {
            let key =
                relied_on.views.iter().find(|(_, held)| held.view.length == bound.length).map(|(key, _)| key);
            let length = key.and_then(|key| self.state.view(key)).expect("the view has been made").length;
            let value = if let SsaValue::Cell(cell) = bound.word {
                self.state.get(cell).expect("the cell has been loaded").known
            } else {
                Known::small(0)
            };
            self.require_bound(value, length, bound.slack);
        }
    }

    fn require_bound(&mut self, value: Known, length: SsaValue, slack: i64) {
        if self.state.index_bounds.slack(value, length).is_none_or(|known| known > slack) {
            let most = if slack == 0 { length } else { self.offset(length, slack) };
            self.exit_if(Test(IntCC::SignedGreaterThan, value.word, most), Failed(Speculation::IndexBound));
            self.state.index_bounds.add(value.word, length, slack.into());
            self.state.narrow(value.word, Interval::new(i64::MIN, LONGEST + slack));
        }
    }
}
