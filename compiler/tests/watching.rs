//! A watched run ends as one that makes every round does, under any limit, dialect and bounds.

use bumpalo::Bump;
use fastrand::Rng;
use mentre_compiler::{Options, compile};
use mentre_outcome::{
    Console, Dialect, Division, Endless, InputItem, Integers, Language, Limit, Outcome, Pass, Recorder,
    Refusal, Scope, Settings, Statistics, Status, Topic, Trend,
};
use mentre_syntax::ParseOptions;
use mentre_vm::{Bounds, Machine, OPTIMISATIONS, Verified, WatchBounds};

const PROGRAMS: u64 = 600;

#[test]
fn skipped_periods_end_where_every_round_does() {
    let mut statistics = Statistics::default();
    let mut endings = Vec::new();
    for seed in 0..PROGRAMS {
        let random = &mut Rng::with_seed(seed);
        let (text, settings) = (random_program(random), random_settings(random));
        let plain = compiled(&text, &settings, Options { accelerate: false, ..Options::default() });
        let expected = run(&plain, &settings, &mut Statistics::default());

        let options = Options { summary_threshold: 1 << random.u32(..16), ..Options::default() };
        let bounds = if random.bool() { WatchBounds::EAGER } else { WatchBounds::drawn(seed) };
        let watched = compiled(&text, &settings, options).with_bounds(Bounds::USUAL.watching(bounds));
        let mut own = Statistics::default();
        assert_eq!(run(&watched, &settings, &mut own), expected, "seed {seed}, {settings:?}: {text}");
        if own.count(Topic::Tier, "rounds skipped by rules") > 0 {
            endings.push(expected.status);
        }
        statistics.absorb(&own);
    }
    for name in OPTIMISATIONS {
        assert!(statistics.count(Topic::Optimisation, name) > 0, "no program has a {name}");
    }
    let limits = [Limit::IntegerSize, Limit::CallDepth].map(Status::Limit);
    for ending in [Status::Done, Status::OutOfFuel].iter().chain(&limits) {
        assert!(endings.contains(ending), "no run skips rounds and ends with {ending:?}");
    }
    assert!(endings.iter().any(|ending| matches!(ending, Status::Stuck(_))));
}

#[test]
fn only_loops_that_never_end_are_proved_endless() {
    let trends = |text: &str| {
        let settings = Settings::default_for(Language::While);
        let program = compiled(text, &settings, Options::default());
        let (console, mut proof) = (&mut Listener::default(), None);
        Machine::run(&program, &settings, console, &mut Statistics::default(), |machine, _| {
            proof = machine.prove_endless(1 << 18)?;
            Err(Status::Cancelled.into())
        });
        assert_eq!(console.0, Vec::from_iter(proof.clone()));
        proof.map(|proof| proof.variables.into_iter().map(|(_, _, trend)| trend).collect::<Vec<_>>())
    };
    assert_eq!(trends("x := -1; while x != 0 do x := x - 1"), Some(vec![Trend::Falls]));
    assert_eq!(trends("x := 1; while x != 0 do x := -x"), Some(vec![Trend::ComesRound]));
    assert_eq!(trends("x := 1; while x != 100 do x := x + 2"), Some(vec![Trend::Rises]));
    assert_eq!(trends("x := 2; while x != 0 do x := (x * x + 7) % 10007"), Some(vec![Trend::ComesRound]));
    assert_eq!(trends("while x != 1e30 do x := x + 2"), None);
    assert_eq!(trends("while true do (x := x + 1; y := 1 / (1e30 - x))"), None);
    assert_eq!(trends("while true do (x := x + 1; if x = 1e30 then read y)"), None);
    assert_eq!(trends("begin proc p is call p; call p end"), None);
}

