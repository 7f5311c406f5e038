//! The small-step semantics. Each language has a file of rules; the other files apply them.

mod computation;
mod configuration;
mod cycles;
mod graph;
mod l1;
mod lw;
mod nat;
mod numbering;
mod replay;
mod scheduler;
mod search;
mod side;
mod small;
mod step;
mod transition;
mod r#while;

use mentre_outcome::{Console, Outcome, Statistics};

pub use self::computation::{Computation, Repetition, Stop};
pub use self::graph::{Edge, Graph, Vertex};
pub use self::replay::{Action, Played, replay};
use self::scheduler::Scheduler;
pub(crate) use self::search::explore;
pub(crate) use self::step::rules;
pub use self::transition::{Level, Transition, View};
use crate::phrase::Code;

/// The one rule that no run uses.
pub(crate) const ONLY_IN_ANY_ORDER: &str = l1::RULES.full_names[l1::OP2_CH.0 as usize];

pub(crate) fn run(code: &Code, console: &mut dyn Console, statistics: &mut Statistics) -> Outcome {
    let mut scheduler = Scheduler::start(code);
    let ending = loop {
        if let Some(value) = scheduler.configuration.end.take() {
            break Ok(value);
        }
        if let Err(halt) = scheduler.step(console) {
            break Err(halt);
        }
    };
    scheduler.uses.report(rules(code.language), statistics);
    scheduler.configuration.state.outcome(ending)
}
