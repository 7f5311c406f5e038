//! Differential testing: generate programs, compare engines on them, and shrink what disagrees.
//!
//! This crate knows an engine only as an [`Engine`], and does no input or output.
//!
//! `generate` turns [`GeneratorOptions`] and a seed into a [`MutableCase`]. Printed, that is a [`Case`]. A
//! [`Harness`] holds the engines of an [`EngineMatrix`] against the oracle on it, which makes one [`Trial`] of a
//! [`Tally`], and [`shrink()`] cuts a [`Finding`] down. `external` finds out how someone else's implementation
//! wants its programs and judges what it prints, and `equiv` compares two programs in place of two engines.

#![doc(hidden)]
#![forbid(unsafe_code)]

mod array_literal;
mod astronomic;
mod case;
mod comparison;
mod difference;
mod engine;
mod equiv;
mod external;
mod generate;
mod generator_options;
mod harness;
mod judgement;
mod mutable_case;
mod mutable_tree;
mod sampled;
mod shrink;
mod switches;
mod tally;
mod tight_limits;
mod trial;
mod vocabulary;
mod wire;

pub use case::{Case, shell_word};
pub use comparison::{Comparison, Finding, Row, Verdict};
pub use difference::{Difference, status_of};
pub use engine::{Answer, Engine, EngineGroup, EngineMatrix, Query, Selection};
pub use equiv::{
    Counterexample, EndlessRun, Equivalence, EquivalenceSearch, OneSided, Side, Start, Stop, combinations,
};
pub use external::{
    Departure, Habit, NameKind, Notation, Obstacle, Premises, PrintedAs, Profile, Reading, bodies_word,
    explaining_option, is_complaint, is_same_message, message_line, probe, read_printed,
};
pub use fastrand::Rng;
pub use generator_options::GeneratorOptions;
pub use harness::{Harness, Purpose, RunStart, lowered};
pub use mutable_case::MutableCase;
pub use sampled::HUGE_FUEL;
pub use shrink::shrink;
pub use switches::Switch;
pub use tally::Tally;
pub use trial::Trial;
pub use vocabulary::{Feature, Vocabulary};
