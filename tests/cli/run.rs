//! What `run` and `compile` print, and how they end.

use std::fs;
use std::path::Path;

use serde_json::json;

use crate::{ROOT, engines, mentre, mentre_in};

#[test]
fn the_state_shows_when_nothing_else_would() {
    assert_eq!(mentre("run -e 'y := 1; x := 6 * 7'").stdout, "x = 42\ny = 1\n");
    assert_eq!(mentre("run -e 'x := 1' --no-state").stdout, "");
    assert_eq!(mentre("run -e 'x := 1; print 2'").stdout, "2\n");
    assert_eq!(mentre("run -e 'x := 1; print 2' --no-state --state").stdout, "2\nx = 1\n");
    assert_eq!(mentre("run --lang l1 -e '-1 + !l' --set l=3").stdout, "2\nl = 3\n");
}

#[test]
fn a_stuck_run_keeps_its_output_and_says_where_and_why() {
    for engine in engines() {
        let line = format!("run --engine {engine} -e 'x := 3; print \"\\\"x\\\"\", x;\ny := x / y'");
        let answer = mentre(&line);
        assert_eq!(answer.stdout, "\"x\" 3\n");
        answer.assert_refusal(1, "3 / 0 divides by zero");
        answer.assert_refusal(1, ":2:8");
        let expected = json!({"status": "stuck", "reason": "division-by-zero", "line": 2, "column": 8,
            "output": ["\"x\" 3"], "state": {"x": "3", "y": "0"}});
        assert_eq!(mentre(&format!("{line} --json")).json(), expected);
    }
}

#[test]
fn each_limit_names_its_option() {
    for engine in engines() {
        let run = |rest: &str| mentre(&format!("run --engine {engine} {rest}"));
        run("-e 'while true do skip' --fuel 10").assert_refusal(3, "--fuel 10");
        run("-e 'begin proc p is (call p; x := 1); call p end' --max-depth 1000")
            .assert_refusal(4, "--max-depth");
        run("-e 'x := 2; while true do x := x * x' --max-bits 5000").assert_refusal(4, "--max-bits");
        let endless = run("examples/naturals.small --json --max-memory 1M");
        endless.assert_refusal(4, "--max-memory");
        assert_eq!(
            (&endless.json()["reason"], &endless.json()["output"][999]),
            (&json!("memory"), &json!("999"))
        );
    }
}

#[test]
fn input_comes_in_any_encoding() {
    let wide: Vec<u8> = "\u{feff}12,\r\n−5".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for input in [&b"12 -5"[..], b"\xef\xbb\xbf12\r-5\r", b"12\xa0\x965", &wide] {
        assert_eq!(mentre_in(".".as_ref(), "run -e 'read a; read b; print a + b'", input).stdout, "7\n");
    }
}

#[test]
fn input_that_looks_like_one_grouped_number_gets_one_warning() {
    let run = "run -e 'read a; read b; print a, b' --json";
    let warnings = |input: &str| {
        let answers =
            [mentre_in(".".as_ref(), run, input.as_bytes()), mentre(&format!("{run} --input '{input}'"))];
        assert!(answers[0].exit == Some(0) && answers[0].stdout == answers[1].stdout, "{answers:?}");
        answers.map(|answer| answer.stderr.matches("warning:").count())
    };
    for input in ["1,000", "-12,345,678\r\n", "1,000, 2,000", "7 1,00,000", "1\u{202f}000"] {
        assert_eq!(warnings(input), [1, 1], "{input}");
    }
    for input in ["1,2,3", "1, 000", "1000,200", "12,345,6", "007,008", "1 2 tt,100", &"100,".repeat(30)] {
        assert_eq!(warnings(input), [0, 0], "{input}");
    }
    let answer = mentre(&format!("{run} --input 1,000"));
    assert_eq!(answer.json()["output"], json!(["1 0"]));
    answer.assert_refusal(0, "write `1000` for one number");
}

#[test]
fn no_word_is_cut_where_a_long_input_is() {
    let input = "1000003 ".repeat(9) + &"12345\n".repeat(50_000) + "0";
    let answer = mentre_in(
        ".".as_ref(),
        "run -e 'read x; while x > 0 do (s := s + x; read x); print s'",
        input.as_bytes(),
    );
    assert_eq!(answer.stdout, format!("{}\n", 9 * 1_000_003 + 50_000 * 12345));
}

#[test]
fn the_examples_of_modes_print_what_their_comments_say() {
    let printed = |line: String| mentre(&format!("run examples/{line}")).stdout.trim().replace('\n', " ");
    let scopes = ["static", "mixed", "dynamic"].map(|scope| printed(format!("scope.while --scope {scope}")));
    assert_eq!(scopes, ["1", "2", "200"]);
    let swaps = ["value", "reference"].map(|mode| printed(format!("swap.while --pass {mode}")));
    assert_eq!(swaps, ["x = 1 y = 2", "x = 2 y = 1"]);
    let comment = fs::read_to_string(Path::new(ROOT).join("examples/passing.small")).unwrap();
    for mode in ["value", "reference", "value-result", "name", "text"] {
        let output = printed(format!("passing.small --pass {mode}"));
        assert!(
            output.split(' ').count() == 3 && comment.contains(&format!(" {mode}: {output}")),
            "{mode}: {output}"
        );
    }
}

#[test]
fn compile_shows_each_stage_with_the_source() {
    let native = if engines().contains(&"jit") { &["ir", "clif", "asm"][..] } else { &[] };
    for stage in ["bytecode", "registers"].iter().chain(native) {
        let answer = mentre(&format!("compile examples/collatz.while --emit {stage}"));
        assert!(answer.exit == Some(0) && answer.stdout.contains("steps := steps + 1"), "{answer:?}");
    }
    assert!(mentre("compile examples/collatz.while --emit ast").stdout.contains("longest"));
    assert_ne!(
        mentre("compile examples/gauss.while").stdout,
        mentre("compile examples/gauss.while -O0").stdout
    );
}
