//! What a loop reads is loaded and checked before it, and then stays in registers.
//!
//! A first, rough analysis of the region surveys where cells are loaded. The second loads them earlier.

use std::collections::BTreeMap;

use mentre_vm::Tag;

use crate::ir::ExitReason::Failed;
use crate::ir::{Cell, SlotRef, Speculation};
use crate::lower::Lowering;
use crate::optimisation::Optimisation;
use crate::shape::Keeping;

impl Lowering<'_, '_> {
    /// The cells that the loop at the current operation reads, with the tags that it expects.
    pub fn cells_to_hoist(&self) -> BTreeMap<Cell, Tag> {
        let (region, head) = (&*self.region, self.at);
        let mut cells = BTreeMap::new();
        if region.is_surveying || !self.context().shape.loops.is_head(head.pc) {
            return cells;
        }
        let end = self.context().shape.loops.starting_at(head.pc).end;
        let span = region.position(head)..region.position(head.to(end));
        let shared_cells_change = region.survey.unknown_stores.range(span.clone()).next().is_some();
        for (&cell, &tag) in region.survey.loads.range(span).flat_map(|(_, loads)| loads) {
            if cells.len() < usize::from(self.bounds().hoisted_cells)
                && self.is_live(cell)
                && !(head == region.start && region.survey.misfits.contains(&cell))
                && !(shared_cells_change && self.keeping(cell) == Keeping::Shared)
                && !region.request.unit_history.unhoistable.contains(&(head.pc, cell))
            {
                cells.entry(cell).or_insert(tag);
            }
        }
        cells
    }

    pub fn hoist_loads(&mut self) {
        if !self.enables(Optimisation::LoadHoisting) {
            return;
        }
        for (cell, tag) in self.cells_to_hoist() {
            if self.state.get(cell).is_none() {
                self.count(Optimisation::LoadHoisting);
                self.load(SlotRef::Cell(cell), tag, Failed(Speculation::Hoisting(cell)));
            }
        }
    }
}