#[test]
fn looks_at_an_irregular_loop_are_few_and_say_why() {
    let text =
        "x := 1; while i < 3000000 do (x := (x * 48271) % 2147483647; if x < 9 then c := c + 1; i := i + 1)";
    let (settings, statistics) = (Settings::default_for(Language::While), &mut Statistics::default());
    run(&compiled(text, &settings, Options::default()), &settings, statistics);
    let reason = "not skipped: a condition depends on a variable without a formula";
    assert_eq!(statistics.count(Topic::Tier, "looks at hot loops"), 2);
    assert_eq!(statistics.count(Topic::Tier, reason), 2, "{statistics:?}");
}

/// Keeps what it hears of endless loops.
#[derive(Default)]
struct Listener(Vec<Endless>);

impl Console for Listener {
    fn peek(&mut self) -> InputItem {
        Recorder::new(&[], 0).peek()
    }

    fn advance(&mut self) {}

    fn print(&mut self, _: &str) -> Result<(), Refusal> {
        Err(Refusal::Closed)
    }

    fn write(&mut self, _: &str) -> Result<(), Refusal> {
        Err(Refusal::Closed)
    }

    fn note_endless(&mut self, endless: &Endless) {
        self.0.push(endless.clone());
    }
}

fn compiled(text: &str, settings: &Settings, options: Options) -> Verified {
    let arena = Bump::new();
    let parsing = ParseOptions { dialect: settings.dialect, ..Language::While.into() };
    let parsed =
        mentre_syntax::parse(&arena, text, parsing).unwrap_or_else(|errors| panic!("{text}: {errors:?}"));
    compile(&parsed.program, settings, &options, &mut Statistics::default())
}

fn run(program: &Verified, settings: &Settings, statistics: &mut Statistics) -> Outcome {
    let mut recorder = Recorder::new(&[], u64::MAX);
    let outcome = mentre_vm::run(program, settings, &mut recorder, statistics);
    Outcome { output: recorder.into_output(), ..outcome }
}

fn one_of<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

fn random_settings(random: &mut Rng) -> Settings {
    use Integers::*;
    let mut settings = Settings::default_for(Language::While);
    settings.fuel = Some(random.u64(..6000));
    settings.limits.bits =
        if random.u8(..3) == 0 { random.u64(8..24) } else { one_of(random, &[63, 64, 70, 300]) };
    settings.limits.depth = if random.u8(..3) == 0 { random.u64(..200) } else { 10_000 };
    settings.scope = one_of(random, &[Scope::Static, Scope::Static, Scope::Mixed, Scope::Dynamic]);
    settings.pass = one_of(random, &[Pass::Value, Pass::Value, Pass::Reference]);
    settings.dialect = Dialect {
        division: one_of(
            random,
            &[Division::Truncate, Division::Truncate, Division::Floor, Division::Euclid],
        ),
        integers: one_of(random, &[Exact, Exact, Exact, Exact, Exact, Wrap32, Wrap64, Naturals]),
        ..Dialect::USUAL
    };
    settings
}

fn random_program(random: &mut Rng) -> String {
    let mut start = |name: &str| match random.u8(..16) {
        0 => format!("{name} := {}", (1i64 << 31) - random.i64(0..500)),
        1 => format!("{name} := {}", i64::MAX - random.i64(0..500)),
        2..6 => format!("{name} := {}", random.i64(-250..250)),
        _ => format!("{name} := {}", random.i64(0..9)),
    };
    let starts = ["a", "b", "c", "s"].map(&mut start).join("; ");
    let (term, test, body) = (term(random, "k", 1), test(random, "k"), body(random, "i", 2));
    let bound = random.u32(10..250);
    let main = match random.u8(..8) {
        0 => format!("while true do ({body}; i := i + 1)"),
        1 => format!("i := {bound}; while i != 0 - {bound} do (i := i - 1; {body})"),
        2 => format!("while i * i < {bound} * 50 + a do ({body}; i := i + 1)"),
        3 => format!("call down({bound}, 0); call down({bound} + s % 5, 1)"),
        _ => format!("while i < {bound} * 4 do ({body}; i := i + 1)"),
    };
    format!(
        "begin
           proc step(p, q) is (p := p + 1; q := q - 2; s := s + p - q);
           proc down(k, sum) is
             if k <= 0 then s := s + sum else if {test} then call down(k - 1, sum + {term}) else call down(k - 2, sum);
           table := [3, -1, 4]; {starts}; {main}
         end"
    )
}

