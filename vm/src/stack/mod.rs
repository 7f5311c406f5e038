//! The stack form: the bytecode as the compiler writes it, with its verifier and its listing.

pub(crate) mod bytecode;
pub(crate) mod instruction;
pub(crate) mod listing;
pub(crate) mod verify;
