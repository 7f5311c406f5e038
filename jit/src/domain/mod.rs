//! The abstract domain: what the analysis can know about a value, and about all cells at one point.

mod cell_map;
mod index_bounds;
mod interval;
mod known;
mod state;
mod view;
mod wide;

pub use index_bounds::LONGEST;
pub use interval::{Exact, Interval, LARGEST_ROOT, Widening};
pub use known::Known;
pub use state::{AbstractState, Difference, Held, HeldWide, Stored};
pub use view::{HeldView, RowIndex, View, ViewKey, ViewKind};
pub use wide::{Wide, WideRange};
