//! The values that the VM has at an on-stack replacement, and the speculations that are made from them.

use std::collections::BTreeMap;

use mentre_vm::{MAIN, Machine, RegisterCode, Tag, Tags, Value};

use crate::domain::{Interval, Known};
use crate::ir::{Cell, SsaValue};

/// What a unit checks at its entry. `None` marks a cell about which nothing is to be speculated.
pub type EntryGuards = BTreeMap<Cell, Option<Known>>;

pub const SMALL_AND_NOT_NEGATIVE: Interval = Interval::new(0, i32::MAX as i64);

/// An integer is speculated to stay in the first of these that holds it.
const CLASSES: [Interval; 5] = [
    SMALL_AND_NOT_NEGATIVE,
    Interval::UNSIGNED_32,
    Interval::NOT_NEGATIVE,
    Interval::new(i32::MIN as i64, i32::MAX as i64),
    Interval::ALL,
];

#[derive(Clone, Copy)]
pub struct EntryValues<'a> {
    pub globals: &'a [Value],
    pub locals: &'a [Value],
    /// The address of the locals.
    pub frame: usize,
}

impl<'a> EntryValues<'a> {
    pub fn of(machine: &'a Machine, code: &RegisterCode) -> Self {
        let (frame, size) = (machine.frame(), code.body(code.function_at(machine.pc())).frame_size);
        let globals = &machine.slots()[..code.body(MAIN).variables as usize];
        Self { globals, locals: &machine.slots()[frame..frame + size as usize], frame }
    }

    /// The cell's value, if it is a plain one. An address in the unit's own frame is made relative to it.
    pub fn exactly(self, cell: Cell) -> Option<Known> {
        let value = *match cell {
            Cell::Global(slot) => self.globals.get(slot as usize),
            Cell::Local(offset) => self.locals.get(offset as usize),
        }?;
        let holds_address = Tags::CLOSURE.with(Tag::Address).contains(value.tag);
        if holds_address && self.frame > 0 && value.closure_frame() >= self.frame {
            return Some(Known::any(value.tag, SsaValue::Frame(value.word - self.frame as i64)));
        }
        value.tag.is_plain().then(|| Known::constant(value))
    }

    /// Weakens the guards that these values would fail.
    pub fn admit(self, guards: &mut EntryGuards) {
        for (&cell, guard) in guards {
            *guard =
                guard.zip(self.exactly(cell)).filter(|(old, new)| old.tag == new.tag).map(|(old, new)| {
                    if old == new { old } else { class_of(cell, old.tag, old.interval.hull(new.interval)) }
                });
        }
    }
}

/// The speculation that the cell keeps its tag, and stays in the same class as these words.
pub fn class_of(cell: Cell, tag: Tag, words: Interval) -> Known {
    let any = Known::any(tag, SsaValue::Cell(cell));
    let class = CLASSES.into_iter().find(|&class| tag == Tag::Small && words.is_within(class));
    Known { interval: class.unwrap_or(any.interval), ..any }
}
