//! That optimisations fire where they should and nowhere else, and that hot code really runs natively.
//!
//! A case says `// fires: NAME` or `// must not fire: NAME`, with any name that `--stats` can count.

use std::fs;
use std::path::Path;

use mentre::unstable::Job;
use mentre::{Options, Program};
use mentre_difftest::Query;
use mentre_jit::Tiering;
use mentre_outcome::{Language, Outcome, Statistics};

use crate::{ROOT, assert_all, beside_rules, files_in, mentre};

/// In rounds or calls. No clock is involved.
const HOT_AFTER: u32 = 20;
const TIER_EVENTS: [&str; 4] =
    ["arrays copied", "loops summarised", "regions compiled", "functions compiled"];

#[test]
fn cases_fire_what_they_say() {
    assert_all(&files_in("tests/cases/optimiser"), |path| {
        let text = fs::read_to_string(Path::new(ROOT).join(path)).unwrap();
        let language = Language::ALL.iter().find(|it| path.extension().unwrap() == it.word()).unwrap();
        let (_, statistics) = run_beside_rules(&text, *language);
        let missing = claims(&text, "fires").filter(|name| count(&statistics, name) == 0);
        let unwanted = claims(&text, "must not fire").filter(|name| count(&statistics, name) > 0);
        let wrong: Vec<_> = missing.chain(unwanted).collect();
        (!wrong.is_empty())
            .then(|| format!("{}: wrong about {wrong:?} in {:?}", path.display(), statistics.counts))
    });
}

#[test]
fn every_optimisation_has_cases_both_ways() {
    let read = |path| fs::read_to_string(Path::new(ROOT).join(path)).unwrap();
    let all: String = files_in("tests/cases/optimiser").into_iter().map(read).collect();
    let optimisations = [mentre_compiler::OPTIMISATIONS, mentre_jit::OPTIMISATIONS].concat();
    for verb in ["fires", "must not fire"] {
        for name in &optimisations {
            assert!(claims(&all, verb).any(|claimed| claimed == *name), "no case says `{verb}: {name}`");
        }
        for name in claims(&all, verb) {
            let lists = [&optimisations, mentre_jit::SIDE_EXITS, &TIER_EVENTS];
            assert!(lists.iter().any(|list| list.contains(&name)), "nothing counts `{name}`");
        }
    }
}

#[test]
fn hot_loops_with_calls_run_natively_in_every_language_and_mode() {
    const WHILE: &str = "begin
        proc mix(v) is t := (t * 3 + v + k) % 1009;
        proc down(v) is if k < 3 then (k := k + 1; call down(v); call mix(v));
        while i < 5000 do begin var k := 0; call down(i); call mix(i); i := i + 1 end
      end";
    const SMALL: &str = "begin
        var t = 0; var i = 0; var k = 0;
        fun scaled(z) = z * 3;
        proc mix(u, v) = u := (scaled(t) + v) % 1009;
        proc down(w) = if k < 3 + 0 * w then (k := k + 1; down(i); mix(t, i));
        while i < 5000 do (k := 0; down(i); i := i + 1);
        output t
      end";
    const LW: &str = "int t = 0;
        int down(int k) { void mix() { t = (t * 3 + k) % 1009; } mix(); if (k == 0) result 0; result 1 + down(k - 1); }
        int i = 0; while (i < 5000) i = i + down(3) - 2;";
    // These two have no calls. Doubling keeps their loops from having a closed form.
    const NAT: &str = "// mentre: --set I=5000,X=1,K=0
        while ¬(I == 0) do (if K == 9 then (X := 1; K := 0) else (X := X + X; K := K + 1); I := I - 1)";
    const L1: &str = "// mentre: --set i=0,t=0
        while 5000 >= (i := !i + 1; !i) do t := (!t * 3 + !i) % 1009";

    let mut programs =
        vec![(Language::Lw, LW.to_owned()), (Language::Nat, NAT.into()), (Language::L1, L1.into())];
    for (language, text) in [(Language::While, WHILE), (Language::Small, SMALL)] {
        for (scope, pass) in
            language.scopes().iter().flat_map(|scope| language.passes().iter().map(move |pass| (scope, pass)))
        {
            programs.push((language, format!("// mentre: --scope {scope} --pass {pass}\n{text}")));
        }
    }
    assert_eq!(programs.len(), 3 + 3 * 2 + 2 * 5);
    assert_all(&programs, |(language, text)| {
        let (outcome, statistics) = run_beside_rules(text, *language);
        let on_vm =
            count(&statistics, "rounds and calls on the VM") + count(&statistics, "entries into native code");
        let stays_native = outcome.status == mentre_outcome::Status::Done && (1..1000).contains(&on_vm);
        (!stays_native).then(|| format!("{text}\n{:?} {:?}", outcome.status, statistics.counts))
    });
}

#[test]
fn a_loop_that_has_overflowed_does_not_bounce() {
    let text = "while i < 9000 do (x := x + x / 8 + 1; if i % 500 = 0 then x := 1; i := i + 1)";
    let (_, statistics) = run_beside_rules(text, Language::While);
    assert!(count(&statistics, "overflow") > 0);
    assert!(count(&statistics, "entries into native code") < 10, "{:?}", statistics.counts);
}

