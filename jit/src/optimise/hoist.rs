//! What a loop reads is loaded and checked before it, and then stays in registers.
//!
//! A first, rough analysis of the region surveys where cells are loaded. The second loads them earlier.

use std::collections::BTreeMap;
use std::ops::Range;

use mentre_vm::Tag;

use crate::domain::{Wide, WideRange};
use crate::ir::ExitReason::Failed;
use crate::ir::{Cell, SlotRef, Speculation};
use crate::lower::Lowering;
use crate::optimisation::Optimisation;
use crate::region::Position;
use crate::shape::Keeping;

/// The profile learns from the first failure of a wide load, so only the second shows that it is no guide.
const WIDE_HOISTING_FAILURES: u8 = 2;

impl Lowering<'_, '_> {
    /// The cells that the loop at the current operation reads, with the tags that it expects.
    pub fn cells_to_hoist(&self) -> BTreeMap<Cell, Tag> {
        let (region, head) = (&*self.region, self.at);
        let mut cells = BTreeMap::new();
        for (cell, tag) in self.hoistable(&region.survey.loads) {
            if cells.len() < usize::from(self.bounds().hoisted_cells)
                && !(head == region.start && region.survey.misfits.contains(&cell))
                && !region.request.unit_history.unhoistable.contains(&(head.pc, cell))
            {
                cells.entry(cell).or_insert(tag);
            }
        }
        cells
    }

    /// Those of the surveyed cells that the loop at the current operation uses, and that could stay in registers.
    fn hoistable<T: Copy>(&self, surveyed: &BTreeMap<Position, BTreeMap<Cell, T>>) -> Vec<(Cell, T)> {
        let (region, head) = (&*self.region, self.at);
        if surveyed.is_empty() || region.is_surveying || !self.context().shape.loops.is_head(head.pc) {
            return Vec::new();
        }
        let span = self.loop_span();
        let shared_cells_change = region.survey.unknown_stores.range(span.clone()).next().is_some();
        let uses = surveyed.range(span).flat_map(|(_, uses)| uses).map(|(&cell, &expected)| (cell, expected));
        uses.filter(|&(cell, _)| {
            self.is_live(cell) && !(shared_cells_change && self.keeping(cell) == Keeping::Shared)
        })
        .collect()
    }

    pub fn loop_span(&self) -> Range<Position> {
        let end = self.context().shape.loops.starting_at(self.at.pc).end;
        self.region.position(self.at)..self.region.position(self.at.to(end))
    }

    pub fn hoist_loads(&mut self) {
        if !self.enables(Optimisation::LoadHoisting) {
            return;
        }
        for (cell, range) in self.hoistable(&self.region.survey.wide_loads) {
            let survey = &self.region.survey;
            match survey.powers_of_two.get(&cell).filter(|_| !survey.written.contains(&cell)) {
                Some(&exponent) => self.hoist_wide(cell, Wide::power_of_two(exponent)),
                None if range.signedness().is_some() => self.hoist_wide(cell, Wide::carried(cell, range)),
                None => {}
            }
        }
        for (cell, tag) in self.cells_to_hoist() {
            if self.state.get(cell).is_none() && self.state.wides.get(cell).is_none() {
                self.count(Optimisation::LoadHoisting);
                self.load(SlotRef::Cell(cell), tag, Failed(Speculation::Hoisting(cell)));
            }
        }
        // A wide integer that comes to the loop in its slot would be boxed at the end of each round.
        for (cell, range) in self.hoistable(&self.region.survey.wide_writes) {
            let range =
                if range.is_within(WideRange::SIGNED) { WideRange::SIGNED } else { WideRange::UNSIGNED };
            self.hoist_wide(cell, Wide::carried(cell, range));
        }
    }

    fn hoist_wide(&mut self, cell: Cell, expected: Wide) {
        let failures = self.region.request.unit_history.wide_hoisting_failures.get(&(self.at.pc, cell));
        if self.state.get(cell).is_none()
            && self.state.wides.get(cell).is_none()
            && self.state.wides.len() < usize::from(self.bounds().tracked_wide_cells)
            && failures.is_none_or(|&failures| failures < WIDE_HOISTING_FAILURES)
        {
            self.count(Optimisation::LoadHoisting);
            self.load_expected(cell, expected, Failed(Speculation::WideHoisting(cell)));
        }
    }
}
