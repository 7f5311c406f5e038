//! What is known about the array in a variable, or about one of its rows. The array itself always stays in its slot.

use mentre_vm::Layout;

use crate::ir::{Cell, SsaValue, ViewNumber, ViewPart};

/// What a view is of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ViewKey {
    /// The variable's cell, or for an indirect view the cell with its address.
    pub variable: Cell,
    pub row: Option<RowIndex>,
}

/// The word in a cell plus a constant, or a constant alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct RowIndex {
    pub cell: Option<Cell>,
    pub offset: i64,
}

/// The two words that indexing needs, held in registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct View {
    pub elements: SsaValue,
    /// The length if the array has the view's layout, and else 0. So a bounds check also checks the layout.
    pub length: SsaValue,
    pub kind: ViewKind,
}

/// A view in the abstract state. Its number, which goes with its key, names its words at the root of a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HeldView {
    pub view: View,
    pub number: ViewNumber,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ViewKind {
    pub layout: Layout,
    /// The layout has been checked, so the view's length is the array's.
    pub has_layout: bool,
    /// Nothing shares the array, or the one that it is a row of, so it may be written in place.
    pub is_exclusive: bool,
    /// The key's cell holds the address of the variable, which may be any shared slot.
    pub is_indirect: bool,
}

impl ViewKey {
    /// The view ends when one of these is written.
    pub fn cells(self) -> impl Iterator<Item = Cell> {
        [self.variable].into_iter().chain(self.row.and_then(|row| row.cell))
    }
}

impl From<Cell> for ViewKey {
    fn from(variable: Cell) -> Self {
        Self { variable, row: None }
    }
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

    /// Whether it knows all that the other does.
    pub fn covers(self, other: Self) -> bool {
        self.is_comparable(other) && self.with(other) == self
    }
}

impl HeldView {
    /// What holds at the root of a tree that is entered with either view.
    pub fn join(self, other: Self) -> Option<Self> {
        let (one, other) = (self.view.kind, other.view.kind);
        let has_layout = one.has_layout && other.has_layout;
        let kind = ViewKind { has_layout, is_exclusive: one.is_exclusive && other.is_exclusive, ..one };
        let [elements, length] =
            [ViewPart::Elements, ViewPart::Length].map(|it| SsaValue::View(self.number, it));
        one.is_comparable(other).then_some(Self { view: View { elements, length, kind }, ..self })
    }
}
