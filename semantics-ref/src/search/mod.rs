//! What the searches of the small-step and the natural semantics share.

pub(crate) mod cycles;
pub(crate) mod encoding;
pub(crate) mod history;
pub(crate) mod numbering;
pub(crate) mod probe;
pub(crate) mod replayed_input;

use mentre_outcome::Outcome;

use crate::resources::work;

/// Gives the bytes that a search holds for an outcome and a schedule of `moves`, and counts the work of making them.
pub(crate) fn bytes_of_ending(outcome: &Outcome, moves: usize) -> usize {
    // A search keeps two copies of an outcome, and a state that has an entry has a whole node of a tree.
    const BYTES_PER_OUTCOME: usize = 2048;
    const BYTES_PER_TEXT: usize = 256;
    const BYTES_PER_MOVE: usize = 64;
    let texts = outcome.output.iter().chain(outcome.state.values()).chain(&outcome.value);
    let bytes = BYTES_PER_OUTCOME
        + texts.map(|text| 2 * text.len() + BYTES_PER_TEXT).sum::<usize>()
        + moves * BYTES_PER_MOVE;
    work::add(bytes as u64);
    bytes
}
