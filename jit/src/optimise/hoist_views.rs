//! The checks on a loop's arrays are made before it: that a variable holds one, and that nothing shares it. Its
//! address and its length then stay in registers, and a round is left with the bounds checks.

use std::collections::BTreeMap;

use mentre_vm::Tag;

use crate::domain::ViewKind;
use crate::ir::ExitReason::Failed;
use crate::ir::{Cell, SlotRef, Speculation};
use crate::lower::{Lowering, Subject};
use crate::optimisation::Optimisation;

impl Lowering<'_, '_> {
    /// The addresses of variables must have been hoisted before.
    pub fn hoist_views(&mut self) {
        if !self.enables(Optimisation::ViewHoisting) {
            return;
        }
        let mut wanted: BTreeMap<Cell, ViewKind> = BTreeMap::new();
        for (cell, kind) in self.hoistable(&self.region.survey.views) {
            let known = wanted.entry(cell).or_insert(kind);
            *known = if known.is_comparable(kind) { known.with(kind) } else { *known };
        }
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

    fn hoistable_subject(&mut self, cell: Cell, kind: ViewKind) -> Option<Subject> {
        let mut place = SlotRef::Cell(cell);
        if kind.is_indirect {
            let address = self.state.get(cell).filter(|held| held.known.tag == Tag::Address)?;
            place = self.place_at(address.known.word).ok().filter(|_| !self.loop_changes_shared_cells())?;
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
