//! The machinery of the small-step semantics. These files apply the rules, which are in [`crate::rules`].

mod computation;
mod configuration;
mod graph;
mod position;
mod replay;
mod schedule;
mod scheduler;
mod search;
mod side;
pub(crate) mod step;
mod transition;

use mentre_outcome::{Console, Outcome, Statistics};

pub use self::computation::{Computation, OffSchedule, Repetition, Stop};
pub use self::graph::{Edge, Graph, Vertex};
pub use self::position::{Position, Successor};
pub use self::replay::{Action, ReplayedMove, replay};
pub use self::schedule::{Schedule, Turn};
use self::scheduler::Scheduler;
pub(crate) use self::search::explore;
pub(crate) use self::step::rules;
pub use self::transition::{Contexts, Detail, Level, Transition, View};
use crate::phrase::Code;
use crate::rules::l1::small_step;

/// The one rule that no run uses.
pub(crate) const ONLY_IN_ANY_ORDER: &str = small_step::RULES.full_names[small_step::OP2_CH.0 as usize];

pub(crate) fn run(code: &Code, console: &mut dyn Console, statistics: &mut Statistics) -> Outcome {
    let mut scheduler = Scheduler::start(code);
    let ending = loop {
        if let Some(value) = scheduler.configuration.end.take() {
            break Ok(value);
        }
        if let Err(halt) = scheduler.step(console, None) {
            break Err(halt);
        }
    };
    scheduler.uses.report(rules(code.language), statistics);
    scheduler.configuration.state.outcome(ending)
}
