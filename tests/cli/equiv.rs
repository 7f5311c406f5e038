//! `equiv`.

use std::fs;

use serde_json::json;

use crate::{Answer, mentre_in};

fn equiv(extension: &str, first: &str, second: &str, options: &str) -> Answer {
    let folder = tempfile::tempdir().unwrap();
    for (stem, text) in [("a", first), ("b", second)] {
        fs::write(folder.path().join(stem).with_extension(extension), text).unwrap();
    }
    mentre_in(folder.path(), &format!("equiv a.{extension} b.{extension} {options}"), b"")
}

#[test]
fn only_the_chosen_variables_count() {
    let (by_copy, by_adding) = ("z := x; x := y; y := z", "x := x + y; y := x - y; x := x - y");
    assert_eq!(equiv("while", by_copy, by_adding, "--json").json()["difference"]["in"], "variable z");
    let answer = equiv("while", by_copy, by_adding, "--vars x,y --runs 500");
    assert_eq!((answer.exit, answer.stdout.as_str()), (Some(0), "Found no difference in 500 runs.\n"));
    equiv("while", by_copy, by_adding, "--vars w").assert_refusal(2, "`w`");
}

#[test]
fn the_counterexample_is_the_smallest() {
    for (first, second, state) in [
        (
            "if x < 4711 then y := 1 else y := 0",
            "if x <= 4711 then y := 1 else y := 0",
            json!({"x": "4711", "y": "0"}),
        ),
        ("y := x % 65536 / 256 * 0 + x", "y := x - x / 70000 / 70000", json!({"x": "4900000000", "y": "0"})),
        ("y := x / 2", "y := (x - (x % 2 + 2) % 2) / 2", json!({"x": "-1", "y": "0"})),
    ] {
        let answer = equiv("while", first, second, "--json");
        assert_eq!((answer.exit, &answer.json()["counterexample"]["state"]), (Some(1), &state), "{second}");
    }
}

#[test]
fn input_is_varied() {
    let answer =
        equiv("lw", "int a; int b; ?(a); ?(b); !(a - b);", "int a; int b; ?(a); ?(b); !(b - a);", "--json");
    let report = answer.json();
    assert_eq!(report["difference"]["in"], "output line 1");
    let mut input: Vec<_> =
        report["counterexample"]["input"].as_array().unwrap().iter().map(|it| it.as_str()).collect();
    input.sort();
    assert_eq!(input, [Some("0"), Some("1")]);
}

#[test]
fn a_start_on_which_only_one_ended_is_named_whatever_stopped_the_other() {
    let slow = "if x = 1 then while x < 5000 do x := x + 1; x := 0";
    for (options, stop, counted) in
        [("--fuel 1000", "out-of-fuel", "out_of_fuel"), ("--max-depth 0", "call-depth", "past_limit")]
    {
        let first = if stop == "call-depth" {
            "begin proc p is skip; if x = 1 then call p; x := 0 end"
        } else {
            slow
        };
        let answer = equiv("while", first, "x := 0", &format!("--json --runs 300 {options}"));
        let report = answer.json();
        assert_eq!(answer.exit, Some(0));
        assert_eq!(report["runs"].as_u64().unwrap() + report[counted].as_u64().unwrap(), 300, "{report}");
        assert_eq!(report["only_one_ended"], json!({"state": {"x": "1"}, "input": [], "ended": "b"}));
        assert_eq!(
            report["one_sided"],
            json!({"state": {"x": "1"}, "input": [], "ended": "b", "stopped_by": stop})
        );
        let strict = equiv("while", first, "x := 0", &format!("--json --strict {options}"));
        assert_eq!((strict.exit, &strict.json()["counterexample"]["state"]), (Some(1), &json!({"x": "1"})));
    }
    assert!(
        equiv("while", slow, "x := 0", "--runs 30 --fuel 9").stdout.contains("With --set x=1, b.while ended")
    );
}

#[test]
fn ending_differs_from_being_endless() {
    let answer = equiv("while", "while x != 0 do x := x - 1", "x := 0", "--json");
    let report = answer.json();
    assert_eq!((answer.exit, &report["counterexample"]["state"]), (Some(1), &json!({"x": "-1"})));
    assert_eq!(report["difference"], json!({"in": "status", "a": "endless", "b": "done"}));
    assert_eq!(report["endless"]["a"]["reason"], "x is below 0 and only falls, so it never equals 0");
}

