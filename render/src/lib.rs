//! Traces, trees, tables and graphs for people.
//!
//! `notation` writes terms and states as lines of tokens, and names what is too long. `trace`, `derive`,
//! `denote`, `explore` and `schemas` arrange such lines on a `page`, which knows one format and its escapes.

#![doc(hidden)]
#![forbid(unsafe_code)]

mod alphabet;
mod blanks;
pub mod denote;
pub mod derive;
mod ending;
pub mod explore;
pub mod graph;
mod json;
mod line;
pub mod machine;
mod notation;
mod page;
pub mod pictures;
mod quotation;
pub mod schemas;
mod table;
pub mod trace;
mod tree;

use mentre_semantics_ref::phrase::Code;
use mentre_syntax::Source;

pub use blanks::Blanks;
pub use page::PageFormat;
pub use quotation::quote_configuration;

/// A program, with the text that its places refer to.
#[derive(Clone, Copy)]
pub struct Subject<'s> {
    pub code: &'s Code,
    pub source: &'s Source,
}
