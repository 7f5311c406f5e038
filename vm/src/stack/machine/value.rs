//! The values of the plain stack machine.

use std::fmt;
use std::rc::Rc;

use dashu_int::IBig;

use super::arrays::Array;
use super::ledger::HeldInteger;
use super::store::{FrameId, Location};
use crate::Tag;
use crate::array_text::Listed;
use crate::integer::brief;

/// An operand or the content of a slot. It is displayed as a message shows it.
#[derive(Clone, Debug)]
pub enum StackValue {
    Integer(HeldInteger),
    Truth(bool),
    Array(Rc<Array>),
    Unit,
    Nothing,
    Address(Location),
    Label(u32),
    Closure(Closure),
}

/// A function with the frame that declared it. The tag tells a procedure, a function and a thunk apart.
#[derive(Clone, Copy, Debug)]
pub struct Closure {
    pub tag: Tag,
    pub function: u32,
    pub frame: FrameId,
}

impl StackValue {
    /// A link is the address of a frame's first slot.
    pub(super) fn link_to(frame: FrameId) -> Self {
        Self::Address(Location { frame, slot: 0 })
    }

    pub fn tag(&self) -> Tag {
        match self {
            Self::Integer(integer) if i64::try_from(integer as &IBig).is_ok() => Tag::Small,
            Self::Integer(_) => Tag::Big,
            Self::Truth(_) => Tag::Truth,
            Self::Array(_) => Tag::Array,
            Self::Unit => Tag::Unit,
            Self::Nothing => Tag::Nothing,
            Self::Address(_) => Tag::Address,
            Self::Label(_) => Tag::Label,
            Self::Closure(closure) => closure.tag,
        }
    }

    /// Gives nothing for a value that a state leaves out.
    pub(super) fn listed(&self) -> Option<Listed<'_>> {
        match self {
            Self::Integer(integer) => Some(Listed::Integer(integer)),
            Self::Truth(truth) => Some(Listed::Truth(*truth)),
            Self::Array(array) => Some(Listed::Array(&**array)),
            Self::Unit | Self::Nothing | Self::Address(_) | Self::Label(_) | Self::Closure(_) => None,
        }
    }

    pub(super) fn location(&self) -> Option<Location> {
        if let Self::Address(location) = *self { Some(location) } else { None }
    }

    pub(super) fn closure(&self) -> Closure {
        let Self::Closure(closure) = *self else { panic!("{self:?} is called, but is no closure") };
        closure
    }
}

impl fmt::Display for StackValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(integer) => f.write_str(&brief(integer)),
            Self::Truth(truth) => truth.fmt(f),
            Self::Array(_)
            | Self::Unit
            | Self::Nothing
            | Self::Address(_)
            | Self::Label(_)
            | Self::Closure(_) => f.write_str(self.tag().phrase()),
        }
    }
}
