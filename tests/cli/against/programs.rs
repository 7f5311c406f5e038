//! What a command is given.

use super::Bench;

const COPIES: &str = r#"cp "$1" given; mentre run "$1""#;

#[track_caller]
fn given(line: &str) -> String {
    let bench = Bench::with(COPIES);
    bench.ask(&format!("diff {line}")).assert_verdict(0, "no difference");
    bench.read("given")
}

#[test]
fn a_start_state_becomes_assignments() {
    assert_eq!(given("-e 'print x+y' --set x=4,y=-2"), "x := 4;\ny := 0 - 2;\nprint x+y\n");
    assert_eq!(given("-e 'y = x; print y' --set x=4"), "x = 4;\ny = x; print y\n");
    assert_eq!(given("-e 'print x' --set x=4 --spell 'print write'"), "x := 4;\nwrite x\n");
    for line in [
        "-e '⟨y := x + 1, [x ↦ 5]⟩'",
        "-e '// mentre: --set x=4\nprogram p; begin print x end.'",
        "-e 'print a[1]' --set 'a=[1,-2]'",
        "--lang nat -e 'y := x' --set x=4",
        "--lang lw -e 'int x; !(x);' --set x=4",
        "--lang small -e 'output x' --set x=4",
    ] {
        let text = given(line);
        assert!(!text.contains("mentre") && !text.contains('↦'), "{text}");
    }
}

#[test]
fn the_styles_write_what_their_help_shows() {
    let one_line = |style: &str, program: &str| {
        given(&format!("--style one-line,{style} -e '{program}'")).trim().to_owned()
    };
    assert_eq!(one_line("full-parentheses", "print 1 + b * c"), "print (1 + (b * c))");
    assert_eq!(
        one_line("full-parentheses", "if not (a < 0) and true then print 1 - b - c"),
        "if ((not (a < 0)) and true) then print ((1 - b) - c)"
    );
    assert_eq!(
        one_line("logic-parentheses", "if true or true and a < 1 then print 1"),
        "if true or (true and a < 1) then print 1"
    );
    assert_eq!(one_line("bare-comparisons", "if not (a < 0) then print 1"), "if not a < 0 then print 1");
    assert_eq!(
        one_line(
            "enclosed-statements",
            "while x < 1 do if x = 0 then x := 1 else if x = 1 then skip; print x"
        ),
        "(while x < 1 do (if x = 0 then x := 1 else (if x = 1 then skip))); print x"
    );
    assert_eq!(one_line("tight", "x := y - 1; print x"), "x:=y-1;print x");
    assert_eq!(one_line("spaced", "x := 2 * (y - 1); print x"), "x := 2 * ( y - 1 ) ; print x");
}

#[test]
fn text_goes_around_each_program() {
    assert_eq!(
        given("-e 'x := 1' --prefix 'program p; begin' --suffix end."),
        "program p; begin\nx := 1\nend.\n"
    );
    // The rules run the suffix too, so they expect its output in place of the state.
    assert_eq!(given("-e 'x := 6; y := 2' --suffix '; print x'"), "x := 6; y := 2; print x\n");
    let prints_once =
        r#"[ "$(grep -c print "$1")" = 1 ] && tail -n 1 "$1" | grep -q 'print x' && mentre run "$1""#;
    for suffix in ["--suffix '; print x'", ""] {
        let answer = Bench::with(prints_once).ask(&format!("fuzz --lang while --count 15 {suffix}"));
        answer.assert_verdict(0, "15 programs from seed 0: 0 disagreements, 0 inconclusive");
    }
}

#[test]
fn a_lexer_meets_names_like_keywords_long_names_and_tight_signs() {
    for (refused, shown) in [
        (r"\b(or|do|if|not)[a-z]", ["or", "do", "if", "not"].as_slice()),
        ("[a-z]{16}", &["averylong"]),
        ("[a-z]-[0-9]", &["-"]),
    ] {
        let script = format!(r#"grep -Ev '^ *//' "$1" | grep -Eq '{refused}' && exit 1; mentre run "$1""#);
        let bench = Bench::with(&script);
        let report =
            bench.ask("fuzz --lang while --bodies parentheses --constructs print,while --json").json();
        let finding = &report["findings"][0];
        let text = finding["given"].as_str().unwrap();
        assert!(text.len() < 80 && shown.iter().any(|part| text.contains(part)), "{report}");
        let command = finding["command"].as_str().unwrap().strip_prefix("mentre ").unwrap();
        assert_eq!(bench.mentre(command).exit, Some(1), "{command}");
    }
}

#[test]
fn a_compiler_builds_each_program_first() {
    let compiler = format!(
        r#"grep -q / "$1" && {{ echo 'internal error' >&2; exit 3; }}; grep -q % "$1" && exit 0
        cp "$1" "$2.while"; printf '#!/bin/sh\nexec "%s" run "$0.while"\n' '{}' > "$2"; chmod +x "$2""#,
        crate::BINARY
    );
    let bench = Bench::with(&compiler);
    let ask =
        |line: &str| bench.mentre(&format!("{line} --build 'sh theirs {{}} {{out}}' --against '{{out}}'"));
    ask("diff -e 'read x; print x + 1' --input 4").assert_verdict(0, "no difference");
    ask("fuzz --lang while --count 10").assert_verdict(0, "10 programs from seed 0: 0 disagreements");
    let answer = ask("diff -e 'print 4 / 2'");
    answer.assert_verdict(1, "failed to build");
    answer.assert_verdict(1, "internal error");
    ask("diff -e 'print 4 % 3'").assert_verdict(1, "failed to build");
    bench.mentre("diff -e skip --against '{out}'").assert_refusal(2, "no --build");
}

#[test]
fn a_redirection_is_refused_at_once() {
    for line in ["diff -e 'print 1' --against 'sh theirs < {}'", "fuzz --against 'cat {} | sh theirs'"] {
        let answer = Bench::with("true").mentre(line);
        answer.assert_refusal(2, "no shell runs");
        answer.assert_refusal(2, "--stdin");
    }
}
