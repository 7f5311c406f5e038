//! Closed forms of loops with powers, built-in functions and the dialects' operators.

use bumpalo::Bump;
use fastrand::Rng;
use mentre_compiler::{Options, compile};
use mentre_outcome::{Dialect, Division, Integers, Language, Outcome, Recorder, Settings, Statistics, Topic};
use mentre_syntax::ParseOptions;
use mentre_vm::Verified;

fn compiled(text: &str, settings: &Settings, options: Options) -> Verified {
    let (arena, dialect) = (Bump::new(), settings.dialect);
    let parsed =
        mentre_syntax::parse(&arena, text, ParseOptions { dialect, ..Language::While.into() }).unwrap();
    compile(&parsed.program, settings, &options, &mut Statistics::default())
}

/// It also tells whether any rounds were skipped.
fn on_vm(program: &Verified, settings: &Settings) -> (Outcome, bool) {
    let mut statistics = Statistics::default();
    let outcome = mentre_vm::run(program, settings, &mut Recorder::new(&[], 0), &mut statistics);
    (outcome, statistics.count(Topic::Tier, "loops summarised") > 0)
}

fn settings(division: Division, integers: Integers) -> Settings {
    Settings {
        dialect: Dialect { division, integers, ..Dialect::USUAL },
        ..Settings::default_for(Language::While)
    }
}

#[test]
fn astronomic_loops_end() {
    use {Division::*, Integers::*};
    let cases = [
        (Truncate, Exact, "s := s + i ^ 2", "333333333333333332833333333333333333500000000000000000"),
        (Truncate, Exact, "s := s + min(i, 10)", "9999999999999999945"),
        (Truncate, Exact, "s := s + abs(i - 5e17)", "250000000000000000000000000000000000"),
        (Truncate, Naturals, "s := s + (1000 - i)", "500500"),
        (Floor, Exact, "s := s + i", "499999999999999999500000000000000000"),
        (Floor, Exact, "s := s + a / 2", "-4000000000000000000"),
        (Euclid, Exact, "s := s + a % 5", "3000000000000000000"),
    ];
    for (division, integers, body, sum) in cases {
        let text = format!("a := 0 - 7; while i < 1e18 do ({body}; i := i + 1)");
        let settings = settings(division, integers);
        let program = compiled(&text, &settings, Options::default());
        assert!(!program.bytecode().summaries.is_empty(), "{text}");
        assert_eq!(on_vm(&program, &settings).0.state["s"], sum, "{text}");
    }
}

fn operand(random: &mut Rng) -> String {
    match random.u8(..6) {
        0 => format!("({})", random.i8(-3..9)),
        1 => format!("(i - {})", random.u8(..40)),
        _ => ["a", "b", "i", "t"][random.usize(..4)].to_owned(),
    }
}

fn term(random: &mut Rng) -> String {
    let (x, y) = (operand(random), operand(random));
    match random.u8(..9) {
        0 => format!("{x} ^ {}", random.u8(..4)),
        1 => format!("abs({x})"),
        2 => format!("(-{x})"),
        3 => format!("({x} - {y})"),
        4 | 5 => format!("{}({x}, {y})", ["min", "max"][random.usize(..2)]),
        _ => format!("(a {} {})", ["/", "%"][random.usize(..2)], ["b", "1", "4"][random.usize(..3)]),
    }
}

#[test]
fn skipped_rounds_end_where_the_stack_machine_does() {
    const PROGRAMS: u64 = 1500;
    let mut skipped = 0;
    for seed in 0..PROGRAMS {
        let random = &mut Rng::with_seed(seed);
        let integers = [Integers::Exact, Integers::Exact, Integers::Naturals][random.usize(..3)];
        let mut settings = settings(Division::ALL[random.usize(..3)], integers);
        settings.limits.bits = if random.bool() { random.u64(6..18) } else { 1000 };
        let (a, b, sum, other) = (random.i8(-20..20), random.i8(-3..9), term(random), term(random));
        let last = ["skip", "t := t - 2", &format!("u := {other}")][random.usize(..3)].to_owned();
        let text =
            format!("a := {a}; b := {b}; t := 30; while i < 60 do (s := s + {sum}; {last}; i := i + 1)");
        let options = Options { summary_threshold: random.u64(1..10), ..Options::default() };
        let (outcome, has_skipped) = on_vm(&compiled(&text, &settings, options), &settings);
        let plain = compiled(&text, &settings, Options { optimise: false, ..options });
        let console = &mut Recorder::new(&[], 0);
        let expected =
            mentre_vm::run_on_stack_machine(&plain, &settings, console, &mut Statistics::default());
        assert_eq!(outcome, expected, "seed {seed}, {:?}: {text}", settings.dialect);
        skipped += u64::from(has_skipped);
    }
    assert!(skipped > PROGRAMS / 2, "{skipped}");
}
