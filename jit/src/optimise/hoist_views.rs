//! The checks on a loop's arrays are made before it: that a variable holds one, and that nothing shares it. Its
//! address and its length then stay in registers.

use std::collections::BTreeMap;

use mentre_vm::{Pc, Tag};

use crate::domain::ViewKind;
use crate::ir::ExitReason::Failed;
use crate::ir::{Cell, SlotRef, Speculation};
use crate::lower::{Lowering, Subject};
use crate::optimisation::Optimisation;
use crate::shape::Keeping;

impl Lowering<'_, '_> {
    /// The addresses of variables must have been hoisted before.
    pub fn hoist_views(&mut self) {
        let is_head = self.context().shape.loops.is_head(self.at.pc);
        if !is_head || self.region.is_surveying || !self.enables(Optimisation::ViewHoisting) {
            return;
        }
        let mut wanted: BTreeMap<Cell, ViewKind> = BTreeMap::new();
        for (&cell, &kind) in self.region.survey.views.range(self.loop_span()).flat_map(|(_, views)| views) {
            let known = wanted.entry(cell).or_insert(kind);
            *known = if known.is_comparable(kind) { known.with(kind) } else { *known };
        }
        let shared_views_end = !wanted.is_empty() && self.mostly_changes_shared_cells();
        wanted.retain(|&cell, kind| {
            self.is_live(cell)
                && !(shared_views_end && (kind.is_indirect || self.keeping(cell) == Keeping::Shared))
        });
        for (cell, kind) in wanted {
            let Some(subject) = self.hoistable_subject(cell, kind) else { continue };
            let kind = ViewKind { is_indirect: subject.is_indirect(), ..kind };
            let history = &self.region.request.unit_history.view_hoisting_failures;
            // An array that is shared at the head is the likeliest cause of a failure, so that is given up first.
            let kind = match history.get(&(self.at.pc, subject.key)) {
                None => kind,
                Some(1) => ViewKind { is_exclusive: false, has_layout: false, ..kind },
                Some(_) => continue,
            };
            let known = self.state.views.get(subject.key).map(|view| view.kind);
            let has_room = self.state.views.len() < usize::from(self.bounds().tracked_views);
            if known.map_or(has_room, |known| known.is_comparable(kind) && known.with(kind) != known) {
                self.count(Optimisation::ViewHoisting);
                self.view(subject, kind, Failed(Speculation::ViewHoisting(subject.key)));
            }
        }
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
    pub fn enter_view(&mut self, key: Cell, kind: ViewKind) {
        let reason = Failed(Speculation::ViewHoisting(key));
        let mut place = SlotRef::Cell(key);
        if kind.is_indirect {
            let address = self.state.get(key).map(|held| held.known);
            place = SlotRef::At(address.unwrap_or_else(|| self.load(place, Tag::Address, reason)).word);
        }
        self.count(Optimisation::ViewHoisting);
        self.view(Subject { key, place }, kind, reason);
    }
}
