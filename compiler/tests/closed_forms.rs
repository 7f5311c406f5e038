//! Closed forms give the outcome that the rules give, under any limit and any bounds, and within their budgets.

use bumpalo::Bump;
use dashu_int::IBig;
use fastrand::Rng;
use mentre_compiler::{Bounds, Options, compile};
use mentre_outcome::{Language, Limit, Outcome, Recorder, Semantics, Settings, Statistics, Status, Topic};
use mentre_syntax::ParseOptions;
use mentre_syntax::tree::Program;

const PROGRAMS: u64 = 1500;

#[test]
fn skipped_rounds_end_where_the_rules_do() {
    let mut skipped_up_to_limit = 0;
    for seed in 0..PROGRAMS {
        let random = &mut Rng::with_seed(seed);
        let text = random_program(random);
        // A large unit takes the values beyond the limits under which loops have no entry test.
        let (unit_bits, bits) = match random.u8(..4) {
            0 => (random.usize(..20), random.u64(60..70)),
            1 => (random.usize(..2) * random.usize(300..700), random.u64(600..1500)),
            _ => (0, random.u64(4..18)),
        };
        let text = format!("u := {}; {text}", IBig::ONE << unit_bits);
        let mut settings = limited_to(bits);
        settings.fuel = Some(random.u64(..1500));
        let options = Options {
            summary_threshold: random.u64(1..10),
            bounds: if random.bool() { Bounds::drawn(seed) } else { Bounds::default() },
            ..Options::default()
        };
        let (outcome, statistics) = on_vm(&text, &settings, options);
        let by_rules = parsed(&text, |program| {
            let console = &mut Recorder::new(&[], u64::MAX);
            mentre_semantics_ref::run(
                program,
                &settings,
                Semantics::Natural,
                console,
                &mut Statistics::default(),
            )
        });
        assert_eq!(outcome, by_rules, "seed {seed}, {bits} bits, fuel {:?}: {text}", settings.fuel);
        let has_skipped = statistics.count(Topic::Tier, "loops summarised") > 0;
        skipped_up_to_limit += u64::from(has_skipped && outcome.status == Status::Limit(Limit::IntegerSize));
    }
    assert!(skipped_up_to_limit > PROGRAMS / 30, "{skipped_up_to_limit}");
}

#[test]
fn an_astronomic_loop_stops_in_the_round_that_exceeds_the_limit() {
    let power = |exponent: usize| IBig::ONE << exponent;
    let cases = [
        ("while true do i := i + 1", 50, power(50) - 1),
        ("while true do i := i - 1", 200, 1 - power(200)),
        ("while i >= 0 do (i := i + 1; t := i * i / 1 - i * i)", 120, power(60)),
        ("while true do (i := i + 1; j := 0; while j < i do (j := j + 1; t := j * i))", 100, power(50)),
        ("begin proc p is while true do i := i + 4; call p end", 60, power(60) - 4),
    ];
    for (text, bits, last) in cases {
        let (outcome, _) = on_vm(text, &limited_to(bits), Options::default());
        assert_eq!(outcome.status, Status::Limit(Limit::IntegerSize), "{text}");
        assert!(
            outcome.state.iter().any(|(name, value)| name == "i" && *value == last.to_string()),
            "{text}"
        );
    }
}

#[test]
fn a_limit_in_a_remote_round_leaves_the_state_of_its_step() {
    for (body, t) in [("t := 1; s := s + i; t := 2", "1"), ("t := 3; s := s + i", "3")] {
        let text =
            format!("n := 2; while k < 17 do (n := n * n; k := k + 1); while i < n do ({body}; i := i + 1)");
        let (outcome, _) = on_vm(&text, &limited_to(140_000), Options::default());
        assert_eq!(outcome.status, Status::Limit(Limit::IntegerSize));
        let state: Vec<_> = outcome.state.iter().map(|(name, value)| (&name[..], &value[..])).collect();
        assert_eq!(state, [("k", "17"), ("t", t)]);
    }
}

