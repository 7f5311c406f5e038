//! What a first, rough analysis of a region finds out, for the second to hoist loads and guard its entry.

use std::collections::{BTreeMap, BTreeSet};

use mentre_vm::Tag;

use super::point::Position;
use crate::domain::{ViewKey, ViewKind, WideRange};
use crate::ir::Cell;

#[derive(Debug, Default)]
pub struct Survey {
    /// The cells that each operation loads, with the tags that it expects.
    pub loads: BTreeMap<Position, BTreeMap<Cell, Tag>>,
    /// The same for wide integers, and the cells other than locals and operands that each operation leaves wide.
    pub wide_loads: BTreeMap<Position, BTreeMap<Cell, WideRange>>,
    pub wide_writes: BTreeMap<Position, BTreeMap<Cell, WideRange>>,
    /// The views that each operation would like to find.
    pub views: BTreeMap<Position, BTreeMap<ViewKey, ViewKind>>,
    /// The divisors that are expected to be one power of two, with its exponent.
    pub powers_of_two: BTreeMap<Cell, u32>,
    /// The operations that may change any shared cell.
    pub unknown_stores: BTreeSet<Position>,
    pub written: BTreeSet<Cell>,
    pub divisors: BTreeSet<Cell>,
    /// The cells that have had another tag at the entry than their loads expect.
    pub misfits: BTreeSet<Cell>,
}
