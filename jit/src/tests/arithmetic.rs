//! Powers, the built-in functions and the dialects' operators in native code.

use fastrand::Rng;
use mentre_outcome::{Dialect, Division, Integers, Language, Status};

use super::example::{Example, count, tiered};
use crate::ir::validate;
use crate::optimisation::Optimisations;
use crate::options::{Options, Tiering};

/// Each round of a loop moves its operands by one, so that they cross the edge at which they start.
const EDGES: [&str; 12] = [
    "0",
    "0",
    "2",
    "8",
    "62",
    "46340",
    "2147483648",
    "3037000499",
    "9223372036854775808",
    "18446744073709551616",
    "170141183460469231731687303715884105728",
    "340282366920938463463374607431768211456",
];

fn edge(random: &mut Rng, edges: usize) -> String {
    format!("({}{})", ["", "-"][random.usize(..2)], EDGES[random.usize(..edges)])
}

fn expression(random: &mut Rng, edges: usize, depth: u32) -> String {
    if depth == 0 {
        return match random.u8(..8) {
            0 => edge(random, edges),
            1 => random.i8(-9..=9).to_string(),
            _ => ["a", "a", "b", "b", "i", "x"][random.usize(..6)].to_owned(),
        };
    }
    let [a, b] = [depth - 1, random.u32(..depth)].map(|depth| expression(random, edges, depth));
    let division = ["/", "%"][random.usize(..2)];
    match random.u8(..16) {
        0..=2 => format!("({a} {} {b})", ["+", "-", "*"][random.usize(..3)]),
        3 | 4 => format!("({a} {division} ({b} * 2 + 1))"),
        5 => format!("({a} {division} {})", [1, 2, 7, 8, -1, -3, 1 << 40, i64::MAX][random.usize(..8)]),
        6 => format!("({a} {division} {b})"),
        7 => format!("(({a}) ^ {})", [0, 1, 2, 2, 3, 5, 33][random.usize(..7)]),
        8 => format!("(({}) ^ abs({b} % 70))", ["2", &a][random.usize(..2)]),
        9 => format!("(-({a}))"),
        10 => format!("abs({a})"),
        11 => format!("isqrt(max({a}, 0))"),
        12 => format!("({a} - {b})"),
        _ => format!("{}({a}, {b})", ["min", "max", "gcd"][random.usize(..3)]),
    }
}

fn program(random: &mut Rng) -> String {
    let edges = random.usize(5..=EDGES.len());
    let (a, b) = (edge(random, edges), edge(random, edges));
    let [first, second] = [random.u32(1..4), random.u32(1..3)].map(|depth| expression(random, edges, depth));
    let body = match random.u8(..3) {
        0 => format!("if a > b then y := {first} else y := {second}"),
        1 => format!("y := {first}; x := {second} % 1000"),
        _ => format!("y := {first}"),
    };
    format!("while i < 40 do (a := {a} + i % 7 - 3; b := {b} + i / 5 - 4; {body}; print y; i := i + 1)")
}

#[test]
fn native_code_agrees_with_the_vm_across_every_edge() {
    const PROGRAMS: u64 = 500;
    let mut finished_natively = 0;
    for seed in 0..PROGRAMS {
        let random = &mut Rng::with_seed(seed);
        let integers = if random.bool() { Integers::Exact } else { Integers::ALL[random.usize(1..4)] };
        let dialect = Dialect { division: Division::ALL[random.usize(..3)], integers, ..Dialect::USUAL };
        let text = program(random);
        let mut example = Example::in_dialect(Language::While, dialect, &text);
        example.settings.limits.bits = 20_000;
        let options = Options {
            optimise: random.u8(..8) > 0,
            disabled: if random.bool() { Optimisations::NONE } else { Optimisations::drawn(seed) },
            ..tiered(Tiering::Counted([0, 2, 12][random.usize(..3)]))
        };
        let (outcome, statistics) = example.on_jit(options);
        assert_eq!(outcome, example.on_vm(), "seed {seed}, {:?}, {integers:?}: {text}", dialect.division);
        finished_natively +=
            u64::from(outcome.status == Status::Done && count(&statistics, "entries into native code") > 0);
    }
    assert!(finished_natively > PROGRAMS / 2, "{finished_natively}");
}

#[test]
fn operators_on_words_are_inline() {
    let usual = Dialect::USUAL;
    let examples = [
        ("functions", usual, "x := min(abs(i - x), max(i, 7)) + i ^ 3 % 5 + 2 ^ (i % 8)"),
        ("helpers", usual, "x := gcd(i, x) + isqrt(i) + 3 ^ (i % 8)"),
        ("floor", Dialect { division: Division::Floor, ..usual }, "x := (x - i) % 10; y := (y - i) / 4"),
        ("naturals", Dialect { integers: Integers::Naturals, ..usual }, "x := i - x"),
        ("wrap32", Dialect { integers: Integers::Wrap32, ..usual }, "x := x * 1103515245 + 12345"),
        ("wrap64", Dialect { integers: Integers::Wrap64, ..usual }, "x := x * 6364136223846793005 + i"),
    ];
    for (name, dialect, body) in examples {
        let text = format!("while i < 100 do ({body}; i := i + 1)");
        let example = Example::in_dialect(Language::While, dialect, &text);
        let unit = example.hot_loop(Options::default());
        validate(&unit, &example.program).unwrap();
        insta::with_settings!({ prepend_module_to_snapshot => false }, {
            insta::assert_snapshot!(format!("arithmetic-{name}"), unit.to_string(), &text);
        });
    }
}
