//! How what a command prints is read.

use super::Bench;

fn printing(text: &str) -> Bench {
    Bench::with(&format!("printf '{text}'"))
}

#[test]
fn an_echo_is_no_state() {
    for script in [r#"cat "$1""#, r#"tr -d ' ' < "$1""#, r#"sed -E 's/(.*) := (.*)/Assign("\1", \2)/' "$1""#]
    {
        for line in [
            "diff -e 'x := 1' --state",
            "diff -e 'x := 1; y := 2' --state --spell ':= ='",
            "fuzz --lang while --state",
        ] {
            let answer = Bench::with(script).ask(line);
            assert!(matches!(answer.exit, Some(1 | 2)), "{script}, {line}: {answer:?}");
        }
    }
    Bench::with(r#"cat "$1""#).ask("diff -e 'x := 1' --state").assert_refusal(2, "an echo of the program");
    Bench::with(r#"cat "$1""#).ask("diff -e 'x = 1'").assert_refusal(2, "set-up problem");
    Bench::with(r#"cat "$1""#).ask("diff -e 'print 1' --numbers").assert_refusal(2, "set-up problem");
}

#[test]
fn a_state_may_look_like_the_program_or_follow_it() {
    for script in [r#"mentre run "$1" | sed 's/ = / := /'"#, r#"cat "$1"; mentre run "$1" | grep -v ' 0$'"#] {
        let answer = Bench::with(script).ask("diff --state -e 'x := 1' -e 'x := 2; y := x - 2'");
        answer.assert_verdict(0, "0 disagreements, 0 not compared");
    }
}

#[test]
fn a_value_is_read_whole() {
    printing("{y: 1/2}").ask("diff -e 'y := 1' --state").assert_verdict(1, "1 by the rules, but 1/2");
    printing("y = 2,500").ask("diff -e 'y := 2' --state").assert_verdict(1, "2 by the rules, but 2500");
    printing("x = 1, y = None").ask("diff -e 'x := 1; y := 0' --state").assert_verdict(1, "but None");
}

#[test]
fn pairs_and_constructors_are_read() {
    for state in ["((x . -3))", r#"[("x",IntVal (-3))]"#] {
        printing(state).ask("diff -e 'x := 0 - 3' --state").assert_verdict(0, "no difference");
    }
}

#[test]
fn a_complaint_with_status_0_is_unreadable_and_is_shown() {
    for script in ["echo 'syntax error near :='", "echo 'syntax error near :=' >&2"] {
        for line in [
            "diff -e 'x := 1' --state",
            "diff -e 'print 2'",
            "fuzz --lang while",
            "fuzz --state --bodies braces",
        ] {
            let answer = Bench::with(script).ask(line);
            answer.assert_refusal(2, "set-up problem");
            answer.assert_refusal(2, "syntax error near :=");
        }
    }
    let bench = Bench::with(r#"if grep -q '\*' "$1"; then echo 'what is that?'; else mentre run "$1"; fi"#);
    let answer = bench.ask("diff -e 'x := 2 * 3' --state");
    answer.assert_verdict(1, "Unreadable: the state should have x = 6");
    answer.assert_verdict(1, "The command wrote:\n  | what is that?");
    let result = &bench.ask("diff -e 'x := 2 * 3' --state --json").json()["results"][0];
    assert_eq!(
        (&result["engines"][1]["status"], &result["stdout"]),
        (&"unreadable".into(), &"what is that?\n".into())
    );
}

#[test]
fn silence_passes_nothing() {
    for line in ["diff -e 'x := 0' --state", "diff -e 'if false then print 1'"] {
        Bench::with("true").ask(line).assert_verdict(4, "not compared: it shows nothing");
    }
    Bench::with("true").ask("fuzz --lang while").assert_refusal(2, "wrote nothing");
}

#[test]
fn output_is_decoded_as_programs_are() {
    for bytes in [r"\357\273\2775\n6\n", r"\377\3765\0\r\0\n\0006\0", r"5\r6\r"] {
        printing(bytes).ask("diff -e 'print 5; print 6'").assert_verdict(0, "no difference");
    }
    printing(r"caf\351").ask(r#"diff -e 'print "café"'"#).assert_verdict(0, "no difference");
}

#[test]
fn an_invisible_difference_is_made_visible() {
    for (bytes, shown) in [
        (r"\055\342\200\2135", r"but -\u{200b}5 on"),
        (" -5", r#"but " -5" on"#),
        ("−5", "U+2212"),
        (r"\302\240-5", r"\u{a0}-5"),
    ] {
        printing(bytes).ask("diff -e 'print -5'").assert_verdict(1, shown);
    }
}

#[test]
fn numbers_may_have_text_around_them() {
    let bench = printing(r"Welcome!\n> 5 > -6.\n");
    bench.ask("diff --numbers -e 'print 5; print -6'").assert_verdict(0, "no difference");
    bench.ask("diff --numbers -e 'print 5; print 6'").assert_verdict(1, "number 2 is 6 by the rules, but -6");
}

#[cfg(target_os = "linux")]
#[test]
fn what_the_machine_refuses_a_command_is_no_finding() {
    let bench = Bench::with(r#"grep -q print "$1" || exit 0; echo MemoryError >&2; exit 1"#);
    let exit = |cap: &str| {
        let line = format!("{cap}; \"$0\" diff -e 'print 1' --timeout 60s --against 'sh theirs {{}}'");
        let mut shell = assert_cmd::Command::new("sh");
        shell.args(["-c", &line, crate::BINARY]).current_dir(&bench.0).output().unwrap().status.code()
    };
    assert_eq!(exit("ulimit -v 2000000"), Some(4));
    Bench::with("echo 1 > /dev/full; cat \"$1\" > /dev/full")
        .ask("diff -e 'print 1'")
        .assert_verdict(4, "refused");
}
