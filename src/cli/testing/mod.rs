//! What `diff`, `fuzz` and `gen` share: who runs the programs, and what is done with a disagreement.

mod child;
mod foreign;
mod own;
mod recipe;
mod shelf;
mod shrinking;
mod spelling;
mod table;

use std::time::Duration;

use mentre_difftest::{Case, Comparison, Recipe, Selection, Trial};

pub use self::foreign::{Against, Foreign};
pub use self::own::OwnEngines;
pub use self::recipe::RecipeOptions;
pub use self::shelf::Shelf;
pub use self::shrinking::shrink;
pub use self::spelling::Spelling;
pub use self::table::{brief, comparison_to_json, side_by_side, tell_verdict};
use super::exit::Failure;

/// Has programs run by the implementation under test and by the oracle.
pub trait Judge: Send {
    fn trial(&mut self, recipe: &Recipe, seed: u64, number: u64) -> Result<Trial, Failure>;

    fn compare(
        &mut self,
        case: &Case,
        selection: &Selection,
        patience: Patience,
    ) -> Result<Comparison, Failure>;
}

#[derive(Clone, Copy)]
pub struct Patience {
    /// For a case that has no fuel of its own.
    pub fuel: u64,
    /// For each of our engines, on top of a multiple of the time that the oracle took.
    pub time: Duration,
    /// Whether the oracle may take as long as it likes.
    pub waits_for_oracle: bool,
}

pub fn impossible_recipe() -> Failure {
    Failure::new("no program keeps to these restrictions; allow more --constructs or --operators")
}

/// A command line that a shell reads back as these words.
pub fn shell_line<'w>(words: impl IntoIterator<Item = &'w str>) -> String {
    words.into_iter().map(mentre_difftest::shell_word).collect::<Vec<_>>().join(" ")
}

/// "1 program", "12,000 programs".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", indicatif::HumanCount(count), if count == 1 { "" } else { "s" })
}
