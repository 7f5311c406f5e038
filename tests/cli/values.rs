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

fn nested(depth: usize) -> String {
    format!("{}0{}", "[".repeat(depth), "]".repeat(depth))
}

#[test]
fn an_array_nested_a_million_deep_is_taken_printed_and_freed() {
    let deep = nested(1_000_000);
    let text = format!("// mentre: --set a={deep}\nprint a; a := 0");
    for engine in engines() {
        let answer = mentre_in(".".as_ref(), &format!("run - --engine {engine}"), text.as_bytes());
        assert!(answer.exit == Some(0) && answer.stdout.trim_end() == deep, "{engine}: {}", answer.stderr);
    }
}

#[test]
fn diff_compares_deeply_nested_arrays() {
    let text = format!("// mentre: --set a={}\na := [a]", nested(100_000));
    let compared = mentre_in(".".as_ref(), "diff - --json", text.as_bytes()).json();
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
