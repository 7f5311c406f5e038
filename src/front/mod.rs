//! The library's public types. They are its own, so that the inner crates stay free to change.

pub mod comparison;
pub mod engine;
pub mod error;
pub mod options;
pub mod outcome;
pub mod program;
