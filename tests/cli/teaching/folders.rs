//! `mentre mark` on files and folders.

use std::fs;

use serde_json::json;

use super::json_lines;
use crate::{folder_with, mentre, mentre_in};

const RIGHT: &str = "⟨y := 1; x := x + y, [x ↦ 3]⟩\n⇒ ⟨x := x + y, [x ↦ 3, y ↦ 1]⟩\n⇒ [x ↦ 4, y ↦ 1]\n";

fn class() -> tempfile::TempDir {
    let folder = folder_with(&[
        ("in/a.txt", &RIGHT.replace('4', "5")),
        ("in/b.docx", "PK\x03\x04"),
        ("in/c.txt", &RIGHT.replace("[x ↦ 4", "[x 4")),
        ("in/d/=1+1.txt", RIGHT.rsplit_once('⇒').unwrap().0),
        ("in/.hidden", ""),
        ("in/q.while", "// mentre: --set x=3\ny := 1; x := x + y"),
    ]);
    let utf16: Vec<u8> = format!("\u{feff}{}", RIGHT.replace('\n', "\r\n"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    fs::write(folder.path().join("in/e.txt"), utf16).unwrap();
    fs::write(
        folder.path().join("in/f.txt"),
        b"\x8by := 1; x := x + y,\xa0[x \x96> 3]\x9b =>\xb2 [x -> 4, y -> 1]",
    )
    .unwrap();
    folder
}

#[test]
fn an_unreadable_file_does_not_stop_the_others() {
    let folder = class();
    let answer = mentre_in(folder.path(), "mark in missing.txt --program in/q.while --json", b"");
    let lines = json_lines(&answer);
    assert_eq!(lines[0], json!({"file": "in/a.txt", "status": "wrong", "steps": 2, "wrong_steps": [2]}));
    let statuses: Vec<_> = lines.iter().map(|line| line["status"].as_str().unwrap()).collect();
    assert_eq!(statuses, ["wrong", "error", "error", "incomplete", "right", "right", "error"]);
    assert!(lines[1]["errors"][0]["message"].as_str().unwrap().contains("plain text"));
    assert_eq!((&lines[2]["errors"][0]["line"], answer.exit), (&json!(3), Some(2)));
}

#[test]
fn the_exit_status_is_that_of_the_worst_answer() {
    let folder = class();
    let exits = ["in/e.txt in/f.txt", "in/e.txt in/a.txt", "in/d", "in/a.txt in/c.txt"]
        .map(|files| mentre_in(folder.path(), &format!("mark {files}"), b"").exit.unwrap());
    assert_eq!(exits, [0, 1, 1, 2]);
}

#[test]
fn a_cell_of_the_csv_is_never_a_formula() {
    let answer = mentre_in(&class().path().join("in/d"), "mark =1+1.txt ../c.txt --csv", b"");
    let rows: Vec<&str> = answer.stdout.lines().collect();
    assert_eq!(rows[..2], ["file,status,steps,wrong_steps,error", "'=1+1.txt,incomplete,1,,"]);
    assert!(rows[2].starts_with("../c.txt,error,0,,\"line 3: expected `↦`"), "{rows:?}");
}

#[test]
fn a_forgotten_language_is_an_error_and_no_wrong_answer() {
    let trace = mentre("trace examples/countdown.nat").stdout;
    let in_while = "⟨x := x + 1, [x ↦ 3]⟩ → ⟨x := 3 + 1, [x ↦ 3]⟩ → ⟨x := 4, [x ↦ 3]⟩ → [x ↦ 4]";
    let folder = folder_with(&[("a.txt", &trace), ("a.nat", &trace), ("b.txt", in_while)]);
    mentre_in(folder.path(), "mark a.txt", b"").assert_refusal(2, "right in `nat`");
    let exits = ["a.nat", "a.txt --lang nat", "b.txt"]
        .map(|words| mentre_in(folder.path(), &format!("mark {words}"), b"").exit.unwrap());
    assert_eq!(exits, [0, 0, 1]);
}

#[test]
fn the_order_of_operands_can_be_chosen() {
    let exit = |words: &str, answer: &str| {
        mentre_in(folder_with(&[]).path(), &format!("mark - {words}"), answer.as_bytes()).exit
    };
    let l1 = "⟨!k + !l, s⟩ → ⟨!k + 2, s⟩ op2-ch →² ⟨3, s⟩ where s = {k ↦ 1, l ↦ 2}";
    assert_eq!([exit("--lang l1", l1), exit("--lang l1 --order any", l1)], [Some(1), Some(0)]);
    let nat = "⟨X := (X + X), s⟩ → ⟨X := (X + 1), s⟩ →³ [(X, 2)] where s = [(X, 1)]";
    assert_eq!([exit("--lang nat", nat), exit("--lang nat --order left-to-right", nat)], [Some(0), Some(1)]);
}

#[test]
fn a_question_that_cannot_be_marked_is_refused_at_once() {
    mentre("mark README.md --lang lw").assert_refusal(2, "`while`, `nat` and `l1`");
    mentre("mark README.md --program examples/scope.while").assert_refusal(2, "a block or a call");
    mentre("mark README.md --set x=1").assert_refusal(2, "--set needs --program");
}
