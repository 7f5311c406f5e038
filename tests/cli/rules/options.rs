//! Each option, each way to end, and each refusal.

use serde_json::{Value, json};

use super::{json_lines, unwrapped, values_of};
use crate::{BINARY, mentre};

#[track_caller]
fn assert_says(line: &str, exit: i32, words: &str) {
    let answer = mentre(line);
    assert!(answer.exit == Some(exit) && unwrapped(&answer).contains(words), "no {words:?} in {answer:?}");
}

fn last_line(arguments: &str) -> Value {
    json_lines(&mentre(&format!("trace --json {arguments}")).stdout).pop().unwrap()
}

#[test]
fn a_stuck_trace_names_the_side_condition() {
    assert_says(
        "trace --lang nat -e 'X := 5; Y := X - 7'",
        1,
        "No rule applies to (5 - 7), since the side condition n ≥ m fails.",
    );
    assert_says("trace --lang l1 -e 'l := 1'", 1, "l ∈ dom(s) fails");
    assert_says(
        "trace -e 'abort par (x := 1; x := 1 / 0)'",
        1,
        "column 1: the program reached `abort`. No rule applies to abort.",
    );
    let last = last_line("--lang l1 -e '2 >= true'");
    assert_eq!([&last["status"], &last["reason"], &last["term"]], ["stuck", "type-mismatch", "2 >= true"]);
}

#[test]
fn a_trace_says_when_it_is_cut() {
    assert_says("trace -e 'while true do x := x + 1'", 0, "cut after 1000 steps; --steps shows more");
    assert_says("trace -e 'x := 1; x := 2' --steps 2", 0, "ends after 2 steps");
    assert_eq!(last_line("-e 'x := 1; x := 2' --steps 1")["status"], "cut");
    assert_says("trace -e 'while true do skip' --fuel 2", 3, "Out of fuel");
}

#[test]
fn a_configuration_is_the_same_only_with_the_same_input_and_output() {
    assert_eq!(last_line("-e 'while true do print 1' --steps 50")["status"], "cut");
    assert_eq!(last_line("-e 'while x = 0 do read x' --input '0 0 0 1'")["status"], "done");
    assert_eq!(last_line("-e 'while true do begin var y := x; x := 1 - y end'")["status"], "endless");
}

#[test]
fn a_busy_wait_goes_on_past_its_repetition() {
    let program = "-e '(while go = 0 do skip) par (x := 1; x := 2; x := 3; go := 1)'";
    let traces: Vec<_> = (0..20)
        .map(|seed| json_lines(&mentre(&format!("trace --json --seed {seed} {program}")).stdout))
        .collect();
    assert!(traces.iter().all(|lines| lines[lines.len() - 1]["status"] == "done"));
    assert!(traces.iter().flatten().any(|line| line["repeats"].is_u64()));
}

#[test]
fn a_trace_streams_and_ends_with_its_reader() {
    use std::io::BufRead;
    let mut command = std::process::Command::new(BINARY);
    command.args(["trace", "-e", "while true do x := x + 1", "--steps", &u64::MAX.to_string()]);
    let mut child = command.stdout(std::process::Stdio::piped()).spawn().unwrap();
    assert_eq!(std::io::BufReader::new(child.stdout.take().unwrap()).lines().take(5000).count(), 5000);
    assert_eq!(child.wait().unwrap().code(), Some(0));
}

#[test]
fn what_changed_is_coloured_where_colour_is_wanted() {
    let mut command = std::process::Command::new(BINARY);
    command.args(["trace", "-e", "x := 1; y := 2"]).env("CLICOLOR_FORCE", "1").env_remove("NO_COLOR");
    let text = String::from_utf8(command.output().unwrap().stdout).unwrap();
    assert!(
        text.contains("[\x1b[1;32mx ↦ 1\x1b[0m, y ↦ 0]") && text.contains("[x ↦ 1, \x1b[1;32my ↦ 2\x1b[0m]"),
        "{text}"
    );
    assert!(!mentre("trace -e 'print \"\x1b[2J\"'").stdout.contains('\x1b'));
}

