//! Arrays and truth values in options, results and comparisons.

use serde_json::json;

use crate::{engines, folder_with, mentre, mentre_in};

#[test]
fn set_takes_arrays_and_truth_values() {
    let answer = mentre("run -e 'if p then a[1][0] := n' --set 'a=[1, [2,3]], p=true,n=1_0e2' --set 'b=[]'");
    assert_eq!(answer.stdout, "a = [1, [1000, 3]]\nb = []\nn = 1000\np = true\n");
    assert_eq!(
        mentre("run -e skip --set 'a=[true,[ff]],p=tt' --conditions integers").stdout,
        "a = [1, [0]]\np = 1\n"
    );
    for value in ["[1,2", "[1 2]", "[1,x]"] {
        mentre(&format!("run -e skip --set 'a={value}'")).assert_refusal(2, "is not an array");
    }
    mentre("run -e skip --set 'a=[1,[-2]]' --integers naturals").assert_refusal(2, "no negative numbers");
    for language in ["nat", "l1", "small"] {
        mentre(&format!("run -e skip --lang {language} --set 'a=[1]'"))
            .assert_refusal(2, "cannot start as [1]");
    }
    mentre("run -e 'int a;' --lang lw --set 'a=[1]'").assert_refusal(2, "cannot start as [1]");
}

#[test]
fn an_array_nested_a_million_deep_is_taken_printed_compared_and_freed() {
    let deep = format!("{}0{}", "[".repeat(1_000_000), "]".repeat(1_000_000));
    let given = format!("// mentre: --set a={deep}\nprint a; a := 0");
    let folder = folder_with(&[
        ("given.while", &given),
        ("built.while", "while i < 1e6 do (a := [a]; i := i + 1); print a"),
    ]);
    for engine in engines() {
        for file in ["given.while", "built.while"] {
            let answer = mentre_in(folder.path(), &format!("run {file} --engine {engine}"), b"");
            assert!(
                answer.exit == Some(0) && answer.stdout.trim_end() == deep,
                "{file} on {engine}: {}",
                answer.stderr
            );
        }
    }
    let compared = mentre_in(folder.path(), "diff given.while --json", b"").json();
    assert_eq!((&compared["disagreements"], &compared["inconclusive"]), (&json!(0), &json!(0)));
}

#[test]
fn equiv_compares_arrays() {
    let folder = folder_with(&[
        ("a.while", "r := [x, x > 0]"),
        ("b.while", "r := [x, 0 < x]"),
        ("c.while", "r := [x, x >= 0]"),
    ]);
    assert_eq!(mentre_in(folder.path(), "equiv a.while b.while --runs 50", b"").exit, Some(0));
    let found = mentre_in(folder.path(), "equiv a.while c.while --json", b"").json();
    assert_eq!(
        (&found["difference"]["a"], &found["difference"]["b"]),
        (&json!("[0, false]"), &json!("[0, true]"))
    );
}

#[test]
fn denote_ranges_over_arrays_and_truth_values() {
    let table = mentre("denote -e 'while a[i] > 0 do i := i + 1' --over 'a=[1,2,0],[0],i=0'");
    assert!(table.exit == Some(0) && table.stdout.contains("[1, 2, 0]"), "{table:?}");
    let table = mentre("denote -e 'while p do skip' --over p=false,true");
    assert!(table.exit == Some(0) && table.stdout.contains("true"), "{table:?}");
    mentre("denote -e 'while x > 0 do skip' --over x=-1..1 --integers naturals")
        .assert_refusal(2, "no negative");
    mentre("denote -e 'while x > 0 do skip' --over x=1e999999999999").assert_refusal(2, "--max-bits");
}
