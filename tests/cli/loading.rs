//! Files, folders, the `// mentre:` comment, and errors before a run.

use serde_json::json;

use crate::{folder_with, mentre, mentre_in};

#[test]
fn the_command_line_wins_over_the_comment_and_that_over_the_file() {
    let text =
        "// mentre: --lang while --set b=2,c=2 --input '5 6'\n⟨read r; r := r * 2, [a ↦ 1, b ↦ 1, c ↦ 1]⟩";
    let folder = folder_with(&[("p.nat", text)]);
    let run = |options: &str| mentre_in(folder.path(), &format!("run p.nat {options}"), b"9");
    assert_eq!(run("").stdout, "a = 1\nb = 2\nc = 2\nr = 10\n");
    assert_eq!(run("--set c=0 --set c=3 --input -4").stdout, "a = 1\nb = 2\nc = 3\nr = -8\n");
    assert_eq!(run("--lang nat").exit, Some(2));
}

#[test]
fn a_bad_comment_is_an_error_at_its_place() {
    for options in ["--engine vm", "--input '1", "--fuel many", "--max-memory 1T", "--help"] {
        let answer =
            mentre_in(".".as_ref(), "run - --json", format!("\n// mentre: {options}\nskip").as_bytes());
        assert_eq!((answer.exit, &answer.json()["errors"][0]["line"]), (Some(2), &json!(2)), "{answer:?}");
    }
}

#[test]
fn options_that_do_not_fit_the_program_are_refused() {
    mentre("run --lang nat -e skip --scope static").assert_refusal(2, "--scope belongs to");
    mentre("run -e skip --pass name").assert_refusal(2, "value, reference");
    mentre("run --lang small -e skip --scope mixed").assert_refusal(2, "static, dynamic");
    mentre("run --lang nat -e skip --set X=-1").assert_refusal(2, "X");
    mentre("run -e skip --set 1x=1").assert_refusal(2, "not a name");
    mentre("run -e skip --set x=1.5").assert_refusal(2, "1.5");
    mentre("run -e skip --engine vm --semantics natural").assert_refusal(2, "--engine ref");
    mentre("run --lang l1 -e skip --semantics denotational").assert_refusal(2, "no denotational");
    mentre("run -e 'skip or skip' --semantics denotational").assert_refusal(2, "`or` and `par`");
}

#[test]
fn counts_may_be_written_short() {
    for (fuel, state) in [("1e3", "i = 1000\n"), ("2_000", "i = 2000\n")] {
        assert_eq!(
            mentre(&format!("run -e 'while true do i := i + 1' --fuel 1 --fuel {fuel}")).stdout,
            state
        );
    }
    for fuel in ["-1", "1.5", "2e19", "1e", "e3"] {
        mentre(&format!("run -e skip --fuel {fuel}")).assert_refusal(2, "expected a whole number");
    }
    let counter = "-e 'while true do i := i + 1'";
    mentre(&format!("trace {counter} --json --steps 1e1")).assert_refusal(0, "cut at step 10;");
    mentre(&format!("explore {counter} --max-states 1e2")).assert_refusal(4, "more than 100 ");
    mentre(&format!("explore {counter} --max-states 0")).assert_refusal(2, "at least 1");
    assert_eq!(mentre("fuzz --count 1e1 --jobs 1 --json").json()["programs"], 10);
}

#[test]
fn a_chosen_limit_holds_even_if_it_is_the_default_of_run() {
    // 2 squared 17 times exceeds the lower defaults of `equiv` and `denote`.
    let squares = "x := 2; i := 0; while i < 17 do (x := x * x; i := i + 1; if i = 17 then x := 0)";
    let commented = format!("// mentre: --max-bits 268435456\n{squares}");
    let folder = folder_with(&[("plain.while", squares), ("commented.while", &commented)]);
    for command in ["equiv FILE FILE --runs 1", "denote FILE --over i=0,x=2"] {
        let exit = |file, option| {
            mentre_in(folder.path(), &format!("{} {option}", command.replace("FILE", file)), b"").exit
        };
        assert_eq!(exit("plain.while", ""), Some(4), "{command}");
        assert_eq!(exit("plain.while", "--max-bits 268435456"), Some(0), "{command}");
        assert_eq!(exit("commented.while", ""), Some(0), "{command}");
    }
}

