//! The configurations of the stack machine.
