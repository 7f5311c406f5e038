//! Reading and writing elements, and lengths.
//!
//! Native code handles words and truth values, in the layout that the profile has seen. The VM handles rows and big
//! integers as values, and every access that is stuck.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{Access, Layout, Operand, Slot, Tag, Tags};

use super::cells::{ValueSource, tag_word};
use super::lowering::{Lowering, OnFailure, Path};
use super::operation::GOES_ON;
use super::views::Subject;
use crate::domain::{Interval, Known, View, ViewKind};
use crate::ir::ExitReason::{self, Failed};
use crate::ir::{Field, HeaderField, HeapRef, Helper, SlotRef, Speculation, SsaValue, Step, Test};

/// No allocation has more bytes than this, so no array has more elements.
const LENGTHS: Interval = Interval::new(0, 1 << 60);

const UNEXPECTED: ExitReason = Failed(Speculation::Element);

/// An array on the way through some indices.
#[derive(Clone, Copy)]
struct Reached {
    view: View,
    /// The address of a row. That of the outermost array is in its slot.
    row: Option<SsaValue>,
}

impl Lowering<'_, '_> {
    pub(super) fn element(&mut self, to: Slot, access: Access, first: Slot) -> Path {
        let (to, seen) = (self.slot(to), self.observed().results);
        let subject = self.array_subject(access)?;
        let layout = self.expected_layout(subject, access.indices == 1, self.tested_next());
        let tag = layout.tag().or(seen.only()).unwrap_or(Tag::Small);
        if !tag.is_plain() {
            return self.execute(Some(to)).map(drop);
        }
        let read = |this: &mut Self, tag: Option<Tag>| {
            let indices = this.indices(access, first)?;
            let (&index, rows) = indices.split_last().expect("an element has an index");
            let array = this.reach(subject, rows, layout, false);
            match tag {
                Some(tag) => {
                    let word = this.read_plain(subject, array, index, tag);
                    this.write(to, Known::any(tag, word));
                }
                None => this.copy_element(to, array.view, index),
            }
            Ok(GOES_ON)
        };
        let is_uniform = layout.tag().is_some() || Tags::from(tag).includes(seen);
        let tag = is_uniform.then_some(tag);
        if is_uniform && self.may_speculate() {
            read(self, tag)
        } else {
            self.attempt(Some(to), |it| read(it, tag))
        }
        .map(drop)
    }

    pub(super) fn length(&mut self, to: Slot, access: Access, first: Slot) -> Path {
        let (to, subject) = (self.slot(to), self.array_subject(access)?);
        let length = if access.indices == 0 && self.observed().layout.is_some() && self.may_speculate() {
            let wanted =
                ViewKind { has_layout: true, ..kind(subject, self.expected_layout(subject, true, None)) };
            self.survey_view(subject, wanted);
            self.view(subject, wanted, UNEXPECTED).length
        } else {
            // Every check here fails only if the operation is stuck or indexes past the end of an open array.
            let indices = self.indices(access, first)?;
            let array = match indices.split_last() {
                Some((&index, rows)) => {
                    let outer = self.reach(subject, rows, Layout::Tagged, false).view;
                    self.check_bounds(outer, index);
                    self.row(outer, index)
                }
                None => {
                    let tag = self.load_field(Field::Tag, subject.place);
                    self.exit_if(Test(IntCC::NotEqual, tag, tag_word(Tag::Array)), ExitReason::ForTheVm);
                    self.load_field(Field::Word, subject.place)
                }
            };
            self.load_header(array, HeaderField::Length)
        };
        let interval = if self.optimises() { LENGTHS } else { Interval::ALL };
        self.write(to, Known { tag: Tag::Small, word: length, interval });
        Ok(())
    }

    pub(super) fn store_element(&mut self, access: Access, first: Slot, from: Slot) -> Path {
        let (subject, seen) = (self.array_subject(access)?, self.observed().operands);
        let source = self.source(Operand::Slot(from));
        let (tag, is_uniform) = match source {
            ValueSource::Known(known) => (known.tag, true),
            ValueSource::Wide(_) => (Tag::Small, !seen.contains(Tag::Big)),
            ValueSource::Memory(_) => {
                let tag = seen.only().unwrap_or(Tag::Small);
                (tag, Tags::from(tag).includes(seen))
            }
        };
        let layout = self.expected_layout(subject, access.indices == 1, Some(tag));
        if !matches!(tag, Tag::Small | Tag::Truth) || layout.tag().is_some_and(|held| held != tag) {
            self.execute(None)?;
            self.end_views(subject.place);
            return Ok(());
        }
        let write = |this: &mut Self| {
            let value = this.expect(this.source(Operand::Slot(from)), tag);
            let indices = this.indices(access, first)?;
            this.write_plain(subject, (first, &indices), layout, value);
            Ok(GOES_ON)
        };
        if is_uniform && self.may_speculate() {
            return write(self).map(drop);
        }
        self.attempt(None, write)?;
        self.end_views(subject.place);
        Ok(())
    }

