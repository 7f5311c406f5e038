//! The dialect switches, and dialect files.

use std::fs;

use serde_json::json;

use crate::{engines, folder_with, mentre, mentre_in};

const HALF: &str = "print -7 / 2, 7 / -2";
const TRUNCATED: &str = "-3 -3\n";
const FLOORED: &str = "-4 -4\n";
const EUCLIDEAN: &str = "-4 -3\n";

#[test]
fn the_command_line_wins_over_the_comment_and_that_over_the_nearest_file() {
    let folder = folder_with(&[
        ("mentre.toml", "division = 'floor'"),
        ("other.toml", "division = 'euclid'"),
        ("week/1/plain.while", HALF),
        ("week/1/commented.while", &format!("// mentre: --division euclid\n{HALF}")),
        ("week/1/apart.while", &format!("// mentre: --dialect none\n{HALF}")),
        ("week/2/mentre.toml", "unset = 'stuck'"),
        ("week/2/plain.while", HALF),
    ]);
    for (line, expected) in [
        ("week/1/plain.while", FLOORED),
        ("week/1/plain.while --dialect none", TRUNCATED),
        ("week/1/plain.while --dialect other.toml", EUCLIDEAN),
        ("week/1/commented.while", EUCLIDEAN),
        ("week/1/commented.while --division truncate", TRUNCATED),
        ("week/1/apart.while", TRUNCATED),
        ("week/1/apart.while --dialect other.toml", EUCLIDEAN),
        ("week/2/plain.while", TRUNCATED),
        (&format!("-e '{HALF}'"), FLOORED),
    ] {
        assert_eq!(mentre_in(folder.path(), &format!("run {line}"), b"").stdout, expected, "{line}");
    }
    assert_eq!(mentre_in(&folder.path().join("week/2"), "run ../1/plain.while", b"").stdout, FLOORED);
}

#[test]
fn a_switch_without_a_value_can_be_turned_off() {
    let text = "while i < 2 do\n  i := i + 1;\n  print i";
    for switch in ["greedy", "layout"] {
        let folder = folder_with(&[("mentre.toml", &format!("{switch} = true")), ("p.while", text)]);
        let run = |options: &str| mentre_in(folder.path(), &format!("run {options} p.while"), b"");
        assert_eq!(run("").stdout, "1\n2\n");
        assert_eq!(run(&format!("--{switch}=false")).stdout, "2\n");
        assert_eq!(run(&format!("--{switch}=false --{switch}")).stdout, "1\n2\n");
        run(&format!("--{switch}=no")).assert_refusal(2, "true or false");
    }
}

#[test]
fn every_command_follows_the_dialect_also_in_its_workers() {
    let text = "x := -7; while x / 2 = -3 do abort; y := x / 2";
    let folder = folder_with(&[
        ("course/mentre.toml", "division = 'floor'"),
        ("course/p.while", text),
        ("q.while", "x := -7; y := -4"),
    ]);
    for (command, shown) in [
        ("trace", "y ↦ -4"),
        ("derive", "y ↦ -4"),
        ("explore --json", r#""y":"-4""#),
        ("diff", "(done)"),
        ("equiv q.while", "no difference"),
        ("bench --runs 1 --engines vm,ref", "agree: done"),
    ] {
        for options in ["", "--dialect none --division floor"] {
            let answer = mentre_in(folder.path(), &format!("{command} course/p.while {options}"), b"");
            assert!(
                answer.exit == Some(0) && answer.stdout.contains(shown),
                "{command} {options}: {answer:?}"
            );
        }
    }
}

#[test]
fn switches_belong_to_while_but_a_found_file_breaks_no_other_program() {
    for switch in
        ["--division floor", "--integers exact", "--for-bound inclusive", "--greedy", "--no-recursion=false"]
    {
        mentre(&format!("run --lang l1 -e 1 {switch}")).assert_refusal(2, "belongs to `while`");
    }
    for first_line in ["", "lang = 'while'"] {
        let dialect =
            format!("{first_line}\ndivision = 'floor'\nscope = 'mixed'\npass = 'reference'\nset = 'x=-1'");
        let programs = [("a.l1", "-7 / 2"), ("b.nat", "X := 1"), ("c.small", "output 1"), ("d.lw", "!(1);")];
        let folder = folder_with(&[&programs[..], &[("mentre.toml", &dialect)]].concat());
        let run = |line: &str| mentre_in(folder.path(), line, b"");
        assert_eq!((run("run a.l1").stdout.as_str(), run("check .").exit), ("-3\n", Some(0)));
        assert_eq!(run("gen --lang l1 --count 1 --out made").exit, Some(0));
        run("run a.l1 --lang l1 --dialect mentre.toml").assert_refusal(2, "mentre.toml:2:");
    }
}

#[test]
fn a_file_can_choose_the_language() {
    let folder = folder_with(&[("mentre.toml", "lang = 'nat'"), ("p.while", "X := 1 - 2")]);
    assert_eq!(mentre_in(folder.path(), "run p.while --json", b"").json()["reason"], "negative-result");
    let folder = folder_with(&[("mentre.toml", "lang = 'nat'\ngreedy = true")]);
    mentre_in(folder.path(), "run -e skip", b"").assert_refusal(2, "belongs to `while`");
}

#[test]
fn a_bad_file_is_an_error_at_its_line() {
    for (second_line, mentioning) in [
        ("divison = 'floor'", "did you mean `division`?"),
        ("for_bound = 'exclusive'", "did you mean `for-bound`?"),
        ("division = 'round'", "truncate, floor, euclid"),
        ("division = floor", "not valid TOML"),
        ("division = ['floor']", "in place of this array"),
        ("greedy = 'yes'", "true or false"),
        ("fuel = 1", "duplicate key"),
        ("set = { x = 1.5 }", "`1.5` is not an integer"),
        ("set = '1x=3'", "`1x` is not a name"),
        ("against = 'true {}'", "never holds a command"),
        ("max-memory = '1G'", "for the command line"),
        ("[options]", "under no heading"),
        ("bodies = 'curly'", "braces"),
        ("spell = ['sum plus']", "expected one of"),
        ("assign-first = 3", "assign-first"),
    ] {
        let folder = folder_with(&[
            ("mentre.toml", &format!("fuel = 9\n{second_line}\n")),
            ("a.while", "skip"),
            ("b.while", "skip"),
        ]);
        for command in ["run a.while", "gen --out made"] {
            let answer = mentre_in(folder.path(), command, b"");
            answer.assert_refusal(2, mentioning);
            answer.assert_refusal(2, "mentre.toml:2:");
        }
        let errors = &mentre_in(folder.path(), "check . --json", b"").json()["errors"];
        assert_eq!((&errors[0]["line"], &errors[1]), (&json!(2), &json!(null)), "{second_line}");
    }
}

#[test]
fn a_file_may_be_saved_in_any_usual_way() {
    let text = "# Année\r\ndivision = \"floor\"\r\n";
    let wide = |unit: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(unit).collect::<Vec<_>>()
    };
    let narrow = b"# Ann\xe9e\rdivision = 'floor'".to_vec();
    for contents in
        [format!("\u{feff}{text}").into_bytes(), wide(u16::to_le_bytes), wide(u16::to_be_bytes), narrow]
    {
        let folder = folder_with(&[("p.while", HALF)]);
        fs::write(folder.path().join("mentre.toml"), contents).unwrap();
        assert_eq!(mentre_in(folder.path(), "run p.while", b"").stdout, FLOORED);
    }
}

