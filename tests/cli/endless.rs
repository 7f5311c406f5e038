//! Endless loops, as `run`, `check` and `derive` name them.

use serde_json::json;

use crate::mentre;

/// The line of the loop and the reason that `derive` gives, if it has a proof.
fn proof(program: &str, options: &str) -> Option<(u64, String)> {
    let answer = mentre(&format!("derive -e '{program}' --format json --max-judgements 50 {options}"));
    assert_eq!((answer.exit, &answer.json()["status"]), (Some(4), &json!("limit")), "{program}");
    let endless = answer.json().get("endless")?.clone();
    assert!(answer.stderr.contains("no derivation exists"), "{answer:?}");
    Some((endless["line"].as_u64().unwrap(), endless["reason"].as_str().unwrap().to_owned()))
}

#[test]
fn the_reason_is_in_the_words_of_the_program() {
    let falls = "x is below 0 and only falls, so it never equals 0";
    for (program, options, line, reason) in [
        ("x := -1;\nwhile x != 0 do x := x - 1", "", 2, falls),
        ("x := 7;\nwhile not (0 = x) do (print x; x := x - 2)", "", 2, falls),
        ("read x;\nrepeat x := x - 2 until x = 0", "--input -5", 2, falls),
        ("while x > -5 do x := x + 1", "", 1, "x only rises, and stays above -5"),
        (
            "x := -5; while x != 1 do (print x; if x % 2 = 0 then x := x / 2 else x := 3 * x + 1)",
            "",
            1,
            "x comes round to the same values, and its condition never fails",
        ),
        ("while n < i do i := i + 1", "--set i=5", 1, "i only rises, and stays above n"),
        ("while i < 3 do s := s + 1", "", 1, "i stays 0, and its condition never fails"),
        (
            "while x < 9 do x := (x + 1) % 7",
            "",
            1,
            "x comes round to the same values, and its condition never fails",
        ),
        (
            "while true do (\nj := 0;\nwhile j < 3 do j := j + 1)",
            "",
            1,
            "its condition never fails, and no round leaves it",
        ),
        (
            "while i < 5 do (\ni := i + 1;\nwhile i = 3 do skip)",
            "",
            3,
            "i stays 3, and its condition never fails",
        ),
        (
            "x := 5; begin proc p(x) is\nwhile x != 0 do x := x - 1; call p(-1) end",
            "",
            2,
            "its condition never fails for the values that x takes",
        ),
        (
            "begin var x = 0;\nagain: x := 1 - x;\ngoto again end",
            "--lang small",
            3,
            "every round comes back to this jump",
        ),
    ] {
        assert_eq!(proof(program, options), Some((line, reason.to_owned())), "{program}");
    }
}

#[test]
fn a_loop_that_may_end_is_not_called_endless() {
    for (program, options) in [
        ("x := 1e30; while x != 0 do x := x - 1", ""),
        ("x := 1e30; while x != 0 do (print x; x := x - 1)", ""),
        ("while true do (i := i + 1; y := 1 / (1e30 - i))", ""),
        ("while true do (i := i + 1; print i; assert i < 1e30)", ""),
        ("while true do (i := i + 1; if i = 1e30 then break)", ""),
        ("while true do read x", &format!("--input '{}'", "1 ".repeat(500))),
        ("begin proc p is call p; call p end", ""),
    ] {
        assert_eq!(proof(program, options), None, "{program}");
    }
}

#[test]
fn a_run_says_it_once_and_goes_on() {
    let answer = mentre("run -e 'x := -1; while x != 0 do x := (x - 1) % 5 - 1' --fuel 1e15 --json");
    assert_eq!(answer.json()["status"], "out-of-fuel");
    assert_eq!(answer.stderr.matches("this loop never ends: x ").count(), 1, "{answer:?}");
    assert!(!mentre("run -e 'x := 1e15; while x != 0 do x := x - 1' --fuel 1e14").stderr.contains("never"));
}

#[test]
fn check_warns_of_a_loop_that_changes_nothing_that_its_condition_reads() {
    let warns = |program: &str| {
        let answer = mentre(&format!("check -e '{program}' --set i=0,n=3,s=0"));
        assert_eq!(answer.exit, Some(0), "{answer:?}");
        answer.stderr.matches("which its condition reads").count()
    };
    for program in [
        "while i < n do s := s + i; i := i + 1",
        "repeat print i until i = n",
        "while i < n do while s < n do (s := s + 1; break)",
        "begin proc p is s := 1; while i < n do call p end",
    ] {
        assert_eq!(warns(program), 1, "{program}");
    }
    for program in [
        "while true do s := s + 1",
        "while i < n do if s = 1 then read n",
        "while i < n do (s := s + 1; if s = 9 then break)",
        "while i < n do (s := s + 1; if s = 9 then halt)",
        "(while i < n do skip) par i := n",
        "begin proc p is i := i + 1; while i < n do call p end",
        "begin proc p(ref a) is a := a + 1; while i < n do call p(i) end",
        "begin proc p(ref a) is while i < n do a := a + 1; call p(i) end",
        "begin fun f() is (s := s + 1; return s); while f() < n do skip end",
        "a := [0]; while a[0] < n do a[0] := a[0] + 1",
    ] {
        assert_eq!(warns(program), 0, "{program}");
    }
}
