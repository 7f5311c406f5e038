//! From bytes to one syntax tree for five languages, and back to text.

#![doc(hidden)]
#![forbid(unsafe_code)]

pub mod tree;
