//! The books' rules, executable: the oracle that judges the engines.
//!
//! It shares no name resolution, arithmetic or big-integer library with them.
//!
//! | module | its job |
//! |---|---|
//! | `rules` | the rules, with a folder for each language and a file for each semantics |
//! | `schema` | those rules in the books' notation, to be printed |
//! | `code` | turns a program into the books' abstract syntax, [`phrase`] |
//! | `state`, `value` | what the books take as given: environments, stores, operators, calls, input and output |
//! | `small_step`, `natural`, `denotational` | apply the rules of one semantics, to run, to search or to show |
//! | `resumption` | lets the natural rules go on from a snapshot |
//! | `search` | what the searches share |
//! | `resources` | counts memory and work |

#![doc(hidden)]
#![forbid(unsafe_code)]

mod choice;
mod code;
mod denotational;
mod halt;
mod natural;
mod resources;
mod resumption;
mod rule_set;
mod rules;
pub mod schema;
mod search;
mod small_step;
mod state;
pub mod term;
mod value;

use mentre_outcome::{
    Console, Exploration, InputItem, Language, Outcome, Recorder, Semantics, Settings, Statistics, Status,
};
use mentre_syntax::tree::Program;

pub use crate::code::phrase;
pub use crate::denotational::{Chain, Declared, Fate, Loop};
pub use crate::natural::{Derivation, Judgement, Yield, derive};
use crate::phrase::{Code, OperandOrder};
pub use crate::resources::memory::with_room;
pub use crate::resumption::{Arrival, Resumed, resume};
use crate::search::replayed_input::ReplayedInput;
pub use crate::small_step::{
    Action, Computation, Contexts, Detail, Edge, Graph, Level, OffSchedule, Position, Repetition,
    ReplayedMove, Schedule, Stop, Successor, Transition, Turn, Vertex, View, replay,
};
pub use crate::state::Valuation;
pub use crate::state::ledger::{Bindings, Closure, Context, Denotable, JudgementForm, Place, Version};
pub use crate::value::{Array, Extent, Location, Value};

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
    let code = Code::new(program, settings, OperandOrder::LeftToRight);
    let outcome = match (semantics, program.language) {
        (Semantics::SmallStep, _) => small_step::run(&code, console, statistics),
        (Semantics::Denotational, Language::While) => denotational::run(&code, console, statistics),
        // The sources of `lw` and `small` give their semantic functions as rules.
        (Semantics::Natural | Semantics::Denotational, _) => natural::run(&code, console, statistics),
    };
    code.clauses.take().report(&rules::r#while::clauses::RULES, statistics);
    outcome
}

/// Every outcome of a program: under the small-step rules, or else the `done` ones of the natural rules.
pub fn explore(
    program: &Program,
    settings: &Settings,
    input: &[InputItem],
    semantics: Semantics,
    statistics: &mut Statistics,
) -> Exploration {
    explore_code(
        &Code::new(program, settings, OperandOrder::LeftToRight),
        input,
        semantics,
        statistics,
        &mut |_| {},
    )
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
    let mut replayed = ReplayedInput::over(&mut console);
    match (semantics, code.language) {
        (Semantics::SmallStep, _) => small_step::explore(code, &mut replayed, statistics, progress),
        (_, Language::While) => natural::explore(code, &mut replayed),
        _ => {
            // Without choices there is at most one derivation, and it exists if the one computation ends.
            let mut exploration = small_step::explore(code, &mut replayed, statistics, progress);
            exploration.endings.retain(|ending| ending.outcome.status == Status::Done);
            Exploration { diverges: false, ..exploration }
        }
    }
}

/// Every name that [`run`] can count under `Topic::Rule`: the language, the semantics and the rule.
pub fn rule_names() -> Vec<&'static str> {
    let sets =
        Language::ALL.iter().flat_map(|&language| [small_step::rules(language), natural::rules(language)]);
    let further = [&rules::r#while::denotational::RULES, &rules::r#while::clauses::RULES];
    let names = sets.chain(further).flat_map(|rules| rules.full_names).copied();
    names.filter(|&name| name != small_step::ONLY_IN_ANY_ORDER).collect()
}
