//! The parts of arrays that native code reads and writes.

use mentre_vm::Layout;

use super::value::{Field, SsaValue};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeapRef {
    /// A field of the array at this address.
    Header(SsaValue, HeaderField),
    /// Only a tagged element has both fields. The index must have been checked.
    Element { elements: SsaValue, index: SsaValue, layout: Layout, field: Field },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeaderField {
    /// It is 1 unless the array is shared.
    References,
    /// The address of the first element.
    Elements,
    Length,
    /// The length if the array has this layout, and else 0.
    LengthAs(Layout),
    Layout,
    IsOpen,
}

impl HeapRef {
    pub fn inputs(self) -> Vec<SsaValue> {
        match self {
            Self::Header(array, _) => vec![array],
            Self::Element { elements, index, .. } => vec![elements, index],
        }
    }
}