fn body(random: &mut Rng, counter: &str, depth: u32) -> String {
    (0..random.u8(1..=3)).map(|_| statement(random, counter, depth)).collect::<Vec<_>>().join("; ")
}

fn statement(random: &mut Rng, counter: &str, depth: u32) -> String {
    let [x, y] = [(); 2].map(|()| one_of(random, &["a", "b", "c"]));
    let (term, small) = (term(random, counter, 2), random.u32(2..9));
    let inner = if depth == 2 { "j" } else { "m" };
    match random.u8(..if depth == 0 { 11 } else { 18 }) {
        0..3 => format!("s := s + {term}"),
        3 => format!("{x} := {x} + {}", random.i32(-3..4)),
        4 => format!("t := {x}; {x} := {y}; {y} := {small} {} t", one_of(random, &["+", "-"])),
        5 => format!("t := {term}"),
        6 => format!("{x} := {term}"),
        7 => {
            format!("{x} := ({x} * {} + {small}) % {}", one_of(random, &["1", "3", x, y]), random.u32(2..200))
        }
        8 => format!("call step({x}, {y})"),
        9 => format!("t := {counter}; while t > 0 do (t := t / {small}; s := s + 1)"),
        10 => format!(
            "if {counter} = {} then {}",
            random.u32(..200),
            one_of(random, &["print s", "a := 0", "t := 1 / 0"])
        ),
        11 | 12 => format!(
            "{x} := {x} + 1; if {x} >= {small} * 2 then ({x} := 0; {})",
            body(random, counter, depth - 1)
        ),
        13 | 14 => {
            let test = test(random, counter);
            format!(
                "if {test} then ({}) else ({})",
                body(random, counter, depth - 1),
                body(random, counter, 0)
            )
        }
        17 if random.bool() => format!("s := s + table[abs({term}) % len(table)]"),
        15 => format!("call down({}, 0)", one_of(random, &[counter, "12"])),
        _ => {
            let (bound, stride) =
                (one_of(random, &[counter, counter, "12", "a", "(40 - i)"]), one_of(random, &[1, 1, 2, 3]));
            let body = body(random, inner, depth - 1);
            format!("{inner} := 0; while {inner} < {bound} do ({body}; {inner} := {inner} + {stride})")
        }
    }
}

fn test(random: &mut Rng, counter: &str) -> String {
    let relation = one_of(random, &["<", "<=", "=", "!=", ">", ">="]);
    format!("{} {relation} {}", term(random, counter, 1), term(random, counter, 1))
}

fn term(random: &mut Rng, counter: &str, depth: u32) -> String {
    if depth == 0 || random.u8(..4) == 0 {
        return match random.u8(..6) {
            0 => format!("({})", random.i32(-9..60)),
            1 => format!("({} - {counter})", random.u8(..120)),
            2 => one_of(random, &["a", "b", "c", "i"]).to_owned(),
            _ => counter.to_owned(),
        };
    }
    let (left, right) = (term(random, counter, depth - 1), term(random, counter, depth - 1));
    let divisor = one_of(random, &["2", "3", "4", "7", "(-2)", "(-5)", "50", &right]);
    match random.u8(..16) {
        0..3 => format!("({left} {} {right})", one_of(random, &["+", "-"])),
        3..5 => format!("({left} * {right})"),
        5..8 => format!("({left} / {divisor})"),
        8..11 => format!("({left} % {divisor})"),
        11 | 12 => format!("{}({left}, {right})", one_of(random, &["min", "max", "min", "max", "gcd"])),
        13 => format!("{}({left})", one_of(random, &["abs", "isqrt", "-"])),
        14 => format!("({left} ^ {})", random.u8(..4)),
        _ => format!("((-1) ^ {left})"),
    }
}