#[test]
fn a_slip_in_giving_the_program_gets_its_way_out() {
    mentre("examples/gauss.while").assert_refusal(2, "mentre run examples/gauss.while");
    mentre_in(".".as_ref(), "run -", b"read x").assert_refusal(1, "--input");
}

#[test]
fn a_name_in_set_is_spelt_as_in_a_program() {
    assert_eq!(mentre("run -e 'y := X1' --set X₁=4").stdout, "X1 = 4\ny = 4\n");
}

#[test]
fn every_error_can_come_as_json() {
    for line in ["run --json", "run --json --fuel x -e skip", "run --json missing.while", "walk --json"] {
        let answer = mentre(line);
        let error = &answer.json()["errors"][0];
        assert_eq!((answer.exit, &answer.json()["status"]), (Some(2), &json!("error")));
        assert!(
            error["message"].is_string() && error["line"].is_null() && answer.stderr.is_empty(),
            "{answer:?}"
        );
    }
    let error = &mentre("run --json -e 'skip;\n é := )'").json()["errors"][0];
    assert_eq!((&error["line"], &error["column"]), (&json!(2), &json!(7)));
}

#[test]
fn check_goes_through_every_program_of_a_folder() {
    let files = [
        ("a.while", "x :="),
        ("deep/b.NAT", "X := 2 * 3"),
        ("c.imp", "call p"),
        ("notes.txt", "?"),
        (".d.while", "?"),
    ];
    let folder = folder_with(&files);
    let answer = mentre_in(folder.path(), "check . --json", b"");
    let names = |key: &str| -> Vec<String> {
        let listed = answer.json()[key].as_array().unwrap().clone();
        listed.iter().map(|found| found["file"].as_str().unwrap().replace('\\', "/")).collect()
    };
    assert_eq!(answer.exit, Some(2));
    assert_eq!(names("errors"), ["./a.while", "./deep/b.NAT"]);
    assert_eq!(names("warnings"), ["./c.imp"]);
    mentre_in(folder.path(), "check c.imp", b"").assert_refusal(0, "warning");
    mentre("check src").assert_refusal(2, "holds no programs");
}

#[test]
fn the_examples_and_workloads_have_no_warnings() {
    let answer = mentre("check examples benches/workloads");
    assert_eq!((answer.exit, answer.stderr.as_str()), (Some(0), ""));
}

#[test]
fn limits_on_the_source_are_named() {
    let nested = format!("x := {}1{}", "(".repeat(1_000_000), ")".repeat(1_000_000));
    let answer = mentre_in(".".as_ref(), "run - --json", nested.as_bytes());
    assert_eq!((answer.exit, &answer.json()["reason"]), (Some(4), &json!("nesting")));
    #[cfg(unix)]
    mentre("check /dev/zero").assert_refusal(4, "64 MiB");
}

#[test]
fn help_version_and_completions_are_there() {
    assert_eq!(mentre("--version").stdout, format!("mentre {}\n", env!("CARGO_PKG_VERSION")));
    let help = mentre("--help").stdout;
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let commands = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    for command in commands.filter(|&command| !command.is_empty() && command != "help") {
        assert!(mentre(&format!("{command} --help")).stdout.contains("Example"), "{command} has no example");
    }
    for shell in ["bash", "zsh", "fish"] {
        assert!(mentre(&format!("completions {shell}")).stdout.contains("no-accelerate"));
    }
}

#[test]
fn every_released_flag_is_still_offered() {
    for line in include_str!("released_flags.txt").lines() {
        let (command, flags) = line.split_once(' ').unwrap();
        let help = mentre(&format!("{command} --help")).stdout;
        let listed = help.lines().filter(|line| line.trim_start().starts_with('-'));
        let offered: Vec<&str> = listed
            .flat_map(|line| line.split([' ', ',', '[']).filter(|word| !word.is_empty()).take(2))
            .collect();
        assert_eq!(flags.split(' ').find(|flag| !offered.contains(flag)), None, "{command}");
    }
}
