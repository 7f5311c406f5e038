//! Side exits: the ways out of native code. Each leaves the frames as the VM has them before an operation.

use mentre_vm::Pc;

use super::value::Cell;
use crate::callees::CalleeId;

#[derive(Clone, Debug)]
pub struct SideExit {
    pub reason: ExitReason,
    /// The inlined calls under way, outermost first, and then the operation. Each has the base of its frame.
    pub frames: Vec<(Pc, u32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExitReason {
    /// The loop has ended.
    Left,
    /// The region was too large to go on.
    Cut,
    /// The operation ends the run, starts a `par`, or returns to a caller on the VM.
    ForTheVm,
    /// A callee has taken a side exit.
    Unwinding,
    Cancelled,
    /// The watcher is to take a look.
    LookDue,
    OutOfFuel,
    /// A call might exceed the depth limit, the slots or the native stack.
    NoRoom,
    /// Without a number, the callee is a closure.
    NotCompiled(Option<CalleeId>),

    /// The unit is deoptimised.
    Failed(Speculation),
}

/// What native code has assumed, and checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Speculation {
    /// A value has the tag that the profile has seen.
    Tag,
    /// A call's result has that tag. If the callee has taken a side exit, this one stands for `Unwinding`.
    ResultTag,
    /// A result fits a word.
    Overflow,
    /// A divisor is not zero, and a natural difference is not negative.
    SideCondition,
    /// The operands are as narrow as the profile has seen them.
    OperandWidth,
    /// No check fails in either branch of a converted `if`.
    IfConversion,
    /// The cell has its tag already before the loop.
    Hoisting(Cell),
    /// The same for a wide integer and its range.
    WideHoisting(Cell),
    /// The variable holds an array already before the loop, and one that is not shared if the loop writes it.
    ViewHoisting(Cell),
    /// The same for a row of that array.
    RowHoisting(Cell),
    /// A loop's counter or its limit is within an array before the loop.
    IndexBound,
    /// An index lies within an array that has the layout and the element which the profile has seen.
    Element,
    /// A result fits two words.
    TwoWords,
    /// No check fails in an expression that wraps around.
    Wrapping,
    EntryGuard,
    /// The results and the pending operands of a recursion are words, as their sum or product is so far.
    Accumulator,
    /// A loop is too short for its closed form.
    LongLoop,
}

macro_rules! names {
    (counted { $($counted:pat => $name:literal,)* } ordinary { $($ordinary:pat => $word:literal,)* }) => {
        /// The names under which side exits are counted.
        pub const SIDE_EXITS: &[&str] = &[$($name),*];

        impl ExitReason {
            pub fn name(self) -> &'static str {
                match self {
                    $($counted => $name,)*
                    $($ordinary => $word,)*
                }
            }

            /// The ordinary ends of a region or of a run are not counted.
            pub fn is_counted(self) -> bool {
                matches!(self, $($counted)|*)
            }
        }
    };
}

names! {
    counted {
        Self::Cut => "region too large",
        Self::OutOfFuel => "out of fuel",
        Self::NoRoom => "no room for a call",
        Self::NotCompiled(_) => "callee not compiled yet",
        Self::Failed(Speculation::Tag) => "unexpected kind of value",
        Self::Failed(Speculation::ResultTag) => "unexpected kind of result",
        Self::Failed(Speculation::Overflow) => "overflow",
        Self::Failed(Speculation::SideCondition) => "side condition",
        Self::Failed(Speculation::OperandWidth) => "wide or negative operand",
        Self::Failed(Speculation::IfConversion) => "check in an unused branch",
        Self::Failed(Speculation::Hoisting(_) | Speculation::WideHoisting(_)) => "check before a loop",
        Self::Failed(Speculation::ViewHoisting(_) | Speculation::RowHoisting(_)) => "check of an array before a loop",
        Self::Failed(Speculation::IndexBound) => "bounds check before a loop",
        Self::Failed(Speculation::Element) => "unexpected index or element",
        Self::Failed(Speculation::TwoWords) => "overflow of two words",
        Self::Failed(Speculation::Wrapping) => "check in a wrapping expression",
        Self::Failed(Speculation::EntryGuard) => "value out of its interval",
        Self::Failed(Speculation::Accumulator) => "check of an accumulator",
        Self::Failed(Speculation::LongLoop) => "loop long enough to summarise",
    }
    ordinary {
        Self::Left => "loop ended",
        Self::ForTheVm => "left to the VM",
        Self::Unwinding => "callee took an exit",
        Self::LookDue => "look due",
        Self::Cancelled => "cancelled",
    }
}
