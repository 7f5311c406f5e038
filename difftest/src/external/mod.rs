//! Someone else's implementation: how its programs are written, and what its answers mean.

mod explanation;
mod message;
mod names;
mod notation;
mod probe;
mod profile;
mod reading;
mod rewriting;
mod spacing;
mod state;

pub use explanation::explaining_option;
pub use message::{is_complaint, is_same_message, message_line};
pub use names::NameKind;
pub use notation::{Habit, Notation, bodies_word};
pub use probe::{Obstacle, Premises, probe};
pub use profile::{Departure, Profile};
pub use reading::{PrintedAs, Reading, read_printed};
