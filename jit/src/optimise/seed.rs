//! A loop that is entered in mid-run starts from guesses, made from the values that it has then.
//!
//! The analysis widens them until they hold in every round, and the entry checks that result. A callee
//! starts from guesses about its arguments.

use std::collections::BTreeMap;

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{MAIN, Machine, Operand, Operation, RegisterCode, Tag, Tags, Value};

use super::interval::Interval;
use crate::exit::Reason;
use crate::ir::{Cell, Place, Test, Word};
use crate::lower::{Lowering, Path};
use crate::state::{Held, Known, Stored};

pub const SEEDED: &str = "intervals guessed at entry";

/// `None` for a cell about which nothing is to be guessed.
pub type Seeds = BTreeMap<Cell, Option<Known>>;

const CLASSES: [Interval; 5] = [
    Interval::new(0, i32::MAX as i64),
    Interval::UNSIGNED_32,
    Interval::NOT_NEGATIVE,
    Interval::new(i32::MIN as i64, i32::MAX as i64),
    Interval::ALL,
];
const MOST_CELLS: usize = 40;

/// The values with which a unit is entered.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub globals: &'a [Value],
    pub locals: &'a [Value],
    /// The address of the locals.
    pub frame: usize,
}

impl<'a> Sample<'a> {
    pub fn of(machine: &'a Machine, code: &RegisterCode) -> Self {
        let (frame, size) = (machine.frame(), code.body(code.function_at(machine.pc())).frame_size);
        let globals = &machine.slots()[..code.body(MAIN).variables as usize];
        Self { globals, locals: &machine.slots()[frame..frame + size as usize], frame }
    }

    /// With addresses in the unit's own frame made relative to it.
    fn exactly(self, cell: Cell) -> Option<Known> {
        let value = *match cell {
            Cell::Global(slot) => self.globals.get(slot as usize),
            Cell::Local(offset) => self.locals.get(offset as usize),
        }?;
        let holds_address = Tags::CLOSURE.with(Tag::Address).contains(value.tag);
        Some(match value.tag {
            Tag::Big => return None,
            tag if holds_address && self.frame > 0 && value.closure_frame() >= self.frame => {
                Known::any(tag, Word::Frame(value.word - self.frame as i64))
            }
            _ => Known::constant(value),
        })
    }

    /// Weakens the seeds that do not hold here.
    pub fn admit(self, seeds: &mut Seeds) {
        for (&cell, seed) in seeds {
            *seed = seed.zip(self.exactly(cell)).filter(|(old, new)| old.tag == new.tag).map(|(old, new)| {
                if old == new { old } else { class_of(cell, old.tag, old.interval.hull(new.interval)) }
            });
        }
    }
}

fn class_of(cell: Cell, tag: Tag, words: Interval) -> Known {
    let any = Known::any(tag, Word::Cell(cell));
    let class = CLASSES.into_iter().find(|&class| tag == Tag::Small && words.is_within(class));
    Known { interval: class.unwrap_or(any.interval), ..any }
}

impl Lowering<'_, '_> {
    /// For the loop at the current operation.
    pub fn choose_seeds(&self, sample: Sample) -> Seeds {
        let (survey, context) = (&self.region.survey, self.context());
        let is_entered_once = context.function == MAIN && !context.shape.is_in_earlier_loop(self.at.pc);
        let mut seeds = Seeds::new();
        for (cell, tag) in self.cells_to_hoist() {
            let seed = sample.exactly(cell).filter(|known| known.tag == tag).map(|known| {
                let is_worth_fixing =
                    is_entered_once || survey.divisors.contains(&cell) || !Tags::STORABLE.contains(tag);
                let is_fixed = is_worth_fixing && !survey.written.contains(&cell);
                if is_fixed { known } else { class_of(cell, tag, known.interval) }
            });
            seeds.insert(cell, seed);
        }
        // Knowing the tag of a variable that is only assigned saves storing it in each round.
        let variables = Cell::Local(0)..Cell::Local(context.shape.variables);
        for &cell in survey.written.range(variables).filter(|_| context.function == MAIN) {
            if seeds.len() < MOST_CELLS && sample.exactly(cell).is_some_and(|known| known.tag == Tag::Small) {
                seeds.entry(cell).or_insert(Some(Known::any(Tag::Small, Word::Cell(cell))));
            }
        }
        for (cell, seed) in &mut seeds {
            *seed = *self.region.request.lessons.seeds.get(cell).unwrap_or(seed);
        }
        sample.admit(&mut seeds);
        seeds
    }

    /// For a callee: guesses that arguments stay small and not negative, if all that was computed from them was.
    pub fn seed_arguments(&mut self) -> Path {
        let (code, request) = (self.code(), &self.region.request);
        if !request.options.optimise || request.lessons.wrong_guesses > 0 {
            return Ok(());
        }
        let mut words: BTreeMap<Cell, i64> = BTreeMap::new();
        for pc in self.context().shape.operations.clone().take(request.options.region_size) {
            let (operation, observed) = (code.operation(pc), request.profile[pc as usize]);
            if matches!(operation, Operation::Binary { .. }) && observed.visits > 0 {
                for slot in operation.operands().filter_map(Operand::slot) {
                    *words.entry(Cell::Local(slot)).or_default() |= observed.words;
                }
            }
        }
        for (cell, _) in words.into_iter().filter(|&(_, words)| CLASSES[0].contains(words)) {
            if let Some(held) = self.state.get(cell).filter(|held| held.known.tag == Tag::Small) {
                self.count(SEEDED);
                self.guard_within(held.known, CLASSES[0], Reason::Seed)?;
            }
        }
        Ok(())
    }

    pub fn check_seeds(&mut self, seeds: impl Iterator<Item = (Cell, Known)>) -> Path {
        for (cell, seed) in seeds {
            self.count(SEEDED);
            let loaded = self.load(Place::Cell(cell), seed.tag, Reason::Seed);
            let known = match seed.fixed_word() {
                Some(word) => {
                    self.exit_if(Test(IntCC::NotEqual, loaded.word, word), Reason::Seed);
                    Known::any(seed.tag, word)
                }
                None => self.guard_within(loaded, seed.interval, Reason::Seed)?,
            };
            self.state.cells.insert(cell, Held { known, stored: Stored::All });
        }
        Ok(())
    }
}
