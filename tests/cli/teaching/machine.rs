//! `trace --machine`.

use serde_json::{Value, json};

use super::json_lines;
use crate::{assert_all, files_in, mentre};

fn steps(words: &str) -> Vec<Value> {
    json_lines(&mentre(&format!("trace --machine --json {words}")))
}

#[test]
fn a_line_has_an_instruction_and_what_it_leaves() {
    let lines = steps("-e 'skip;\nx := 1 + x' --set x=3");
    let expected = json!({"step": 2, "pc": 1, "instruction": "load x", "stack": ["1", "3"], "state": {"x": "3"}, "line": 2});
    assert_eq!(lines[1].to_string(), expected.to_string());
    let instructions: Vec<_> = lines.iter().map(|line| line["instruction"].as_str().unwrap()).collect();
    assert_eq!(instructions, ["integer 1", "load x", "binary add", "store x", "halt"]);
    assert_eq!((&lines[4]["status"], &lines[4]["state"]), (&json!("done"), &json!({"x": "4"})));
}

#[test]
fn a_stuck_instruction_has_no_effect() {
    let answer = mentre("trace --machine --json -e 'x := 7 / x' --set x=0");
    let last = json_lines(&answer).pop().unwrap();
    assert_eq!(
        (&last["stack"], &last["reason"], answer.exit),
        (&json!(["7", "0"]), &json!("division-by-zero"), Some(1))
    );
    assert_eq!(steps("-e 'while true do skip' --steps 9").last().unwrap()["status"], "cut");
    assert_eq!(steps("-e 'skip' --set x=1000 --max-bits 3")[0]["status"], "limit");
}

#[test]
fn locals_are_named_and_shown_while_they_are_in_scope() {
    let lines = steps("-e 'begin var x := 1; proc p(ref a) is a := a + 1; call p(x) end; x := 5' --set x=0");
    let at = |instruction: &str| lines.iter().find(|line| line["instruction"] == instruction).unwrap();
    assert_eq!(at("store x#1")["locals"], json!({"x#1": "1"}));
    assert_eq!((&at("load a")["function"], &at("load a")["stack"]), (&json!("p"), &json!(["&x#1"])));
    assert_eq!((&at("store x")["locals"], &at("store x")["state"]), (&json!({}), &json!({"x": "5"})));
}

#[test]
fn each_example_ends_as_its_run_on_the_stack_machine_does() {
    let examples: Vec<_> =
        files_in("examples").into_iter().filter(|path| mentre::Language::of_file(path).is_some()).collect();
    assert_all(&examples, |path| {
        let words = format!("{} --fuel 12 --input '2 3'", path.display());
        let run = mentre(&format!("run {words} --json --engine stack -O0")).json();
        let lines = steps(&format!("{words} --steps 1e5"));
        let (last, output) = (lines.last().unwrap(), lines.iter().filter_map(|line| line["output"].get(0)));
        let is_shortened = last["state"].to_string().contains('…');
        let agrees = last["status"] == run["status"]
            && (is_shortened || last["state"] == run["state"])
            && output.eq(run["output"].as_array().unwrap());
        (!agrees).then(|| format!("{words}: {last}"))
    });
}

#[test]
fn text_keeps_to_its_width_and_quotes_the_source() {
    for width in [60, 100] {
        let text =
            mentre(&format!("trace --machine examples/factorial.while --set x=3 --ascii --width {width}"))
                .stdout;
        assert!(text.is_ascii() && text.lines().all(|line| line.len() <= width), "{text}");
        assert!(text.contains("while not x = 1 do") && text.contains("y |-> 6"), "{text}");
    }
}
