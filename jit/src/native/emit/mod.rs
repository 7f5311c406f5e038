//! From a unit's steps to Cranelift's instructions.

mod calls;
mod emitter;
mod heap;
mod steps;
mod values;

pub use calls::signature;
pub use emitter::Emitter;
