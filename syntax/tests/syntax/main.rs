//! The crate through its public functions.

mod cases;