#[test]
fn any_order_lets_either_operand_step() {
    let program = "--lang l1 -e '(l := 1; 0) + (l := 2; 0)' --set l=0";
    assert_eq!(values_of("l", &mentre(&format!("explore --json {program}")).json()), [2]);
    assert_eq!(values_of("l", &mentre(&format!("explore --json {program} --order any")).json()), [1, 2]);
    let first_rule = |seed| {
        json_lines(&mentre(&format!("trace --json {program} --order any --seed {seed}")).stdout)[1]["rules"]
            [0]
        .to_string()
    };
    assert_eq!(
        Vec::from_iter((0..12).map(first_rule).collect::<std::collections::BTreeSet<_>>()),
        ["\"op1\"", "\"op2-ch\""]
    );
}

#[test]
fn a_step_is_derived_with_the_rules_of_the_trace() {
    let program = "examples/jensen.small";
    let lines = json_lines(&mentre(&format!("trace --json {program} --steps 30")).stdout);
    for number in [1, 6, 19, 30] {
        let judgements = &mentre(&format!("derive --json {program} --step {number}")).json()["judgements"];
        assert_eq!(
            Value::from_iter(judgements.as_array().unwrap().iter().map(|it| it["rule"].clone())),
            lines[number]["rules"]
        );
        assert_eq!(
            [&judgements[0]["from"]["term"], &judgements[0]["to"]["term"]],
            [&lines[number - 1]["term"], &lines[number]["term"]]
        );
    }
}

#[test]
fn a_jump_takes_its_whole_context_for_its_redex() {
    let step = mentre("derive --json --lang small -e 'while true do goto l; l: output 1' --step 3").json();
    let axiom = json!({"term": "(goto l; while true do goto l); l: output 1", "state": {}});
    assert_eq!((&step["judgements"][0]["rule"], &step["judgements"][0]["from"]), (&json!("GOTO"), &axiom));
}

#[test]
fn a_wide_tree_is_cut_into_parts_that_are_all_shown() {
    let text = mentre("derive --ascii -e 'while my_i < 40 do my_i := my_i + 1'").stdout;
    assert_eq!([" WHILET", " ASSIGN", " WHILEF"].map(|rule| text.matches(rule).count()), [40, 40, 1]);
    let parts = text.lines().filter(|line| line.starts_with("T_") && line.ends_with(" =")).count();
    assert!(parts > 1 && text.matches("T_").count() == 2 * parts, "{text}");
}

#[test]
fn a_stuck_run_has_a_tree_with_a_hole() {
    assert_says(
        "derive -e 'x := 1; y := x / 0'",
        1,
        "→ ? The tree cannot be completed. Stuck at line 1, column 16",
    );
    mentre("derive -e 'while true do skip'").assert_refusal(4, "no derivation exists");
    mentre("derive -e 'while x < 1e9 do x := x + 1'").assert_refusal(4, "--max-judgements");
    mentre("derive -e 'x := 3; while x != 0 do x := x * x'").assert_refusal(4, "--max-bits");
    mentre("derive -e 'x := 1 / 0' --step 1").assert_refusal(1, "divides by zero");
}

#[test]
fn a_table_claims_no_fixed_point_that_its_states_do_not_show() {
    // The first hundred approximations agree on this state.
    assert_says("denote -e 'while x != 100 do x := x + 1' --over x=0", 0, "[x ↦ 100] from F¹⁰¹⊥ on");
    assert_says(
        "denote -e 'while x != 0 do x := x - 1' --over x=-1..2",
        0,
        "no change was found after F³⊥. At 1 state a later",
    );
    mentre("denote -e 'while true do x := x * x' --over x=3").assert_refusal(4, "--max-bits");
    let table = mentre(
        "denote --json -e 'while x != 0 do (while x = 2 do skip; x := 6 / (x - 1) - 3)' --over x=0..3",
    )
    .json();
    let rows: Vec<_> =
        table["rows"].as_array().unwrap().iter().map(|row| json!([row["fate"], row["values"]])).collect();
    let zero = json!({"x": "0"});
    let expected = json!([
        ["defined", [null, zero, zero, zero]],
        ["stuck", [null, null, null, null]],
        ["out-of-fuel", [null, "unknown", "unknown", "unknown"]],
        ["defined", [null, null, zero, zero]],
    ]);
    assert_eq!((json!(rows), &table["settled"]), (expected, &json!(false)));
}