    fn array_subject(&mut self, access: Access) -> Path<Subject> {
        let subject = self.subject(access.holder)?;
        if self.may_hold_array(subject.place) { Ok(subject) } else { self.leave(ExitReason::ForTheVm) }
    }

    /// The layout of the innermost array. Without a profile, an earlier access or the element's use suggests one.
    fn expected_layout(&self, subject: Subject, is_outermost: bool, element: Option<Tag>) -> Layout {
        let viewed = self.known_view(subject).filter(|_| is_outermost).map(|view| view.kind.layout);
        self.observed().layout.or(viewed).or(element.map(Layout::of)).unwrap_or_default()
    }

    /// The tag that the next operation takes, if that is a jump on a truth value.
    fn tested_next(&self) -> Option<Tag> {
        matches!(self.code().operation(self.at.pc + 1), mentre_vm::Operation::JumpIf { .. })
            .then_some(Tag::Truth)
    }

    fn indices(&mut self, access: Access, first: Slot) -> Path<Vec<SsaValue>> {
        let index = |slot| {
            let index = self.expect(self.source(Operand::Slot(slot)), Tag::Small);
            if index.tag == Tag::Small { Ok(index.word) } else { self.leave(ExitReason::ForTheVm) }
        };
        (first..first + access.indices).map(index).collect()
    }

    /// Follows indices to an array that is expected to have the layout.
    fn reach(&mut self, subject: Subject, rows: &[SsaValue], layout: Layout, is_written: bool) -> Reached {
        let layouts = layouts(rows.len(), layout);
        let outermost = kind(subject, layouts[0]);
        self.survey_view(subject, ViewKind { is_exclusive: is_written, ..outermost });
        let mut reached = Reached { view: self.view(subject, outermost, UNEXPECTED), row: None };
        for (&index, &layout) in rows.iter().zip(&layouts[1..]) {
            self.check_bounds(reached.view, index);
            let row = self.row(reached.view, index);
            reached = Reached { view: self.load_view(row, kind(subject, layout)), row: Some(row) };
        }
        reached
    }

    fn check_bounds(&mut self, view: View, index: SsaValue) {
        self.exit_if(is_outside(view, index), UNEXPECTED);
        self.note_index(index);
    }

    fn note_index(&mut self, index: SsaValue) {
        if self.optimises() {
            self.state.narrow(index, LENGTHS);
        }
    }

    fn row(&mut self, view: View, index: SsaValue) -> SsaValue {
        self.load_checked(view, index, Tag::Array)
    }

    /// Loads an element that lies within the array, and leaves unless it has the tag.
    fn load_checked(&mut self, view: View, index: SsaValue, tag: Tag) -> SsaValue {
        if view.kind.layout == Layout::Tagged {
            let found = self.load_element(view, index, Field::Tag);
            self.exit_if(Test(IntCC::NotEqual, found, tag_word(tag)), UNEXPECTED);
        }
        self.load_element(view, index, Field::Word)
    }

    fn load_element(&mut self, view: View, index: SsaValue, field: Field) -> SsaValue {
        self.define(|to| Step::LoadHeap(to, element(view, index, field)))
    }

    fn read_plain(
        &mut self,
        subject: Subject,
        Reached { view, row }: Reached,
        index: SsaValue,
        tag: Tag,
    ) -> SsaValue {
        if !self.observed().has_passed_end || tag != Tag::Small {
            self.check_bounds(view, index);
            return self.load_checked(view, index, tag);
        }
        let (outside, done) = (self.fresh(), self.fresh());
        self.emit(Step::Branch(is_outside(view, index), outside));
        self.jump_with(done, |this| [this.load_checked(view, index, tag)]);
        self.emit(Step::Label(outside));
        self.jump_with(done, |this| {
            let array = row.unwrap_or_else(|| this.load_field(Field::Word, subject.place));
            let [is_open, length] =
                [HeaderField::IsOpen, HeaderField::Length].map(|it| this.load_header(array, it));
            this.exit_if(Test(IntCC::Equal, is_open, SsaValue::Constant(0)), UNEXPECTED);
            this.exit_if(Test(IntCC::SignedLessThan, index, length), UNEXPECTED);
            [SsaValue::Constant(0)]
        });
        self.merge::<1>(done)[0]
    }

    /// Copies the bits of a tagged element, unless it has more to it.
    fn copy_element(&mut self, to: SlotRef, view: View, index: SsaValue) {
        self.check_bounds(view, index);
        let tag = self.require_plain_element(view, index);
        let word = self.load_element(view, index, Field::Word);
        self.store(to, tag, word);
    }

    /// Gives the element's tag.
    fn require_plain_element(&mut self, view: View, index: SsaValue) -> SsaValue {
        let tag = self.load_element(view, index, Field::Tag);
        for other in Tag::ALL.into_iter().filter(|tag| !tag.is_plain()) {
            self.exit_if(Test(IntCC::Equal, tag, tag_word(other)), UNEXPECTED);
        }
        tag
    }

