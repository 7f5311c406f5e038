//! Part of mentre: the stack bytecode, its verifier and its interpreter.

#![doc(hidden)]
