//! The abstract state: what is known about the cells at one point. A cell that is not listed is in memory.

use mentre_vm::{Tag, Value};

use super::cell_map::CellMap;
use super::interval::{Interval, Widening};
use crate::ir::{Cell, SsaValue};

/// An unboxed value: its tag is known at compile time, and is a plain one. Big integers stay in their slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Known {
    pub tag: Tag,
    pub word: SsaValue,
    pub interval: Interval,
}

impl Known {
    /// The value may be any word that the tag allows.
    pub fn any(tag: Tag, word: SsaValue) -> Self {
        if let SsaValue::Constant(word) = word {
            return Self::constant(Value { tag, word });
        }
        match tag {
            Tag::Unit | Tag::Nothing => Self::constant(Value { tag, word: 0 }),
            Tag::Truth => Self { tag, word, interval: Interval::new(0, 1) },
            Tag::Small | Tag::Address | Tag::Label | Tag::Procedure | Tag::Function | Tag::Thunk => {
                Self { tag, word, interval: Interval::ALL }
            }
            Tag::Big => unreachable!("only plain values are unboxed"),
        }
    }

    pub fn constant(Value { word, tag }: Value) -> Self {
        Self { tag, word: SsaValue::Constant(word), interval: Interval::new(word, word) }
    }

    pub fn small(word: i64) -> Self {
        Self::constant(Value::small(word))
    }

    /// The word, if it is the same whenever control comes here.
    pub fn fixed_word(self) -> Option<SsaValue> {
        match self.word {
            SsaValue::Frame(_) => Some(self.word),
            SsaValue::Constant(_) | SsaValue::Register(_) | SsaValue::Cell(_) => {
                self.interval.only().map(SsaValue::Constant)
            }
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

/// What is known about one cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Held {
    pub known: Known,
    pub stored: Stored,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct AbstractState {
    pub cells: CellMap<Held>,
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
    }

    /// Forgets a slot of the unit's frame and all above it.
    pub fn forget_from(&mut self, offset: u32) {
        self.cells.retain(|cell| cell < Cell::Local(offset));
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
        Self { cells, difference: None }
    }
}