    /// `path` is the slot of the first index, and all the indices.
    fn write_plain(&mut self, subject: Subject, path: (Slot, &[SsaValue]), layout: Layout, value: Known) {
        let (&index, rows) = path.1.split_last().expect("an element has an index");
        let outermost = self.reach(subject, &[], layouts(rows.len(), layout)[0], true).view;
        let view = if rows.is_empty() && outermost.kind.is_exclusive && !self.observed().has_passed_end {
            self.check_bounds(outermost, index);
            outermost
        } else {
            self.make_writable(subject, outermost, path, layout)
        };
        if layout == Layout::Tagged {
            // An element that has just been added is 0, so this check does not fail after the array has grown.
            self.require_plain_element(view, index);
            self.emit(Step::StoreHeap(element(view, index, Field::Tag), tag_word(value.tag)));
        }
        self.emit(Step::StoreHeap(element(view, index, Field::Word), value.word));
    }

    /// Gives a view of the innermost array in which the last index can be written. If an array on the way is shared
    /// or too short, a helper copies or extends it first.
    fn make_writable(
        &mut self,
        subject: Subject,
        outermost: View,
        (first, indices): (Slot, &[SsaValue]),
        layout: Layout,
    ) -> View {
        let (unprepared, done, layouts) = (self.fresh(), self.fresh(), layouts(indices.len() - 1, layout));
        let walk = |this: &mut Self, outermost: View, is_checked: bool| {
            let check = |this: &mut Self, test: &dyn Fn(&mut Self) -> Test| {
                if is_checked {
                    let test = test(this);
                    this.emit(Step::Branch(test, unprepared));
                }
            };
            if !outermost.kind.is_exclusive {
                check(this, &|this| {
                    let array = this.load_field(Field::Word, subject.place);
                    this.is_shared(array)
                });
            }
            let mut view = outermost;
            for (position, &index) in indices.iter().enumerate() {
                check(this, &|_| is_outside(view, index));
                let Some(&layout) = layouts.get(position + 1) else { break };
                check(this, &|it| {
                    Test(IntCC::NotEqual, it.load_element(view, index, Field::Tag), tag_word(Tag::Array))
                });
                let row = this.load_element(view, index, Field::Word);
                check(this, &|this| this.is_shared(row));
                view = this.load_view(row, kind(subject, layout));
            }
            [outermost.elements, outermost.length, view.elements]
        };
        self.jump_with(done, |this| walk(this, outermost, true));
        self.emit(Step::ColdLabel(unprepared));
        self.jump_with(done, |this| {
            this.prepare_write(subject, (first, indices), layout);
            let array = this.load_field(Field::Word, subject.place);
            let prepared = this.load_view(array, outermost.kind);
            walk(this, prepared, false)
        });
        let [elements, length, innermost] = self.merge(done);
        // Writing a row leaves an outer array where it is, unless that was shared.
        if indices.len() == 1 || !outermost.kind.is_exclusive {
            self.end_views(subject.place);
            self.keep_view(
                subject,
                View { elements, length, kind: ViewKind { is_exclusive: true, ..outermost.kind } },
            );
        }
        indices.iter().for_each(|&index| self.note_index(index));
        View { elements: innermost, length, kind: kind(subject, layout) }
    }

    /// Leaves if the helper declines. In an attempt the VM does all that the helper would.
    fn prepare_write(&mut self, subject: Subject, (first, indices): (Slot, &[SsaValue]), layout: Layout) {
        let mut is_prepared = SsaValue::Constant(0);
        if self.mode == OnFailure::Exiting {
            for (slot, &index) in (first..).zip(indices) {
                self.emit(Step::Store(Field::Tag, self.slot(slot), tag_word(Tag::Small)));
                self.emit(Step::Store(Field::Word, self.slot(slot), index));
            }
            let words = vec![
                subject.place.address(),
                self.slot(first).address(),
                SsaValue::Constant(indices.len() as i64),
            ];
            is_prepared = self.define(|to| Step::Help(Some(to), Helper::PrepareWrite(layout), words));
        }
        self.exit_if(Test(IntCC::Equal, is_prepared, SsaValue::Constant(0)), UNEXPECTED);
    }
}

/// The kind of a view about which nothing has been checked.
fn kind(subject: Subject, layout: Layout) -> ViewKind {
    ViewKind { layout, has_layout: false, is_exclusive: false, is_indirect: subject.is_indirect() }
}

/// The layouts from the outermost array to the innermost. An array of rows has tags.
fn layouts(rows: usize, innermost: Layout) -> Vec<Layout> {
    std::iter::repeat_n(Layout::Tagged, rows).chain([innermost]).collect()
}

/// Taken as unsigned, a negative index is above any length.
fn is_outside(view: View, index: SsaValue) -> Test {
    Test(IntCC::UnsignedGreaterThanOrEqual, index, view.length)
}

fn element(view: View, index: SsaValue, field: Field) -> HeapRef {
    HeapRef::Element { elements: view.elements, index, layout: view.kind.layout, field }
}
