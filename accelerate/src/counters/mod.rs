//! Polynomials in the counters of nested repetitions, for rules that are proved while a loop runs.
//!
//! Everything else that such a rule depends on has its present value, so the coefficients are numbers. Counter 0 is
//! the outermost. The *origin*, where all counters are 0, is the present.

mod conditions;
mod floor;
mod polynomial;
mod work;

pub use conditions::{Binding, Conditions, Envelope};
pub use floor::Floor;
pub use polynomial::{COUNTERS, Counted, Counter};
pub use work::{Exhausted, Work};
