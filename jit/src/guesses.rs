//! What side exits have taught, so that no guess is made twice after it has failed.

use hashbrown::{HashMap, HashSet};
use mentre_vm::Pc;

use crate::ir::Cell;
use crate::optimise::seed::Seeds;

/// After so many wrong guesses a unit is compiled without any.
const MOST_WRONG_GUESSES: u32 = 10;
/// The first failure of an operation corrects its profile. A second shows that the profile is no guide.
const MOST_FAILURES: u8 = 2;

/// About operations, in whichever unit they are.
#[derive(Clone, Debug, Default)]
pub struct Doubts {
    failures: HashMap<Pc, u8>,
    pub unselectable: HashSet<Pc>,
}

impl Doubts {
    pub fn blame(&mut self, pc: Pc) {
        let failures = self.failures.entry(pc).or_default();
        *failures = failures.saturating_add(1);
    }

    pub fn trusts(&self, pc: Pc) -> bool {
        self.failures.get(&pc).is_none_or(|&failures| failures < MOST_FAILURES)
    }
}

/// About one unit.
#[derive(Clone, Debug, Default)]
pub struct Lessons {
    pub wrong_guesses: u32,
    pub unhoistable: HashSet<(Pc, Cell)>,
    pub seeds: Seeds,
}

impl Lessons {
    pub fn allow_guesses(&self) -> bool {
        self.wrong_guesses < MOST_WRONG_GUESSES
    }
}
