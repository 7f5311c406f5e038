//! The ways out of native code. Each leaves the frames as the VM would have them before an operation.

use mentre_vm::Pc;

use crate::callees::CalleeId;
use crate::ir::Cell;

#[derive(Clone, Debug)]
pub struct Exit {
    pub reason: Reason,
    /// The inlined calls under way, outermost first, and then the operation. Each has the base of its frame.
    pub frames: Vec<(Pc, u32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// The loop has ended.
    Left,
    /// The region was too large to go on.
    Cut,
    /// The operation ends the run, starts a `par`, or returns to a caller on the VM.
    ForTheVm,
    /// A callee has taken an exit.
    Unwinding,
    OutOfFuel,
    NoRoom,
    /// Without a number, the callee is a closure.
    NotCompiled(Option<CalleeId>),

    // These are guesses that turned out wrong.
    Tag,
    ResultTag,
    Overflow,
    SideCondition,
    OperandWidth,
    Selection,
    Hoisting(Cell),
    Seed,
    LongLoop,
}

macro_rules! names {
    ($($reason:pat => $name:literal,)*) => {
        /// The names under which side exits are counted.
        pub const SIDE_EXITS: &[&str] = &[$($name),*];

        impl Reason {
            /// `None` for the ordinary ends of a region.
            pub fn name(self) -> Option<&'static str> {
                match self {
                    $($reason => Some($name),)*
                    Self::Left | Self::ForTheVm | Self::Unwinding => None,
                }
            }
        }
    };
}

names! {
    Self::Cut => "region too large",
    Self::OutOfFuel => "out of fuel",
    Self::NoRoom => "no room for a call",
    Self::NotCompiled(_) => "callee not compiled yet",
    Self::Tag => "unexpected kind of value",
    Self::ResultTag => "unexpected kind of result",
    Self::Overflow => "overflow",
    Self::SideCondition => "side condition",
    Self::OperandWidth => "wide or negative operand",
    Self::Selection => "check in an unused branch",
    Self::Hoisting(_) => "check before a loop",
    Self::Seed => "value out of its interval",
    Self::LongLoop => "loop long enough to summarise",
}
