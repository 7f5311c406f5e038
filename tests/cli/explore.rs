//! `explore` on the VM, on programs whose configurations are far larger than their steps.
//!
//! A search that stored whole configurations would exceed the memory that each test allows many times over.

use serde_json::{Value, json};

use crate::{mentre, mentre_in};

fn explore(program: &str, options: &str) -> Value {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("program.while"), program).unwrap();
    mentre_in(folder.path(), &format!("explore program.while --engine vm --json {options}"), b"").json()
}

/// The final values of `x`, in order.
#[track_caller]
fn final_values(found: &Value) -> Vec<i64> {
    assert_eq!(found["complete"], true, "{}", found["limit"]);
    let outcomes = found["outcomes"].as_array().unwrap();
    let mut values: Vec<i64> =
        outcomes.iter().map(|it| it["state"]["x"].as_str().unwrap().parse().unwrap()).collect();
    values.sort_unstable();
    values
}

#[test]
fn a_step_does_not_pay_for_the_depth_of_calls() {
    let count = "proc p(n) is (if n > 0 then (x := x + 1; call p(n - 1); y := n))";
    for scope in ["static", "dynamic"] {
        let options = format!("--scope {scope} --max-memory 200M");
        let choice = explore(&format!("begin {count}; call p(20000) or call p(19000) end"), &options);
        assert_eq!(final_values(&choice), [19_000, 20_000]);
        let sides = explore(&format!("begin {count}; call p(10000) par z := 1 end"), &options);
        assert_eq!(final_values(&sides), [10_000]);
    }
}

#[test]
fn a_step_does_not_pay_for_the_pars_that_wait() {
    let found = explore("begin proc p is (skip par call p); call p end", "--max-memory 200M --max-depth 5e4");
    assert_eq!((&found["complete"], &found["limit"]), (&json!(false), &json!("call-depth")));
}

#[test]
fn a_step_does_not_pay_for_the_number_of_variables() {
    let assignments: String = (0..20_000).map(|number| format!("v{number} := {number}; ")).collect();
    let found = explore(&format!("{assignments} (x := v7 or x := v19999)"), "--max-memory 200M");
    assert_eq!(final_values(&found), [7, 19_999]);
}

#[test]
fn a_recursion_that_may_end_at_any_depth_comes_to_the_limit() {
    for (procedure, scope) in
        [("p(n) is (call p(n + 1) or skip)", "static"), ("p(n) is (call p(n) or skip)", "dynamic")]
    {
        let program = format!("begin proc {procedure}; call p(0) end");
        let found = explore(&program, &format!("--scope {scope} --max-depth 2e5"));
        assert_eq!((&found["complete"], &found["limit"]), (&json!(false), &json!("call-depth")));
    }
}

#[test]
fn a_search_that_fills_its_memory_names_that_limit() {
    let answer = mentre("explore --engine vm --max-memory 4M -e 'while true do (x := x + 1 or y := y + 1)'");
    answer.assert_refusal(4, "--max-memory");
}

#[test]
fn a_search_stops_early_once_one_computation_is_known_to_exceed_a_limit() {
    for (program, limit) in [
        ("b := 1; while b = 1 do (x := x + 1 or b := 0)", Value::Null),
        ("begin proc p is (call p par call p); call p end", json!("call-depth")),
    ] {
        let found = explore(program, "--max-states 3e6 --max-depth 1e5 --max-memory 1G --moves 0");
        assert_eq!((&found["complete"], &found["limit"]), (&json!(false), &limit));
        assert!(found["states"].as_u64().unwrap() < 3_000_000, "{}", found["states"]);
    }
}
