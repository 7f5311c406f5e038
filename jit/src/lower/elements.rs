//! Reading elements and lengths.
//!
//! Native code handles words and truth values, in the layout that the profile has seen. The VM handles rows and big
//! integers as values, and every access that is stuck.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{Access, Layout, Operation, Slot, Tag, Tags};

use super::cells::tag_word;
use super::indexing::{LENGTHS, UNEXPECTED, layout_above};
use super::lowering::{Lowering, Path};
use super::operation::GOES_ON;
use super::views::Subject;
use crate::domain::{Interval, Known, View, ViewKind};
use crate::ir::{ExitReason, Field, HeaderField, HeapRef, SlotRef, SsaValue, Step, TaggedField, Test};

/// An array on the way through some indices.
#[derive(Clone, Copy)]
struct Reached {
    view: View,
    /// The array that it is a row of, with its index there. A row whose view is kept goes without.
    outer: Option<(View, Known)>,
}

impl Lowering<'_, '_> {
    pub(super) fn element(&mut self, to: Slot, access: Access, first: Slot) -> Path {
        let (to, seen, subject) = (self.slot(to), self.observed().results, self.array_subject(access)?);
        let is_tested = matches!(self.code().operation(self.at.pc + 1), Operation::JumpIf { .. });
        let layout = self.expected_layout(subject, access.indices == 1, is_tested.then_some(Tag::Truth));
        let tag = layout.tag().or(seen.only()).unwrap_or(Tag::Small);
        if !tag.is_plain() {
            return self.execute(Some(to)).map(drop);
        }
        let is_uniform = layout.tag().is_some() || Tags::from(tag).includes(seen);
        let read = |this: &mut Self| {
            let indices = this.indices(access, first)?;
            let (&index, rows) = indices.split_last().expect("an element has an index");
            let array = match this.row_key(subject, first, &indices, layout) {
                Some(key) => Reached { view: this.row_to_read(subject, key, rows[0], layout), outer: None },
                None => this.reach(subject, rows, layout),
            };
            if is_uniform {
                let word = this.read_plain(subject, array, index, tag);
                this.write(to, Known::any(tag, word));
            } else {
                this.copy_element(to, array.view, index);
            }
            Ok(GOES_ON)
        };
        if is_uniform && self.may_speculate() { read(self) } else { self.attempt(Some(to), read) }.map(drop)
    }

    pub(super) fn length(&mut self, to: Slot, access: Access, first: Slot) -> Path {
        let (to, subject) = (self.slot(to), self.array_subject(access)?);
        let seen = self.observed().layout.filter(|_| access.indices == 0 && self.may_speculate());
        let length = if let Some(layout) = seen {
            let wanted = ViewKind { has_layout: true, ..ViewKind::unchecked(layout, subject.is_indirect()) };
            self.survey_view(subject.key.into(), wanted);
            self.view(subject, wanted, UNEXPECTED).length
        } else {
            // A check here fails only if the operation is stuck.
            let indices = self.indices(access, first)?;
            let outer = indices.split_last().map(|(&index, rows)| {
                let view = self.reach(subject, rows, Layout::Tagged).view;
                self.check_bounds(view, index);
                (view, index)
            });
            let array = self.array_address(subject, outer);
            self.load_header(array, HeaderField::Length)
        };
        let interval = if self.optimises() { LENGTHS } else { Interval::ALL };
        self.write(to, Known { tag: Tag::Small, word: length, interval });
        Ok(())
    }

    /// Follows indices to an array that is expected to have the layout.
    fn reach(&mut self, subject: Subject, rows: &[Known], layout: Layout) -> Reached {
        let mut reached =
            Reached { view: self.outermost_view(subject, rows.len(), layout, false), outer: None };
        for (&index, below) in rows.iter().zip((0..rows.len()).rev()) {
            self.check_bounds(reached.view, index);
            let unless_row = |this: &mut Self, test| this.exit_if(test, UNEXPECTED);
            let view = self.row_view(reached.view, index, layout_above(below, layout), unless_row);
            reached = Reached { view, outer: Some((reached.view, index)) };
        }
        reached
    }

    /// The address of a row, or else of the variable's own array. The VM takes over if there is none.
    fn array_address(&mut self, subject: Subject, outer: Option<(View, Known)>) -> SsaValue {
        let Some((view, index)) = outer else {
            let tag = self.load_field(Field::Tag, subject.place);
            self.exit_if(Test(IntCC::NotEqual, tag, tag_word(Tag::Array)), ExitReason::ForTheVm);
            return self.load_field(Field::Word, subject.place);
        };
        let is_no_row = self.lacks_tag(view, index, Tag::Array);
        self.exit_if(is_no_row, ExitReason::ForTheVm);
        self.load_tagged(view, index, TaggedField::Word)
    }

    fn read_plain(
        &mut self,
        subject: Subject,
        Reached { view, outer }: Reached,
        index: Known,
        tag: Tag,
    ) -> SsaValue {
        let may_pass_end = self.observed().has_passed_end && tag == Tag::Small;
        let Some(is_outside) = may_pass_end.then(|| self.bounds_test(view, index)).flatten() else {
            let place = self.check_bounds(view, index);
            return self.load_word(view, index, place, tag);
        };
        let (outside, done) = (self.fresh(), self.fresh());
        self.emit(Step::Branch(is_outside, outside));
        self.jump_with(done, |this| {
            let place = this.word_place(view, index);
            [this.load_word(view, index, place, tag)]
        });
        self.emit(Step::Label(outside));
        self.jump_with(done, |this| {
            let array = this.array_address(subject, outer);
            let [is_open, length] =
                [HeaderField::IsOpen, HeaderField::Length].map(|it| this.load_header(array, it));
            this.exit_if(Test(IntCC::Equal, is_open, SsaValue::Constant(0)), UNEXPECTED);
            this.exit_if(Test(IntCC::SignedLessThan, index.word, length), UNEXPECTED);
            [SsaValue::Constant(0)]
        });
        self.merge::<1>(done)[0]
    }

    /// Loads an element that lies within the array, and leaves unless it has the tag.
    fn load_word(&mut self, view: View, index: Known, place: HeapRef, tag: Tag) -> SsaValue {
        if view.kind.layout == Layout::Tagged {
            let is_other = self.lacks_tag(view, index, tag);
            self.exit_if(is_other, UNEXPECTED);
        }
        self.define(|to| Step::LoadHeap(to, place))
    }

    /// Copies the bits of a tagged element, unless it has more to it.
    fn copy_element(&mut self, to: SlotRef, view: View, index: Known) {
        self.check_bounds(view, index);
        let tag = self.require_plain_element(view, index);
        let word = self.load_tagged(view, index, TaggedField::Word);
        self.store(to, tag, word);
    }
}
