//! What is done with a disagreement: running it again, shrinking it, explaining it and saving it.

use std::process::{Command, Stdio};

use super::{Bench, MISREADS_PRODUCTS};
use crate::BINARY;

#[test]
fn shrinking_keeps_the_kind_of_the_message() {
    for ending in [">&2; exit 1", "; exit 0"] {
        let bench = Bench::with(&format!(
            r#"answer=$(mentre run "$1"); grep -q '\*' "$1" || {{ echo "$answer"; exit; }}
            if [ ${{#answer}} -gt 5 ]; then echo "OverflowError: $answer in $1"; else echo 'AssertionError: bad'; fi {ending}"#
        ));
        let answer = bench.ask("diff --shrink -e 'a := 700; b := a * 900; print b'");
        let (_, shrunk) = answer.stdout.split_once("Shrunk:").unwrap();
        assert!(shrunk.contains("OverflowError") && !shrunk.contains("AssertionError"), "{answer:?}");
        assert!(bench.read("findings/program-shrunk.while").len() < 30, "{answer:?}");
    }
}

/// The first run outlasts `--time`, so the runs are that one and the two that confirm it, after the control.
#[test]
fn nothing_is_shrunk_once_the_time_is_up() {
    let bench = Bench::with(
        r#"grep -q 'print [a-z]' "$1" || exec echo 1; [ -e runs ] || sleep 4; echo >> runs; echo wrong"#,
    );
    let answer = bench.ask("fuzz --lang while --bodies braces --count 1 --jobs 1 --time 3s --json");
    // On a very busy machine the time may be up before the first program.
    if answer.json()["programs"] == 1 {
        assert_eq!((answer.exit, bench.read("runs").len()), (Some(1), 3), "{answer:?}");
    }
}

#[test]
fn a_finding_that_does_not_repeat_is_flaky_and_is_not_shrunk() {
    let script =
        r#"if grep -q 'print [a-z2]' "$1" && mkdir once 2>/dev/null; then printf 9; fi; mentre run "$1""#;
    for line in ["diff --shrink -e 'print 2 * 3'", "fuzz --lang while --bodies parentheses --jobs 1"] {
        let answer = Bench::with(script).ask(line);
        answer.assert_verdict(1, "It did not repeat");
        assert!(!answer.stdout.contains("hrunk") && !answer.stdout.contains("To see it again"), "{answer:?}");
    }
    assert_eq!(Bench::with(script).ask("diff -e 'print 2' --json").json()["results"][0]["flaky"], true);
}

#[test]
fn a_difference_names_the_switch_that_would_explain_it() {
    for (option, program) in [
        ("--division floor", "print -7 / 2"),
        ("--integers wrap32", "print 65536 * 65536"),
        ("--unset stuck", "print x"),
        ("--greedy", "while x < 2 do x := x + 1; print x"),
        ("--scope mixed", "begin var x := 1; proc p is print x; begin var x := 2; call p end end"),
    ] {
        let answer =
            Bench::with(&format!(r#"mentre run {option} "$1""#)).ask(&format!("diff -e '{program}'"));
        answer.assert_verdict(1, &format!("With {option} the rules would do the same"));
    }
    let answer = Bench::with(r#"mentre run "$1""#).ask("diff --division floor -e 'print -7 / 2' --json");
    assert_eq!(answer.json()["results"][0]["explained_by"], "--division truncate");
    // This crash has nothing to do with the unassigned variable.
    let answer = Bench::with(r#"grep -q '\*' "$1" && exit 1; mentre run "$1""#).ask("diff -e 'print x * 2'");
    assert!(answer.exit == Some(1) && !answer.stdout.contains("With --"), "{answer:?}");
}

#[test]
fn a_second_finding_gets_a_fresh_name() {
    let bench = Bench::with(MISREADS_PRODUCTS);
    let save = |program: &str| {
        let report = bench.ask(&format!("diff --shrink --json -e '{program}'")).json();
        report["results"][0]["shrunk"]["file"].as_str().unwrap().to_owned()
    };
    let first = save("print 2 * 3");
    let text = bench.read(&first);
    assert_ne!(save("x := 2 * 3"), first);
    assert_eq!((bench.read(&first), save("print 2 * 3")), (text, first));
}

#[test]
fn a_closed_pipe_hides_no_verdict() {
    let bench = Bench::with(r#"sleep 0.2; echo wrong"#);
    std::fs::write(bench.0.path().join("a.while"), "x := 1").unwrap();
    std::fs::write(bench.0.path().join("b.while"), "x := 2").unwrap();
    for line in [
        "diff -e 'print 1' -e 'print 2' --against 'sh theirs {}'",
        "fuzz --lang while --bodies braces --count 1 --time 1s --against 'sh theirs {}'",
        "equiv a.while a.while b.while",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = Command::new(BINARY);
        command.args(shlex::split(line).unwrap()).current_dir(&bench.0).stdout(writer).stderr(Stdio::null());
        // With its time up before the first program, `fuzz` has compared nothing.
        let exit = command.status().unwrap().code();
        assert!(exit == Some(1) || (exit == Some(4) && line.starts_with("fuzz")), "{line}: {exit:?}");
    }
}
