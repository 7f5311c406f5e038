//! The stack form: the bytecode as the compiler writes it, with its verifier, its listing and a plain machine.

pub(crate) mod bytecode;
pub(crate) mod instruction;
pub(crate) mod listing;
pub(crate) mod machine;
pub(crate) mod naming;
pub(crate) mod sites;
pub(crate) mod verify;
