//! The parts of arrays that native code reads and writes.

use mentre_vm::Layout;

use super::value::SsaValue;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeapRef {
    /// A field of the array at this address.
    Header(SsaValue, HeaderField),
    /// An element of a layout without tags. Its index, which must have been checked, is `index + offset`.
    Plain { elements: SsaValue, index: SsaValue, offset: i16, layout: Layout },
    /// A field of a tagged element, which lies so many bytes after the first.
    Tagged { elements: SsaValue, bytes: SsaValue, field: TaggedField },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TaggedField {
    Tag,
    /// For a row, this is its address.
    Word,
    RowElements,
    /// The length if the element is a row with this layout, which has no tags, and else 0.
    RowLengthAs(Layout),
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
            Self::Plain { elements, index, .. } | Self::Tagged { elements, bytes: index, .. } => {
                vec![elements, index]
            }
        }
    }
}
