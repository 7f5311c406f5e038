//! A loop that has been proved never to end.

use crate::Offset;

/// From the present state on, the loop's rounds repeat with some period. No condition in them ever comes out otherwise,
/// and nothing in them gets stuck, reads or leaves. Only the fuel or the limit on bits can end the run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Endless {
    /// The place of the jump that closes the loop. It lies in no loop within that.
    pub at: Offset,
    /// Each variable of the state that a period reads, with its present value and how that goes on.
    pub variables: Vec<(String, String, Trend)>,
    /// Whether a period is a single round.
    pub is_one_round: bool,
    pub prints: bool,
}

/// How a variable changes from the start of one period to that of the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trend {
    /// Nothing assigns it.
    Unchanged,
    /// It is assigned, but has the same value again.
    ComesRound,
    Rises,
    Falls,
    Varies,
}
