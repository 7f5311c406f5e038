//! The JIT's optimisations. Each file extends the lowering by one, and `-O0` turns them all off.
//!
//! Those that follow from the intervals alone, and common subexpressions, are part of `lower` itself.

mod bit_test;
mod bounds_checks;
mod cached_reciprocal;
mod call_sharing;
mod defer;
mod division;
mod entry_guard;
mod hoist;
mod hoist_views;
mod if_conversion;
mod inline;
mod overflow;
mod reciprocal;
mod split;
mod strength;
mod tail_call;
mod tail_duplication;
mod wrapping;
