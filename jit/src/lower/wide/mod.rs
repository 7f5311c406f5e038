//! Integers of up to 128 bits, in two registers each.
//!
//! The VM knows them only as big integers. So one is unboxed where it is first read, and boxed as late as
//! possible: at a side exit, or before something else reads its slot.

mod arithmetic;
mod boxing;
mod calls;
mod division;
mod functions;
mod operands;

pub(super) use arithmetic::has_wide_form;
