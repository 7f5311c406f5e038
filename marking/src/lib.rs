//! Reads a derivation sequence that a student wrote, and judges each step by the rules.

#![doc(hidden)]
#![forbid(unsafe_code)]
