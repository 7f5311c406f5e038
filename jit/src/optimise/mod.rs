//! The JIT's optimisations, one in each file. `-O0` turns them all off.

pub mod base_case;
pub mod bit_test;
pub mod defer;
pub mod division;
pub mod hoist;
pub mod inline;
pub mod interval;
pub mod overflow;
pub mod reciprocal;
pub mod repeat;
pub mod seed;
pub mod select;
pub mod split;
pub mod strength;
pub mod tail;

/// The names under which optimisations are counted.
pub const OPTIMISATIONS: &[&str] = &[
    interval::CHECK_DROPPED,
    interval::TEST_DECIDED,
    overflow::COMPARED,
    repeat::SHARED,
    strength::REDUCED,
    reciprocal::BY_CONSTANT,
    division::UNSIGNED,
    division::NARROW,
    bit_test::BIT_TEST,
    select::SELECTED,
    split::SPLIT,
    inline::INLINED,
    base_case::INLINED,
    hoist::HOISTED,
    defer::DEFERRED,
    tail::COPIED,
    seed::SEEDED,
];
