//! What a search through every choice finds.

use crate::{Limit, Offset, Outcome};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Exploration {
    /// No two have the same status, reason, output, state and value.
    pub endings: Vec<Ending>,
    /// Some computation returns to a configuration that it has been in.
    pub diverges: bool,
    /// No bound cut the search.
    pub complete: bool,
    /// Only computations that exceed `limit` were left out, so `endings` has those of all the others.
    pub has_all_within_limit: bool,
    /// What cut the search, if it was not the number of states.
    pub limit: Option<Limit>,
    pub states: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ending {
    pub outcome: Outcome,
    /// A shortest way to the outcome.
    pub schedule: Vec<Move>,
}

/// One step: an assignment, a test, a `var`, a call, a `print`, a `read` or a choice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Move {
    /// For each `par` under way around the step, outermost first, the operand that moves, from 0.
    pub side: Side,
    /// The start of the statement or declaration; for a choice, of the operand that is chosen.
    pub at: Offset,
}

pub type Side = Vec<u32>;