#[test]
fn a_file_that_cannot_be_a_dialect_is_refused_by_name() {
    let keys = ["a"; 79].join(".");
    for contents in [
        "#".repeat(2 << 20),
        format!("set = {}", "[".repeat(500_000)),
        format!("{}a = 1", "a.".repeat(400_000)),
        format!("set = {}1{}", format!("{{{keys} = ").repeat(79), "}".repeat(79)),
        "\0\u{1}\u{2}\0\0\0".into(),
    ] {
        let folder = folder_with(&[("mentre.toml", &contents)]);
        let answer = mentre_in(folder.path(), "run -e skip", b"");
        answer.assert_refusal(2, "mentre.toml");
        assert!(answer.stderr.len() < 2000);
    }
    mentre("run -e skip --dialect missing.toml")
        .assert_refusal(2, "cannot read the dialect file missing.toml");
    mentre_in(folder_with(&[("mentre.toml/inside", "")]).path(), "run -e skip", b"")
        .assert_refusal(2, "it is a folder");
    #[cfg(unix)]
    {
        let folder = folder_with(&[]);
        assert!(
            std::process::Command::new("mkfifo")
                .arg(folder.path().join("mentre.toml"))
                .status()
                .unwrap()
                .success()
        );
        mentre_in(folder.path(), "run -e skip", b"").assert_refusal(2, "not a regular file");
    }
}

#[test]
fn a_file_spells_programs_for_another_implementation() {
    let dialect = "lang = 'while'\nconstructs = ['while']\nbodies = 'braces'\nspell = [':= <-']";
    let folder = folder_with(&[("mentre.toml", dialect), ("p.while", "x := 1")]);
    let generated = |options: &str| {
        let _ = fs::remove_dir_all(folder.path().join("made"));
        assert_eq!(
            mentre_in(folder.path(), &format!("gen --out made --count 9 {options}"), b"").exit,
            Some(0)
        );
        let read =
            |number| fs::read_to_string(folder.path().join(format!("made/seed0-00000{number}.respelled")));
        (1..=9).map(|number| read(number).unwrap()).collect::<String>()
    };
    let text = generated("");
    assert!(text.contains(" <- ") && text.contains('{') && !text.contains("if "), "{text}");
    let text = generated("--spell 'while loop'");
    assert!(text.contains(" := ") && text.contains('{') && text.contains("loop "), "{text}");
    #[cfg(unix)]
    {
        mentre_in(folder.path(), "diff p.while --against 'cp {} given'", b"");
        assert_eq!(fs::read_to_string(folder.path().join("given")).unwrap().trim(), "x <- 1");
    }
}

#[test]
fn the_first_format_of_dialect_files_keeps_its_meaning() {
    let text = r#"read x; read y; for i := 0 to 2 do print -x / 2, " "; print y + n * n, "\n""#;
    let answer = mentre(&format!("run -e '{text}' --dialect tests/cli/stored/dialect.toml --json"));
    let line = "-4 -727378968";
    let expected = json!({"status": "done", "output": [line, line],
        "state": {"a": "[1, [2, 1]]", "i": "2", "n": "1000000", "x": "7", "y": "1000"}});
    assert_eq!(answer.json(), expected, "{answer:?}");
}

#[test]
fn raw_output_loses_nothing() {
    let text = r#"print 1, "é\n\n"; print ""; print "\"", 2; x := 1 / k"#;
    for engine in engines() {
        let run = |options: &str| mentre(&format!("run -e '{text}' --print raw --engine {engine} {options}"));
        assert_eq!(run("").stdout, "1é\n\n\"2");
        assert_eq!(run("--set k=1 --state").stdout, "1é\n\n\"2\nk = 1\nx = 1\n");
        assert_eq!(run("--json").json()["output"], json!(["1é", "", "\"2"]));
    }
    let endless = mentre("run -e 'while true do print 1234567' --print raw --json --max-memory 1M");
    assert_eq!((endless.exit, &endless.json()["reason"]), (Some(4), &json!("memory")));
}