#[test]
fn a_short_loop_is_not_summarised_however_it_is_bounded() {
    let loops = [
        "j := 0; while j < n / 2 do j := j + 1",
        "j := 0; while j < n % d do j := j + 1",
        "j := big; while j < big + 3 do j := j + 1",
        "j := 0; while j < n and j < big do j := j + 1",
        "j := 0; while j * j < n and j < big do j := j + 1",
    ];
    for (short, bits) in loops.into_iter().flat_map(|short| [(short, 128), (short, 1 << 20)]) {
        let text = format!(
            "n := 7; d := 4; big := 1{}; while k < 50 do ({short}; s := (s + j) % 7; k := k + 1)",
            "0".repeat(30)
        );
        let (outcome, statistics) = on_vm(&text, &limited_to(bits), Options::default());
        assert_eq!(outcome.status, Status::Done);
        assert!(statistics.count(Topic::Optimisation, "closed form") > 0, "{short}");
        assert_eq!(statistics.count(Topic::Tier, "loops summarised"), 0, "{short}");
    }
}

#[test]
fn the_deepest_nest_is_within_the_budget() {
    let mut text = "s := s + i1 * i8".to_owned();
    for level in (1..=8).rev() {
        text = format!("i{level} := 0; while i{level} < i0 do ({text}; i{level} := i{level} + 1)");
    }
    let text = format!("i0 := 1000000000000; {text}");
    let rounds = IBig::from(10).pow(12);
    let sum: IBig = &rounds * (&rounds - 1) / 2;
    let mut unlisted = Options::default();
    unlisted.bounds.solver.intermediates = 0;
    for (bits, options) in [(2000, Options::default()), (1 << 16, unlisted)] {
        let (outcome, _) = on_vm(&text, &limited_to(bits), options);
        assert_eq!(outcome.state["s"], (sum.pow(2) * rounds.pow(6)).to_string());
    }
}

fn random_program(random: &mut Rng) -> String {
    let start = ["a", "b", "s"].map(|name| format!("{name} := {};", random.i8(-6..7))).join(" ");
    let outer = random_loop(random, &["i", "j", "k"], &["a", "b", "u"]);
    if random.bool() {
        format!("{start} {outer}")
    } else {
        format!("{start} begin proc p is ({outer}); call p; call p end")
    }
}

/// `known` has the variables that the loop may read.
fn random_loop(random: &mut Rng, counters: &[&str], known: &[&str]) -> String {
    let counter = counters[0];
    let inside = [known, &[counter, counter]].concat();
    let mut body: Vec<String> =
        (0..random.u8(1..4)).map(|_| random_statement(random, counters, &inside)).collect();
    body.insert(random.usize(..=body.len()), format!("{counter} := {counter} + {}", random.u8(1..3)));
    let bound = format!("{} + {}", random.u8(..15), random_expression(random, known, 1));
    let relation = random.choice(["<", "<", "<=", "!="]).unwrap();
    format!("{counter} := {}; while {counter} {relation} {bound} do ({})", random.i8(-5..3), body.join("; "))
}

fn random_statement(random: &mut Rng, counters: &[&str], known: &[&str]) -> String {
    let value = random_expression(random, known, 2);
    match random.u8(..7) {
        0 | 1 if counters.len() > 1 => random_loop(random, &counters[1..], known),
        2 => {
            let relation = random.choice(["<", ">", "=", "!="]).unwrap();
            format!(
                "if {value} {relation} {} then ({})",
                random.u8(..15),
                random_statement(random, counters, known)
            )
        }
        3 => format!("t := {value}"),
        _ => format!("s := s + {value}"),
    }
}

fn random_expression(random: &mut Rng, known: &[&str], depth: u8) -> String {
    let mut operand = || random_expression(random, known, depth.saturating_sub(1));
    if depth > 0 {
        let (left, right) = (operand(), operand());
        return match random.u8(..10) {
            0 => format!("({left} + {} / {})", known[0], known[1]),
            1 => left,
            _ => format!("({left} {} {right})", random.choice(["+", "-", "*", "*"]).unwrap()),
        };
    }
    if random.u8(..4) == 0 { random.u8(..9).to_string() } else { (*random.choice(known).unwrap()).to_owned() }
}

fn limited_to(bits: u64) -> Settings {
    let mut settings = Settings::default_for(Language::While);
    settings.limits.bits = bits;
    settings
}

fn parsed<T>(text: &str, run: impl FnOnce(&Program) -> T) -> T {
    let options = ParseOptions::from(Language::While);
    run(&mentre_syntax::parse(&Bump::new(), text, options).unwrap().program)
}

fn on_vm(text: &str, settings: &Settings, options: Options) -> (Outcome, Statistics) {
    let mut statistics = Statistics::default();
    let bytecode = parsed(text, |program| compile(program, settings, &options, &mut statistics));
    (mentre_vm::run(&bytecode, settings, &mut Recorder::new(&[], u64::MAX), &mut statistics), statistics)
}
