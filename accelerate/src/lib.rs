//! Solves loops that only add polynomials to their variables.
//!
//! A caller describes one round along one path through a loop as a [`Recurrence`], computing with
//! [`Algebra`] on [`Polynomial`]s in the values that the round starts from. Solving it gives a [`Solution`]:
//! formulas for any number of rounds, with the [`Guard`]s under which the loop stays on that path.
//! [`Solution::stretch`] puts present values into those, and tells how many rounds can be skipped and what they do.
//!
//! [`counters`] has the algebra for rules that are proved during a run, where the present values are known.
//!
//! [`linear`] is for the recurrences that have no such formulas.
//!
//! The crate knows nothing of bytecode or of a machine. A variable is any type that the caller chooses.
//! Every step is paid for from a budget, and gives up when that is spent.

#![doc(hidden)]
#![forbid(unsafe_code)]
#![deny(clippy::wildcard_enum_match_arm)]

mod algebra;
mod budget;
pub mod counters;
mod evaluate;
mod growth;
mod guard;
mod intermediates;
pub mod linear;
mod nest;
mod polynomial;
mod recurrence;
mod solution;

pub use algebra::Algebra;
pub use budget::{SolverBounds, SolverBudget};
pub use evaluate::{Attempt, NoStretch, Resources, Stretch, magnitude_bits};
pub use guard::{Guard, Sign};
pub use polynomial::{Monomial, Polynomial, Quotient, Unknown};
pub use recurrence::Recurrence;
pub use solution::{Formula, Solution};
