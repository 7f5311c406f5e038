//! Differential testing: generate programs, compare engines on them, and shrink what disagrees.
//!
//! This crate knows an engine only as an [`Engine`], and does no input or output.
//!
//! A [`Recipe`] leads `generate` to a [`Sketch`], whose tree is a `draft`. Printed, that is a [`Case`]. An
//! [`Harness`] holds the engines of a [`EngineMatrix`] against the oracle on it, which makes one [`Trial`] of a
//! [`Tally`], and [`shrink()`] cuts a [`Finding`] down. `foreign` judges what someone else's implementation
//! prints, and `equiv` compares two programs in place of two engines.

#![doc(hidden)]
#![forbid(unsafe_code)]

mod case;
mod compare;
mod difference;
mod draft;
mod engine;
mod equiv;
mod foreign;
mod generate;
mod recipe;
mod shrink;
mod sketch;
mod tally;
mod trial;
mod vocabulary;
mod wire;

pub use case::{Case, shell_word};
pub use compare::{Comparison, Finding, Harness, Row, Verdict};
pub use difference::Difference;
pub use engine::{Answer, Engine, EngineMatrix, Group, Job, Selection};
pub use equiv::{Counterexample, Equivalence, Inquiry, Side, Start};
pub use foreign::{Reading, compare_printed};
pub use recipe::Recipe;
pub use shrink::shrink;
pub use sketch::Sketch;
pub use tally::Tally;
pub use trial::Trial;
pub use vocabulary::{Feature, Vocabulary};
