//! The abstract domain: what the analysis can know about a value, and about all cells at one point.

mod cell_map;
mod interval;
mod state;

pub use interval::{Interval, LARGEST_ROOT, Widening};
pub use state::{AbstractState, Difference, Held, Known, Stored};
