//! Every semantics goes as deep as the limit allows, and holds no more memory than the program needs.

use bumpalo::Bump;
use mentre_outcome::{
    Language, Limit, Limits, Outcome, Recorder, Scope, Settings, Statistics, Status, Topic,
};

fn on_every_semantics(language: Language, text: &str, settings: &Settings) -> Vec<(Outcome, Statistics)> {
    let arena = Bump::new();
    let program = mentre_syntax::parse(&arena, text, language.into()).unwrap().program;
    let run = |&semantics| {
        let (mut console, mut statistics) = (Recorder::new(&[], u64::MAX), Statistics::default());
        let outcome = mentre_semantics_ref::run(&program, settings, semantics, &mut console, &mut statistics);
        (Outcome { output: console.into_output(), ..outcome }, statistics)
    };
    // Outside `while`, the denotational semantics is the natural one's evaluator.
    let distinct = if language == Language::While { 3 } else { 2 };
    language.semantics().iter().take(distinct).map(run).collect()
}

#[track_caller]
fn assert_ends(language: Language, text: &str, settings: &Settings, status: Status, output: &[&str]) {
    for (outcome, _) in on_every_semantics(language, text, settings) {
        assert_eq!(
            (&outcome.status, outcome.output),
            (&status, Vec::from_iter(output.iter().map(|&it| it.to_owned())))
        );
    }
}

/// Each has `calls` calls under way at its deepest, and prints that number.
fn recursions(calls: u64) -> [(Language, String); 3] {
    [
        (
            Language::While,
            format!(
                "begin proc p is (if n < {calls} then (n := n + 1; call p); m := m + 1); n := 1; call p; print m end"
            ),
        ),
        (
            Language::Lw,
            format!("int f(int n) {{ if (n == 1) result 1; result 1 + f(n - 1); }} !(f({calls}));"),
        ),
        (
            Language::Small,
            format!("begin fun f(n) = if n = 1 then 1 else 1 + f(n - 1); output f({calls}) end"),
        ),
    ]
}

#[test]
fn a_million_calls_can_be_under_way() {
    for (language, text) in recursions(1_000_000) {
        let scope = *language.scopes().last().unwrap();
        assert_ends(
            language,
            &text,
            &Settings { scope, ..Settings::default_for(language) },
            Status::Done,
            &["1000000"],
        );
    }
}

/// So a million fit in the third of 4 GiB that a run gets under such a cap on address space.
#[test]
fn a_call_with_a_parameter_and_a_local_holds_less_than_1300_bytes() {
    let calls = 100_000;
    let text = format!(
        "begin proc down(n) is begin var mine := n; if n > 1 then call down(n - 1); total := total + 1 end;
        call down({calls}); print total end"
    );
    let limits = Limits { memory: calls * 1300, ..Limits::default() };
    let settings = Settings { limits, ..Settings::default_for(Language::While) };
    assert_ends(Language::While, &text, &settings, Status::Done, &[&calls.to_string()]);
}

#[test]
fn a_call_in_an_expression_holds_less_than_1300_bytes() {
    let calls = 100_000;
    let text = format!("fun f(n) is if n = 1 then return 1 else return 1 + f(n - 1); print f({calls})");
    let limits = Limits { memory: calls * 1300, ..Limits::default() };
    let settings = Settings { limits, ..Settings::default_for(Language::While) };
    assert_ends(Language::While, &text, &settings, Status::Done, &[&calls.to_string()]);
}

#[test]
fn one_call_too_many_exceeds_the_limit() {
    for (language, text) in recursions(100) {
        let within = |depth| Settings {
            limits: Limits { depth, ..Limits::default() },
            ..Settings::default_for(language)
        };
        assert_ends(language, &text, &within(100), Status::Done, &["100"]);
        assert_ends(language, &text, &within(99), Status::Limit(Limit::CallDepth), &[]);
    }
}

#[test]
fn memory_grows_with_depth_and_not_with_rounds() {
    let loops = [
        (
            Language::While,
            "begin proc p(a) is begin var b := a; i := b + 1 end; while i < 50000 do call p(i); print i end",
        ),
        (
            Language::Lw,
            "int i = 0; int f(int a) { int b = a; result b + 1; } while (i < 50000) i = f(i); !(i);",
        ),
        (
            Language::Small,
            "begin var i = 0; proc p(a) = begin var b = a; i := b + 1; goto l end; l: if i < 50000 then p(i); output i end",
        ),
    ];
    for ((language, rounds), (_, recursion)) in loops.into_iter().zip(recursions(50_000)) {
        let scope = if language == Language::Lw { Scope::Static } else { Scope::Dynamic };
        let settings = Settings {
            scope,
            limits: Limits { memory: 64 << 10, ..Limits::default() },
            ..Settings::default_for(language)
        };
        assert_ends(language, rounds, &settings, Status::Done, &["50000"]);
        assert_ends(language, &recursion, &settings, Status::Limit(Limit::Memory), &[]);
    }
}

#[test]
fn rules_are_counted_under_names_that_are_listed() {
    let settings = Settings::default_for(Language::While);
    let runs = on_every_semantics(Language::While, "while i < 3 do i := i + 1", &settings);
    let expected = [("while small-step IFT", 3), ("while natural WHILET", 3), ("while denotational fix", 1)];
    for ((_, statistics), (rule, times)) in runs.iter().zip(expected) {
        assert_eq!(statistics.count(Topic::Rule, rule), times);
        assert!(statistics.counts.keys().all(|(_, name)| mentre_semantics_ref::rule_names().contains(name)));
    }
}
