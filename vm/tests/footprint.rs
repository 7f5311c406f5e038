//! Holds the bounds of `footprint` against what dashu really allocates.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;

use dashu_int::{IBig, UBig};
use mentre_vm::{bits, footprint};

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

thread_local! {
    /// The bytes that this thread has allocated and not freed since the count began, and their peak.
    static BYTES: Cell<(i64, i64)> = const { Cell::new((0, 0)) };
}

fn count(change: i64) {
    let (now, peak) = BYTES.get();
    BYTES.set((now + change, peak.max(now + change)));
}

// SAFETY: Both methods pass their arguments on to the system's allocator. Counting allocates nothing.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as i64);
        // SAFETY: The caller keeps the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as i64));
        // SAFETY: The caller keeps the same contract.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[track_caller]
fn assert_within<T>(bound: u64, operands: &[u64], operation: impl FnOnce() -> T) {
    BYTES.set((0, 0));
    black_box(operation());
    let peak = BYTES.get().1 as u64;
    assert!(peak <= bound, "operands of {operands:?} bits take {peak} bytes, and the bound is {bound}");
}

/// These lie on both sides of the lengths at which dashu changes its algorithms.
fn integers() -> Vec<IBig> {
    let mut random = fastrand::Rng::with_seed(1);
    let lengths = [1, 2, 3, 20, 33, 100, 200, 700, 1_500, 2_100, 4_100, 6_000, 9_000, 16_400, 23_000];
    let bytes = |words: usize| (0..8 * words).map(|_| random.u8(1..)).collect::<Vec<_>>();
    lengths.map(bytes).iter().map(|bytes| UBig::from_le_bytes(bytes).into()).collect()
}

#[test]
fn arithmetic_stays_within_its_bounds() {
    let integers = integers();
    for a in &integers {
        assert_within(footprint::integer(bits(a)), &[bits(a)], || a.clone());
        for b in &integers {
            let lengths @ [m, n] = [bits(a), bits(b)];
            assert_within(footprint::sum(m, n), &lengths, || a + b);
            assert_within(footprint::sum(m, n), &lengths, || a - b);
            assert_within(footprint::product(m, n), &lengths, || a * b);
            assert_within(footprint::quotient(m, n), &lengths, || a / b);
            assert_within(footprint::quotient(m, n), &lengths, || a % b);
            let owned = a.clone();
            assert_within(footprint::product(m, n), &lengths, || owned * b);
        }
    }
}

#[test]
fn conversions_stay_within_their_bounds() {
    for integer in integers() {
        let mut text = String::new();
        assert_within(footprint::to_decimal(bits(&integer)), &[bits(&integer)], || {
            text = integer.to_string()
        });
        assert_within(footprint::from_decimal(text.len() as u64), &[bits(&integer)], || text.parse::<IBig>());
    }
}
