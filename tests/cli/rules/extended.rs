//! How functions, arrays, exits and dialects look in each view.

use serde_json::{Value, json};

use super::{json_lines, unwrapped};
use crate::mentre;

/// The axiom of each step, and the term that it leaves.
fn steps(arguments: &str) -> Vec<String> {
    let step = |line: &Value| {
        let axiom = line["rules"].as_array().unwrap().last().unwrap().as_str().unwrap();
        format!("{axiom} {}", line["term"].as_str().unwrap_or("."))
    };
    json_lines(&mentre(&format!("trace --json {arguments}")).stdout)[1..].iter().map(step).collect()
}

fn rules_of_tree(program: &str) -> String {
    let tree = mentre(&format!("derive --json -e '{program}'")).json();
    let rules = tree["judgements"].as_array().unwrap().iter().map(|it| it["rule"].as_str().unwrap_or("?"));
    rules.collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_shows(line: &str, words: &str) {
    let answer = mentre(line);
    assert!(unwrapped(&answer).contains(words), "no {words:?} in {answer:?}");
}

#[test]
fn an_expression_takes_steps_only_up_to_its_last_call() {
    let expected = [
        "FUN begin [f] print \"x\", x * 2, f(y, 3), x + 1 end",
        "EVAL begin [f] print \"x\", 0, f(y, 3), x + 1 end",
        "CALL begin [f] print \"x\", 0, f[r |-> 0 -> &y, n |-> 3]{return [n]}, x + 1 end",
        "RETURN begin [f] print \"x\", 0, f[r |-> 0 -> &y, n |-> 3]{[3]}, x + 1 end",
        "COPY begin [f] print \"x\", 0, [3], x + 1 end",
        "PRINT .",
    ];
    assert_eq!(steps("-e 'fun f(res r, val n) is return [n]; print \"x\", x * 2, f(y, 3), x + 1'"), expected);
    assert_eq!(steps("-e 'a[abs(-1)] := len([1, 2]) ^ 2'"), ["STORE ."]);
}

#[test]
fn only_a_loop_that_can_be_left_has_rounds() {
    let unfolded =
        "WHILE if true then (while true do continue; while true do while true do continue) else skip";
    assert_eq!(steps("-e 'while true do while true do continue' --steps 1"), [unfolded]);
    let expected = ["REPEAT break |> while not (x = 0) do break", "BREAK ."];
    assert_eq!(steps("-e 'repeat break until x = 0'"), expected);
}

#[test]
fn terms_with_the_new_phrases_read_back() {
    let programs = [
        "fun f(a, res b, ref c) is (return a < 1) or return; proc p is halt; x := (f(1, x, x) or true); call p",
        "(p := q = 1) or (a[0][1] := -len([])) or (print abs(1)) or read a[2]",
        "for i := 1 to 3 do (if i = 2 then continue; x := (-2) ^ (i ^ 2) ^ -i ^ 2)",
    ];
    for program in programs {
        let term = |program: &str| {
            let trace = mentre(&format!("trace --json --steps 1 -e '{program}'"));
            json_lines(&trace.stdout).first().unwrap_or_else(|| panic!("{trace:?}"))["term"].clone()
        };
        let first = term(program);
        assert_eq!(term(first.as_str().unwrap()), first);
    }
}

#[test]
fn a_tree_shows_where_a_jump_goes() {
    assert_eq!(rules_of_tree("while true do (break; abort)"), "LEAVE JUMP BREAK");
    assert_eq!(rules_of_tree("fun f() is return 1; x := -f()"), "BLOCK FUN NOVAR ASSIGN OP APPLY RETURN");
    assert_eq!(
        rules_of_tree("fun f() is halt; if f() = 0 then skip"),
        "BLOCK FUN NOVAR JUMP JUMP APPLY HALT"
    );
    assert_eq!(rules_of_tree("fun f() is skip; x := f()"), "BLOCK FUN NOVAR ASSIGN APPLY SKIP ?");
    assert_eq!(
        mentre("derive --json -e halt").json()["judgements"][0]["to"],
        json!({"state": {}, "exit": "halt"})
    );
}

#[test]
fn a_long_array_is_shortened_and_its_changes_are_not() {
    let program = "-e 'a := array(100000); a[500] := 7 or a[500] := 7'";
    assert_shows(&format!("trace {program}"), "s₀[a[500] ↦ 7]");
    assert_shows(&format!("derive --ascii {program}"), "[a[500] |-> 7]");
    assert_shows(&format!("explore {program}"), "a[500] ↦ 7");
    for view in ["trace", "derive", "explore", "explore --format dot", "trace --format html", "trace --json"]
    {
        let page = mentre(&format!("{view} {program}")).stdout;
        assert!(page.contains("… 99992 ") && page.len() < 50_000, "{view}: {page}");
    }
}

#[test]
fn an_array_of_astronomical_size_can_be_watched() {
    let program = "-e 'while i < 100 do (a := [a, a]; i := i + 1); a := 0'";
    for view in ["trace", "derive", "explore --engine ref --format dot --max-nodes 1000"] {
        assert_eq!(mentre(&format!("{view} {program}")).exit, Some(0), "{view}");
    }
}

#[test]
fn a_stuck_index_names_its_side_condition() {
    assert_shows("trace -e 'a := [1]; a[1] := 0'", "since the side condition 0 ≤ index < length fails");
}

#[test]
fn a_loop_keeps_its_exits_and_the_functions_after_its_own() {
    let program =
        "fun f(n) is while true do (if n < 1 then break; n := g(n)); fun g(n) is return n - 2; skip";
    assert_shows(&format!("denote -e '{program}' --over n=3"), "⟧ ▷ g, id)");
    let row = &mentre(&format!("denote --json -e '{program}' --over n=3")).json()["rows"][0];
    assert_eq!(
        [&row["fate"], &row["result"]["n"], &row["undefined_up_to"]],
        [&json!("left"), &json!("-1"), &json!(2)]
    );
}

#[test]
fn a_statement_with_calls_is_one_move_in_every_search() {
    let program = "-e 'fun coin(res r) is (return 0) or return 1; x := 2 + coin(y)'";
    let moves =
        "1:44 x := 2 + coin(y) r ↦ 0 1:34 choose return 1 1:34 return 1 1:42 copy back from coin(y) x ↦ 3";
    for search in ["--engine vm", "--engine ref", "--semantics natural"] {
        assert_shows(&format!("explore {search} {program}"), moves);
    }
}
