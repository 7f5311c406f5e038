//! Nothing of a command outlives its run: no process and no folder.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process, test_kill_process};

use super::Bench;
use crate::{BINARY, TIME_OUT};

/// Starts a child, a grandchild, and where it can, one process in a session of its own and one orphan in another.
const SPREADS: &str = r#"grep -q print "$1" || exit 0
sleeper='echo $$ >> pids; exec sleep 600'
sh -c "$sleeper" &
(sh -c "$sleeper" & wait) &
if [ -e "/proc/$$/task/$$/children" ] && command -v setsid; then setsid sh -c "$sleeper" & (setsid sh -c "$sleeper" &)
else sh -c "$sleeper" & sh -c "$sleeper" & fi
wait"#;

fn start(bench: &Bench, before: &str, timeout: &str) -> Child {
    let temporary = bench.0.path().join("temporary");
    fs::create_dir(&temporary).unwrap();
    let line = format!(
        "ulimit -c 0; {before} exec \"$0\" diff -e 'print 1' --against 'sh theirs {{}}' --timeout {timeout}"
    );
    let mut shell = Command::new("sh");
    shell.args(["-c", &line, BINARY]).current_dir(&bench.0).env("TMPDIR", temporary);
    shell.stdout(Stdio::piped()).spawn().unwrap()
}

fn started(bench: &Bench) -> Vec<Pid> {
    let listed = fs::read_to_string(bench.0.path().join("pids")).unwrap_or_default();
    listed.lines().map(|line| Pid::from_raw(line.parse().unwrap()).unwrap()).collect()
}

#[track_caller]
fn wait_until(what: &str, holds: impl Fn() -> bool) {
    let since = Instant::now();
    while !holds() {
        assert!(since.elapsed() < TIME_OUT, "{what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[track_caller]
fn assert_nothing_stays(bench: &Bench) {
    assert!(!started(bench).is_empty());
    wait_until("a process stays", || started(bench).into_iter().all(|pid| test_kill_process(pid).is_err()));
    assert_eq!(fs::read_dir(bench.0.path().join("temporary")).unwrap().count(), 0);
}

#[test]
fn a_time_out_ends_the_whole_tree() {
    let bench = Bench::with(SPREADS);
    let ended = start(&bench, "", "3s").wait_with_output().unwrap();
    assert!(
        ended.status.code() == Some(1) && String::from_utf8_lossy(&ended.stdout).contains("A hang"),
        "{ended:?}"
    );
    assert_nothing_stays(&bench);
}

#[test]
fn every_signal_that_ends_us_ends_the_whole_tree() {
    for signal in [Signal::HUP, Signal::QUIT, Signal::TERM, Signal::INT] {
        let bench = Bench::with(SPREADS);
        let mut mentre = start(&bench, "", "600s");
        wait_until("the command does not start", || started(&bench).len() == 4);
        assert_eq!(fs::read_dir(bench.0.path().join("temporary")).unwrap().count(), 1);
        kill_process(Pid::from_child(&mentre), signal).unwrap();
        // Under `nohup` the tests themselves pass on that a hang-up is ignored.
        if signal == Signal::HUP && is_hang_up_ignored() {
            kill_process(Pid::from_child(&mentre), Signal::TERM).unwrap();
            mentre.wait().unwrap();
        } else {
            assert_eq!(mentre.wait().unwrap().signal(), Some(signal.as_raw()));
        }
        assert_nothing_stays(&bench);
    }
}

fn is_hang_up_ignored() -> bool {
    Command::new("sh").args(["-c", "kill -HUP $$"]).status().unwrap().success()
}

#[test]
fn a_hang_up_that_is_ignored_stays_so() {
    let bench = Bench::with("echo $$ >> pids; until [ -e go ]; do sleep 0.05; done; echo 1");
    let mut mentre = start(&bench, "trap '' HUP;", "600s");
    wait_until("the command does not start", || !started(&bench).is_empty());
    kill_process(Pid::from_child(&mentre), Signal::HUP).unwrap();
    std::thread::sleep(Duration::from_millis(200));
    fs::write(bench.0.path().join("go"), "").unwrap();
    assert_eq!(mentre.wait().unwrap().code(), Some(0));
}

#[test]
fn a_hang_that_does_not_repeat_is_no_finding() {
    let answer = Bench::with("mkdir once && sleep 600; echo 1").ask("diff -e 'print 1' --timeout 4s");
    answer.assert_verdict(0, "no difference");
}
