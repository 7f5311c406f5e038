//! The operations of the register form, which name slots where instructions push and pop.
//!
//! The operand stack lies in the frame, above the variables. So the state of a call is always its slots
//! and its next operation, which is all that the VM and native code hand to each other.

use crate::{Access, Holder, Operator, Tag, Tags, Value};

/// The index of an operation in the whole program.
pub type Pc = u32;
/// The index of a slot in its frame.
pub type Slot = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Slot(Slot),
    /// A constant has a plain tag, and a constant address is that of a global.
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

/// Each does what the [`crate::Instruction`] of the same name does.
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
    Take {
        to: Slot,
        from: Slot,
    },
    Replace {
        holder: Holder,
        from: Operand,
    },
    /// The elements lie in the slots from `first` on, and the array is left there.
    Array {
        first: Slot,
        count: u32,
    },
    Fill {
        to: Slot,
        length: Operand,
        value: Slot,
    },
    Open {
        slot: Slot,
    },
    /// In this and the next two, the indices lie in the slots from `first` on.
    Element {
        to: Slot,
        access: Access,
        first: Slot,
    },
    StoreElement {
        access: Access,
        first: Slot,
        from: Slot,
    },
    Length {
        to: Slot,
        access: Access,
        first: Slot,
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
    Peek {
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
        self.control().0
    }

    pub fn target(mut self) -> Option<Pc> {
        self.target_mut().copied()
    }

    pub fn falls_through(mut self) -> bool {
        self.control().1
    }

    /// Where it can jump to, and whether it can go on with the next operation.
    fn control(&mut self) -> (Option<&mut Pc>, bool) {
        use Operation::*;
        match self {
            Jump { target } => (Some(target), false),
            JumpIf { target, .. } | Branch { target, .. } => (Some(target), true),
            JumpUnless { target, .. } | Choose { target } => (Some(target), true),
            Fail { .. } | Return { .. } | Halt { .. } => (None, false),
            Move { .. } | BigInteger { .. } | Closure { .. } | Address { .. } => (None, true),
            Fetch { .. } | StoreAt { .. } | Find { .. } => (None, true),
            Binary { .. } | Negate { .. } | Not { .. } | Require { .. } | RequireArity { .. } => (None, true),
            Take { .. } | Replace { .. } | Array { .. } | Fill { .. } | Open { .. } => (None, true),
            Element { .. } | StoreElement { .. } | Length { .. } | Peek { .. } => (None, true),
            Call { .. } | CallClosure { .. } | Fork { .. } => (None, true),
            Read { .. } | Print { .. } | Spend | Summarise { .. } | Yield => (None, true),
        }
    }

    /// Where control can go within the function, when this is the operation at `pc`.
    pub fn successors(self, pc: Pc) -> impl Iterator<Item = Pc> {
        self.falls_through().then_some(pc + 1).into_iter().chain(self.target())
    }

    /// The slot where the callee's frame starts, if this is a call.
    pub fn callee_frame(self) -> Option<Slot> {
        use Operation::*;
        match self {
            Call { frame, .. } | CallClosure { frame, .. } => Some(frame),
            Take { .. } | Replace { .. } | Array { .. } | Fill { .. } | Open { .. } => None,
            Element { .. } | StoreElement { .. } | Length { .. } | Peek { .. } => None,
            Move { .. } | BigInteger { .. } | Closure { .. } | Address { .. } => None,
            Fetch { .. } | StoreAt { .. } | Find { .. } | Binary { .. } | Negate { .. } | Not { .. } => None,
            Require { .. } | RequireArity { .. } | Fail { .. } | Return { .. } | Halt { .. } => None,
            Jump { .. } | JumpIf { .. } | Branch { .. } | JumpUnless { .. } | Choose { .. } => None,
            Read { .. } | Print { .. } | Spend | Summarise { .. } | Yield | Fork { .. } => None,
        }
    }

    /// The slot that it writes, apart from a call's result, a summary's variables and an array that it changes.
    pub fn destination(self) -> Option<Slot> {
        use Operation::*;
        match self {
            Move { to, .. } | BigInteger { to, .. } | Closure { to, .. } | Address { to, .. } => Some(to),
            Fetch { to, .. } | Find { to, .. } | Read { to, .. } => Some(to),
            Binary { to, .. } | Negate { to, .. } | Not { to, .. } => Some(to),
            Take { to, .. } | Array { first: to, .. } | Fill { to, .. } | Peek { to, .. } => Some(to),
            Element { to, .. } | Length { to, .. } | Replace { holder: Holder::Slot(to), .. } => Some(to),
            Replace { .. } | Open { .. } | StoreElement { .. } => None,
            StoreAt { .. } | Require { .. } | RequireArity { .. } | Fail { .. } => None,
            Jump { .. } | JumpIf { .. } | Branch { .. } | JumpUnless { .. } | Choose { .. } => None,
            Call { .. } | CallClosure { .. } | Return { .. } | Halt { .. } | Fork { .. } => None,
            Print { .. } | Spend | Summarise { .. } | Yield => None,
        }
    }

    /// The variable that it indexes, with the slot of the first index.
    pub fn access(self) -> Option<(Access, Slot)> {
        if let Self::Element { access, first, .. }
        | Self::StoreElement { access, first, .. }
        | Self::Length { access, first, .. } = self
        {
            Some((access, first))
        } else {
            None
        }
    }

    /// The slots that an operation on arrays reads besides its operands: its holder's, its indices and its elements.
    pub fn array_slots(self) -> impl Iterator<Item = Slot> {
        let (holder, others) = if let Some((access, first)) = self.access() {
            (access.holder.slot(), first..first + access.indices)
        } else if let Self::Array { first, count } = self {
            (None, first..first + count)
        } else if let Self::Open { slot } | Self::Replace { holder: Holder::At(slot), .. } = self {
            (Some(slot), 0..0)
        } else {
            (None, 0..0)
        };
        holder.into_iter().chain(others)
    }

    /// What it reads, apart from the values of a call, a line or a summary, and from [`Self::array_slots`].
    pub fn operands(self) -> impl Iterator<Item = Operand> {
        use Operation::*;
        let operands = match self {
            Move { from, .. } | Fetch { from, .. } | Negate { from, .. } | Not { from, .. } => {
                [Some(from), None]
            }
            Find { record: from, .. } | JumpIf { condition: from, .. } => [Some(from), None],
            Require { value, .. } | JumpUnless { value, .. } => [Some(value), None],
            RequireArity { closure, .. } => [Some(closure), None],
            Take { from, .. } | StoreElement { from, .. } => [Some(Operand::Slot(from)), None],
            Replace { from, .. } => [Some(from), None],
            Fill { length, value, .. } => [Some(length), Some(Operand::Slot(value))],
            Array { .. } | Open { .. } | Element { .. } | Length { .. } | Peek { .. } => [None; 2],
            StoreAt { address, from } => [Some(address), Some(from)],
            Binary { left, right, .. } | Branch { left, right, .. } => [Some(left), Some(right)],
            Return { result } | Halt { result } => [result, None],
            Closure { hops, .. } | Address { hops, .. } => [(hops > 0).then_some(Operand::Slot(0)), None],
            BigInteger { .. } | Fail { .. } | Jump { .. } | Read { .. } => [None; 2],
            Call { .. } | CallClosure { .. } | Print { .. } | Summarise { .. } => [None; 2],
            Spend | Yield | Choose { .. } | Fork { .. } => [None; 2],
        };
        operands.into_iter().flatten()
    }
}
