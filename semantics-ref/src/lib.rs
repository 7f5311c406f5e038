//! Part of mentre: the books' rules, executable.

#![doc(hidden)]
