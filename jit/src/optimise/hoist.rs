//! What a loop reads is loaded and checked before it, and then stays in registers.
//!
//! A first, rough analysis of the region surveys where cells are loaded. The second loads them earlier.

use std::collections::{BTreeMap, BTreeSet};

use mentre_vm::Tag;

use crate::exit::Reason;
use crate::ir::{Cell, Place};
use crate::lower::Lowering;
use crate::region::Position;
use crate::shape::Keeping;

pub const HOISTED: &str = "load hoisted from a loop";

/// More would only move from their slots to the native stack.
const MOST_CELLS: usize = 24;

#[derive(Debug, Default)]
pub struct Survey {
    pub loads: BTreeMap<Position, BTreeMap<Cell, Tag>>,
    /// Where any shared cell may change.
    pub unknown_stores: BTreeSet<Position>,
    pub written: BTreeSet<Cell>,
    pub divisors: BTreeSet<Cell>,
    /// Those that have had another tag at the entry than their loads expect.
    pub misfits: BTreeSet<Cell>,
}

impl Lowering<'_, '_> {
    /// The cells that the loop at the current operation reads, with the tags that it expects.
    pub fn cells_to_hoist(&self) -> BTreeMap<Cell, Tag> {
        let (region, head) = (&*self.region, self.at);
        let mut cells = BTreeMap::new();
        if region.is_surveying || !self.context().shape.is_loop_head(head.pc) {
            return cells;
        }
        let end = self.context().shape.loop_from(head.pc).end;
        let span = region.position(head)..region.position(head.to(end));
        let shared_cells_change = region.survey.unknown_stores.range(span.clone()).next().is_some();
        for (&cell, &tag) in region.survey.loads.range(span).flat_map(|(_, loads)| loads) {
            if cells.len() < MOST_CELLS
                && self.is_live(cell)
                && !(head == region.start && region.survey.misfits.contains(&cell))
                && !(shared_cells_change && self.keeping(cell) == Keeping::Shared)
                && !region.request.lessons.unhoistable.contains(&(head.pc, cell))
            {
                cells.entry(cell).or_insert(tag);
            }
        }
        cells
    }

    pub fn hoist_loads(&mut self) {
        for (cell, tag) in self.cells_to_hoist() {
            if self.state.get(cell).is_none() {
                self.count(HOISTED);
                self.load(Place::Cell(cell), tag, Reason::Hoisting(cell));
            }
        }
    }
}
