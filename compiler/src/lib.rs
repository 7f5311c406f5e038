//! From the syntax tree to stack bytecode.
//!
//! Whatever sets the languages and their modes apart ends here: scopes, passing modes and jumps out of
//! calls all become the same few instructions.

#![doc(hidden)]
#![forbid(unsafe_code)]

mod assembler;
mod assigned;
mod census;
mod closed_form;
mod fold;
mod lower;
mod rotate;
mod scope;

use mentre_outcome::{Settings, Statistics};
use mentre_syntax::tree::Program;
use mentre_vm::Verified;

/// The names that are counted under `Topic::Optimisation`.
pub const OPTIMISATIONS: &[&str] =
    &[fold::FOLDED, fold::PROPAGATED, assigned::CHECK_DROPPED, rotate::ROTATED, closed_form::FOUND];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    pub optimise: bool,
    /// Gives loops closed forms, if `optimise` is on too.
    pub accelerate: bool,
    /// The rounds from which a closed form is quicker than its loop.
    pub summary_threshold: u64,
    /// Marks every step, as `mentre_vm::explore` needs.
    pub for_exploring: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { optimise: true, accelerate: true, summary_threshold: 8192, for_exploring: false }
    }
}

/// The program must have passed its checks, and the settings must fit it.
pub fn compile(
    program: &Program,
    settings: &Settings,
    options: &Options,
    statistics: &mut Statistics,
) -> Verified {
    // Under so low a limit, a computation done ahead of the run could pass it unnoticed.
    let optimise = options.optimise && settings.limits.admit_every_word();
    let options = Options { optimise, ..*options };
    let mut bytecode = lower::lower(program, settings, &options, statistics);
    if optimise && options.accelerate && !options.for_exploring {
        closed_form::summarise_loops(&mut bytecode, options.summary_threshold, statistics);
    }
    Verified::new(bytecode).unwrap_or_else(|malformed| panic!("the compiler is at fault: {malformed}"))
}
