//! Moving wide integers between their slots and registers.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::Tag;

use crate::domain::{HeldWide, Wide, WideRange};
use crate::ir::{Cell, ExitReason, Field, Helper, Pair, Signedness, SlotRef, SsaValue, Step, Table, Test};
use crate::lower::cells::{box_step, tag_word};
use crate::lower::lowering::{Lowering, OnFailure};
use crate::shape::Keeping;

impl Lowering<'_, '_> {
    pub fn write_wide(&mut self, place: SlotRef, wide: Wide) {
        if let Some(known) = wide.as_word() {
            return self.write(place, known);
        }
        self.forget(place);
        match place {
            SlotRef::Cell(cell) => {
                self.state.wides.insert(cell, HeldWide { wide, is_stored: false });
                if self.region.is_surveying && self.keeping(cell) != Keeping::InRegister {
                    let position = self.region.position(self.at);
                    self.region.survey.wide_writes.entry(position).or_default().insert(cell, wide.range);
                }
            }
            SlotRef::At(_) => self.emit(box_step(place, wide)),
        }
    }

    /// Boxes those of the cells whose slots are out of date.
    pub fn box_cells(&mut self, is_chosen: impl Fn(&Self, Cell) -> bool) {
        let mut wides = std::mem::take(&mut self.state.wides);
        for (cell, held) in wides.iter_mut().filter(|(_, held)| !held.is_stored) {
            if is_chosen(self, cell) {
                self.emit(box_step(SlotRef::Cell(cell), held.wide));
                held.is_stored = true;
            }
        }
        self.state.wides = wides;
    }

    /// Boxes all that a callee or an unknown address may reach.
    pub fn box_shared_cells(&mut self) {
        self.box_cells(|this, cell| this.keeping(cell) == Keeping::Shared);
    }

    /// Loads an integer, and leaves unless it lies in the range.
    pub fn load_wide(&mut self, place: SlotRef, range: WideRange, reason: ExitReason) -> Wide {
        let signedness = range.signedness().expect("two words hold the range");
        let (boxed, done) = (self.fresh(), self.fresh());
        let [tag, word] = [Field::Tag, Field::Word].map(|field| self.load_field(field, place));
        self.emit(Step::Branch(Test(IntCC::NotEqual, tag, tag_word(Tag::Small)), boxed));
        self.jump_with(done, |this| {
            if signedness == Signedness::Signed {
                return [word, this.sign_of(word)];
            }
            this.exit_if(Test(IntCC::SignedLessThan, word, SsaValue::Constant(0)), reason);
            [word, SsaValue::Constant(0)]
        });
        self.emit(Step::Label(boxed));
        self.jump_with(done, |this| this.unbox(place, signedness, reason));
        let [low, high] = self.merge(done);
        let wide = self.restrict(Wide::new(Pair { low, high }, signedness.into()), range, reason);
        if let SlotRef::Cell(cell) = place {
            self.state.wides.insert(cell, HeldWide { wide, is_stored: true });
            if self.region.is_surveying && !matches!(self.mode, OnFailure::Attempting { .. }) {
                let position = self.region.position(self.at);
                self.region.survey.wide_loads.entry(position).or_default().insert(cell, range);
            }
        }
        wide
    }

    pub(super) fn unbox(
        &mut self,
        place: SlotRef,
        signedness: Signedness,
        reason: ExitReason,
    ) -> [SsaValue; 2] {
        self.exit_unless_helper(Helper::Unbox(signedness), place, reason);
        [0, 1].map(|index| self.scratch(index))
    }

    pub fn scratch(&mut self, index: i64) -> SsaValue {
        self.define(|to| Step::LookUp(to, Table::Scratch, SsaValue::Constant(index)))
    }

    fn exit_unless_helper(&mut self, helper: Helper, place: SlotRef, reason: ExitReason) {
        let succeeded = self.define(|to| Step::Help(Some(to), helper, vec![place.address()]));
        self.exit_if(Test(IntCC::Equal, succeeded, SsaValue::Constant(0)), reason);
    }

    /// Loads a cell, and leaves unless it lies in the expected range, or is the expected constant.
    pub fn load_expected(&mut self, cell: Cell, expected: Wide, reason: ExitReason) {
        let place = SlotRef::Cell(cell);
        if expected == Wide::TWO_TO_THE_128 {
            self.exit_unless_helper(Helper::IsTwoToThe128, place, reason);
            return self.state.wides.insert(cell, HeldWide { wide: expected, is_stored: true });
        }
        let class = expected.range.signedness().expect("two words hold the range").into();
        let loaded = self.load_wide(place, class, reason);
        if expected.words.bits().is_some() {
            self.require_constant(loaded, expected, reason);
        } else {
            self.restrict_exactly(loaded, expected.range, reason);
        }
    }
}

impl From<Signedness> for WideRange {
    fn from(signedness: Signedness) -> Self {
        match signedness {
            Signedness::Signed => Self::SIGNED,
            Signedness::Unsigned => Self::UNSIGNED,
        }
    }
}
