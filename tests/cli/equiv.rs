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
fn runs_out_of_fuel_are_counted_apart() {
    let report =
        equiv("while", "while x != 0 do x := x - 1", "x := 0", "--json --runs 300 --fuel 1000").json();
    let (alike, out_of_fuel) = (report["runs"].as_u64().unwrap(), report["out_of_fuel"].as_u64().unwrap());
    assert!(alike > 0 && out_of_fuel > 0 && alike + out_of_fuel == 300, "{report}");
    assert_eq!(report["only_one_ended"], json!({"state": {"x": "-1"}, "input": [], "ended": "b"}));
    assert_eq!(equiv("while", "while true do skip", "x := 0", "--runs 5 --fuel 10").exit, Some(4));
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
