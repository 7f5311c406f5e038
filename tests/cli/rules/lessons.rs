//! Bare expressions, approximations of procedures, schedules, schemas and sheets.

use serde_json::{Value, json};

use super::{json_lines, unwrapped};
use crate::mentre;

#[test]
fn an_expression_is_blamed_at_its_own_places() {
    assert!(unwrapped(&mentre("derive -e '1 +\n 1 / 0'")).contains("Stuck at line 2, column 4"));
    assert!(unwrapped(&mentre("trace -e '1 / 0 < 1'")).contains("Stuck at line 1, column 3"));
    assert!(unwrapped(&mentre("trace --lang nat -e '((1 - 2) == 0)'")).contains("Stuck at line 1, column 5"));
    mentre("trace --lang nat -e '(X * 2)'").assert_refusal(2, "`nat` has no `*`\n --> <-e>:1:4");
    mentre("trace -e 'whle x do skip'").assert_refusal(2, "did you mean `while`?");
    mentre("trace -e 'x + 1; y := 2'").assert_refusal(2, "neither a program nor an expression");
    mentre("run -e 'x + 1'").assert_refusal(2, "this is an expression, not a statement");
    mentre("trace --machine -e 'x + 1'").assert_refusal(2, "expression");
}

#[test]
fn an_expression_of_any_language_ends_with_its_value() {
    for (arguments, value) in [
        ("-e 'x < 1 or 1 / x = 0'", "true"),
        ("-e 'len([a, -a]) + abs(a)' --set a=-3", "5"),
        ("--lang nat -e '¬(X == 1)' --set X=1", "false"),
        ("--lang lw -e 'int a = 2; a * 3'", "6"),
        ("--lang small -e '1 + 2 * 3'", "7"),
    ] {
        let last = json_lines(&mentre(&format!("trace --json {arguments}")).stdout).pop().unwrap();
        let root = &mentre(&format!("derive --json {arguments}")).json()["judgements"][0];
        let meaning = mentre(&format!("denote --json {arguments}")).json();
        assert_eq!([&last["value"], &root["to"]["value"], &meaning["value"]], [value; 3], "{arguments}");
    }
}

#[test]
fn an_approximation_of_a_procedure_is_defined_where_calls_nest_less_deeply() {
    let rows = |arguments: &str| {
        let table = mentre(&format!("denote --json --procedure f {arguments}")).json();
        let row = |row: &Value| json!([row["fate"], row["undefined_up_to"], row["value"], row["result"]]);
        Value::from_iter(table["rows"].as_array().unwrap().iter().map(row))
    };
    // Fibonacci's function makes 15 calls at 5, of which 4 are inside each other below the first.
    let programs = [
        "-e 'fun f(n) is if n < 2 then return n else return f(n - 1) + f(n - 2); skip'",
        "--lang lw -e 'int f(int n) { if (n < 2) { result n; } result f(n - 1) + f(n - 2); }'",
        "--lang small --pass value -e 'begin fun f(n) = if n < 2 then n else f(n - 1) + f(n - 2); skip end'",
    ];
    for program in programs {
        assert_eq!(
            rows(&format!("{program} --over n=1,5")),
            json!([["defined", 0, "1", {}], ["defined", 4, "5", {}]])
        );
    }
    let parity =
        "-e 'fun f(n) is if n = 0 then return 1 else return g(n - 1); fun g(n) is return f(n - 1); skip'";
    assert_eq!(
        rows(&format!("{parity} --over n=6,1 --rounds 20")),
        json!([["defined", 3, "1", {}], ["open", 20, null, null]])
    );
    assert_eq!(
        rows("-e 'proc f is if x = 1 then call f else if x = 2 then abort else x := 7; skip' --over x=0..2"),
        json!([["defined", 0, null, {"x": "7"}], ["endless", null, null, null], ["stuck", null, null, null]])
    );
    // Two equal calls one after the other are no cycle.
    assert_eq!(
        rows("-e 'proc f(n) is if n > 0 then (call f(0); call f(0)); skip' --over n=1")[0][0],
        "defined"
    );
}

#[test]
fn a_trace_follows_each_schedule_that_explore_prints_to_its_outcome() {
    let programs = [
        "x := 1 par (x := 2; x := x + 2)",
        "y := 1; ((x := x + 1 par x := 2 * x) par (skip; x := 5 or x := x - y)); y := x or y := 7",
        "(while x < 2 do x := x + 1) par begin proc p is x := 3 * x; call p end",
    ];
    for program in programs {
        let outcomes = mentre(&format!("explore --json -e '{program}'")).json()["outcomes"].take();
        let page = mentre(&format!("explore --width 200 -e '{program}'")).stdout;
        let tables: Vec<&str> = page.split("A shortest schedule").skip(1).collect();
        assert_eq!(tables.len(), outcomes.as_array().unwrap().len());
        for (index, table) in tables.into_iter().enumerate() {
            let schedule = table.split("--schedule ").nth(1).unwrap().split('`').next().unwrap();
            let trace = mentre(&format!("trace --json -e '{program}' --schedule {schedule} --seed {index}"));
            let last = json_lines(&trace.stdout).pop().unwrap();
            assert_eq!((&last["state"], trace.exit), (&outcomes[index]["state"], Some(0)), "{schedule}");
        }
    }
}

