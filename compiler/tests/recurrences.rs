//! A run whose recurrences are skipped ends as one that makes every round does, under any limit and dialect.

use bumpalo::Bump;
use fastrand::Rng;
use mentre_compiler::{Options, compile};
use mentre_outcome::{
    Division, Integers, Language, Limit, Outcome, Recorder, Settings, Statistics, Status, Topic,
};
use mentre_syntax::ParseOptions;
use mentre_vm::{Bounds, WatchBounds};

const PROGRAMS: u64 = 400;
const VARIABLES: [&str; 3] = ["x", "y", "z"];

#[test]
fn skipped_recurrences_end_where_every_round_does() {
    let mut endings = Vec::new();
    for seed in 0..PROGRAMS {
        let random = &mut Rng::with_seed(seed);
        let mut settings = Settings::default_for(Language::While);
        settings.dialect.division = one_of(random, &[Division::Truncate, Division::Floor, Division::Euclid]);
        if random.u32(..3) == 0 {
            settings.dialect.integers =
                one_of(random, &[Integers::Wrap32, Integers::Wrap64, Integers::Naturals]);
        }
        settings.fuel = (random.u32(..4) == 0).then(|| random.u64(100..600));
        settings.limits.bits = one_of(random, &[128, 300, 1000, 1000, 66_000]);
        let text = program(random, settings.limits.bits > 1 << 16);

        let (expected, _) = run(&text, &settings, false);
        let (outcome, statistics) = run(&text, &settings, true);
        assert_eq!(outcome, expected, "seed {seed}, {settings:?}: {text}");
        if statistics.count(Topic::Optimisation, "rule with deferred values") > 0 {
            endings.push(expected.status);
        }
    }
    for ending in [Status::Done, Status::OutOfFuel, Status::Limit(Limit::IntegerSize)] {
        let count = endings.iter().filter(|&status| *status == ending).count();
        assert!(count >= 10, "only {count} runs skip rounds and end with {ending:?}");
    }
}

fn run(text: &str, settings: &Settings, accelerate: bool) -> (Outcome, Statistics) {
    let (arena, mut statistics) = (Bump::new(), Statistics::default());
    let parsing = ParseOptions { dialect: settings.dialect, ..Language::While.into() };
    let parsed =
        mentre_syntax::parse(&arena, text, parsing).unwrap_or_else(|errors| panic!("{text}: {errors:?}"));
    let program =
        compile(&parsed.program, settings, &Options { accelerate, ..Options::default() }, &mut statistics);
    let program = program.with_bounds(Bounds::USUAL.watching(WatchBounds::EAGER));
    (mentre_vm::run(&program, settings, &mut Recorder::new(&[], u64::MAX), &mut statistics), statistics)
}

/// Long starts are just too long for an outcome to show, so that a limit is met with stand-ins.
fn program(random: &mut Rng, has_long_starts: bool) -> String {
    let scale = if has_long_starts { " * 3 ^ 41400" } else { "" };
    let starts = VARIABLES.map(|name| format!("{name} := {}{scale}; ", random.i32(-2..20))).concat();
    let modulus = one_of(random, &["12", "1009", "-1009", "1000000007", "2 ^ 64 + 1"]);
    let is_modular = !has_long_starts && random.bool();
    let statements = (0..random.u32(1..4)).map(|_| {
        let sum = format!("{} {} {}", term(random), one_of(random, &["+", "+", "+", "-"]), term(random));
        let value = if is_modular { format!("({sum}) % m") } else { sum };
        let assignment = format!("{} := {value}", one_of(random, &VARIABLES));
        match random.u32(..10) {
            0 => format!("if i % 3 = 1 then {assignment} else skip; "),
            1 => format!(
                "{assignment}; t := {}; ",
                one_of(random, &["x / 7", "abs(y)", "min(x, z)", "z % 10", "y ^ 2"])
            ),
            2 => format!("{assignment}; t := x; x := y; y := t; "),
            _ => format!("{assignment}; "),
        }
    });
    let body: String = statements.collect();
    format!("{starts}m := {modulus}; while i < {} do ({body}i := i + 1)", random.u32(200..700))
}

fn term(random: &mut Rng) -> String {
    let variable = one_of(random, &VARIABLES);
    match random.u32(..16) {
        0 => one_of(random, &["i", "i * i", "(300 - i)", "i / 2", "i % m", "2 ^ i", "(-3) ^ (2 * i + 1)"])
            .into(),
        1 => format!("{variable} * i"),
        2 => format!("{variable} * 5 % m"),
        3 => format!("max({variable}, {})", random.i32(-1..3)),
        4 => random.u32(..9).to_string(),
        5..9 => variable.into(),
        _ => format!("{} * {variable}", random.i32(-1..8)),
    }
}

fn one_of<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}
