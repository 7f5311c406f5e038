//! The books' rules, executable: the oracle that judges the engines.
//!
//! It shares no name resolution, arithmetic or big-integer library with them.
//!
//! `translate` turns a program into the books' abstract syntax, [`phrase`]. The rules are in `small_step` and
//! `natural`, with a file for each language, and in `denotational`. All three work on one `state`, and leave
//! to `expression`, `arithmetic`, `call` and `locals` what the books take as given. The searches know a
//! configuration by its `fingerprint`, and `memory` counts what a run holds against its limit.

#![doc(hidden)]
#![forbid(unsafe_code)]

mod approximation;
mod arithmetic;
mod call;
mod channel;
mod choice;
mod denotational;
mod environment;
mod expression;
mod fingerprint;
mod globals;
mod halt;
mod history;
mod labels;
mod locals;
mod memory;
mod natural;
pub mod phrase;
mod product;
mod rule;
mod small_step;
mod state;
mod store;
mod tape;
pub mod term;
mod translate;
mod value;

use mentre_outcome::{
    Console, Exploration, InputItem, Language, Outcome, Recorder, Semantics, Settings, Statistics, Status,
};
use mentre_syntax::tree::Program;

pub use crate::approximation::{Chain, Fate, Loop};
pub use crate::memory::with_room;
pub use crate::natural::{Derivation, Judgement, Yield, derive};
use crate::phrase::{Code, Order};
pub use crate::small_step::{
    Action, Computation, Edge, Graph, Level, Played, Repetition, Stop, Transition, Vertex, View, replay,
};
pub use crate::state::Valuation;
use crate::tape::Tape;
pub use crate::value::{Location, Value};

/// Whether the reference can run the program under this semantics.
pub fn supports(program: &Program, semantics: Semantics) -> bool {
    program.language.semantics().contains(&semantics)
        && !(semantics == Semantics::Denotational && program.makes_choices())
}

/// Runs a program under a semantics that [`supports`] it.
pub fn run(
    program: &Program,
    settings: &Settings,
    semantics: Semantics,
    console: &mut dyn Console,
    statistics: &mut Statistics,
) -> Outcome {
    let code = Code::new(program, settings, Order::LeftToRight);
    match (semantics, program.language) {
        (Semantics::SmallStep, _) => small_step::run(&code, console, statistics),
        (Semantics::Denotational, Language::While) => denotational::run(&code, console, statistics),
        // The sources of `lw` and `small` give their semantic functions as rules.
        (Semantics::Natural | Semantics::Denotational, _) => natural::run(&code, console, statistics),
    }
}

/// Every outcome of a program: under the small-step rules, or else the `done` ones of the natural rules.
pub fn explore(
    program: &Program,
    settings: &Settings,
    input: &[InputItem],
    semantics: Semantics,
    statistics: &mut Statistics,
) -> Exploration {
    explore_code(&Code::new(program, settings, Order::LeftToRight), input, semantics, statistics, &mut |_| {})
}

/// Like [`explore`]. `progress` is told the number of configurations now and then.
pub fn explore_code(
    code: &Code,
    input: &[InputItem],
    semantics: Semantics,
    statistics: &mut Statistics,
    progress: &mut dyn FnMut(u64),
) -> Exploration {
    let mut console = Recorder::new(input, code.settings.limits.memory);
    let mut tape = Tape::over(&mut console);
    match (semantics, code.language) {
        (Semantics::SmallStep, _) => small_step::explore(code, &mut tape, statistics, progress),
        (_, Language::While) => natural::explore(code, &mut tape),
        _ => {
            // Without choices there is at most one derivation, and it exists if the one computation ends.
            let mut exploration = small_step::explore(code, &mut tape, statistics, progress);
            exploration.endings.retain(|ending| ending.outcome.status == Status::Done);
            Exploration { diverges: false, ..exploration }
        }
    }
}

/// Every name that [`run`] can count under `Topic::Rule`: the language, the semantics and the rule.
pub fn rule_names() -> Vec<&'static str> {
    let sets =
        Language::ALL.iter().flat_map(|&language| [small_step::rules(language), natural::rules(language)]);
    let names = sets.chain([&denotational::RULES]).flat_map(|rules| rules.full_names).copied();
    names.filter(|&name| name != small_step::ONLY_IN_ANY_ORDER).collect()
}
