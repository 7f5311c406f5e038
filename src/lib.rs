//! A compiler for five imperative languages of semantics courses, checked against their rules.
//!
//! Parse a [`Program`], run it on an [`Engine`], and read its [`Outcome`]:
//!
//! ```
//! use mentre::{Engine, Language, Options, Program, Status};
//!
//! let factorial = Program::parse("y := 1; while x > 0 do (y := y * x; x := x - 1)", Language::While)?;
//! let outcome = factorial.run(Engine::Auto, &Options::new().set("x", 25))?;
//! assert_eq!(outcome.status, Status::Done);
//! assert_eq!(outcome.state["y"], "15511210043330985984000000");
//! # Ok::<(), mentre::Error>(())
//! ```
//!
//! | to | see |
//! |---|---|
//! | compile once, and run from many starts | [`Program::compile`] |
//! | get each line as it is printed | [`Compiled::stream`] |
//! | read integers, truth values and arrays, not text | [`Value`] |
//! | follow a course's dialect | [`Options::from_args`], [`Options::dialect`] |
//! | stop a run from another thread | [`CancelToken`] |
//! | draw a trace or a derivation tree | [`Program::trace`], [`Program::derive`] |
//! | get errors and warnings with their places | [`Problem`] |
//! | check every engine against the rules | [`Program::compare`] |
//!
//! The library does no input or output. A run lasts until the program ends, so give [`Options::fuel`] to one
//! that might not. The default feature `jit` brings in Cranelift; without it [`Engine::Auto`] stays on the VM.

#[doc(inline)]
pub use mentre_driver::*;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
