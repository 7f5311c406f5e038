//! Reading and writing slots, with their values in registers where they can be.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{MAIN, Operand, Slot, Tag, Tags};

use super::{Ended, Lowering, Mode, Path};
use crate::exit::Reason;
use crate::ir::{Cell, Field, Place, Step, Test, Word};
use crate::optimise::defer;
use crate::shape::Keeping;
use crate::state::{Held, Known, Stored};

/// This bounds the work for one operation.
const MOST_KNOWN_CELLS: usize = 64;

#[derive(Clone, Copy, Debug)]
pub enum Source {
    Known(Known),
    Memory(Place),
}

/// The steps after which so much of the value is in its slot.
pub fn stores(cell: Cell, held: Held, wanted: Stored) -> impl Iterator<Item = Step> + use<> {
    let parts =
        [(Stored::Tag, Field::Tag, tag_word(held.known.tag)), (Stored::All, Field::Word, held.known.word)];
    let missing = parts.into_iter().filter(move |&(part, ..)| held.stored < part && part <= wanted);
    missing.map(move |(_, field, word)| Step::Store(field, Place::Cell(cell), word))
}

pub fn tag_word(tag: Tag) -> Word {
    Word::Constant(tag as i64)
}

impl Lowering<'_, '_> {
    pub(super) fn local(&self, slot: Slot) -> Cell {
        Cell::Local(self.context().base + slot)
    }

    /// The address of a slot of the unit's frame.
    pub(super) fn address_of(&self, offset: u32) -> Word {
        if self.region.is_in_main() { Word::Constant(offset.into()) } else { Word::Frame(offset.into()) }
    }

    pub(super) fn global(&self, slot: Slot) -> Cell {
        if self.region.is_in_main() { Cell::Local(slot) } else { Cell::Global(slot) }
    }

    pub(super) fn place_at(&self, address: Word) -> Path<Place> {
        let globals = i64::from(self.code().body(MAIN).variables);
        Ok(match address {
            Word::Frame(offset) => Place::Cell(Cell::Local(offset as u32)),
            Word::Constant(slot) if self.region.is_in_main() || slot < globals => {
                Place::Cell(self.global(slot as u32))
            }
            // It might be a cell whose store is being held back.
            _ if matches!(self.mode, Mode::Selecting { .. }) => return Err(Ended),
            _ => Place::At(address),
        })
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
            _ => true,
        }
    }

    pub fn forget_dead_cells(&mut self) {
        let mut state = std::mem::take(&mut self.state);
        state.cells.retain(|cell| self.is_live(cell));
        self.state = state;
    }

    pub(super) fn limit_known_cells(&mut self) {
        for (cell, held) in self.state.cells.drain_to(MOST_KNOWN_CELLS) {
            self.tree.steps.extend(stores(cell, held, Stored::All));
        }
    }

    /// After a store to a place that is not known.
    pub(super) fn forget_shared_cells(&mut self) {
        if self.region.is_surveying {
            self.region.survey.unknown_stores.insert(self.region.position(self.at));
        }
        let mut state = std::mem::take(&mut self.state);
        state.cells.retain(|cell| self.keeping(cell) != Keeping::Shared);
        self.state = state;
    }

    /// After something else has written the place.
    pub(super) fn forget(&mut self, place: Place) {
        match place {
            Place::Cell(cell) => {
                self.note_write(cell);
                self.state.forget(cell);
            }
            Place::At(_) => self.forget_shared_cells(),
        }
    }

    fn note_write(&mut self, cell: Cell) {
        if self.region.is_surveying {
            self.region.survey.written.insert(cell);
        }
    }

    pub(super) fn source(&self, operand: Operand) -> Source {
        match operand {
            Operand::Constant(value) => Source::Known(Known::constant(value)),
            Operand::Slot(slot) => self.source_at(Place::Cell(self.local(slot))),
        }
    }

    pub(super) fn source_at(&self, place: Place) -> Source {
        match place {
            Place::Cell(cell) if let Some(held) = self.state.get(cell) => Source::Known(held.known),
            _ => Source::Memory(place),
        }
    }

    /// The value, which has this tag unless it is known to have another.
    pub(super) fn expect(&mut self, source: Source, tag: Tag) -> Known {
        match source {
            Source::Known(known) => known,
            Source::Memory(place) => self.load(place, tag, Reason::Tag),
        }
    }

    /// The value, if it is known or if the tags that it has had allow a guess.
    pub(super) fn guess(&mut self, source: Source, seen: Tags, otherwise: Tag) -> Option<Known> {
        match source {
            Source::Known(known) => Some(known),
            Source::Memory(_) => self.likely_tag(seen, otherwise).map(|tag| self.expect(source, tag)),
        }
    }

    pub(super) fn likely_tag(&self, seen: Tags, otherwise: Tag) -> Option<Tag> {
        let tag = if seen == Tags::NONE { Some(otherwise) } else { seen.only() };
        tag.filter(|&tag| tag != Tag::Big && self.may_guess())
    }

    /// Loads from memory, and leaves if the tag is another.
    pub fn load(&mut self, place: Place, tag: Tag, reason: Reason) -> Known {
        let found = self.load_field(Field::Tag, place);
        self.exit_if(Test(IntCC::NotEqual, found, tag_word(tag)), reason);
        let known = Known::any(tag, self.load_field(Field::Word, place));
        if let Place::Cell(cell) = place {
            self.state.cells.insert(cell, Held { known, stored: Stored::All });
            if self.region.is_surveying && !matches!(self.mode, Mode::Attempting { .. }) {
                let position = self.region.position(self.at);
                self.region.survey.loads.entry(position).or_default().insert(cell, tag);
            }
        }
        known
    }

    pub(super) fn load_field(&mut self, field: Field, place: Place) -> Word {
        self.define(|to| Step::Load(to, field, place))
    }

    pub(super) fn store(&mut self, place: Place, tag: Word, word: Word) {
        self.emit(Step::Store(Field::Tag, place, tag));
        self.emit(Step::Store(Field::Word, place, word));
        self.forget(place);
    }

    pub(super) fn write(&mut self, place: Place, known: Known) {
        let Place::Cell(cell) = place else { return self.store(place, tag_word(known.tag), known.word) };
        self.note_write(cell);
        let stored = match self.state.get(cell).filter(|old| old.known.tag == known.tag) {
            Some(old) if old.known.word == known.word => old.stored,
            Some(old) => old.stored.min(Stored::Tag),
            None => Stored::Nothing,
        };
        self.state.cells.insert(cell, Held { known, stored });
        if self.is_store_deferred(cell) {
            self.count(defer::DEFERRED);
        } else if self.keeping(cell) != Keeping::InRegister && !matches!(self.mode, Mode::Selecting { .. }) {
            self.flush(cell);
        }
    }

    pub(super) fn flush(&mut self, cell: Cell) {
        if let Some(held) = self.state.cells.get_mut(cell) {
            self.tree.steps.extend(stores(cell, *held, Stored::All));
            held.stored = Stored::All;
        }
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
