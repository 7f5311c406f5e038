//! The deoptimisation history: which speculations have failed, so that none of them is made again.

use hashbrown::{HashMap, HashSet};
use mentre_vm::Pc;

use super::entry_values::EntryGuards;
use crate::ir::Cell;

/// The history of operations, in whichever unit they were compiled.
#[derive(Clone, Debug, Default)]
pub struct OperationHistory {
    deoptimisations: HashMap<Pc, u8>,
    /// The starts of converted `if`s and of wrapping expressions in which a check has failed.
    pub unrestartable: HashSet<Pc>,
    /// The operations that two words have not been enough for.
    pub too_wide: HashSet<Pc>,
}

impl OperationHistory {
    pub fn blame(&mut self, pc: Pc) {
        let count = self.deoptimisations.entry(pc).or_default();
        *count = count.saturating_add(1);
    }

    pub fn deoptimisations(&self, pc: Pc) -> u8 {
        self.deoptimisations.get(&pc).copied().unwrap_or(0)
    }
}

/// The history of all versions of one unit.
#[derive(Clone, Debug, Default)]
pub struct UnitHistory {
    pub deoptimisations: u32,
    /// Each is a loop's head, with a cell whose hoisted load has failed there.
    pub unhoistable: HashSet<(Pc, Cell)>,
    /// How often the same has happened to a wide integer.
    pub wide_hoisting_failures: HashMap<(Pc, Cell), u8>,
    /// The same for the view of an array.
    pub view_hoisting_failures: HashMap<(Pc, Cell), u8>,
    /// The same for its rows.
    pub row_hoisting_failures: HashMap<(Pc, Cell), u8>,
    /// The heads of the loops before which an index bound has failed.
    pub unbounded: HashSet<Pc>,
    pub has_failed_to_accumulate: bool,
    /// They have been weakened to admit every entry so far.
    pub entry_guards: EntryGuards,
}
