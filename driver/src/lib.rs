//! The library under every front end of mentre. Depend on the `mentre` crate, which re-exports it.
//!
//! A [`Program`] is a checked text. With its [`Options`] it makes a `Job`, which is what engines, listings and
//! views are given. The public methods are thin layers over the same `Job` that the command line uses.

#![warn(missing_docs)]
#![forbid(unsafe_code)]

mod array;
mod cancel;
mod comparison;
mod compiled;
#[doc(hidden)]
mod ending;
#[doc(hidden)]
mod endless;
mod engine;
#[doc(hidden)]
pub mod engine_matrix;
mod error;
#[doc(hidden)]
mod executable;
#[doc(hidden)]
mod exercise;
mod host_stack;
#[doc(hidden)]
mod job;
#[doc(hidden)]
mod listing;
#[doc(hidden)]
mod marking;
mod modes;
mod options;
mod outcome;
mod problem;
mod program;
mod reading;
#[doc(hidden)]
mod sampling;
mod streaming;
mod value;
mod views;

pub use array::Array;
pub use cancel::CancelToken;
pub use comparison::Comparison;
pub use compiled::Compiled;
pub use engine::Engine;
pub use error::Error;
#[doc(hidden)]
pub use host_stack::on_large_stack;
pub use modes::{Language, Pass, Scope, Semantics};
pub use options::Options;
pub use outcome::{Outcome, Status};
pub use problem::Problem;
pub use program::Program;
pub use value::{Integer, Value};
pub use views::{Format, View};

/// What mentre's own front ends need besides. Any of it may change in any release.
#[doc(hidden)]
pub mod unstable {
    pub use dashu_int::IBig as Rounds;
    pub use mentre_marking::{Fault, Grade, Marks, Mistake};
    pub use mentre_render::explore::to_json as exploration_to_json;

    pub use crate::ending::describe_limit;
    pub use crate::endless::prove_endless;
    pub use crate::executable::{EngineOptions, Executable};
    pub use crate::exercise::exercise;
    pub use crate::job::Job;
    pub use crate::listing::{PictureFormat, Stage};
    pub use crate::marking::{Marked, Question};
    pub use crate::options::{
        Argument, DialectChoice, DialectFile, Entry, Group, OPTIONS, OptionSpec, count,
    };
    pub use crate::sampling::{Disagreement, Plan, Sampling, Unsampled, sample, sample_for_tester};
    pub use crate::views::requests;
    pub use crate::views::{Denotation, Report, Search, StartStates, Verdict, ViewError, start_states};
}
