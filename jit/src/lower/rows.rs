//! Views of the rows of a table, which last while the row's index is in a variable that does not change.

use mentre_vm::{Layout, Slot, Tag};

use super::indexing::UNEXPECTED;
use super::lowering::Lowering;
use super::views::Subject;
use crate::domain::{Known, RowIndex, View, ViewKey, ViewKind};
use crate::ir::{ExitReason, SsaValue, TaggedField};
use crate::shape::{Sum, Summand, origin};

impl Lowering<'_, '_> {
    /// The key of the row that two indices go through, if its view can be kept. They lie in the slots from `first` on.
    pub(super) fn row_key(
        &self,
        subject: Subject,
        first: Slot,
        indices: &[Known],
        layout: Layout,
    ) -> Option<ViewKey> {
        let &[index, _] = indices else { return None };
        if layout.tag().is_none() || self.observed().has_passed_end {
            return None;
        }
        let row = self.row_index(origin(self.code(), self.at.pc, first)?)?;
        // The operations only suggest where the index comes from, so its word has to confirm that.
        let variable = self.variable_of(row)?.word;
        let is_confirmed = match (variable, index.word) {
            (SsaValue::Constant(one), SsaValue::Constant(other)) => {
                one.checked_add(row.offset) == Some(other)
            }
            _ if row.offset == 0 => variable == index.word,
            _ => self.available.as_sum(index.word) == Some((variable, row.offset)),
        };
        is_confirmed.then_some(ViewKey { variable: subject.key, row: Some(row) })
    }

    pub fn row_index(&self, Sum { summand, offset }: Sum) -> Option<RowIndex> {
        let cell = match summand {
            Summand::Zero => None,
            Summand::Slot(slot) => Some(self.local(slot)),
            Summand::Global(slot) => Some(self.global(slot)),
            Summand::Length => return None,
        };
        Some(RowIndex { cell, offset })
    }

    /// The word that the index adds its offset to, if that is in a register.
    pub fn variable_of(&self, index: RowIndex) -> Option<Known> {
        let known = index.cell.map_or(Some(Known::small(0)), |cell| Some(self.state.get(cell)?.known));
        known.filter(|known| known.tag == Tag::Small)
    }

    /// A view of the row at the index, for reading.
    pub(super) fn row_to_read(
        &mut self,
        subject: Subject,
        key: ViewKey,
        index: Known,
        layout: Layout,
    ) -> View {
        let wanted = ViewKind::unchecked(layout, subject.is_indirect());
        self.survey_view(key, wanted);
        self.survey_view(subject.key.into(), ViewKind { layout: Layout::Tagged, ..wanted });
        self.row(subject, key, index, wanted, UNEXPECTED)
    }

    /// A view of a row that has all that is wanted. What is not known yet is checked.
    pub fn row(
        &mut self,
        subject: Subject,
        key: ViewKey,
        index: Known,
        wanted: ViewKind,
        reason: ExitReason,
    ) -> View {
        if let Some(view) = self.state.view(key).filter(|view| view.kind.covers(wanted)) {
            return view;
        }
        let outer = self.view(subject, ViewKind { layout: Layout::Tagged, ..wanted }, reason);
        if let Some(is_outside) = self.bounds_test(outer, index) {
            self.exit_if(is_outside, reason);
        }
        self.note_index(outer, index);
        if wanted.is_exclusive {
            let is_no_row = self.lacks_tag(outer, index, Tag::Array);
            self.exit_if(is_no_row, reason);
            let row = self.load_tagged(outer, index, TaggedField::Word);
            let is_shared = self.is_shared(row);
            self.exit_if(is_shared, reason);
        }
        let known = self.state.view(key).filter(|view| view.kind.is_comparable(wanted));
        let view =
            View { kind: wanted, ..known.unwrap_or_else(|| self.mirrored_row(outer, index, wanted.layout)) };
        self.keep_view(key, view);
        view
    }
}
