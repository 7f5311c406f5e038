//! Part of mentre: from bytecode to native code.

#![doc(hidden)]
