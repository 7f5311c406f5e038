//! What a run is given and gives back. Every engine speaks these types, and none of them does arithmetic.

#![doc(hidden)]
#![forbid(unsafe_code)]

mod console;
mod exploration;
mod literal;
mod outcome;
mod settings;
mod statistics;
mod stuck;
mod worded;

pub use console::{Console, Recorder, Refusal, Word, bytes_to_keep, split_words};
pub use exploration::{Ending, Exploration, Move, Side};
pub use literal::Literal;
pub use outcome::{Limit, Outcome, SHOWN_BITS_AFTER_LIMIT, Status};
pub use settings::{Language, Limits, Pass, Scope, Semantics, Settings};
pub use statistics::{Statistics, Topic};
pub use stuck::{Cause, Reason, Stuck};

/// A place in the decoded source text, in bytes from its start.
pub type Offset = u32;