#[test]
fn a_schedule_that_the_rules_do_not_allow_is_refused_after_the_steps_that_they_do() {
    let race = "trace -e 'x := 1 par (x := 2; x := 3)' --schedule";
    let answer = mentre(&format!("{race} 1,1"));
    answer.assert_refusal(2, "move 2 is 1, but the sides that are left are 2");
    assert!(answer.stdout.contains("⟨x := 2; x := 3, [x ↦ 1]⟩"));
    mentre(&format!("{race} 1,2,2,2")).assert_refusal(2, "move 4 is 2, but the computation has ended");
    mentre(&format!("{race} 1R")).assert_refusal(2, "not at an `or`");
    mentre(&format!("{race} 0")).assert_refusal(2, "sides count from 1");
    mentre("trace -e 'abort par x := 1' --schedule 1").assert_refusal(2, "the side of move 1 is stuck");
    mentre("trace -e 'x := 1' --schedule 1").assert_refusal(2, "`par` or `or`");
}

#[test]
fn rules_are_chosen_by_name_language_and_semantics() {
    let chosen = |arguments: &str| {
        Value::from_iter(
            json_lines(&mentre(&format!("rules --json {arguments}")).stdout)
                .iter()
                .map(|it| it["conclusion"].clone()),
        )
    };
    assert_eq!(chosen("SKIP"), json!(["⟨skip, s⟩ ⇒ s", "⟨skip, s⟩ → s"]));
    assert_eq!(chosen("skip"), json!(["𝒮⟦skip⟧ = id"]));
    assert_eq!(chosen("skip --semantics natural"), json!(["⟨skip, s⟩ → s"]));
    assert_eq!(chosen("RESULT --lang small"), json!(["r ⊢ ⟨F[D]{e}, s⟩ → ⟨e, s′⟩"]));
    assert_eq!(chosen("--machine pop"), json!(["⟨pc, k v, s⟩ → ⟨pc + 1, k, s⟩"]));
    mentre("rules c4").assert_refusal(2, "--lang nat has one");
    mentre("rules --lang nat --semantics denotational").assert_refusal(2, "no denotational semantics");
    mentre("rules --lang lw --scope static").assert_refusal(2, "only one");
}

#[test]
fn schemas_fit_their_width_and_can_be_ascii() {
    for arguments in
        ["", "--scope static", "--lang nat", "--lang l1", "--lang lw", "--lang small", "--machine"]
    {
        let answer = mentre(&format!("rules {arguments} --ascii --width 60"));
        assert_eq!(answer.exit, Some(0));
        assert_eq!(
            answer.stdout.lines().find(|line| line.len() > 60 || line.contains("\\u{") || !line.is_ascii()),
            None
        );
    }
}

#[test]
fn a_sheet_leaks_nothing_that_it_hides() {
    // 1234 · 7 = 8638 and 8638 + 1 = 8639 appear only in states, in the output and in why the run is stuck.
    let program = "-e 'begin var a := x * 7; proc p(b) is (y := b; print y); if a > 0 then call p(a + 1); y := y / 0 end' --set x=1234";
    for view in ["trace", "derive", "derive --step 1"] {
        for format in ["text", "json", "latex", "html"] {
            for scope in ["static", "dynamic"] {
                let page = |blank: &str| {
                    let answer =
                        mentre(&format!("{view} {program} --format {format} --scope {scope} {blank}"));
                    assert!(answer.stderr.is_empty() && answer.stdout.contains("1234"), "{answer:?}");
                    answer.stdout
                };
                let has = |page: &str, words: &[&str]| words.iter().any(|word| page.contains(word));
                let (values, rules) =
                    (["8638", "8639"], ["BLOCK", "CALL", "PRINT", "IFT", "= T", "\"value\":true"]);
                let (solution, usual) = (page(""), page("--blank"));
                assert!(has(&solution, &values) && has(&solution, &rules));
                assert!(!has(&usual, &values) && !has(&usual, &rules), "{usual}");
                let (states, names) = (page("--blank states"), page("--blank=rules"));
                assert!(!has(&states, &values) && has(&states, &rules), "{states}");
                assert!(has(&names, &values) && !has(&names, &rules), "{names}");
            }
        }
    }
}

#[test]
fn sheets_of_runs_that_differ_only_in_what_is_hidden_differ_only_in_their_start() {
    let program = "-e 'if x = 0 then y := 10 ^ 50 else (y := y); z := y'";
    for view in ["trace", "derive"] {
        for format in ["text", "json", "latex", "html"] {
            let sheet = |x| {
                mentre(&format!("{view} {program} --format {format} --blank terms,states,rules --set x={x}"))
                    .stdout
            };
            let (first, second) = (sheet(0), sheet(1));
            let differences = first.chars().zip(second.chars()).filter(|(left, right)| left != right);
            assert_eq!(
                (first.len(), Vec::from_iter(differences)),
                (second.len(), vec![('0', '1')]),
                "{first}"
            );
        }
    }
}

#[test]
fn the_file_may_follow_a_bare_blank() {
    let sheet = |line: &str| mentre(&format!("trace --set x=2 {line}")).stdout;
    assert!(sheet("--blank examples/factorial.while").contains("____"));
    assert_eq!(
        sheet("--blank examples/factorial.while"),
        sheet("--blank rules,states examples/factorial.while")
    );
    mentre("trace --blank state examples/factorial.while").assert_refusal(2, "not `state`");
    mentre("derive --blank").assert_refusal(2, "expected a program");
    mentre("trace -e skip --blank --machine").assert_refusal(2, "--blank");
}
