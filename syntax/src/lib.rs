//! From bytes to one syntax tree for five languages, and back to text.
//!
//! [`Source`] decodes a file. [`parse`] tries one *reading* of the text after another, the strict one first. For
//! each, `tokens` hides the spelling, `grammar` builds the [`tree`] and `checks` judges it. If a reading is
//! accepted, `warnings` says where the text may have meant something else. If none is, `recovery` explains the
//! errors of the one that came furthest. [`print()`] turns a tree back into text.

#![doc(hidden)]
#![forbid(unsafe_code)]

mod builder;
mod checks;
mod diagnostic;
mod dump;
mod encoding;
mod foreign_words;
mod grammar;
mod memory;
mod names;
mod open_arrays;
mod operators;
mod option_hints;
mod parse;
mod printer;
mod reading;
mod recovery;
mod source;
mod tokens;
pub mod tree;
mod warnings;

pub use builder::Builder;
pub use checks::{check_settings, check_start};
pub use diagnostic::{Diagnostic, Severity};
pub use dump::{dump, same_tree};
pub use encoding::InputDecoder;
pub use names::canonical_name;
pub use operators::{Precedence, not_sign};
pub use parse::{ParseOptions, Parsed, parse};
pub use printer::{Bodies, Separators, Style, print};
pub use source::Source;
pub use tokens::lexer::leading_options;
pub use tokens::spellings::lenient_spellings;
pub use tokens::strings::quote;

pub const MAX_SOURCE_BYTES: usize = 64 << 20;

/// Parentheses, other brackets, statements and prefix operators may each be nested this deep.
pub const MAX_NESTING: usize = 10_000;

/// At most this many errors, or warnings of one kind, are reported.
const MAX_DIAGNOSTICS: usize = 20;

/// Runs one level of a recursion over the tree, on a new piece of stack if the present one is nearly full.
fn with_stack_room<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 1 << 20, level)
}
