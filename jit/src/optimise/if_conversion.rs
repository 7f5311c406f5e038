//! A small `if` that is hard to predict is computed both ways, and conditional moves pick the results.
//!
//! Nothing is stored until both branches are done. So a check that fails in either, even the one that
//! should not have run, can hand the whole `if` back to the VM.

use std::collections::BTreeSet;

use mentre_vm::{Operation, Pc, Tag};

use crate::domain::{AbstractState, Held, HeldWide, Known, Stored, Wide, WideRange, Widening};
use crate::ir::ExitReason::Failed;
use crate::ir::{Cell, Pair, SlotRef, Speculation, Test};
use crate::lower::{Comparison, Ended, Lowering, Path};
use crate::operations::{Effect, effect};
use crate::optimisation::Optimisation;

/// A branch that surprises less often than once in so many times is cheaper as it is.
const RAREST_WORTHWHILE: u16 = 6;

impl Lowering<'_, '_> {
    /// Tries it on the current branch, and gives the operation after the `if`.
    pub fn try_if_conversion(&mut self, comparison: Comparison, target: Pc) -> Option<Pc> {
        let end = self.end_of_small_if(target).filter(|_| self.is_conversion_worthwhile())?;
        self.restarting(Speculation::IfConversion, end, |this| this.both_branches(comparison, target, end))
            .ok()?;
        self.count(Optimisation::IfConversion);
        self.write_through();
        Some(end)
    }

    fn is_conversion_worthwhile(&self) -> bool {
        let (observed, request) = (self.observed(), &self.region.request);
        let is_erratic = match observed.visits {
            0 => !request.is_profiled,
            visits => observed.predictor.misses >= visits / RAREST_WORTHWHILE,
        };
        // After an exit the VM would choose again.
        let is_choice = matches!(self.code().operation(self.at.pc), Operation::Choose { .. });
        is_erratic
            && !is_choice
            && self.enables(Optimisation::IfConversion)
            && !self.context().is_base_case
            && self.may_speculate()
            && !request.operation_history.unrestartable.contains(&self.at.pc)
    }

    /// Where all ways from the current branch meet again, if only simple operations lie before it.
    fn end_of_small_if(&self, target: Pc) -> Option<Pc> {
        let start = self.at.pc;
        let (mut pc, mut end, mut branches) = (start + 1, target, 0);
        while pc < end && end - start <= self.bounds().if_conversion_size {
            let operation = self.code().operation(pc);
            match effect(operation) {
                Effect::Branches => branches += 1,
                Effect::Computes | Effect::Fetches | Effect::Addresses | Effect::Requires | Effect::Jumps => {
                }
                Effect::Calls | Effect::Returns | Effect::SpendsFuel | Effect::Opaque => return None,
            }
            match operation.target() {
                Some(target) if target <= pc => return None,
                target => end = end.max(target.unwrap_or(end)),
            }
            pc += 1;
        }
        (pc == end && branches <= usize::from(self.bounds().if_conversion_branches)).then_some(end)
    }

    pub fn both_branches(&mut self, comparison: Comparison, target: Pc, end: Pc) -> Path {
        let (next, mut other) = (self.at.pc + 1, self.state.clone());
        comparison.assume(&mut self.state);
        comparison.negated().assume(&mut other);
        self.run_branch(target, end)?;
        let taken = std::mem::replace(&mut self.state, other);
        self.run_branch(next, end)?;
        let not_taken = self.state.clone();
        self.merge_branches(comparison.test(), &taken, &not_taken)
    }

    fn run_branch(&mut self, start: Pc, end: Pc) -> Path {
        self.at.pc = start;
        self.forget_dead_cells();
        while self.at.pc != end {
            self.at = self.operation()?;
            self.forget_dead_cells();
        }
        Ok(())
    }

    fn merge_branches(&mut self, test: Test, taken: &AbstractState, not_taken: &AbstractState) -> Path {
        let cells: BTreeSet<_> =
            taken.cells.iter().chain(not_taken.cells.iter()).map(|(cell, _)| cell).collect();
        let views =
            taken.views.filter_map(|key, view| not_taken.views.get(key).copied().filter(|it| it == view));
        let index_bounds = taken.index_bounds.common_with(&not_taken.index_bounds);
        let mut merged = AbstractState { views, index_bounds, ..AbstractState::default() };
        let wides: BTreeSet<_> =
            taken.wides.iter().chain(not_taken.wides.iter()).map(|(cell, _)| cell).collect();
        for &cell in &wides {
            if let Some(held) = self.merge_wide(test, cell, [taken, not_taken])? {
                merged.wides.insert(cell, held);
            }
        }
        for &cell in cells.difference(&wides) {
            let mut as_before = |other: Held| {
                let known = match other.stored {
                    Stored::All => Known::any(other.known.tag, other.known.word),
                    Stored::Nothing | Stored::Tag => {
                        self.load(SlotRef::Cell(cell), other.known.tag, Failed(Speculation::IfConversion))
                    }
                };
                Held { known, stored: Stored::All }
            };
            let (yes, no) = match (taken.get(cell), not_taken.get(cell)) {
                (Some(yes), Some(no)) => (yes, no),
                (Some(yes), None) => (yes, as_before(yes)),
                (None, Some(no)) => (as_before(no), no),
                (None, None) => continue,
            };
            let (tag, is_same) = (yes.known.tag, yes.known.word == no.known.word);
            // An address is worth more as a constant in each branch.
            if tag != no.known.tag || !(is_same || matches!(tag, Tag::Small | Tag::Truth)) {
                return Err(Ended);
            }
            let word =
                if is_same { yes.known.word } else { self.select(test, yes.known.word, no.known.word) };
            let known = Known { tag, word, interval: yes.known.interval.hull(no.known.interval) };
            merged.cells.insert(cell, Held { known, stored: yes.stored.min(no.stored) });
        }
        self.state = merged;
        Ok(())
    }

    /// Gives nothing if the cell can stay in its slot.
    fn merge_wide(
        &mut self,
        test: Test,
        cell: Cell,
        branches: [&AbstractState; 2],
    ) -> Path<Option<HeldWide>> {
        let [yes, no] = branches.map(|state| state.wides.get(cell).copied());
        if yes == no {
            return Ok(yes);
        }
        let is_unchanged = |state: &AbstractState| {
            state.get(cell).is_none_or(|held| held.stored == Stored::All)
                && state.wides.get(cell).is_none_or(|held| held.is_stored)
        };
        if branches.into_iter().all(is_unchanged) && (yes.is_none() || no.is_none()) {
            return Ok(None);
        }
        let [yes, no] =
            branches.map(|state| match (state.get(cell), state.integer(cell, |word| self.sign_of(word))) {
                (_, Some(held)) => Ok(held),
                (Some(_), None) => Err(Ended),
                (None, None) => {
                    let wide = self.load_wide(
                        SlotRef::Cell(cell),
                        WideRange::SIGNED,
                        Failed(Speculation::IfConversion),
                    );
                    Ok(HeldWide { wide, is_stored: true })
                }
            });
        let (yes, no) = (yes?, no?);
        let range = yes.wide.range.widened(no.wide.range, Widening::None).ok_or(Ended)?;
        let (first, second) = (yes.wide.words, no.wide.words);
        let [low, high] = [(first.low, second.low), (first.high, second.high)]
            .map(|(yes, no)| if yes == no { yes } else { self.select(test, yes, no) });
        Ok(Some(HeldWide {
            wide: Wide::new(Pair { low, high }, range),
            is_stored: yes.is_stored && no.is_stored,
        }))
    }
}