#[test]
fn endless_runs_are_alike_if_they_fall_silent_after_the_same_output() {
    let exit = |first, second, options| {
        equiv("while", first, second, &format!("--runs 5 --fuel 100 {options}")).exit
    };
    let (idle, printing) = ("while true do skip", "while true do print 1");
    assert_eq!(exit(idle, "while true do x := x + 1", ""), Some(0));
    assert_eq!(exit(idle, "x := 0; while x < 500 do x := x + 1; print 1; while true do skip", ""), Some(1));
    assert_eq!(exit(idle, printing, ""), Some(1));
    assert_eq!(exit(printing, printing, ""), Some(4));
    assert_eq!(exit(idle, "(while true do skip) or (while true do skip)", ""), Some(0));

    assert_eq!(exit(idle, "abort", ""), Some(1));
    assert_eq!(exit(idle, "abort", "--semantics natural"), Some(0));
    assert_eq!(exit(idle, "skip", "--semantics natural"), Some(1));
    assert_eq!(exit("x := 1 or abort", "x := 1 or while true do skip", ""), Some(1));
    assert_eq!(exit("x := 1 or abort", "x := 1 or while true do skip", "--semantics natural"), Some(0));
}

#[test]
fn programs_with_choices_are_compared_by_their_sets_of_outcomes() {
    assert_eq!(equiv("while", "x := 1 or x := 2", "x := 2 par x := 1", "--runs 20").exit, Some(0));
    let report = equiv("while", "x := 1 or x := 2", "x := 1", "--json").json();
    assert_eq!(
        report["difference"],
        json!({"in": "the outcome done in {x = 2}", "a": "possible", "b": "impossible"})
    );
}

#[test]
fn the_search_gives_up_when_no_run_can_be_compared() {
    let endless = "begin proc p is (call p; x := 1); call p end";
    let answer = equiv("while", endless, endless, "--max-depth 100");
    assert_eq!(answer.exit, Some(4));
    assert!(answer.stdout.contains("50 runs") && answer.stdout.contains("--max-depth raises"), "{answer:?}");
}

#[test]
fn over_chooses_the_starts() {
    let (square, wrong_from_seven) = ("y := x * x", "if x < 7 and 0 <= x then y := x * x else y := 0");
    let answer = equiv("while", square, wrong_from_seven, "--over x=0..6 --set y=0");
    assert_eq!((answer.exit, answer.stdout.as_str()), (Some(0), "Found no difference in 7 runs.\n"));
    // Neither -1 nor 7 is among the values, so the counterexample shrinks to neither.
    let found = equiv("while", square, wrong_from_seven, "--over x=0..2,50 --over x=9 --json").json();
    assert!(["9", "50"].contains(&found["counterexample"]["state"]["x"].as_str().unwrap()), "{found}");
    // The last of more combinations than the usual number of runs is still tried, and other variables still vary.
    let found =
        equiv("while", "y := 0", "if a * b = 3600 then y := 1 else y := 0", "--over a=1..60,b=1..60 --json");
    assert_eq!(found.json()["counterexample"]["state"], json!({"a": "60", "b": "60", "y": "0"}));
    assert_eq!(equiv("while", "y := x", "y := x + z", "--over x=1").exit, Some(1));
    assert_eq!(equiv("while", "y := a[0]", "y := a[1]", "--over 'a=[1,1],[2,2]'").exit, Some(0));

    equiv("while", square, square, "--over w=1").assert_refusal(2, "`w`");
    equiv("while", square, square, "--over x=1 --set x=2").assert_refusal(2, "--set");
    equiv("while", square, square, "--over x=-1..1 --integers naturals")
        .assert_refusal(2, "cannot start as -1");
}

#[test]
fn each_further_file_is_held_against_the_first() {
    let folder = crate::folder_with(&[
        ("model.while", "y := 2 * x"),
        ("class/ann.while", "y := x + x"),
        ("class/bo.while", "y := ("),
        ("class/cy.while", "y := x * x"),
    ]);
    let ask = |line: &str| mentre_in(folder.path(), &format!("equiv --runs 100 model.while {line}"), b"");
    let answer = ask("class --json");
    let rows = answer.json()["results"].as_array().unwrap().clone();
    let statuses: Vec<_> = rows.iter().map(|row| row["status"].as_str().unwrap()).collect();
    assert_eq!((answer.exit, statuses), (Some(1), vec!["no-difference", "error", "different"]));
    assert!(
        rows[2]["file"].as_str().unwrap().ends_with("cy.while")
            && rows[2]["counterexample"]["state"]["x"] == "1"
    );
    assert!(ask("class").stdout.ends_with("3 programs: 1 different, 1 with no difference, 1 not compared\n"));
    assert_eq!(ask("class/ann.while model.while").exit, Some(0));
    assert_eq!(ask("class/ann.while class/bo.while").exit, Some(2));
}