#[test]
fn a_loop_keeps_the_names_around_it() {
    let programs = [
        "-e 'while false do skip; begin proc add is s := s + 2; proc p(n) is while n > 0 do (call add; n := n - 1); skip end'",
        "--lang lw -e 'while (false) {} int s = 0; void add() { s = s + 2; } void p(int n) { while (n > 0) { add(); n = n - 1; } }'",
        "--lang small -e 'while false do skip; begin var s = 0; const k = 2; proc p(n) = while n > 0 do (s := s + k; n := n - 1); skip end'",
    ];
    for program in programs {
        let row = &mentre(&format!("denote --json {program} --loop 2 --over n=3")).json()["rows"][0];
        assert_eq!([&row["result"]["s"], &row["undefined_up_to"]], [&json!("6"), &json!(3)]);
    }
}

#[test]
fn a_search_that_is_cut_says_so() {
    for options in ["--engine vm", "--engine ref", "--semantics natural"] {
        let answer = mentre(&format!(
            "explore --json --max-states 500 -e 'while y = 0 do (x := x + 1 or y := 1)' {options}"
        ));
        answer.assert_refusal(4, "--max-states");
        assert_eq!(
            (&answer.json()["complete"], &values_of("x", &answer.json())[..2]),
            (&json!(false), &[0, 1][..])
        );
    }
    mentre("explore --format dot --max-nodes 5 -e 'while true do x := x + 1'")
        .assert_refusal(4, "--max-nodes");
}

#[test]
fn a_search_of_many_sides_keeps_to_its_memory() {
    let program = vec!["x := x + 1"; 2000].join(" par ");
    mentre(&format!("explore --engine ref --max-memory 32M -e '{program}'"))
        .assert_refusal(4, "--max-memory");
}

#[test]
fn a_long_schedule_keeps_its_two_ends() {
    let program = "explore -e 'while i < 50 do i := i + 1; (x := 1 or x := 1)'";
    assert_says(&format!("{program} --moves 4"), 0, "i ↦ 1 … 99 moves 1:30 choose x := 1 1:30 x := 1 x ↦ 1");
    assert!(!mentre(&format!("{program} --moves 0")).stdout.contains("schedule"));
}

#[test]
fn options_that_do_not_fit_are_refused() {
    for (line, mentioning) in [
        ("trace -e skip --order any", "`nat` and `l1`"),
        ("trace -e skip --format dot", "possible values"),
        ("trace -e skip --format html --fragment", "--format latex"),
        ("derive -e skip --step 2", "only 1"),
        ("derive --lang l1 -e 1 --order any", "--step"),
        ("denote -e skip --loop 1", "no loop"),
        ("denote -e 'x := 1' --over x=1", "no loop"),
        ("denote -e 'x := 1' --procedure x", "no procedure or function `x`"),
        ("denote -e 'while x < 1 do skip' --loop 2", "only 1"),
        ("denote -e 'while x < 1 do (skip or skip)'", "`or` and `par`"),
        ("denote -e 'while x < 1 do skip' --over y=1..2", "no variable `y`"),
        ("denote -e 'while x < 1 do skip' --over x=2..1", "empty"),
        ("denote --lang nat -e 'while X == 1 do skip' --over X=true", "cannot hold"),
        ("denote -e 'while x < y do skip' --over x=1..200,y=1..200", "at most 10000"),
        ("denote --lang nat -e 'while X == 1 do skip' --over X=-1..1", "cannot hold -1"),
        ("explore -e skip --engine vm --semantics natural", "--engine ref"),
        ("explore -e skip --format dot --semantics natural", "small-step"),
    ] {
        mentre(line).assert_refusal(2, mentioning);
    }
}

#[test]
fn the_manual_names_every_rule() {
    let manual =
        std::fs::read_to_string(std::path::Path::new(crate::ROOT).join("docs/rule-names.md")).unwrap();
    let is_missing = |name: &&str| !manual.contains(&format!("`{}`", name.rsplit(' ').next().unwrap()));
    assert_eq!(mentre_semantics_ref::rule_names().into_iter().find(is_missing), None);
}
