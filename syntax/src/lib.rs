//! From bytes to one syntax tree for five languages, and back to text.

#![doc(hidden)]
#![forbid(unsafe_code)]

mod builder;
mod diagnostic;
mod encoding;
mod operators;
mod source;
pub mod tree;

pub use builder::Builder;
pub use diagnostic::{Diagnostic, Severity};
pub use encoding::InputDecoder;
pub use operators::{Precedence, not_sign};
pub use source::Source;

pub const MAX_SOURCE_BYTES: usize = 64 << 20;

/// The bound on brackets within brackets, and on statements and prefix operators within each other.
pub const MAX_NESTING: usize = 10_000;
