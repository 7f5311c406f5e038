//! The books' rules, executable: the oracle that judges the engines.
//!
//! It shares no name resolution, arithmetic or big-integer library with them.

#![doc(hidden)]
#![forbid(unsafe_code)]

mod arithmetic;
mod call;
mod channel;
mod environment;
mod expression;
mod globals;
mod halt;
mod labels;
mod locals;
mod memory;
pub mod phrase;
mod rule;
mod small_step;
mod state;
mod store;
mod translate;
mod value;

use mentre_outcome::{Console, Language, Outcome, Semantics, Settings, Statistics};
use mentre_syntax::tree::Program;

pub use memory::with_room;
use phrase::{Code, Order};
pub use value::{Location, Value};

/// Whether the reference can run the program under this semantics.
pub fn supports(_program: &Program, semantics: Semantics) -> bool {
    semantics == Semantics::SmallStep
}

/// Runs a program under a semantics that [`supports`] it.
pub fn run(
    program: &Program,
    settings: &Settings,
    semantics: Semantics,
    console: &mut dyn Console,
    statistics: &mut Statistics,
) -> Outcome {
    assert!(supports(program, semantics), "the {semantics} semantics does not cover this program");
    small_step::run(&Code::new(program, settings, Order::LeftToRight), console, statistics)
}

/// Every name that [`run`] can count under `Topic::Rule`: the language, the semantics and the rule.
pub fn rule_names() -> Vec<&'static str> {
    let sets = Language::ALL.iter().map(|&language| small_step::rules(language));
    sets.flat_map(|rules| rules.full_names)
        .copied()
        .filter(|&name| name != small_step::ONLY_IN_ANY_ORDER)
        .collect()
}
