//! Instructions with their stack positions resolved to slots.
//!
//! The operand stack lies in the frame, above the variables. So the state of a call is always its slots
//! and its next operation, which is all that the VM and native code hand to each other.

use crate::{Operator, Tag, Tags, Value};

/// The index of an operation in the whole program.
pub type Pc = u32;
/// The index of a slot in its frame.
pub type Slot = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Slot(Slot),
    /// Never a big integer. A constant address is a global's.
    Constant(Value),
}

impl Operand {
    pub fn slot(self) -> Option<Slot> {
        match self {
            Self::Slot(slot) => Some(slot),
            Self::Constant(_) => None,
        }
    }
}

/// See the [`crate::Instruction`] of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Move {
        to: Slot,
        from: Operand,
    },
    BigInteger {
        to: Slot,
        entry: u32,
    },
    Closure {
        to: Slot,
        tag: Tag,
        function: u32,
        hops: u32,
    },
    Address {
        to: Slot,
        hops: u32,
        slot: Slot,
    },
    Fetch {
        to: Slot,
        from: Operand,
    },
    StoreAt {
        address: Operand,
        from: Operand,
    },
    Find {
        to: Slot,
        record: Operand,
        key: u32,
    },
    Binary {
        to: Slot,
        operator: Operator,
        left: Operand,
        right: Operand,
    },
    Negate {
        to: Slot,
        from: Operand,
    },
    Not {
        to: Slot,
        from: Operand,
    },
    Require {
        value: Operand,
        tags: Tags,
        fault: u32,
    },
    RequireArity {
        closure: Operand,
        arguments: u32,
        fault: u32,
    },
    Fail {
        fault: u32,
    },
    Jump {
        target: Pc,
    },
    JumpIf {
        condition: Operand,
        sense: bool,
        target: Pc,
    },
    /// A comparison with the `JumpIf` that follows it.
    Branch {
        operator: Operator,
        left: Operand,
        right: Operand,
        sense: bool,
        target: Pc,
    },
    JumpUnless {
        value: Operand,
        tags: Tags,
        target: Pc,
    },
    /// The callee's frame starts at `frame`, on its arguments, and leaves its result there.
    Call {
        function: u32,
        frame: Slot,
    },
    CallClosure {
        tag: Tag,
        frame: Slot,
        arguments: u32,
    },
    Return {
        result: Option<Operand>,
    },
    Halt {
        result: Option<Operand>,
    },
    Read {
        to: Slot,
        tags: Tags,
    },
    Print {
        line: u32,
        first: Slot,
    },
    Spend,
    Summarise {
        summary: u32,
    },
    Yield,
    Choose {
        target: Pc,
    },
    Fork {
        first: u32,
        count: u32,
    },
}

impl Operation {
    pub(crate) fn target_mut(&mut self) -> Option<&mut Pc> {
        match self {
            Self::Jump { target }
            | Self::JumpIf { target, .. }
            | Self::Branch { target, .. }
            | Self::JumpUnless { target, .. }
            | Self::Choose { target } => Some(target),
            _ => None,
        }
    }

    pub fn target(mut self) -> Option<Pc> {
        self.target_mut().copied()
    }

    pub fn falls_through(self) -> bool {
        !matches!(self, Self::Jump { .. } | Self::Fail { .. } | Self::Return { .. } | Self::Halt { .. })
    }

    /// Where control can go within the function, when this is the operation at `pc`.
    pub fn successors(self, pc: Pc) -> impl Iterator<Item = Pc> {
        self.falls_through().then_some(pc + 1).into_iter().chain(self.target())
    }

    /// For a call, where the callee's frame starts.
    pub fn callee_frame(self) -> Option<Slot> {
        match self {
            Self::Call { frame, .. } | Self::CallClosure { frame, .. } => Some(frame),
            _ => None,
        }
    }

    /// The slot that it writes, apart from a call's result and a summary's variables.
    pub fn destination(self) -> Option<Slot> {
        match self {
            Self::Move { to, .. }
            | Self::BigInteger { to, .. }
            | Self::Closure { to, .. }
            | Self::Address { to, .. }
            | Self::Fetch { to, .. }
            | Self::Find { to, .. }
            | Self::Binary { to, .. }
            | Self::Negate { to, .. }
            | Self::Not { to, .. }
            | Self::Read { to, .. } => Some(to),
            _ => None,
        }
    }

    /// What it reads, apart from the values of a call, a line or a summary.
    pub fn operands(self) -> impl Iterator<Item = Operand> {
        let operands = match self {
            Self::Move { from, .. }
            | Self::Fetch { from, .. }
            | Self::Negate { from, .. }
            | Self::Not { from, .. }
            | Self::Find { record: from, .. }
            | Self::Require { value: from, .. }
            | Self::RequireArity { closure: from, .. }
            | Self::JumpIf { condition: from, .. }
            | Self::JumpUnless { value: from, .. } => [Some(from), None],
            Self::StoreAt { address: left, from: right }
            | Self::Binary { left, right, .. }
            | Self::Branch { left, right, .. } => [Some(left), Some(right)],
            Self::Return { result } | Self::Halt { result } => [result, None],
            Self::Closure { hops, .. } | Self::Address { hops, .. } => {
                [(hops > 0).then_some(Operand::Slot(0)), None]
            }
            Self::BigInteger { .. } | Self::Fail { .. } | Self::Jump { .. } | Self::Read { .. } => [None; 2],
            Self::Call { .. } | Self::CallClosure { .. } | Self::Print { .. } | Self::Summarise { .. } => {
                [None; 2]
            }
            Self::Spend | Self::Yield | Self::Choose { .. } | Self::Fork { .. } => [None; 2],
        };
        operands.into_iter().flatten()
    }
}
