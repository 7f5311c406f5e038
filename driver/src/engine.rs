//! The engines that a user can choose.

use std::fmt;

/// A way to run a program. All give the same outcome, except that they may resolve `or` and `par` differently.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Starts on the VM, and moves hot loops and functions to native code where there is a JIT.
    #[default]
    Auto,
    /// Compiles to native code from the start.
    Jit,
    /// Interprets the bytecode.
    Vm,
    /// Follows the rules of the semantics. It is slow, and it is the judge of the others.
    Reference,
    /// Runs the bytecode as it is written, on a plain stack machine. It is a model to read, and is not fast.
    Stack,
}

impl Engine {
    #[doc(hidden)]
    pub const ALL: &[Self] = &[Self::Auto, Self::Jit, Self::Vm, Self::Stack, Self::Reference];

    /// False for [`Engine::Jit`] without the `jit` feature, or on a processor that Cranelift lacks.
    pub fn is_available(self) -> bool {
        self != Self::Jit || crate::executable::native_code_available().is_ok()
    }

    #[doc(hidden)]
    pub fn word(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Jit => "jit",
            Self::Vm => "vm",
            Self::Reference => "ref",
            Self::Stack => "stack",
        }
    }
}

/// The engine's name on the command line.
impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.word())
    }
}
