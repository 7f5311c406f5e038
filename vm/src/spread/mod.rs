//! Lets other machines run the rounds of a loop, a *chunk* each, where the rounds are independent.
//!
//! `survey` follows the code of one round and notes how each variable is used. From that, `plan` gives each variable
//! that changes a *role*, with the help of `counters` and `extremes`, or names the `dependence` that forbids it.
//! `chunk_code` is the program with a loop that stops after some rounds. A `worker` runs it from the state that `chunk`
//! foresees, and `commit` folds the result into the run's own machine.
//!
//! A chunk is committed only if its foreseen start has come true, and it has ended without anything unusual. Getting
//! stuck, running out of fuel and exceeding a limit are left to the run's own machine. Threads are the JIT's business.

mod chunk;
mod chunk_code;
mod commit;
mod counters;
mod dependence;
mod extremes;
mod fold;
mod loops;
mod plan;
mod portable;
mod survey;
mod transcript;
mod usage;
mod worker;

pub use chunk::{Chunk, ChunkResult, Resources, SpreadLoop};
pub use commit::Committed;
pub use dependence::Dependence;
pub use loops::{Activation, LoopIndex};
pub use plan::{OPTIMISATIONS, Plan, Progress};
pub use worker::Worker;
