//! Writing elements. Native code writes a word or a truth value in place, once nothing shares its array.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{Access, Layout, Operand, Slot, Tag, Tags};

use super::cells::{ValueSource, tag_word};
use super::indexing::{UNEXPECTED, layout_above};
use super::lowering::{Lowering, OnFailure, Path};
use super::operation::GOES_ON;
use super::views::Subject;
use crate::domain::{Known, View, ViewKind};
use crate::ir::{Field, Helper, Label, SsaValue, Step, TaggedField, Test};

/// The element that is written.
#[derive(Clone, Copy)]
struct Target<'i> {
    subject: Subject,
    /// The slot of the first index.
    first: Slot,
    indices: &'i [Known],
    /// The layout of the innermost array.
    layout: Layout,
}

impl Lowering<'_, '_> {
    pub(super) fn store_element(&mut self, access: Access, first: Slot, from: Slot) -> Path {
        let (subject, seen) = (self.array_subject(access)?, self.observed().operands);
        let (tag, is_uniform) = match self.source(Operand::Slot(from)) {
            ValueSource::Known(known) => (known.tag, true),
            ValueSource::Wide(_) => (Tag::Small, !seen.contains(Tag::Big)),
            ValueSource::Memory(_) => {
                let tag = seen.only().unwrap_or(Tag::Small);
                (tag, Tags::from(tag).includes(seen))
            }
        };
        let layout = self.expected_layout(subject, access.indices == 1, Some(tag));
        let write = |this: &mut Self| {
            let value = this.expect(this.source(Operand::Slot(from)), tag);
            let indices = &this.indices(access, first)?;
            this.write_plain(Target { subject, first, indices, layout }, value);
            Ok(GOES_ON)
        };
        if !matches!(tag, Tag::Small | Tag::Truth) || layout.tag().is_some_and(|held| held != tag) {
            self.execute(None)?;
        } else if is_uniform && self.may_speculate() {
            return write(self).map(drop);
        } else {
            self.attempt(None, write)?;
        }
        self.end_views(subject.place);
        Ok(())
    }

    fn write_plain(&mut self, target: Target, value: Known) {
        let index = *target.indices.last().expect("an element has an index");
        let (view, word) = match self.writable_view(target) {
            Ok(view) => (view, self.check_bounds(view, index)),
            Err(outermost) => {
                let view = self.make_writable(target, outermost);
                (view, self.word_place(view, index))
            }
        };
        if target.layout == Layout::Tagged {
            // An element that has just been added is 0, so this check does not fail after the array has grown.
            self.require_plain_element(view, index);
            let tag = self.tagged_place(view, index, TaggedField::Tag);
            self.emit(Step::StoreHeap(tag, tag_word(value.tag)));
        }
        self.emit(Step::StoreHeap(word, value.word));
    }

    /// A view of the innermost array if that is known to need no preparing, and else one of the outermost.
    fn writable_view(&mut self, Target { subject, first, indices, layout }: Target) -> Result<View, View> {
        let wanted = ViewKind { is_exclusive: true, ..ViewKind::unchecked(layout, subject.is_indirect()) };
        let row = self.row_key(subject, first, indices, layout).and_then(|key| {
            self.survey_view(key, wanted);
            self.state.view(key)
        });
        if let Some(row) = row.filter(|row| row.kind.covers(wanted)) {
            return Ok(row);
        }
        let outermost = self.outermost_view(subject, indices.len() - 1, layout, true);
        let is_ready = indices.len() == 1 && outermost.kind.is_exclusive && !self.observed().has_passed_end;
        if is_ready { Ok(outermost) } else { Err(outermost) }
    }

