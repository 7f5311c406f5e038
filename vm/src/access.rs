//! How instructions and operations name the variable that holds an array, and the indices into it.

use std::fmt;

use crate::Slot;

/// A variable. An instruction works on it where it lies, since a copy on the stack would share its array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holder {
    Slot(Slot),
    Global(Slot),
    /// The variable whose address is in this slot.
    At(Slot),
}

/// A variable with some indices, as in `x[i][j]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Access {
    pub holder: Holder,
    pub indices: u32,
    /// The entry of [`crate::Bytecode::indexed`] that has the variable's name and place.
    pub entry: u32,
}

impl Holder {
    /// The slot of the current frame that it names.
    pub fn slot(self) -> Option<Slot> {
        match self {
            Self::Slot(slot) | Self::At(slot) => Some(slot),
            Self::Global(_) => None,
        }
    }
}

impl fmt::Display for Holder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Slot(slot) => write!(f, "r{slot}"),
            Self::Global(slot) => write!(f, "*&{slot}"),
            Self::At(slot) => write!(f, "*r{slot}"),
        }
    }
}
