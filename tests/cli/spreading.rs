//! Which loops are spread over threads, and that their outcomes are those of the rules.
//!
//! The chunks are tiny and no clock decides about them, so short programs show it.

use bumpalo::Bump;
use mentre_difftest::{Case, GeneratorOptions, Query};
use mentre_jit::{Spreading, Tiering};
use mentre_outcome::{Language, Statistics, split_input};

use crate::{assert_all, beside_rules, mentre};

/// Each is the round of a search over `i`, with what it must count.
const ROUNDS: &[(&str, &str)] = &[
    ("s := s + i * i % 7 - 3", "spread reduction"),
    ("s := i % 5 + s; if i % 3 = 0 then s := s - i", "spread reduction"),
    ("if i % 9 = 0 then p := p * (i + 1e20)", "spread reduction"),
    ("m := max(i * i % 31, m); w := min(w, 9 - i * i % 17)", "spread reduction"),
    ("x := i * i % 31; if x > m then (m := x; w := i)", "spread witness"),
    (
        "if m <= T[i % 3][1] * i % 11 and i % 2 = 0 then (w := [i, T]; m := T[i % 3][1] * i % 11)",
        "spread witness",
    ),
    ("if i * i % 23 = 2 then w := i", "spread last value"),
    ("x := i * i % 31; if x > m then (m := x; print i)", "spread flag"),
    ("m := gcd(m, 6 * i * i + 12)", "spread flag"),
    ("s := s + i * i % 7; if i = 70 then print s", "spread around a rare path"),
    ("call add(s, f(i % 6)); print i", "spread reduction"),
    ("x := [i, 0]; x[1] := i * i % 5; s := s + x[1]", "spread reduction"),
    ("if i * i % 97 = 91 and i > 60 then (w := i; break)", "spread counter"),
    ("s := s + 1000 / (i - 77)", "spread reduction"),
    ("s := (s * 3 + i) % 1009", "not spread: each round needs a variable from the one before"),
    ("s := i * i % 7 - s", "not spread: each round needs a variable from the one before"),
    (
        "s := s + i * i % 7; if s > 50 then m := m + 1",
        "not spread: each round needs a variable from the one before",
    ),
    ("T[i % 3][0] := i", "not spread: the rounds write an array that they share"),
    ("if i = 1000 then read x", "not spread: the loop reads input"),
];

fn search(round: &str) -> Case {
    let text = format!(
        "fun f(k) is if k < 2 then return k else return f(k - 1) + f(k - 2);
        proc add(ref total, val amount) is total := total + amount;
        T := [[1, 2], [1e30, 4], [true, 6]]; p := 1; i := 0;
        while i < 90 do ({round}; i := i + 1)"
    );
    Case { text, ..Case::least(Language::While) }
}

fn spread_beside_rules(case: &Case, threads: usize, seed: u64) -> Statistics {
    let (arena, input) = (Bump::new(), split_input(&case.input));
    let query = Query { program: &case.parse(&arena).unwrap(), settings: &case.settings, input: &input };
    // In every other run, inner loops of a few rounds are skipped by their closed forms.
    let summary_threshold = if seed.is_multiple_of(2) { 1 << 20 } else { 2 };
    let compilation = mentre_compiler::Options { summary_threshold, ..Default::default() };
    // The workers of one run in four go native after their first chunks.
    let tiering = Tiering::Counted(if seed % 4 == 3 { 12 } else { 1000 });
    let options =
        mentre_jit::Options { tiering, spreading: Spreading::Drawn { threads, seed }, ..Default::default() };
    beside_rules::run(query, compilation, options, &case.to_file()).1
}

fn counts(statistics: &Statistics, name: &str) -> bool {
    statistics.counts.keys().any(|&(_, counted)| counted == name)
}

#[test]
fn each_kind_of_round_is_spread_or_declined() {
    assert_all(ROUNDS, |&(round, expected)| {
        let case = search(round);
        let mut statistics = Statistics::default();
        for seed in 0..8 {
            statistics.absorb(&spread_beside_rules(&case, 0, seed));
            spread_beside_rules(&case, 3, seed);
        }
        let is_spread = counts(&statistics, "loops spread over cores");
        let is_right = counts(&statistics, expected) && is_spread != expected.starts_with("not spread");
        (!is_right).then(|| format!("{round}: {:?}", statistics.counts))
    });
}

#[test]
fn fuel_and_limits_end_a_search_in_the_same_round() {
    let mut cases = vec![search("print i; call add(s, f(i % 6) * 1e36); p := p * (i % 2 + 1)"); 24];
    let mut statistics = Statistics::default();
    for (seed, case) in (0..).zip(&mut cases) {
        match seed % 3 {
            0 => case.settings.fuel = Some(100 + 23 * seed),
            1 => case.settings.limits.bits = 124 + seed / 3,
            _ => case.settings.limits.depth = 4 + seed % 4,
        }
        statistics.absorb(&spread_beside_rules(case, 2, seed));
    }
    assert!(counts(&statistics, "loops spread over cores"));
}

#[test]
fn a_closed_form_in_a_chunk_changes_nothing_that_is_not_committed() {
    let past_a_rare_path = search("x := 0; while x < i * i % 7 do (if s <= 170 then s := s + 1; x := x + 1)");
    let text = "begin var i = 0; var x = 0; var t = 0;
        outer: i := i + 1; x := i * i % 7; output t;
        inner: if i > 60 then goto last;
            if x = 0 then goto outer;
            x := x - 1; t := t + i; goto inner;
        last: output t end";
    let overlapping = Case { text: text.into(), ..Case::least(Language::Small) };
    for case in [past_a_rare_path, overlapping] {
        (0..24).for_each(|seed| _ = spread_beside_rules(&case, 0, seed));
    }
}

#[test]
fn a_later_round_that_never_ends_is_cancelled() {
    let case = search("if i > 60 then while true do x := 1; s := s + 1 / (i - 60)");
    let spread = (0..8).filter(|&seed| counts(&spread_beside_rules(&case, 3, seed), "spread reduction"));
    assert!(spread.count() > 0);
}

#[test]
fn generated_searches_agree_on_threads() {
    let options = GeneratorOptions { independent_share: 100, ..GeneratorOptions::default() };
    let (oracle, mut spread) = (mentre::engine_matrix::oracle(), 0);
    for number in 0..60 {
        let case = options.program(16, number, &*oracle).unwrap().to_case();
        spread += u32::from(counts(&spread_beside_rules(&case, 3, number), "loops spread over cores"));
    }
    assert!(spread >= 20, "{spread}");
}

#[test]
fn the_number_of_threads_changes_no_outcome() {
    let on = |threads| {
        mentre(&format!("run examples/collatz.while --set n=200000 --json --threads {threads}")).json()
    };
    assert_eq!(on(1)["status"], "done");
    assert_eq!(on(1), on(2));
    assert_eq!(on(1), on(1000));
    mentre("run -e skip --threads 0").assert_refusal(2, "expected 1 or more");
}
