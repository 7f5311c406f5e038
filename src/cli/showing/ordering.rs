//! The option that frees the order of operands.

use clap::{Args, ValueEnum};
use mentre_outcome::Language;
use mentre_semantics_ref::phrase::{self, Code};

use crate::cli::exit::Failure;
use crate::cli::load::Job;

#[derive(Args, Clone, Copy, Debug)]
#[command(about = None, long_about = None)]
pub struct Ordering {
    /// Which operand may step, in nat and l1
    #[arg(long, default_value = "left-to-right")]
    order: Order,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Order {
    LeftToRight,
    /// Either; a single computation picks by --seed
    Any,
}

impl Ordering {
    pub fn is_any(self) -> bool {
        self.order == Order::Any
    }

    pub fn code(self, job: &Job) -> Result<Code, Failure> {
        let order = match (self.order, job.program.language) {
            (Order::LeftToRight, _) => phrase::Order::LeftToRight,
            (Order::Any, Language::Nat | Language::L1) => phrase::Order::Any,
            (Order::Any, other) => {
                return Err(Failure::new(format!(
                    "--order any belongs to `nat` and `l1`, and this program is in `{other}`"
                )));
            }
        };
        Ok(Code::new(&job.program, &job.settings, order))
    }
}
