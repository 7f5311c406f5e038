//! Bounds, switches and budgets decide where code runs, and never the outcome.

use mentre_outcome::{Cancellation, Language, Limit, Status};

use super::example::{Example, count, tiered};
use crate::bounds::Bounds;
use crate::listing::{Stage, listing};
use crate::optimisation::Optimisations;
use crate::options::{Options, Tiering};

const CALLS: &str = "int t = 0;
    int add(int a, int b, int c) { return a + b * c % 7; }
    int twice(int a) { return add(a, t, 3) + add(t, a, a); }
    int down(int k) { void mix() { t = (t * 3 + twice(k)) % 1009; } mix(); if (k < 1) return 0; return 1 + down(k - 1); }
    int i = 0; int big = 1;
    while (i < 120) { if (i % 3 == 0) big = big * 5 + down(i / 4); else t = t - i / 2; i = i + 1; !(t); }";

#[test]
fn drawn_bounds_and_switches_change_no_outcome() {
    let mut example = Example::new(Language::Lw, CALLS);
    let (expected, mut native_runs) = (example.on_vm(), 0);
    for seed in 0..60 {
        let tierings =
            [Tiering::Counted(0), Tiering::Counted(3), Tiering::Lagging(2), Tiering::Simulated(500)];
        let options = Options {
            bounds: if seed < 4 { Bounds::SMALL } else { Bounds::drawn(seed) },
            disabled: Optimisations::drawn(seed),
            verify: true,
            ..tiered(tierings[seed as usize % tierings.len()])
        };
        example.settings.cancellation = (seed % 3 == 0).then(Cancellation::default);
        let (outcome, statistics) = example.on_jit(options);
        assert_eq!(outcome, expected, "{options:?}");
        native_runs += u32::from(count(&statistics, "entries into native code") > 0);
    }
    assert!(native_runs > 30, "{native_runs}");
}

#[test]
fn every_depth_limit_ends_the_run_at_the_same_call() {
    let mut example = Example::new(Language::Lw, CALLS);
    for depth in 0..32 {
        example.settings.limits.depth = depth;
        let expected = example.on_vm();
        assert_eq!(expected.status, Status::Limit(Limit::CallDepth));
        for count in [0, 2] {
            assert_eq!(example.on_jit(tiered(Tiering::Counted(count))).0, expected, "{depth}");
        }
    }
}

#[test]
fn a_simulated_clock_repeats_itself_and_waits_for_the_budget() {
    let example = Example::new(Language::While, "while i < 50000 do (i := i + 1; x := (x * 3 + i) % 1009)");
    let counts = |microseconds| example.on_jit(tiered(Tiering::Simulated(microseconds))).1;
    let on_vm = |microseconds| count(&counts(microseconds), "rounds and calls on the VM");
    assert_eq!(counts(1).counts, counts(1).counts);
    assert!(on_vm(100) < on_vm(1) && on_vm(1) < on_vm(0), "{} {} {}", on_vm(100), on_vm(1), on_vm(0));
    assert_eq!(count(&counts(0), "regions compiled"), 0);
}

#[test]
fn code_that_runs_once_leaves_the_budget_to_a_hot_loop() {
    const HOT: &str = "while i < 1000000 do (i := i + 1; s := (s * 3 + i) % 1009)";
    let heads = |loops| (0..loops).map(|n| format!("while x{n} < 1 do (x{n} := x{n} + 1"));
    let nested =
        |loops| format!("{}{}; {HOT}", heads(loops).collect::<Vec<_>>().join("; "), ")".repeat(loops));
    let in_a_row = |loops| heads(loops).map(|head| head + "); ").collect::<String>() + HOT;
    for text in [nested(100), in_a_row(3000)] {
        let example = Example::new(Language::While, &text);
        let bounds = Bounds { free_effort: Bounds::USUAL.free_effort / 10, ..Bounds::USUAL };
        let (outcome, statistics) = example.on_jit(Options { bounds, ..tiered(Tiering::Counted(0)) });
        assert_eq!(outcome, example.on_vm());
        assert!(count(&statistics, "regions compiled") < 200, "{:?}", statistics.counts);
        assert!(count(&statistics, "rounds and calls on the VM") < 100_000, "{:?}", statistics.counts);
    }
}

#[test]
fn a_loop_that_costs_too_much_is_compiled_in_smaller_regions() {
    let body = "x := (x * 3 + i) % 1009; ".repeat(100);
    let example = Example::new(Language::While, &format!("while i < 500 do ({body} i := i + 1)"));
    let bounds = Bounds { unit_effort: Bounds::SMALL.unit_effort * 4, ..Bounds::USUAL };
    let (outcome, statistics) = example.on_jit(Options { bounds, ..tiered(Tiering::Counted(1)) });
    assert_eq!(outcome, example.on_vm());
    assert!(count(&statistics, "region too large") > 0, "{:?}", statistics.counts);
}

#[test]
fn a_listing_ends_where_it_outgrows_the_program() {
    let is_whole = |loops: usize| {
        let heads: Vec<_> = (0..loops).map(|n| format!("while x{n} < 1 do (x{n} := 1")).collect();
        let example = Example::new(Language::While, &(heads.join("; ") + &")".repeat(loops)));
        let text = listing(&example.program, Options::default(), Stage::Ir, &|_| (1, String::new())).unwrap();
        assert!(text.contains("enter tree1"), "{text}");
        !text.contains("The rest is left out")
    };
    assert!(is_whole(10));
    assert!(!is_whole(2000));
}
