//! Holds the bounds of `footprint` against what is really allocated.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;

use dashu_int::ops::{DivEuclid, Gcd, RemEuclid, SquareRoot};
use dashu_int::{IBig, UBig};
use mentre_integer::{Calculator, Divisor, Integer, Thresholds, Wanted};
use mentre_outcome::{Language, Recorder, Settings, Statistics, Status};
use mentre_vm::{Bytecode, Exponentiation, Function, Numeral, Verified, bits, footprint};

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

thread_local! {
    /// The bytes that this thread has allocated and not freed since the count began, and their peak.
    static BYTES: Cell<(i64, i64)> = const { Cell::new((0, 0)) };
    static ALLOCATIONS: Cell<u64> = const { Cell::new(0) };
}

fn count(change: i64) {
    let (now, peak) = BYTES.get();
    BYTES.set((now + change, peak.max(now + change)));
}

// SAFETY: Both methods pass their arguments on to the system's allocator. Counting allocates nothing.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as i64);
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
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
            assert_within(footprint::product(m, n), &lengths, || mentre_integer::product(a, b));
            assert_within(footprint::quotient(m, n), &lengths, || a / b);
            assert_within(footprint::quotient(m, n), &lengths, || a % b);
            let owned = a.clone();
            assert_within(footprint::product(m, n), &lengths, || owned * b);
        }
    }
}

#[test]
fn functions_stay_within_their_bounds() {
    let integers = integers();
    for a in &integers {
        assert_within(footprint::root(bits(a)), &[bits(a)], || a.clone().sqrt());
        for b in integers.iter().filter(|b| bits(a).min(bits(b)) < 1 << 18) {
            let lengths @ [m, n] = [bits(a), bits(b)];
            assert_within(footprint::gcd(m, n), &lengths, || (&a.clone()).gcd(&b.clone()));
            let rounded = footprint::quotient(m, n) + 2 * footprint::sum(m, n);
            assert_within(rounded, &lengths, || (-a).div_euclid(-b));
            assert_within(rounded, &lengths, || (-a).rem_euclid(b));
        }
    }
}

#[test]
fn powers_stay_within_their_bounds() {
    // dashu reserves the most for a base that just exceeds half a word, or a word.
    let bases = [2, 3, 10, (1_u128 << 32) + 1, (1 << 64) + 1, u128::MAX].map(IBig::from);
    for length in [100, 5_000, 70_000, 300_000, 600_000, 1_100_000, 2_200_000] {
        for base in bases.iter().chain(&integers()[2..8]) {
            let exponent = length / bits(base);
            let power = Exponentiation::new(base, &exponent.into());
            assert_within(power.footprint(), &[bits(base), exponent], || power.value());
        }
        let numeral = Numeral::parse(&format!("12345e{}", length / 3));
        assert_within(footprint::scaled(14, length / 3), &[length], || numeral.value_within(u64::MAX));
    }
}

#[test]
fn a_calculator_stays_within_its_bounds() {
    let convert = |value| {
        let mut integer = Integer::default();
        integer.set_ibig(value);
        integer
    };
    let integers = integers();
    let integers: Vec<Integer> = integers.iter().map(convert).collect();
    let fresh = || (Calculator::new(Thresholds::USUAL), Integer::default(), Integer::default());
    for a in integers.iter().map(Integer::view) {
        for b in integers.iter().map(Integer::view) {
            let lengths @ [m, n] = [a.bits(), b.bits()];
            assert_within(footprint::sum(m, n), &lengths, || fresh().0.add(&mut Integer::default(), a, b));
            assert_within(footprint::calculated_product(m, n), &lengths, || {
                fresh().0.multiply(&mut Integer::default(), a, b);
            });
            // The fourth division prepares the divisor, if that is short enough.
            let mut known = Divisor::default();
            for _ in 0..if n < 1 << 18 && m <= 3 * n { 4 } else { 1 } {
                assert_within(footprint::calculated_quotient(m, n), &lengths, || {
                    let (mut calculator, mut quotient, mut remainder) = fresh();
                    calculator.divide(Wanted::Both, (&mut quotient, &mut remainder), (a, b), || &mut known);
                });
            }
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

#[test]
fn a_steady_loop_allocates_nothing() {
    use mentre_vm::Instruction::*;
    use mentre_vm::Operator::*;
    let allocations = |rounds| {
        let instructions = [
            &[BigInteger(0), Store(0), BigInteger(0), Store(1), Integer(0), Store(3)][..],
            // t := (a * b + 3) % m; a := b; b := t; t := a / 10 + a % 10 * b
            &[
                Load(0),
                Load(1),
                Binary(Multiply),
                Integer(3),
                Binary(Add),
                BigInteger(1),
                Binary(Remainder),
                Store(2),
            ],
            &[Load(1), Store(0), Load(2), Store(1), Load(0), Integer(10), Binary(Divide)],
            &[Load(0), Integer(10), Binary(Remainder), Load(1), Binary(Multiply), Binary(Add), Store(2)],
            &[
                Load(3),
                Integer(1),
                Binary(Add),
                Store(3),
                Load(3),
                Integer(rounds),
                Binary(Less),
                JumpIf(true, 6),
                Halt,
            ],
        ]
        .concat();
        let places = vec![0; instructions.len()];
        let main = Function { shared: vec![true; 4], places, instructions, ..Function::default() };
        let big_integers = [IBig::from(3).pow(2000), IBig::from(7).pow(1200) + 4].map(Numeral::from).into();
        let program =
            Verified::new(Bytecode { functions: vec![main], big_integers, ..Bytecode::default() }).unwrap();
        let settings = Settings::default_for(Language::While);
        let before = ALLOCATIONS.get();
        let outcome =
            mentre_vm::run(&program, &settings, &mut Recorder::new(&[], 0), &mut Statistics::default());
        assert_eq!(outcome.status, Status::Done);
        ALLOCATIONS.get() - before
    };
    assert_eq!(allocations(2000), allocations(100));
}
