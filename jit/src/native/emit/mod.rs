//! From a unit's steps to Cranelift's instructions.

mod calls;
mod emitter;
mod heap;
mod steps;
mod trampoline;
mod values;

pub use calls::signature;
pub use emitter::Emitter;
pub use trampoline::{build_trampoline, needs_trampoline};
