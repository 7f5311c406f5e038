//! Part of mentre: from the syntax tree to stack bytecode.

#![doc(hidden)]
