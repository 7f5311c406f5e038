//! What is known about the cells at one point. Of a cell that is not listed, only the memory knows.

use mentre_vm::{Tag, Value};

use crate::cell_map::CellMap;
use crate::ir::{Cell, Word};
use crate::optimise::interval::{Interval, Widening};

/// A value whose tag is known. It is never a big integer: those stay in their slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Known {
    pub tag: Tag,
    pub word: Word,
    pub interval: Interval,
}

impl Known {
    /// With all the words that the tag allows.
    pub fn any(tag: Tag, word: Word) -> Self {
        match (tag, word) {
            (_, Word::Constant(word)) => Self::constant(Value { tag, word }),
            (Tag::Unit | Tag::Nothing, _) => Self::constant(Value { tag, word: 0 }),
            (Tag::Truth, _) => Self { tag, word, interval: Interval::new(0, 1) },
            _ => Self { tag, word, interval: Interval::ALL },
        }
    }

    pub fn constant(Value { word, tag }: Value) -> Self {
        Self { tag, word: Word::Constant(word), interval: Interval::new(word, word) }
    }

    pub fn small(word: i64) -> Self {
        Self::constant(Value::small(word))
    }

    /// The word, if it is the same whenever control comes here.
    pub fn fixed_word(self) -> Option<Word> {
        match self.word {
            Word::Frame(_) => Some(self.word),
            _ => self.interval.only().map(Word::Constant),
        }
    }
}

/// How much of a value its slot holds too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stored {
    Nothing,
    Tag,
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Held {
    pub known: Known,
    pub stored: Stored,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct State {
    pub cells: CellMap<Held>,
    /// What the latest comparison has shown, which intervals cannot express.
    pub order: Option<Order>,
}

/// `greater - lesser` is at least `gap`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Order {
    pub greater: Word,
    pub lesser: Word,
    pub gap: i128,
}

impl State {
    pub fn get(&self, cell: Cell) -> Option<Held> {
        self.cells.get(cell).copied()
    }

    pub fn forget(&mut self, cell: Cell) {
        self.cells.remove(cell);
    }

    /// Forgets a slot of the unit's frame and all above it.
    pub fn forget_from(&mut self, offset: u32) {
        self.cells.retain(|cell| cell < Cell::Local(offset));
    }

    pub fn narrow(&mut self, word: Word, interval: Interval) {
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
                    word: Word::Cell(cell),
                    interval: old.known.interval.widened(new.known.interval, widening),
                },
                _ => Known::any(tag, Word::Cell(cell)),
            };
            Some(Held { known, stored: old.stored.min(new.stored) })
        });
        Self { cells, order: None }
    }
}
