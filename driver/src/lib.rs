//! The library under every front end of mentre. Depend on the `mentre` crate, which re-exports it.

#![warn(missing_docs)]
#![forbid(unsafe_code)]

mod comparison;
mod engine;
#[doc(hidden)]
pub mod engine_matrix;
mod error;
mod host_stack;
mod options;
mod outcome;
#[doc(hidden)]
pub mod pipeline;
mod program;

pub use comparison::Comparison;
pub use engine::Engine;
pub use error::{Error, Problem};
#[doc(hidden)]
pub use host_stack::on_large_stack;
pub use options::{Language, Options, Pass, Scope, Semantics};
pub use outcome::{Outcome, Status};
pub use program::Program;
