//! The register form, which is what runs fast, and its interpreter.
//!
//! `translate` turns verified stack code into three-address `operation`s. `slow_path` says what each of those
//! means. `fast_path` runs their `quickened` form on machine words, and leaves every other case to the slow path.
//! Big integers have a quick way of their own, `calculation`, which native code enters through a `big_operation`.
//! `array` has the arrays themselves, and `elements` the operations on them.

mod arithmetic;
pub(crate) mod array;
pub(crate) mod big_operation;
mod calculation;
pub(crate) mod code;
mod console;
pub(crate) mod digits;
mod divisions;
mod elements;
mod fast_path;
mod functions;
pub(crate) mod interpreter;
pub(crate) mod listing;
pub(crate) mod machine;
pub(crate) mod memory;
mod numerals;
pub(crate) mod operation;
pub(crate) mod profile;
mod quickened;
pub(crate) mod slow_path;
mod tail_calls;
mod threads;
pub(crate) mod translate;
mod wide;
