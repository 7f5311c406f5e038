//! Runs that would never end, stopped from another thread.

use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use mentre::{CancelToken, Comparison, Engine, Format, Language, Options, Program, Semantics, Status, View};

use crate::engines;

/// Each prints a line and then goes on for ever, or for longer than anyone would wait.
const ENDLESS: &[(Language, &str)] = &[
    (Language::While, "print 1; while true do skip"),
    (Language::While, "print 1; while true do (j := 0; while j >= 0 do j := (j * 3 + 1) % 1000)"),
    (Language::While, "print 1; x := 3; while true do x := x * 3 % 1000000000000000000000000000057"),
    (Language::While, "print 1; (while true do x := 1 - x) par (while true do (y := 0 or y := 1))"),
    (
        Language::Lw,
        "int f(int n) { if (n < 2) return 1; return (f(n - 1) + f(n - 2)) % 9; } !(1); !(f(200));",
    ),
    (Language::Small, "begin var x = 0; output 1; again: x := 1 - x; goto again end"),
];

fn cancel_midway(program: &Program, engine: Engine, options: Options) -> Status {
    let token = CancelToken::new();
    let compiled = program.compile(engine, &options.cancel_with(&token)).unwrap();
    let (started, has_started) = mpsc::channel();
    thread::spawn(move || {
        _ = has_started.recv();
        // The wait only lets the run reach native code. The outcome is the same without it.
        thread::sleep(Duration::from_millis(60));
        token.cancel();
    });
    compiled.stream(&Options::new(), |_| started.send(()).unwrap()).unwrap().status
}

#[test]
fn every_engine_and_semantics_stops() {
    for &(language, text) in ENDLESS {
        let program = Program::parse(text, language).unwrap();
        for engine in engines() {
            assert_eq!(
                cancel_midway(&program, engine, Options::new()),
                Status::Cancelled,
                "{engine}: {text}"
            );
        }
        let natural = Options::new().semantics(Semantics::Natural);
        assert_eq!(cancel_midway(&program, Engine::Reference, natural), Status::Cancelled, "natural: {text}");
    }
}

#[test]
fn a_cancelled_run_keeps_its_state() {
    let program = Program::parse("x := 7; print x; while true do skip", Language::While).unwrap();
    for engine in engines() {
        let token = CancelToken::new();
        let compiled = program.compile(engine, &Options::new()).unwrap();
        let outcome = compiled.stream(&Options::new().cancel_with(&token), |_| token.cancel()).unwrap();
        assert_eq!((outcome.status, &outcome.state["x"][..]), (Status::Cancelled, "7"), "{engine}");
    }
}

#[test]
fn a_token_that_is_never_cancelled_changes_nothing() {
    let program =
        Program::parse("while i < 9000 do (i := i + 1; s := (s * 7 + i) % 1009)", Language::While).unwrap();
    let options = Options::new().cancel_with(&CancelToken::new());
    let expected = program.run(Engine::Reference, &Options::new()).unwrap();
    assert!(engines().all(|engine| program.run(engine, &options).unwrap() == expected));
}

#[test]
fn comparisons_and_trees_stop_too() {
    let token = CancelToken::new();
    token.cancel();
    let options = Options::new().cancel_with(&token).fuel(u64::MAX);
    let program = Program::parse("while true do x := 1 - x", Language::While).unwrap();
    assert_eq!(program.compare(&options).unwrap(), Comparison::Inconclusive);
    let refusal = program.derive(&options, &View::new(Format::Text).max_judgements(u64::MAX)).unwrap_err();
    assert!(refusal.to_string().contains("cancelled"), "{refusal}");
}

/// Where there are cores, the search is on other threads by the time of its first line.
#[test]
fn a_search_on_several_cores_stops_with_all_its_output() {
    let search = |event: &str| {
        let text = format!(
            "while true do (
                i := i + 1; x := i;
                while x != 1 do if x % 2 = 0 then x := x / 2 else x := 3 * x + 1;
                if i = 600000 then (print i; {event})
            )"
        );
        Program::parse(&text, Language::While).unwrap()
    };
    // The line of a round that never ends must not be held back with its chunk.
    for event in ["skip", "while x > 0 do x := x * 3 % 1000003"] {
        assert_eq!(cancel_midway(&search(event), Engine::Auto, Options::new().threads(4)), Status::Cancelled);
    }
}
