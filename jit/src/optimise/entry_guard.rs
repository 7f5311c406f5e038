//! A loop that is entered by on-stack replacement starts from speculations about the values that it has then.
//!
//! The analysis widens them until they hold in every round, and the entry guards check that result. A callee
//! starts from speculations about its arguments.

use std::collections::BTreeMap;

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{MAIN, Operand, Operation, Tag, Tags};

use crate::domain::{Held, Known, Stored};
use crate::ir::ExitReason::Failed;
use crate::ir::{Cell, SlotRef, Speculation, SsaValue, Test};
use crate::lower::{Lowering, Path};
use crate::optimisation::Optimisation;
use crate::region::{EntryGuards, EntryValues, SMALL_AND_NOT_NEGATIVE, class_of};

impl Lowering<'_, '_> {
    /// Chooses them for the loop at the current operation.
    pub fn choose_entry_guards(&self, values: EntryValues) -> EntryGuards {
        let (survey, context) = (&self.region.survey, self.context());
        let is_entered_once = context.function == MAIN && !context.shape.loops.is_in_earlier_loop(self.at.pc);
        let mut guards = EntryGuards::new();
        for (cell, tag) in self.cells_to_hoist() {
            let guard = values.exactly(cell).filter(|known| known.tag == tag).map(|known| {
                let is_worth_fixing =
                    is_entered_once || survey.divisors.contains(&cell) || !Tags::STORABLE.contains(tag);
                let is_fixed = is_worth_fixing && !survey.written.contains(&cell);
                if is_fixed { known } else { class_of(cell, tag, known.interval) }
            });
            guards.insert(cell, guard);
        }
        // Knowing the tag of a variable that is only assigned saves storing it in each round.
        let variables = Cell::Local(0)..Cell::Local(context.shape.variables);
        for &cell in survey.written.range(variables).filter(|_| context.function == MAIN) {
            if guards.len() < usize::from(self.bounds().entry_guards)
                && values.exactly(cell).is_some_and(|known| known.tag == Tag::Small)
            {
                guards.entry(cell).or_insert(Some(Known::any(Tag::Small, SsaValue::Cell(cell))));
            }
        }
        for (cell, guard) in &mut guards {
            *guard = *self.region.request.unit_history.entry_guards.get(cell).unwrap_or(guard);
        }
        values.admit(&mut guards);
        guards
    }

    /// Speculates that a callee's arguments stay small and not negative, if all that was computed from them was.
    pub fn guard_arguments(&mut self) -> Path {
        let (code, request) = (self.code(), &self.region.request);
        if !self.enables(Optimisation::EntryGuards) || request.unit_history.deoptimisations > 0 {
            return Ok(());
        }
        let mut words: BTreeMap<Cell, i64> = BTreeMap::new();
        for pc in self.context().shape.operations.clone().take(self.bounds().region_size) {
            let (operation, observed) = (code.operation(pc), request.profile[pc as usize]);
            if matches!(operation, Operation::Binary { .. }) && observed.visits > 0 {
                for slot in operation.operands().filter_map(Operand::slot) {
                    *words.entry(Cell::Local(slot)).or_default() |= observed.words;
                }
            }
        }
        for (cell, _) in words.into_iter().filter(|&(_, words)| SMALL_AND_NOT_NEGATIVE.contains(words)) {
            if let Some(held) = self.state.get(cell).filter(|held| held.known.tag == Tag::Small) {
                self.count(Optimisation::EntryGuards);
                self.guard_within(held.known, SMALL_AND_NOT_NEGATIVE, Failed(Speculation::EntryGuard))?;
            }
        }
        Ok(())
    }

    pub fn check_entry_guards(&mut self, guards: impl Iterator<Item = (Cell, Known)>) -> Path {
        for (cell, guard) in guards {
            self.count(Optimisation::EntryGuards);
            let loaded = self.load(SlotRef::Cell(cell), guard.tag, Failed(Speculation::EntryGuard));
            let known = match guard.fixed_word() {
                Some(word) => {
                    self.exit_if(Test(IntCC::NotEqual, loaded.word, word), Failed(Speculation::EntryGuard));
                    Known::any(guard.tag, word)
                }
                None => self.guard_within(loaded, guard.interval, Failed(Speculation::EntryGuard))?,
            };
            self.state.cells.insert(cell, Held { known, stored: Stored::All });
        }
        Ok(())
    }
}
