//! From bytes to one syntax tree for five languages, and back to text.
//!
//! [`Source`] decodes. [`parse`] tries one *reading* of the text after another, the strict one first. For
//! each, `tokens` takes the spelling out, `grammar` builds the [`tree`] and `checks` judges it. `warnings` doubts
//! the reading that fits. If none does, `mistakes` words the errors of the one that came furthest.
//! [`print()`] goes the other way.

#![doc(hidden)]
#![forbid(unsafe_code)]

mod advice;
mod builder;
mod checks;
mod diagnostic;
mod dump;
mod encoding;
mod foreign_words;
mod grammar;
mod mistakes;
mod names;
mod operators;
mod parse;
mod printer;
mod reading;
mod source;
mod tokens;
pub mod tree;
mod warnings;

pub use builder::Builder;
pub use checks::check_settings;
pub use diagnostic::{Diagnostic, Severity};
pub use dump::{dump, same_tree};
pub use encoding::InputDecoder;
pub use names::canonical_name;
pub use operators::{Precedence, not_sign};
pub use parse::{ParseOptions, Parsed, parse};
pub use printer::{Bodies, Separators, Style, print};
pub use source::Source;
pub use tokens::lexer::leading_options;
pub use tokens::strings::quote;

pub const MAX_SOURCE_BYTES: usize = 64 << 20;

/// The bound on each of: parentheses, other brackets, statements, and prefix operators, within their like.
pub const MAX_NESTING: usize = 10_000;

/// How many errors, or warnings of one kind, are worth reading.
const MAX_DIAGNOSTICS: usize = 20;

/// Runs one level of a recursion over the tree, on a new piece of stack if the present one is nearly full.
fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 1 << 20, level)
}
