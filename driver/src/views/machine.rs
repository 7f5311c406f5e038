//! The stack machine at work.
