//! The memory that a run holds, and the work that it has done.

pub(crate) mod memory;
pub(crate) mod work;
