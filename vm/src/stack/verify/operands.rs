//! What the verifier knows about the operands on the stack.

use super::{Check, ensure};
use crate::Tag;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum OperandKind {
    Unknown,
    Nothing,
    /// It is the address of the first slot of a frame of this function, where that slot is a variable.
    Frame(u32),
    /// It is the same address where that slot holds a link, so nothing may be read or written through it.
    LinkedFrame(u32),
    /// A `require` has checked this tag, and perhaps a `require-arity` the number of arguments.
    Closure(Tag, Option<u32>),
}

impl OperandKind {
    /// Checks that it may be used as a value.
    pub fn escape(self) -> Check {
        ensure(!matches!(self, Self::LinkedFrame(_)), "the address of a link is used as a value")
    }
}

/// A stack of operands. Stacks share the operands at their bottom, so a push costs the same at any height.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct StackId(u32);

impl StackId {
    pub const EMPTY: Self = Self(0);
}

struct Node {
    top: OperandKind,
    below: StackId,
    height: u32,
}

pub(super) struct Stacks(Vec<Node>);

impl Stacks {
    pub fn new() -> Self {
        Self(vec![Node { top: OperandKind::Unknown, below: StackId::EMPTY, height: 0 }])
    }

    pub fn height(&self, stack: StackId) -> u32 {
        self.0[stack.0 as usize].height
    }

    pub fn push(&mut self, below: StackId, top: OperandKind) -> StackId {
        self.0.push(Node { top, below, height: self.height(below) + 1 });
        StackId(self.0.len() as u32 - 1)
    }

    pub fn pop(&self, stack: &mut StackId) -> Result<OperandKind, &'static str> {
        ensure(*stack != StackId::EMPTY, "the stack runs out")?;
        let node = &self.0[stack.0 as usize];
        *stack = node.below;
        Ok(node.top)
    }

    /// What holds on both of two paths that meet. It is `known` itself if the other path takes nothing from that.
    pub fn join(&mut self, known: StackId, mut other: StackId) -> Result<StackId, &'static str> {
        ensure(self.height(known) == self.height(other), "paths meet with stacks of different heights")?;
        let (mut shared, mut above, mut is_weaker) = (known, Vec::new(), false);
        while shared != other {
            let (mut kind, other_kind) = (self.pop(&mut shared)?, self.pop(&mut other)?);
            if kind != other_kind {
                kind.escape().and(other_kind.escape())?;
                is_weaker |= kind != OperandKind::Unknown;
                kind = OperandKind::Unknown;
            }
            above.push(kind);
        }
        Ok(if is_weaker { above.iter().rfold(shared, |stack, &kind| self.push(stack, kind)) } else { known })
    }
}
