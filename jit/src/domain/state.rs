//! The abstract state: what is known about the cells at one point. A cell that is not listed is in memory.

use mentre_vm::Tag;

use super::cell_map::CellMap;
use super::interval::{Interval, Widening};
use super::known::Known;
use super::view::View;
use super::wide::Wide;
use crate::ir::{Cell, SsaValue};

/// How much of a value its slot holds too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stored {
    Nothing,
    Tag,
    All,
}

/// What is known about one cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Held {
    pub known: Known,
    pub stored: Stored,
}

/// The same for a cell that holds a wide integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HeldWide {
    pub wide: Wide,
    pub is_stored: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct AbstractState {
    pub cells: CellMap<Held>,
    /// No cell is in both maps. Unlike the others, these are never written through.
    pub wides: CellMap<HeldWide>,
    /// The arrays in cells, and in the variables whose addresses cells hold.
    pub views: CellMap<View>,
    /// What the latest comparison has shown, which intervals cannot express.
    pub difference: Option<Difference>,
}

/// `greater - lesser` is at least `gap`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Difference {
    pub greater: SsaValue,
    pub lesser: SsaValue,
    pub gap: i128,
}

impl AbstractState {
    pub fn get(&self, cell: Cell) -> Option<Held> {
        self.cells.get(cell).copied()
    }

    pub fn forget(&mut self, cell: Cell) {
        self.cells.remove(cell);
        self.wides.remove(cell);
        self.views.remove(cell);
    }

    pub fn retain(&mut self, is_kept: impl Fn(Cell) -> bool) {
        self.cells.retain(&is_kept);
        self.wides.retain(&is_kept);
        self.views.retain(&is_kept);
    }

    /// The integer in the cell, whether it is held in one word or in two. `sign` is as for [`Wide::of_word`].
    pub fn integer(&self, cell: Cell, sign: impl FnOnce(SsaValue) -> SsaValue) -> Option<HeldWide> {
        let Some(held) = self.get(cell) else { return self.wides.get(cell).copied() };
        (held.known.tag == Tag::Small).then(|| HeldWide {
            wide: Wide::of_word(held.known, sign),
            is_stored: held.stored == Stored::All,
        })
    }

    /// Forgets a slot of the unit's frame and all above it.
    pub fn forget_from(&mut self, offset: u32) {
        self.retain(|cell| cell < Cell::Local(offset));
    }

    /// Notes that the value lies in the interval, in every cell that holds it.
    pub fn narrow(&mut self, word: SsaValue, interval: Interval) {
        for held in self.cells.values_mut().filter(|held| held.known.word == word) {
            held.known.interval = held.known.interval.meet(interval).unwrap_or(interval);
        }
    }

    /// What holds at the root of a tree that is entered with either state.
    pub fn join(&self, arriving: &Self, widening: Widening) -> Self {
        let cells = self.cells.filter_map(|cell, old| {
            let new = arriving.get(cell).filter(|new| new.known.tag == old.known.tag)?;
            let tag = old.known.tag;
            let known = match old.known.fixed_word() {
                Some(word) if new.known.fixed_word() == Some(word) => Known::any(tag, word),
                _ if tag == Tag::Small => Known {
                    tag,
                    word: SsaValue::Cell(cell),
                    interval: old.known.interval.widened(new.known.interval, widening),
                },
                _ => Known::any(tag, SsaValue::Cell(cell)),
            };
            Some(Held { known, stored: old.stored.min(new.stored) })
        });
        let mut wides = CellMap::default();
        for (cell, _) in self.wides.iter().chain(arriving.wides.iter()) {
            let [old, new] = [self, arriving].map(|state| state.integer(cell, |_| SsaValue::High(cell)));
            if let (Some(old), Some(new)) = (old, new)
                && let Some(wide) = old.wide.join(new.wide, cell, widening)
            {
                wides.insert(cell, HeldWide { wide, is_stored: old.is_stored && new.is_stored });
            }
        }
        let views = self.views.filter_map(|cell, old| old.join(*arriving.views.get(cell)?, cell));
        Self { cells, wides, views, difference: None }
    }
}