    /// Gives a view with the elements of the innermost array, in which the last index can be written. If an array on
    /// the way is shared or too short, a helper copies or extends it first.
    fn make_writable(&mut self, target: Target, outermost: View) -> View {
        let (unprepared, done, subject) = (self.fresh(), self.fresh(), target.subject);
        self.jump_with(done, |this| {
            [this.walk_for_write(target, outermost, Some(unprepared)), outermost.elements, outermost.length]
        });
        self.emit(Step::ColdLabel(unprepared));
        self.jump_with(done, |this| {
            this.prepare_write(target);
            let array = this.load_field(Field::Word, subject.place);
            let prepared = this.load_view(array, outermost.kind);
            [this.walk_for_write(target, prepared, None), prepared.elements, prepared.length]
        });
        let [innermost, elements, length] = self.merge(done);
        let is_flat = target.indices.len() == 1;
        // Writing a row leaves an outer array where it is, unless that was shared.
        let mut outermost = outermost;
        if is_flat || !outermost.kind.is_exclusive {
            outermost = View { elements, length, kind: ViewKind { is_exclusive: true, ..outermost.kind } };
            self.end_views(subject.place);
            self.keep_view(subject.key.into(), outermost);
        }
        self.end_row_views(subject.place);
        self.note_index(outermost, target.indices[0]);
        let kind = ViewKind::unchecked(target.layout, false);
        View { elements: if is_flat { elements } else { innermost }, length: SsaValue::Constant(0), kind }
    }

    /// Gives the elements of the innermost array. With a label, it goes there unless they are ready for the write.
    fn walk_for_write(&mut self, target: Target, outermost: View, unprepared: Option<Label>) -> SsaValue {
        let branch =
            |this: &mut Self, test: Test| this.tree.steps.extend(unprepared.map(|to| Step::Branch(test, to)));
        let check_index = |this: &mut Self, view: View, index: Known| {
            if let Some(is_outside) = unprepared.and_then(|_| this.bounds_test(view, index)) {
                branch(this, is_outside);
            }
        };
        let check_sharing = |this: &mut Self, array: &dyn Fn(&mut Self) -> SsaValue| {
            if unprepared.is_some() {
                let array = array(this);
                let is_shared = this.is_shared(array);
                branch(this, is_shared);
            }
        };
        // The helper has to have a way to it, even where all is known.
        let is_outside = Test(IntCC::UnsignedGreaterThanOrEqual, target.indices[0].word, outermost.length);
        if target.indices.len() == 1 {
            branch(self, is_outside);
        } else {
            check_index(self, outermost, target.indices[0]);
        }
        if !outermost.kind.is_exclusive {
            check_sharing(self, &|this| this.load_field(Field::Word, target.subject.place));
        }
        let mut view = outermost;
        for (pair, below) in target.indices.windows(2).zip((0..target.indices.len() - 1).rev()) {
            let outer = view;
            view = self.row_view(outer, pair[0], layout_above(below, target.layout), branch);
            // Only a row has a length above 0, so the element's word is an address from here on.
            check_index(self, view, pair[1]);
            check_sharing(self, &|this| this.load_tagged(outer, pair[0], TaggedField::Word));
        }
        view.elements
    }

    /// Leaves if the helper declines. In an attempt the VM does all that the helper would.
    fn prepare_write(&mut self, Target { subject, first, indices, layout }: Target) {
        let mut is_prepared = SsaValue::Constant(0);
        if self.mode == OnFailure::Exiting {
            for (slot, index) in (first..).zip(indices) {
                self.emit(Step::Store(Field::Tag, self.slot(slot), tag_word(Tag::Small)));
                self.emit(Step::Store(Field::Word, self.slot(slot), index.word));
            }
            let count = SsaValue::Constant(indices.len() as i64);
            let words = vec![subject.place.address(), self.slot(first).address(), count];
            let helper = Helper::PrepareWrite { layout, is_seldom: !self.observed().has_passed_end };
            is_prepared = self.define(|to| Step::Help(Some(to), helper, words));
        }
        self.exit_if(Test(IntCC::Equal, is_prepared, SsaValue::Constant(0)), UNEXPECTED);
    }
}
