//! What a name holds. It keeps its sort throughout a program, so a use fits whichever declaration it finds.

use mentre_syntax::tree::Type;

use super::names::TRUTHS;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Sort {
    Int,
    Bool,
    Array(Shape),
}

/// All arrays of a shape have at least the length that the program has drawn for it, so an index is in range anywhere.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    Row,
    Flags,
    Grid,
    Cube,
    /// The open array, or a copy of it.
    Open,
}

impl Sort {
    pub fn of_name(name: &str) -> Self {
        match Shape::ALL.into_iter().find(|shape| shape.names().contains(&name)) {
            Some(shape) => Self::Array(shape),
            None if TRUTHS.contains(&name) => Self::Bool,
            None => Self::Int,
        }
    }

    /// Only `lw` writes types, and it has no arrays.
    pub fn written(self) -> Type {
        if self == Self::Bool { Type::Bool } else { Type::Int }
    }

    /// Whether some number of indices leads from this sort to `part`.
    pub fn holds(self, part: Self) -> bool {
        matches!(self, Self::Array(shape) if shape.element() == part || shape.element().holds(part))
    }
}

impl Shape {
    const ALL: [Self; 5] = [Self::Row, Self::Flags, Self::Grid, Self::Cube, Self::Open];

    pub fn names(self) -> &'static [&'static str] {
        match self {
            Self::Row => &["A", "B", "C"],
            Self::Flags => &["P", "Q"],
            Self::Grid => &["G", "H"],
            Self::Cube => &["K"],
            Self::Open => &["N"],
        }
    }

    pub fn element(self) -> Sort {
        match self {
            Self::Row | Self::Open => Sort::Int,
            Self::Flags => Sort::Bool,
            Self::Grid => Sort::Array(Self::Row),
            Self::Cube => Sort::Array(Self::Grid),
        }
    }
}
