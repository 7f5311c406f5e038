//! Hands units to Cranelift, and runs their machine code. All the JIT's `unsafe` code is here.

#![allow(unsafe_code)]

mod backend;
mod emit;
mod generator;
mod helpers;
mod placement;
mod runtime;
mod tripwires;

pub use backend::{Backend, Entry};
pub use generator::{Generator, NativeCode, Refusal};
#[cfg(all(test, target_os = "linux", target_arch = "x86_64"))]
pub use tripwires::bypasses;
pub use tripwires::{Bell, Tripwires};