#[test]
fn code_around_a_par_runs_natively() {
    let text = "while i < 5000 do (x := (x * 3 + i) % 1009; i := i + 1); (a := 1 par b := 2);
        while i < 10000 do (x := (x * 5 + i) % 1009; i := i + 1)";
    let (_, statistics) = run_beside_rules(text, Language::While);
    assert_eq!(count(&statistics, "regions compiled"), 2);
    assert!(count(&statistics, "rounds and calls on the VM") < 100);
}

#[test]
fn astronomically_long_loops_answer_in_every_language() {
    const N: &str = "1000000000000000000000000000000";
    // With n = 10^30: n(n+1)/2, n(n+1)(2n+1)/6, n/7 and n·n.
    const SUM: &str = "500000000000000000000000000000500000000000000000000000000000";
    const SQUARES: &str =
        "333333333333333333333333333333833333333333333333333333333333500000000000000000000000000000";
    const SEVENTH: &str = "142857142857142857142857142857";
    let square = format!("{N}{}", &N[1..]);
    let programs: [(&str, &str, &str); 24] = [
        ("nat", "while ¬(n == 0) do (n := n - 1; r := r + 1)", N),
        ("nat", "while ¬(n == 0) do (r := r + n; n := n - 1)", SUM),
        (
            "nat",
            "while ¬(n == 0) do (j := n; while ¬(j == 0) do (r := r + n; j := j - 1); n := n - 1)",
            SQUARES,
        ),
        ("nat", "while ¬(n == 1) do (n := n - 7; r := r + 1)", SEVENTH),
        (
            "nat",
            "while ¬(i == n) do (j := 0; while ¬(j == n) do (r := r + 1; j := j + 1); i := i + 1)",
            &square,
        ),
        ("l1", "while !n >= 1 do (n := !n - 1; r := !r + 1)", N),
        ("l1", "while !n >= 1 do (r := !r + !n; n := !n - 1)", SUM),
        ("l1", "while !n >= 1 do (r := !r + !n * !n; n := !n - 1)", SQUARES),
        ("l1", "while !n >= 7 do (n := !n - 7; r := !r + 1)", SEVENTH),
        (
            "l1",
            "while !n > !i do (j := 0; while !n > !j do (r := !r + 1; j := !j + 1); i := !i + 1)",
            &square,
        ),
        ("while", "while n != 0 do (n := n - 1; r := r + 1)", N),
        ("while", "while i < n do (i := i + 1; r := r + i)", SUM),
        ("while", "while i < n do (i := i + 1; r := r + i * i)", SQUARES),
        ("while", "j := 7; while n >= j do (n := n - j; r := r + 1)", SEVENTH),
        ("while", "while i < n do (j := 0; while j < n do (r := r + 1; j := j + 1); i := i + 1)", &square),
        ("lw", "while (n > 0) { n = n - 1; r = r + 1; }", N),
        (
            "lw",
            "int f(int k) { int s = 0; while (k > 0) { s = s + k; k = k - 1; } result s; } r = f(n);",
            SUM,
        ),
        ("lw", "while (i < n) { i = i + 1; r = r + i * i; }", SQUARES),
        ("lw", "while (n >= 7) { n = n - 7; r = r + 1; }", SEVENTH),
        ("lw", "while (i < n) { int k = 0; while (k < n) { r = r + 1; k = k + 1; } i = i + 1; }", &square),
        ("small", "L: if n > 0 then (n := n - 1; r := r + 1; goto L)", N),
        ("small", "begin proc f(k, s) = while k > 0 do (s := s + k * k; k := k - 1); f(n, r) end", SQUARES),
        ("small", "while n >= 7 do (n := n - 7; r := r + 1)", SEVENTH),
        ("small", "while i < n do (j := 0; while j < n do (r := r + 1; j := j + 1); i := i + 1)", &square),
    ];
    assert_all(&programs, |&(language, text, expected)| {
        let declarations = if language == "lw" { "int n, r, i, j;" } else { "" };
        let on = |engine| {
            format!(
                "run --json --engine {engine} --lang {language} --set n={N},r=0,i=0,j=0 -e '{declarations} {text}'"
            )
        };
        ["auto", "jit", "vm"].map(on).into_iter().find(|line| mentre(line).json()["state"]["r"] != expected)
    });
}

fn claims<'a>(text: &'a str, verb: &'a str) -> impl Iterator<Item = &'a str> {
    text.lines().filter_map(move |line| line.strip_prefix("// ")?.strip_prefix(verb)?.strip_prefix(": "))
}

fn count(statistics: &Statistics, name: &str) -> u64 {
    statistics.counts.iter().filter(|((_, counted), _)| *counted == name).map(|(_, count)| count).sum()
}

/// Gives the outcome and the counts of a run that goes native early, and asserts that the rules agree.
fn run_beside_rules(text: &str, language: Language) -> (Outcome, Statistics) {
    let loaded = Program::load(&format!("case.{language}"), text, &Options::new()).unwrap();
    let job = Job::new(&loaded, &Options::new()).unwrap();
    let query = Query { program: job.tree(), settings: &job.settings, input: &[] };
    let options =
        mentre_jit::Options { tiering: Tiering::Counted(HOT_AFTER), verify: true, ..Default::default() };
    beside_rules::run(query, Default::default(), options, text)
}
