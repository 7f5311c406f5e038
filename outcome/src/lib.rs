//! What a run is given and gives back. Every engine speaks these types, and none of them computes a value.

#![doc(hidden)]
#![forbid(unsafe_code)]

mod array_text;
mod brief;
mod cancellation;
mod console;
mod dialect;
mod endless;
mod exploration;
mod input;
mod language;
mod literal;
mod numeral;
mod outcome;
mod settings;
pub mod snapshot;
mod statistics;
mod stuck;
mod worded;

pub use array_text::{ArrayToken, array_tokens};
pub use brief::{Brief, SHOWN_BITS_AFTER_LIMIT, brief_integer};
pub use cancellation::{Cancellation, FlagListener};
pub use console::{Console, Recorder, Refusal, bytes_to_keep, lines_of_raw_output};
pub use dialect::{Conditions, Dialect, Division, ForBound, Integers, Printing, Unset};
pub use endless::{Endless, Trend};
pub use exploration::{Ending, Exploration, Move, Side};
pub use input::{InputItem, Words, split_input};
pub use language::{Domain, Language, Traits, Undeclared};
pub use literal::Literal;
pub use numeral::{numeral, split_numeral};
pub use outcome::{Limit, Outcome, Status};
pub use settings::{Limits, Pass, Scope, Semantics, Settings};
pub use statistics::{Statistics, Topic};
pub use stuck::{Cause, Reason, Stuck};

/// A place in the decoded source text, in bytes from its start.
pub type Offset = u32;
