//! Views of the arrays in variables: how one is made, and what ends it.
//!
//! A view lasts until its variable may have been overwritten, or its array moved. Another variable cannot move that
//! array, since writing a shared one makes a copy.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{Holder, Operand, Tag};

use super::cells::{ValueSource, tag_word};
use super::lowering::{Lowering, OnFailure, Path};
use crate::domain::{HeldView, View, ViewKey, ViewKind};
use crate::ir::{Cell, ExitReason, Field, HeaderField, HeapRef, SlotRef, SsaValue, Step, Test, ViewNumber};
use crate::shape::Keeping;

/// A variable that is expected to hold an array.
#[derive(Clone, Copy, Debug)]
pub struct Subject {
    /// Its view is kept under this cell: its own, or one with its address.
    pub key: Cell,
    pub place: SlotRef,
}

impl Subject {
    pub fn is_indirect(self) -> bool {
        self.place != SlotRef::Cell(self.key)
    }
}

impl Lowering<'_, '_> {
    pub(super) fn subject(&mut self, holder: Holder) -> Path<Subject> {
        let key = match holder {
            Holder::Slot(slot) => self.local(slot),
            Holder::Global(slot) => self.global(slot),
            Holder::At(slot) => {
                let address = self.expect(self.source(Operand::Slot(slot)), Tag::Address);
                let place = self.location(address)?;
                return Ok(Self::subject_at(self.local(slot), place));
            }
        };
        Ok(Subject { key, place: SlotRef::Cell(key) })
    }

    /// The variable at a place whose address is in `holder`.
    pub fn subject_at(holder: Cell, place: SlotRef) -> Subject {
        Subject { key: if let SlotRef::Cell(own) = place { own } else { holder }, place }
    }

    /// A variable whose value is in registers holds no array, whatever its slot has.
    pub fn may_hold_array(&self, place: SlotRef) -> bool {
        let is_wide = matches!(place, SlotRef::Cell(cell) if self.state.wides.get(cell).is_some());
        !is_wide && matches!(self.source_at(place), ValueSource::Memory(_))
    }

    pub fn known_view(&self, subject: Subject) -> Option<View> {
        self.state.view(subject.key).filter(|view| view.kind.is_indirect == subject.is_indirect())
    }

    /// A view that has all that is wanted. What is not known yet is checked.
    pub fn view(&mut self, subject: Subject, wanted: ViewKind, reason: ExitReason) -> View {
        let known = self.known_view(subject).filter(|view| view.kind.is_comparable(wanted));
        if let Some(view) = known.filter(|view| view.kind.covers(wanted)) {
            return view;
        }
        if self.known_view(subject).is_none() {
            let tag = self.load_field(Field::Tag, subject.place);
            self.exit_if(Test(IntCC::NotEqual, tag, tag_word(Tag::Array)), reason);
        }
        let array = self.load_field(Field::Word, subject.place);
        if wanted.has_layout && known.is_none_or(|view| !view.kind.has_layout) {
            let layout = self.load_header(array, HeaderField::Layout);
            self.exit_if(Test(IntCC::NotEqual, layout, SsaValue::Constant(wanted.layout as i64)), reason);
        }
        if wanted.is_exclusive && known.is_none_or(|view| !view.kind.is_exclusive) {
            let is_shared = self.is_shared(array);
            self.exit_if(is_shared, reason);
        }
        let view = known.unwrap_or_else(|| self.load_view(array, wanted));
        let view = View { kind: view.kind.with(wanted), ..view };
        self.keep_view(subject.key.into(), view);
        view
    }

    pub(super) fn load_view(&mut self, array: SsaValue, kind: ViewKind) -> View {
        let length = self.load_header(array, HeaderField::LengthAs(kind.layout));
        View { length, elements: self.load_header(array, HeaderField::Elements), kind }
    }

    pub fn has_room_for_view(&self, key: ViewKey) -> bool {
        self.state.views.len() < usize::from(self.bounds().tracked_views) || self.state.view(key).is_some()
    }

    pub(super) fn keep_view(&mut self, key: ViewKey, view: View) {
        if self.has_room_for_view(key) {
            let held = self.held_view(key, view);
            self.state.views.insert(key, held);
        }
    }

    pub fn held_view(&mut self, key: ViewKey, view: View) -> HeldView {
        let next = self.region.view_numbers.len() as ViewNumber;
        HeldView { view, number: *self.region.view_numbers.entry(key).or_insert(next) }
    }

    /// Notes for the hoisting that the current operation would like such a view.
    pub(super) fn survey_view(&mut self, key: ViewKey, wanted: ViewKind) {
        if self.region.is_surveying && !matches!(self.mode, OnFailure::Attempting { .. }) {
            let position = self.region.position(self.at);
            self.region.survey.views.entry(position).or_default().insert(key, wanted);
        }
    }

    pub(super) fn load_header(&mut self, array: SsaValue, field: HeaderField) -> SsaValue {
        self.define(|to| Step::LoadHeap(to, HeapRef::Header(array, field)))
    }

    pub(super) fn is_shared(&mut self, array: SsaValue) -> Test {
        Test(IntCC::NotEqual, self.load_header(array, HeaderField::References), SsaValue::Constant(1))
    }

    /// Ends every view that may depend on the variable at this place, which is about to be overwritten, or whose array
    /// is about to move.
    pub(super) fn end_views(&mut self, place: SlotRef) {
        self.end_views_if(place, |_| true);
    }

    /// The same where only rows may move.
    pub(super) fn end_row_views(&mut self, place: SlotRef) {
        self.end_views_if(place, |key| key.row.is_some());
    }

    fn end_views_if(&mut self, place: SlotRef, is_chosen: fn(ViewKey) -> bool) {
        let mut views = std::mem::take(&mut self.state.views);
        let is_shared = |cell| self.keeping(cell) == Keeping::Shared;
        let may_depend = |key: ViewKey, is_indirect: bool| match place {
            SlotRef::Cell(cell) if key.cells().any(|other| other == cell) => true,
            SlotRef::Cell(cell) => is_indirect && is_shared(cell) && self.may_hold_array(place),
            SlotRef::At(_) => is_indirect || is_shared(key.variable),
        };
        views.retain_entries(|key, held| !(is_chosen(key) && may_depend(key, held.view.kind.is_indirect)));
        self.state.views = views;
    }

    /// Notes that a value of any kind has been copied, which may have been any of the arrays.
    pub(super) fn share_arrays(&mut self) {
        self.state.views.values_mut().for_each(|held| held.view.kind.is_exclusive = false);
    }
}
