//! `dialect`, and `fuzz --against` working it out by itself.

use super::Bench;

fn options_of(bench: &Bench) -> Vec<String> {
    let answer = bench.ask("dialect --json");
    let departures = answer.json()["departures"].as_array().unwrap_or_else(|| panic!("{answer:?}")).clone();
    departures.iter().map(|it| it["option"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn the_switches_of_mentre_itself_are_found() {
    for switches in [
        "",
        "--division floor --integers wrap32 --unset stuck --greedy",
        "--division euclid --integers wrap64 --print raw",
        "--integers naturals --no-recursion --scope mixed --pass reference",
    ] {
        let found = options_of(&Bench::with(&format!(r#"mentre run {switches} "$1""#))).join(" ");
        assert_eq!(found.trim_end_matches(" --style no-comment"), switches);
    }
}

/// Has C's signs, `write`, no `%` and no blocks, rounds down, and labels its output.
const CURLY: &str = r#"grep -Eq ':=|\b(then|do|print|and|or|not|begin|mod|rem|output|writeln)\b|%' "$1" && { echo 'parse error' >&2; exit 1; }
grep -E '\b(while|if)\b' "$1" | grep -qv '{$' && exit 1
mentre run --no-state --division floor "$1" > "$1.out" && sed 's/^/out: /' "$1.out""#;

#[test]
fn the_file_that_is_written_is_what_fuzz_and_diff_take() {
    let bench = Bench::with(CURLY);
    bench.ask("dialect --out theirs.toml").assert_verdict(0, "--spell 'print write'");
    assert!(bench.read("theirs.toml").contains("numbers = true"));
    let answer = bench.ask("fuzz --dialect theirs.toml --count 25");
    answer.assert_verdict(0, "25 programs from seed 0: 0 disagreements, 0 inconclusive");
    assert!(!answer.stderr.contains("probes"), "{answer:?}");
    let line = "diff --dialect theirs.toml -e 'while not (x = 2) do x := x + 1; print -7 / x'";
    bench.ask(line).assert_verdict(0, "no difference");
    // Our own engines have no use for what a command prints.
    bench.mentre("fuzz --dialect theirs.toml --count 2").assert_verdict(0, "2 programs");
}

#[test]
fn fuzz_says_that_it_has_worked_the_dialect_out_and_lists_the_departures() {
    let answer = Bench::with(CURLY).ask("fuzz --count 25");
    assert!(answer.stderr.contains("worked out from probes"), "{answer:?}");
    for part in
        ["25 programs from seed 0: 0 disagreements", "division rounds down", "not tested: %", "`=` for `:=`"]
    {
        answer.assert_verdict(0, part);
    }
}

#[test]
fn a_switch_that_is_given_is_not_excused() {
    let bench = Bench::with(r#"mentre run --division floor "$1""#);
    std::fs::write(bench.0.path().join("course.toml"), "lang = 'while'").unwrap();
    for given in ["--division truncate", "--dialect course.toml", "--bodies parentheses"] {
        let answer =
            bench.ask(&format!("fuzz --lang while --constructs print,negation --operators=+,-,/ {given}"));
        answer.assert_verdict(1, "With --division floor the rules would do the same");
        assert!(!answer.stdout.contains("not counted as bugs"), "{answer:?}");
    }
}

#[test]
fn a_wrong_answer_is_no_dialect() {
    for misreading in ["s/<=/</g", "s/\\*/+/g", "s/ and / or /g", "s/not (/(/g", "s/ - / + /g"] {
        let bench =
            Bench::with(&format!(r#"sed '{misreading}' "$1" > "$1.copy"; mentre run --fuel 1000 "$1.copy""#));
        let options = options_of(&bench);
        assert!(
            options.iter().all(|it| !it.contains("operators") && !it.contains("spell")),
            "{misreading}: {options:?}"
        );
    }
}

#[test]
fn a_command_without_loops_does_not_pass() {
    let bench =
        Bench::with(r#"grep -qi while "$1" && { echo 'not implemented' >&2; exit 1; }; mentre run "$1""#);
    let answer = bench.ask("fuzz --lang while");
    answer.assert_refusal(2, "runs no loop");
    answer.assert_refusal(2, "not implemented");
}

#[test]
fn the_first_format_of_probed_files_keeps_its_meaning() {
    let bench = Bench::with(r#"cp "$1" given; echo '{x: 1}'"#);
    let file =
        shlex::try_quote(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/stored/probed.toml")).unwrap();
    bench
        .ask(&format!("diff --dialect {file} -e 'while not (x = 1) do x := x + 1'"))
        .assert_verdict(0, "no difference");
    assert_eq!(bench.read("given"), "begin\n( while not x = 1 do\n  x := x + 1 ;\nend while ) ;\nend.\n");
}
