//! Reading and writing slots, with their values in registers where they can be.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{MAIN, Operand, Slot, Tag, Tags};

use super::lowering::{Ended, Lowering, OnFailure, Path};
use crate::domain::{Held, Known, Stored, Wide, WideRange};
use crate::ir::ExitReason::Failed;
use crate::ir::{Cell, ExitReason, Field, Helper, SlotRef, Speculation, SsaValue, Step, Test};
use crate::optimisation::Optimisation;
use crate::shape::Keeping;

/// Where an operand's value is.
#[derive(Clone, Copy, Debug)]
pub enum ValueSource {
    Known(Known),
    Wide(Wide),
    Memory(SlotRef),
}

/// The steps after which so much of the value is in its slot.
pub fn stores(cell: Cell, held: Held, wanted: Stored) -> impl Iterator<Item = Step> + use<> {
    let parts =
        [(Stored::Tag, Field::Tag, tag_word(held.known.tag)), (Stored::All, Field::Word, held.known.word)];
    let missing = parts.into_iter().filter(move |&(part, ..)| held.stored < part && part <= wanted);
    missing.map(move |(_, field, word)| Step::Store(field, SlotRef::Cell(cell), word))
}

/// The step that puts a wide integer into the slot.
pub fn box_step(place: SlotRef, Wide { words, range }: Wide) -> Step {
    let signedness = range.signedness().expect("a modulus that two words cannot hold stays in its slot");
    Step::Help(None, Helper::Box(signedness), vec![place.address(), words.low, words.high])
}

pub fn tag_word(tag: Tag) -> SsaValue {
    SsaValue::Constant(tag as i64)
}

impl Lowering<'_, '_> {
    pub fn local(&self, slot: Slot) -> Cell {
        Cell::Local(self.context().base + slot)
    }

    /// The address of a slot of the unit's frame.
    pub(super) fn address_of(&self, offset: u32) -> SsaValue {
        if self.region.is_in_main() {
            SsaValue::Constant(offset.into())
        } else {
            SsaValue::Frame(offset.into())
        }
    }

    pub fn global(&self, slot: Slot) -> Cell {
        if self.region.is_in_main() { Cell::Local(slot) } else { Cell::Global(slot) }
    }

    /// The cell at an address, if that is known at compile time.
    pub fn own_cell(&self, address: SsaValue) -> Option<Cell> {
        let globals = i64::from(self.code().body(MAIN).variables);
        match address {
            SsaValue::Frame(offset) => Some(Cell::Local(offset as u32)),
            SsaValue::Constant(slot) => {
                (self.region.is_in_main() || slot < globals).then(|| self.global(slot as u32))
            }
            SsaValue::Register(_) | SsaValue::Cell(_) | SsaValue::High(_) | SsaValue::View(..) => None,
        }
    }

    pub fn place_at(&mut self, address: SsaValue) -> Path<SlotRef> {
        if let Some(cell) = self.own_cell(address) {
            return Ok(SlotRef::Cell(cell));
        }
        // It might be a cell whose store is being held back.
        if matches!(self.mode, OnFailure::Restarting { .. }) {
            return Err(Ended);
        }
        self.box_shared_cells();
        Ok(SlotRef::At(address))
    }

    pub fn keeping(&self, cell: Cell) -> Keeping {
        let Cell::Local(offset) = cell else { return Keeping::Shared };
        let owner = self.region.callers(self.at.context).find(|context| context.base <= offset);
        owner.map_or(Keeping::Shared, |owner| owner.shape.keeping(offset - owner.base))
    }

    pub fn is_live(&self, cell: Cell) -> bool {
        let context = self.context();
        match cell {
            Cell::Local(offset) if let Some(slot) = offset.checked_sub(context.base) => {
                // A base case may yet have to pass its arguments on.
                let is_argument = context.is_base_case && slot < context.shape.variables;
                is_argument
                    || (slot < self.code().slots_in_use(self.at.pc)
                        && context.shape.is_live(slot, self.at.pc))
            }
            Cell::Local(_) | Cell::Global(_) => true,
        }
    }

    pub fn forget_dead_cells(&mut self) {
        let mut state = std::mem::take(&mut self.state);
        state.retain(|cell| self.is_live(cell));
        self.state = state;
    }

    pub(super) fn limit_known_cells(&mut self) {
        let most = usize::from(self.bounds().tracked_cells);
        for (cell, held) in self.state.cells.drain_to(most) {
            self.tree.steps.extend(stores(cell, held, Stored::All));
        }
        let most = usize::from(self.bounds().tracked_wide_cells);
        let unboxed = self.state.wides.drain_to(most).filter(|(_, held)| !held.is_stored);
        self.tree.steps.extend(unboxed.map(|(cell, held)| box_step(SlotRef::Cell(cell), held.wide)));
    }

    /// Forgets all that a store to an unknown slot may have changed.
    pub(super) fn forget_shared_cells(&mut self) {
        if self.region.is_surveying {
            self.region.survey.unknown_stores.insert(self.region.position(self.at));
        }
        let mut state = std::mem::take(&mut self.state);
        state.retain(|cell| self.keeping(cell) != Keeping::Shared);
        state.views.retain_entries(|_, held| !held.view.kind.is_indirect);
        self.state = state;
    }

    /// Forgets what the slot held, since something else has written it.
    pub(super) fn forget(&mut self, place: SlotRef) {
        match place {
            SlotRef::Cell(cell) => {
                self.note_write(cell);
                self.state.forget(cell);
            }
            SlotRef::At(_) => self.forget_shared_cells(),
        }
    }

