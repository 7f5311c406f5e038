//! The abstract state: what is known about the cells at one point. A cell that is not listed is in memory.

use mentre_vm::Tag;

use super::cell_map::CellMap;
use super::index_bounds::IndexBounds;
use super::interval::{Interval, Widening};
use super::known::Known;
use super::view::{HeldView, View, ViewKey};
use super::wide::Wide;
use crate::ir::{Cell, SsaValue};

/// An index bound with more slack than this would hardly ever drop a check, and is not kept.
const MOST_SLACK: i64 = 16;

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
    /// The arrays in cells, in the variables whose addresses cells hold, and rows of those.
    pub views: CellMap<HeldView, ViewKey>,
    pub index_bounds: IndexBounds,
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

    pub fn view(&self, key: impl Into<ViewKey>) -> Option<View> {
        self.views.get(key.into()).map(|held| held.view)
    }

    pub fn forget(&mut self, cell: Cell) {
        self.cells.remove(cell);
        self.wides.remove(cell);
        self.views.retain(|key| key.cells().all(|other| other != cell));
    }

    pub fn retain(&mut self, is_kept: impl Fn(Cell) -> bool) {
        self.cells.retain(&is_kept);
        self.wides.retain(&is_kept);
        self.views.retain(|key| key.cells().all(&is_kept));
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

    /// Notes that `word <= value + excess`, so that the word inherits the value's index bounds.
    pub fn note_at_most(&mut self, word: SsaValue, value: Known, excess: i128) {
        for (_, HeldView { view, .. }) in self.views.iter() {
            let slack = self.index_bounds.slack(value, view.length).map(|slack| i128::from(slack) + excess);
            if let Some(slack) = slack.filter(|&slack| slack <= MOST_SLACK.into()) {
                self.index_bounds.add(word, view.length, slack);
            }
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
        let views = self.views.filter_map(|key, old| old.join(*arriving.views.get(key)?));
        let mut joined = Self { cells, wides, views, ..Self::default() };
        joined.index_bounds = joined.index_bounds_from([self, arriving], widening);
        joined
    }

    /// The bounds that hold in both states, in terms of this one's parameters. Widening drops one that has changed.
    fn index_bounds_from(&self, states: [&Self; 2], widening: Widening) -> IndexBounds {
        let mut bounds = IndexBounds::default();
        let varying = self
            .cells
            .iter()
            .filter(|&(cell, held)| held.known.tag == Tag::Small && held.known.word == SsaValue::Cell(cell));
        let cells: Vec<Option<Cell>> =
            [None].into_iter().chain(varying.map(|(cell, _)| Some(cell))).collect();
        for (key, HeldView { view, .. }) in self.views.iter() {
            for &cell in &cells {
                let [old, new] = states.map(|state| {
                    let value = cell.map_or(Some(Known::small(0)), |cell| Some(state.get(cell)?.known))?;
                    state.index_bounds.slack(value, state.view(key)?.length).filter(|&it| it <= MOST_SLACK)
                });
                if let Some((old, new)) =
                    old.zip(new).filter(|&(old, new)| new <= old || widening == Widening::None)
                {
                    bounds.add(
                        cell.map_or(SsaValue::Constant(0), SsaValue::Cell),
                        view.length,
                        old.max(new).into(),
                    );
                }
            }
        }
        bounds
    }
}
