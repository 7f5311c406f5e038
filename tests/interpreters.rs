//! `fuzz --against`, with no other option, finds the bug of each interpreter in `examples/against/class`, and finds
//! nothing once that is mended. A faulty line ends in a comment `mended: ` with the line that should be there.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

/// The report and the exit status. The time-out is long, so that a busy machine does not pass for a hang.
fn campaign(name: &str, text: &str, options: &[&str]) -> (Value, Option<i32>) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), text).unwrap();
    let output = |program: &str, arguments: &[&str]| {
        Command::new(program).args(arguments).current_dir(&folder).output().unwrap()
    };
    let command = match name.rsplit_once('.').unwrap().1 {
        // A version manager's wrapper can take longer to start than Python does.
        "py" => {
            let python = output("python3", &["-c", "import sys; print(sys.executable)"]).stdout;
            format!("'{}' -S {name} {{}}", String::from_utf8(python).unwrap().trim())
        }
        "js" => format!("node {name} {{}}"),
        "pl" => format!("perl {name} {{}}"),
        _ => {
            assert!(output("cc", &["-o", "compiled", name]).status.success());
            "./compiled {}".into()
        }
    };
    let arguments =
        [&["fuzz", "--lang", "while", "--against", &command, "--json", "--timeout", "60s"], options].concat();
    let ended = output(env!("CARGO_BIN_EXE_mentre"), &arguments);
    (serde_json::from_slice(&ended.stdout).unwrap_or_else(|_| panic!("{ended:?}")), ended.status.code())
}

/// The shrunk program must have one of `signs`, and the dialect each of `options`.
fn check(name: &str, signs: &[&str], options: &[&str]) {
    let faulty =
        fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/against/class").join(name))
            .unwrap();
    let (report, exit) = campaign(name, &faulty, &[]);
    let shrunk = report["findings"][0]["given"].as_str().unwrap_or_default();
    assert!(exit == Some(1) && signs.iter().any(|sign| shrunk.contains(sign)), "{report:#}");
    for option in options {
        assert!(
            report["departures"].as_array().unwrap().iter().any(|it| it["option"] == *option),
            "no {option} in {report:#}"
        );
    }

    let mend = |line: &str| match line.split_once(" mended: ") {
        Some((_, right)) => format!("{}{right}\n", &line[..line.len() - line.trim_start().len()]),
        None => format!("{line}\n"),
    };
    let (mended, exit) = campaign(name, &faulty.lines().map(mend).collect::<String>(), &["--count", "100"]);
    assert!(exit == Some(0) && mended["programs"] == 100 && mended["inconclusive"] == 0, "{mended:#}");
    // No part of the bug has been taken for the dialect.
    assert_eq!(mended["departures"], report["departures"]);
}

#[test]
fn a_lexer_that_finds_keywords_inside_names() {
    check(
        "book.py",
        &[
            "dot",
            "dozen",
            "order",
            "andy",
            "notes",
            "iffy",
            "thence",
            "elsewhere",
            "whiled",
            "skipped",
            "truest",
            "falsehood",
        ],
        &["--state"],
    );
}

#[test]
fn operators_that_group_to_the_right() {
    check(
        "pascal.py",
        &[" - ", " div ", " mod "],
        &["--division floor", "--bodies begin-end", "--prefix begin", "--style input-lines"],
    );
}

#[test]
fn a_block_that_forgets_the_outer_value_of_a_variable_declared_twice() {
    check("blocks.py", &["var "], &["--scope dynamic", "--bodies od-fi", "--style variables-first"]);
}

#[test]
fn a_comparison_that_is_wrong_at_its_boundary() {
    check(
        "curly.c",
        &[">="],
        &["--integers wrap32", "--unset stuck", "--bodies braces", "--style terminators"],
    );
}

#[test]
fn a_division_that_goes_through_floating_point() {
    check("capitals.js", &["/"], &["--state", "--bodies end", "--style upper-case", "--style no-semicolons"]);
}

#[test]
fn a_condition_that_is_evaluated_again_for_the_else() {
    check(
        "strict.pl",
        &["else"],
        &["--numbers", "--style full-parentheses", "--style spaced", "--integers wrap64"],
    );
}
