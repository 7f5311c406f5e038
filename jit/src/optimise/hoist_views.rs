//! The checks on a loop's arrays are made before it: that a variable holds one, and that nothing shares it. Its
//! address and its length then stay in registers.

use std::collections::BTreeMap;

use mentre_vm::{Layout, Pc, Tag};

use crate::domain::{Known, RowIndex, View, ViewKey, ViewKind};
use crate::ir::ExitReason::Failed;
use crate::ir::{Cell, SlotRef, Speculation};
use crate::lower::{Lowering, Subject};
use crate::optimisation::Optimisation;
use crate::shape::{Keeping, Summand, is_invariant};

impl Lowering<'_, '_> {
    /// The addresses of variables and the indices of rows must have been hoisted before.
    pub fn hoist_views(&mut self) {
        let is_head = self.context().shape.loops.is_head(self.at.pc);
        if !is_head || self.region.is_surveying || !self.enables(Optimisation::ViewHoisting) {
            return;
        }
        let mut wanted: BTreeMap<ViewKey, ViewKind> = BTreeMap::new();
        for (&key, &kind) in self.region.survey.views.range(self.loop_span()).flat_map(|(_, views)| views) {
            let known = wanted.entry(key).or_insert(kind);
            *known = if known.is_comparable(kind) { known.with(kind) } else { *known };
        }
        let shared_views_end = !wanted.is_empty() && self.mostly_changes_shared_cells();
        wanted.retain(|key, kind| {
            let is_shared = kind.is_indirect || key.cells().any(|cell| self.keeping(cell) == Keeping::Shared);
            key.cells().all(|cell| self.is_live(cell))
                && !(shared_views_end && is_shared)
                && key.row.is_none_or(|row| self.stays_in_loop(row))
        });
        let used: Vec<ViewKey> =
            wanted.into_iter().filter_map(|(key, kind)| self.hoist_view(key, kind)).collect();
        // The first tree of a unit may rely on the views that come to it.
        if self.at != self.region.start && self.is_short_of_registers() {
            self.state.views.retain(|key| used.contains(&key));
        }
    }

    /// A view that a loop does not use is quicker made anew after it than kept, since the register allocator would
    /// as soon spill a word that the loop does use.
    fn is_short_of_registers(&self) -> bool {
        let words = self.state.cells.iter().filter(|(_, held)| held.known.fixed_word().is_none()).count();
        words + 2 * self.state.views.len() > usize::from(self.bounds().words_across_loop)
    }

    /// Gives the key under which the loop will look for the view, whether or not that is hoisted.
    fn hoist_view(&mut self, key: ViewKey, kind: ViewKind) -> Option<ViewKey> {
        let subject = self.hoistable_subject(key.variable, kind)?;
        let key = ViewKey { variable: subject.key, ..key };
        let kind = ViewKind { is_indirect: subject.is_indirect(), ..kind };
        let (history, place) = (&self.region.request.unit_history, (self.at.pc, subject.key));
        let of_rows = history.row_hoisting_failures.get(&place).filter(|_| key.row.is_some());
        // An array that is shared at the head is the likeliest cause of a failure, so that is given up first.
        let kind = match history.view_hoisting_failures.get(&place).max(of_rows) {
            None => kind,
            Some(1) => ViewKind { is_exclusive: false, has_layout: false, ..kind },
            Some(_) => return Some(key),
        };
        // No view that is there may be lost, since the first tree of a unit may rely on it.
        let fits = |key: ViewKey, layout| {
            self.state.view(key).is_none_or(|known| known.kind.is_comparable(ViewKind { layout, ..kind }))
        };
        let is_known = self.state.view(key).is_some_and(|view| view.kind.covers(kind));
        let fits_outer = key.row.is_none() || fits(subject.key.into(), Layout::Tagged);
        if !is_known && fits(key, kind.layout) && fits_outer && self.has_room_for_view(key) {
            self.make_view(subject, key, kind);
        }
        Some(key)
    }

    /// Declines a row whose index is not in a register.
    fn make_view(&mut self, subject: Subject, key: ViewKey, kind: ViewKind) -> Option<View> {
        let view = match key.row {
            None => self.view(subject, kind, Failed(Speculation::ViewHoisting(subject.key))),
            Some(row) => {
                let mut index = self.variable_of(row)?;
                if row.offset != 0 {
                    // An index that wraps around is never used, so its row can be any.
                    index = Known::any(Tag::Small, self.offset(index.word, row.offset));
                }
                self.row(subject, key, index, kind, Failed(Speculation::RowHoisting(subject.key)))
            }
        };
        self.count(Optimisation::ViewHoisting);
        Some(view)
    }

    fn stays_in_loop(&self, row: RowIndex) -> bool {
        let variable = match row.cell {
            None => return true,
            Some(Cell::Global(slot)) => Summand::Global(slot),
            Some(Cell::Local(offset)) => {
                offset.checked_sub(self.context().base).map_or(Summand::Global(offset), Summand::Slot)
            }
        };
        is_invariant(self.code(), self.context().shape.loops.starting_at(self.at.pc), variable)
    }

    /// Whether most rounds make a call or a store that ends the views of shared variables. Where few do, only those
    /// rounds make the views anew.
    fn mostly_changes_shared_cells(&self) -> bool {
        let visits = |pc: Pc| u32::from(self.region.request.profile[pc as usize].visits);
        let changes = self.region.survey.unknown_stores.range(self.loop_span());
        changes.filter_map(|position| position.last()).any(|&pc| 2 * visits(pc) >= visits(self.at.pc))
    }

    fn hoistable_subject(&mut self, cell: Cell, kind: ViewKind) -> Option<Subject> {
        let mut place = SlotRef::Cell(cell);
        if kind.is_indirect {
            let address = self.state.get(cell).filter(|held| held.known.tag == Tag::Address)?;
            place = self.place_at(address.known.word).ok()?;
        }
        self.may_hold_array(place).then(|| Self::subject_at(cell, place))
    }

    /// Makes a view at the entry of a unit, whose first tree relies on it.
    pub fn enter_view(&mut self, key: ViewKey, kind: ViewKind) {
        let reason = Failed(Speculation::ViewHoisting(key.variable));
        let mut word_of = |cell, tag| {
            let known = self.state.get(cell).map(|held| held.known);
            known.unwrap_or_else(|| self.load(SlotRef::Cell(cell), tag, reason)).word
        };
        if let Some(cell) = key.row.and_then(|row| row.cell) {
            word_of(cell, Tag::Small);
        }
        let place = match kind.is_indirect {
            true => SlotRef::At(word_of(key.variable, Tag::Address)),
            false => SlotRef::Cell(key.variable),
        };
        // The view of a row needs one of its table for a moment, which must neither take room nor replace another.
        let mut views = std::mem::take(&mut self.state.views);
        if let Some(&outer) = views.get(key.variable.into()) {
            self.state.views.insert(key.variable.into(), outer);
        }
        let view = self
            .make_view(Subject { key: key.variable, place }, key, kind)
            .expect("the index has been loaded");
        views.insert(key, self.held_view(key, view));
        self.state.views = views;
    }
}
