//! The register form, which is what runs fast, and its interpreter.
//!
//! `translate` turns verified stack code into three-address `operation`s. `slow_path` says what each of those
//! means. `fast_path` runs their `quickened` form on machine words, and leaves every other case to the slow path.

mod arithmetic;
pub(crate) mod code;
mod console;
mod fast_path;
pub(crate) mod interpreter;
pub(crate) mod listing;
pub(crate) mod machine;
pub(crate) mod memory;
pub(crate) mod operation;
pub(crate) mod profile;
mod quickened;
mod quotient;
pub(crate) mod slow_path;
mod threads;
pub(crate) mod translate;
mod wide;
