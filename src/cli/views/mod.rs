//! The flags that `trace`, `derive`, `denote`, `explore` and `rules` share.

mod computation;
mod format;
mod load;

use clap::{Args, ValueEnum};
use mentre::unstable::Report;

pub use self::computation::OneComputation;
pub use self::format::{FormatFlags, FormatWord};
pub use self::load::program_or_expression;
use super::exit::Exit;
use super::streams::terminal;

#[derive(Args, Clone, Copy, Debug)]
#[command(about = None, long_about = None)]
pub struct OrderFlag {
    /// Which operand may step, in nat and l1
    #[arg(long, default_value = "left-to-right")]
    order: OrderWord,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum OrderWord {
    LeftToRight,
    /// Either; a single computation picks by --seed
    Any,
}

impl OrderFlag {
    pub fn is_any(self) -> bool {
        self.order == OrderWord::Any
    }
}

/// Writes to standard error what the document has not said.
pub fn conclude(report: &Report) -> Exit {
    report.problems.iter().for_each(terminal::report_problem);
    report.verdict.into()
}