    fn note_write(&mut self, cell: Cell) {
        self.end_views(SlotRef::Cell(cell));
        if self.region.is_surveying {
            self.region.survey.written.insert(cell);
        }
    }

    pub fn source(&self, operand: Operand) -> ValueSource {
        match operand {
            Operand::Constant(value) => ValueSource::Known(Known::constant(value)),
            Operand::Slot(slot) => self.source_at(SlotRef::Cell(self.local(slot))),
        }
    }

    pub(super) fn source_at(&self, place: SlotRef) -> ValueSource {
        match place {
            SlotRef::Cell(cell) if let Some(held) = self.state.get(cell) => ValueSource::Known(held.known),
            SlotRef::Cell(cell)
                if let Some(held) = self.state.wides.get(cell)
                    && held.wide != Wide::TWO_TO_THE_128 =>
            {
                held.wide.as_word().map_or(ValueSource::Wide(held.wide), ValueSource::Known)
            }
            SlotRef::Cell(_) | SlotRef::At(_) => ValueSource::Memory(place),
        }
    }

    /// The value, which has this tag unless it is known to have another.
    pub fn expect(&mut self, source: ValueSource, tag: Tag) -> Known {
        match source {
            ValueSource::Known(known) => known,
            ValueSource::Wide(wide) => self
                .restrict(wide, WideRange::WORD, Failed(Speculation::Tag))
                .as_word()
                .expect("it is a word"),
            ValueSource::Memory(place) => self.load(place, tag, Failed(Speculation::Tag)),
        }
    }

    /// The value, if it is known or if the tags that it has had allow a speculation.
    pub(super) fn speculate(&mut self, source: ValueSource, seen: Tags, otherwise: Tag) -> Option<Known> {
        match source {
            ValueSource::Known(known) => Some(known),
            ValueSource::Wide(_) => None,
            ValueSource::Memory(_) => self.likely_tag(seen, otherwise).map(|tag| self.expect(source, tag)),
        }
    }

    pub(super) fn likely_tag(&self, seen: Tags, otherwise: Tag) -> Option<Tag> {
        let tag = if seen == Tags::NONE { Some(otherwise) } else { seen.only() };
        tag.filter(|&tag| tag.is_plain() && self.may_speculate())
    }

    /// Loads from memory, and leaves if the tag is another.
    pub fn load(&mut self, place: SlotRef, tag: Tag, reason: ExitReason) -> Known {
        let found = self.load_field(Field::Tag, place);
        self.exit_if(Test(IntCC::NotEqual, found, tag_word(tag)), reason);
        let known = Known::any(tag, self.load_field(Field::Word, place));
        if let SlotRef::Cell(cell) = place {
            self.state.wides.remove(cell);
            self.state.cells.insert(cell, Held { known, stored: Stored::All });
            if self.region.is_surveying && !matches!(self.mode, OnFailure::Attempting { .. }) {
                let position = self.region.position(self.at);
                self.region.survey.loads.entry(position).or_default().insert(cell, tag);
            }
        }
        known
    }

    pub(super) fn load_field(&mut self, field: Field, place: SlotRef) -> SsaValue {
        self.define(|to| Step::Load(to, field, place))
    }

    pub(super) fn store(&mut self, place: SlotRef, tag: SsaValue, word: SsaValue) {
        self.emit(Step::Store(Field::Tag, place, tag));
        self.emit(Step::Store(Field::Word, place, word));
        self.forget(place);
    }

    pub fn write(&mut self, place: SlotRef, known: Known) {
        let SlotRef::Cell(cell) = place else { return self.store(place, tag_word(known.tag), known.word) };
        self.note_write(cell);
        let stored = match self.state.get(cell).filter(|old| old.known.tag == known.tag) {
            Some(old) if old.known.word == known.word => old.stored,
            Some(old) => old.stored.min(Stored::Tag),
            None => Stored::Nothing,
        };
        self.state.wides.remove(cell);
        self.state.cells.insert(cell, Held { known, stored });
        if self.is_store_deferred(cell) {
            self.count(Optimisation::StoreDeferral);
        } else if self.keeping(cell) != Keeping::InRegister
            && !matches!(self.mode, OnFailure::Restarting { .. })
        {
            self.flush(cell);
        }
    }

    pub fn flush(&mut self, cell: Cell) {
        if let Some(held) = self.state.cells.get_mut(cell) {
            self.tree.steps.extend(stores(cell, *held, Stored::All));
            held.stored = Stored::All;
        }
        self.box_cells(|_, other| other == cell);
    }

    /// Stores every cell that is not to be kept in a register only, at the current operation.
    pub fn write_through(&mut self) {
        self.store_unless(Self::is_store_deferred);
    }

    /// Stores all that an outcome may show.
    pub(super) fn write_through_deferred(&mut self) {
        self.store_unless(|_, _| false);
    }

    fn store_unless(&mut self, may_wait: fn(&Self, Cell) -> bool) {
        let mut cells = std::mem::take(&mut self.state.cells);
        for (cell, held) in cells.iter_mut().filter(|(_, held)| held.stored != Stored::All) {
            if self.keeping(cell) != Keeping::InRegister && !may_wait(self, cell) {
                self.tree.steps.extend(stores(cell, *held, Stored::All));
                held.stored = Stored::All;
            }
        }
        self.state.cells = cells;
    }
}
