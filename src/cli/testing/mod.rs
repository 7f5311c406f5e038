//! What `diff`, `fuzz`, `dialect` and `gen` share: who runs the programs, and what is done with a disagreement.

mod artifacts;
mod built_in;
mod child;
mod class;
mod evidence;
mod external;
mod from_dialect;
mod generator_flags;
mod refusals;
mod shrinking;
mod spelling;
mod table;

use std::time::Duration;

use mentre_difftest::{Case, Comparison, Selection};

pub use self::artifacts::{Artifacts, Saved};
pub use self::built_in::BuiltInEngines;
pub use self::class::{Class, Standing};
pub use self::evidence::Evidence;
pub use self::external::{Against, CommandFlags, Examiner, Probed};
pub use self::from_dialect::{check_dialect_file, generator_words, printed_as_under, spelling_under};
pub use self::generator_flags::GeneratorFlags;
pub use self::shrinking::shrink;
pub use self::spelling::{Affixes, Spelling};
pub use self::table::{brief, comparison_to_json, describe_verdict, printable, side_by_side};
use super::exit::Failure;

/// The implementation under test. It runs programs, and holds their outcomes against the oracle's.
pub trait Target: Send {
    fn compare(
        &mut self,
        case: &Case,
        selection: &Selection,
        bounds: RunBounds,
    ) -> Result<Comparison, Failure>;
}

/// How far the runs of one comparison may go.
#[derive(Clone, Copy)]
pub struct RunBounds {
    /// A case that has no fuel of its own is given this much.
    pub fuel: u64,
    /// Each built-in engine gets this long, on top of a multiple of the time that the oracle took.
    pub timeout: Duration,
    /// Whether the oracle may take as long as it likes.
    pub waits_for_oracle: bool,
}

pub fn impossible_restrictions() -> Failure {
    Failure::new("no program keeps to these restrictions; allow more --constructs or --operators")
}

/// A command line that a shell reads back as these words.
pub fn shell_line<'w>(words: impl IntoIterator<Item = &'w str>) -> String {
    let quoted = if cfg!(windows) { external::windows_word } else { mentre_difftest::shell_word };
    words.into_iter().map(quoted).collect::<Vec<_>>().join(" ")
}

/// "1 program", "12,000 programs".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", indicatif::HumanCount(count), if count == 1 { "" } else { "s" })
}
