//! `--against`, with small shell scripts as the other implementation.

mod answers;
mod class;
mod dialect;
mod findings;
mod processes;
mod programs;

use std::fs;

use tempfile::TempDir;

use crate::{Answer, BINARY, mentre_in};

/// A folder with the script `theirs`, in which `mentre` is our binary.
struct Bench(TempDir);

/// Takes `*` for `+`.
const MISREADS_PRODUCTS: &str = r#"sed 's/\*/+/g' "$1" > "$1.copy"; mentre run --fuel 100000 "$1.copy""#;

impl Answer {
    #[track_caller]
    fn assert_verdict(&self, exit: i32, mentioning: &str) {
        assert!(self.exit == Some(exit) && self.stdout.contains(mentioning), "no {mentioning:?} in {self:?}");
    }
}

impl Bench {
    fn with(script: &str) -> Self {
        Self(tempfile::tempdir().unwrap()).and("theirs", script)
    }

    fn and(self, name: &str, script: &str) -> Self {
        let binary = shlex::try_quote(BINARY).unwrap();
        fs::write(self.0.path().join(name), format!("mentre() {{ {binary} \"$@\"; }}\n{script}\n")).unwrap();
        self
    }

    /// A busy machine must not pass for a hang, so the time-out is long unless `line` has its own.
    fn mentre(&self, line: &str) -> Answer {
        mentre_in(self.0.path(), &line.replacen(' ', " --timeout 60s ", 1), b"")
    }

    fn ask(&self, line: &str) -> Answer {
        self.mentre(&format!("{line} --against 'sh theirs {{}}'"))
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

#[test]
fn a_right_implementation_passes_in_every_language() {
    let report = Bench::with(r#"mentre run "$1""#).ask("fuzz --count 60 --json").json();
    assert_eq!(
        (&report["programs"], &report["disagreements"], &report["inconclusive"]),
        (&60.into(), &0.into(), &0.into())
    );
    assert_eq!(report["languages"].as_object().unwrap().len(), 5);
}

#[test]
fn a_mistake_is_found_shrunk_and_saved_with_its_command() {
    let bench = Bench::with(MISREADS_PRODUCTS);
    let answer = bench.ask("fuzz --lang while --constructs print --json");
    let finding = &answer.json()["findings"][0];
    let shrunk = bench.read(finding["file"].as_str().unwrap());
    assert!(answer.exit == Some(1) && shrunk.contains('*') && shrunk.len() < 20, "{shrunk}");

    let command = finding["command"].as_str().unwrap().strip_prefix("mentre ").unwrap();
    let again = mentre_in(bench.0.path(), command, b"");
    assert!(again.exit == Some(1) && again.stdout.contains("First difference: output line 1"), "{again:?}");
}

#[test]
fn a_users_program_is_shrunk_too() {
    let bench = Bench::with(MISREADS_PRODUCTS);
    let answer =
        bench.ask("diff --shrink -e 'y := 1; while x < 5 do (x := x + 1; y := y * x; z := z - 1); print y'");
    assert!(answer.exit == Some(1) && answer.stdout.contains("120 by the rules, but 16"), "{answer:?}");
    let shrunk = bench.read("findings/program-shrunk.while");
    assert!(shrunk.contains('*') && !shrunk.contains("while"), "{shrunk}");
}

#[test]
fn keep_going_counts_every_disagreement() {
    let bench = Bench::with("echo wrong");
    let report = bench.ask("fuzz --lang while --count 6 --keep-going --json").json();
    let files = report["findings"].as_array().unwrap().iter().map(|it| it["file"].as_str().unwrap());
    assert_eq!(report["disagreements"], 6);
    assert_eq!(
        files.map(|file| file.contains("shrunk")).collect::<Vec<_>>(),
        [true, true, true, false, false, false]
    );
}

#[test]
fn the_program_can_come_on_standard_input_and_the_state_be_compared() {
    let bench = Bench::with("mentre run - | sed 's/ = / |-> /' | tr '\\n' ,");
    let answer = bench.ask("fuzz --lang while --count 20 --stdin --state --bodies braces --style c-signs");
    assert!(answer.exit == Some(0) && answer.stdout.contains("20 programs"), "{answer:?}");
    assert_eq!(bench.ask("diff -e 'x := 1' --stdin").exit, Some(1));
}

#[test]
fn a_command_that_always_fails_is_a_setup_problem() {
    let bench = Bench::with("echo 'no module named lark' >&2; exit 1");
    for line in ["fuzz", "diff -e 'print 1'"] {
        let answer = bench.ask(line);
        answer.assert_refusal(2, "set-up problem");
        answer.assert_refusal(2, "no module named lark");
    }
    crate::mentre("fuzz --against './absent {}'").assert_refusal(2, "cannot run `./absent`");
    crate::mentre("fuzz --against cat").assert_refusal(2, "{}");
}

#[test]
fn endless_output_is_cut_off() {
    let answer = Bench::with("yes").ask("diff -e 'print 1' --timeout 100s");
    assert!(answer.exit == Some(1) && answer.stdout.contains("over 1"), "{answer:?}");
}

#[test]
fn their_output_cannot_steer_the_terminal() {
    let answer = Bench::with(r"printf '\033[2J'").ask("diff -e 'print 1'");
    assert!(answer.stdout.contains(r"\u{1b}[2J") && !answer.stdout.contains('\u{1b}'), "{answer:?}");
}

#[test]
fn a_program_that_does_not_end_normally_is_not_sent() {
    let answer = Bench::with("exit 1").ask("diff -e 'print 1 / 0'");
    assert!(answer.exit == Some(4) && answer.stdout.contains("does not end normally"), "{answer:?}");
}
