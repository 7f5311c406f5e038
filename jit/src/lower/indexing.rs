//! The steps that reading and writing elements share: bounds checks, rows and the places of elements.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{Access, Layout, Operand, Slot, Tag};

use super::cells::tag_word;
use super::lowering::{Lowering, Path};
use super::views::Subject;
use crate::domain::{Interval, Known, LONGEST, View, ViewKind};
use crate::ir::ExitReason::{self, Failed};
use crate::ir::{Arithmetic, HeapRef, Speculation, SsaValue, Step, TaggedField, Test};

pub(super) const LENGTHS: Interval = Interval::new(0, LONGEST);

pub(super) const UNEXPECTED: ExitReason = Failed(Speculation::Element);

impl Lowering<'_, '_> {
    /// The variable, unless it is known to hold no array.
    pub(super) fn array_subject(&mut self, access: Access) -> Path<Subject> {
        let subject = self.subject(access.holder)?;
        if self.may_hold_array(subject.place) { Ok(subject) } else { self.leave(ExitReason::ForTheVm) }
    }

    /// The layout of the innermost array. Without a profile, an earlier access or the element's use suggests one.
    pub(super) fn expected_layout(
        &self,
        subject: Subject,
        is_outermost: bool,
        element: Option<Tag>,
    ) -> Layout {
        let viewed = self.known_view(subject).filter(|_| is_outermost).map(|view| view.kind.layout);
        self.observed().layout.or(viewed).or(element.map(Layout::of)).unwrap_or_default()
    }

    pub(super) fn indices(&mut self, access: Access, first: Slot) -> Path<Vec<Known>> {
        let index = |slot| {
            let index = self.expect(self.source(Operand::Slot(slot)), Tag::Small);
            if index.tag == Tag::Small { Ok(index) } else { self.leave(ExitReason::ForTheVm) }
        };
        (first..first + access.indices).map(index).collect()
    }

    /// A view of the variable's own array, in which so many rows lead to one with the layout.
    pub(super) fn outermost_view(
        &mut self,
        subject: Subject,
        rows: usize,
        layout: Layout,
        is_written: bool,
    ) -> View {
        let kind = ViewKind::unchecked(layout_above(rows, layout), subject.is_indirect());
        self.survey_view(subject.key.into(), ViewKind { is_exclusive: is_written, ..kind });
        self.view(subject, kind, UNEXPECTED)
    }

    /// The test that the index lies outside the view, unless it is known not to. Taken as unsigned, a negative index
    /// is above any length.
    pub(super) fn bounds_test(&mut self, view: View, index: Known) -> Option<Test> {
        let test = Test(IntCC::UnsignedGreaterThanOrEqual, index.word, view.length);
        (!self.is_within(index, view.length)).then_some(test)
    }

    /// Gives the place of the element's word.
    pub(super) fn check_bounds(&mut self, view: View, index: Known) -> HeapRef {
        let place = match self.bounds_test(view, index) {
            Some(is_outside) => {
                self.exit_if(is_outside, UNEXPECTED);
                self.word_place(view, index)
            }
            None => self.displaced_place(view, index).unwrap_or_else(|| self.word_place(view, index)),
        };
        self.note_index(view, index);
        place
    }

    /// An index that needs no check need not be computed either, if the address can add its constant.
    fn displaced_place(&mut self, view: View, index: Known) -> Option<HeapRef> {
        let layout = view.kind.layout;
        let (variable, offset) = self.available.as_sum(index.word).filter(|_| layout.tag().is_some())?;
        // A variable that has been stepped is in a register anyway, and its old value should not stay in one.
        let (access, first) = self.code().operation(self.at.pc).access()?;
        let holders = self.state.cells.iter().filter(|(_, held)| held.known.word == index.word);
        if !self.code().is_operand(self.at.pc, first + access.indices - 1) || holders.count() > 1 {
            return None;
        }
        let place = HeapRef::Plain {
            elements: view.elements,
            index: variable,
            offset: offset.try_into().ok()?,
            layout,
        };
        self.available.withdraw(index.word);
        Some(place)
    }

    /// Notes that the index lies within the view.
    pub(super) fn note_index(&mut self, view: View, index: Known) {
        if self.optimises() {
            self.state.narrow(index.word, LENGTHS);
        }
        if self.state.views.iter().any(|(_, kept)| kept.view.length == view.length) {
            self.state.index_bounds.add(index.word, view.length, -1);
        }
    }

    /// A view of a row whose index has been checked. `unless_row` gets the test that the element is none, if the view's
    /// length would not show that.
    pub(super) fn row_view(
        &mut self,
        outer: View,
        index: Known,
        layout: Layout,
        unless_row: impl FnOnce(&mut Self, Test),
    ) -> View {
        if layout.tag().is_some() {
            return self.mirrored_row(outer, index, layout);
        }
        let lacks_tag = self.lacks_tag(outer, index, Tag::Array);
        unless_row(self, lacks_tag);
        let row = self.load_tagged(outer, index, TaggedField::Word);
        self.load_view(row, ViewKind::unchecked(layout, false))
    }

    /// The view of a row without tags that its element repeats. Its length is 0 if the element is no such row.
    pub(super) fn mirrored_row(&mut self, outer: View, index: Known, layout: Layout) -> View {
        let length = self.load_tagged(outer, index, TaggedField::RowLengthAs(layout));
        let elements = self.load_tagged(outer, index, TaggedField::RowElements);
        View { length, elements, kind: ViewKind::unchecked(layout, false) }
    }

    pub(super) fn lacks_tag(&mut self, view: View, index: Known, tag: Tag) -> Test {
        Test(IntCC::NotEqual, self.load_tagged(view, index, TaggedField::Tag), tag_word(tag))
    }

    /// Leaves unless a tagged element has no more to it than its word, and gives its tag.
    pub(super) fn require_plain_element(&mut self, view: View, index: Known) -> SsaValue {
        let tag = self.load_tagged(view, index, TaggedField::Tag);
        for other in Tag::ALL.into_iter().filter(|tag| !tag.is_plain()) {
            self.exit_if(Test(IntCC::Equal, tag, tag_word(other)), UNEXPECTED);
        }
        tag
    }

    pub(super) fn load_tagged(&mut self, view: View, index: Known, field: TaggedField) -> SsaValue {
        let place = self.tagged_place(view, index, field);
        self.define(|to| Step::LoadHeap(to, place))
    }

    /// The place of an element's word, in any layout.
    pub(super) fn word_place(&mut self, view: View, index: Known) -> HeapRef {
        match view.kind.layout {
            Layout::Tagged => self.tagged_place(view, index, TaggedField::Word),
            layout @ (Layout::Words | Layout::Truths) => {
                HeapRef::Plain { elements: view.elements, index: index.word, offset: 0, layout }
            }
        }
    }

    pub(super) fn tagged_place(&mut self, view: View, index: Known, field: TaggedField) -> HeapRef {
        const SHIFT: u32 = Layout::Tagged.element_bytes().ilog2();
        const _: () = assert!(1 << SHIFT == Layout::Tagged.element_bytes());
        let bytes = if let SsaValue::Constant(index) = index.word {
            SsaValue::Constant(index << SHIFT)
        } else {
            self.compute(Arithmetic::ShiftLeft, index.word, SsaValue::Constant(SHIFT.into()))
        };
        HeapRef::Tagged { elements: view.elements, bytes, field }
    }
}

/// The layout of an array in which so many rows lead to one with the given layout. An array of rows has tags.
pub(super) fn layout_above(rows: usize, innermost: Layout) -> Layout {
    if rows == 0 { innermost } else { Layout::Tagged }
}
