//! What is known about the array in a variable. The array itself always stays in its slot.

use mentre_vm::Layout;

use crate::ir::{Cell, SsaValue, ViewPart};

/// The two words that indexing needs, held in registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct View {
    pub elements: SsaValue,
    /// The length if the array has the view's layout, and else 0. So a bounds check also checks the layout.
    pub length: SsaValue,
    pub kind: ViewKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ViewKind {
    pub layout: Layout,
    /// The layout has been checked, so the view's length is the array's.
    pub has_layout: bool,
    /// Nothing shares the array, so it may be written in place.
    pub is_exclusive: bool,
    /// The cell holds the address of the variable, which may be any shared slot.
    pub is_indirect: bool,
}

impl ViewKind {
    pub fn unchecked(layout: Layout, is_indirect: bool) -> Self {
        Self { layout, has_layout: false, is_exclusive: false, is_indirect }
    }

    /// Whether both speak of the same variable in the same layout.
    pub fn is_comparable(self, other: Self) -> bool {
        (self.layout, self.is_indirect) == (other.layout, other.is_indirect)
    }

    /// All that either knows.
    pub fn with(self, other: Self) -> Self {
        Self {
            has_layout: self.has_layout || other.has_layout,
            is_exclusive: self.is_exclusive || other.is_exclusive,
            ..self
        }
    }
}

impl View {
    /// What holds at the root of a tree that is entered with either view.
    pub fn join(self, other: Self, cell: Cell) -> Option<Self> {
        let (one, other) = (self.kind, other.kind);
        let has_layout = one.has_layout && other.has_layout;
        let kind = ViewKind { has_layout, is_exclusive: one.is_exclusive && other.is_exclusive, ..one };
        let [elements, length] =
            [ViewPart::Elements, ViewPart::Length].map(|part| SsaValue::View(cell, part));
        one.is_comparable(other).then_some(Self { elements, length, kind })
    }
}
