//! Output is never lost or held back: with a dialogue, a signal, a closed pipe, a full disk or a terminal.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use rustix::pty;

use crate::{BINARY, TIME_OUT, engines};

const PRINTS_THEN_LOOPS: &str = "print 1; print 2; while true do skip";

/// A `mentre` that is running, and is stopped when the test ends.
struct Running(Child);

impl Running {
    fn piped(arguments: &[&str]) -> Self {
        Self::with(arguments, |command| command)
    }

    fn with(arguments: &[&str], adjust: impl FnOnce(&mut Command) -> &mut Command) -> Self {
        let mut command = Command::new(BINARY);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
            .env("TERM", "xterm")
            .env_remove("NO_COLOR")
            .env_remove("CLICOLOR")
            .env_remove("CLICOLOR_FORCE");
        Self(adjust(&mut command).spawn().unwrap())
    }

    fn output(&mut self) -> Lines {
        Lines::of(self.0.stdout.take().unwrap())
    }

    fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.0), signal).unwrap();
    }

    /// How it ended, and its standard error.
    fn end(&mut self) -> (ExitStatus, String) {
        let started = Instant::now();
        while self.0.try_wait().unwrap().is_none() {
            assert!(started.elapsed() < TIME_OUT, "the process does not end");
            thread::sleep(Duration::from_millis(5));
        }
        (self.0.wait().unwrap(), std::io::read_to_string(self.0.stderr.take().unwrap()).unwrap())
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

struct Lines(Receiver<String>);

impl Lines {
    fn of(stream: impl Read + Send + 'static) -> Self {
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || {
            BufReader::new(stream).lines().map_while(Result::ok).all(|line| sender.send(line).is_ok())
        });
        Self(receiver)
    }

    fn next(&self) -> String {
        self.0.recv_timeout(TIME_OUT).expect("a line")
    }
}

/// What the terminal shows, and the end that a program writes to.
fn terminal() -> (Lines, File) {
    let screen = pty::openpt(pty::OpenptFlags::RDWR | pty::OpenptFlags::NOCTTY).unwrap();
    pty::grantpt(&screen).and_then(|()| pty::unlockpt(&screen)).unwrap();
    let name = pty::ptsname(&screen, Vec::new()).unwrap();
    let device = File::options().write(true).open(name.to_str().unwrap()).unwrap();
    (Lines::of(File::from(screen)), device)
}

#[test]
fn a_dialogue_works_line_by_line() {
    for engine in engines() {
        let mut run = Running::piped(&[
            "run",
            "--engine",
            engine,
            "-e",
            "print 0; read x; print x; read y; print x + y",
        ]);
        let (output, mut input) = (run.output(), run.0.stdin.take().unwrap());
        assert_eq!(output.next(), "0");
        for (said, answer) in [("5", "5"), ("6", "11")] {
            writeln!(input, "{said}").unwrap();
            assert_eq!(output.next(), answer);
        }
        assert!(run.end().0.success(), "the run does not wait for the end of its input");
    }
}

#[test]
fn a_terminal_shows_the_output_of_a_program_that_then_loops() {
    for engine in engines() {
        let (screen, device) = terminal();
        let _run = Running::with(&["run", "--engine", engine, "-e", PRINTS_THEN_LOOPS], |command| {
            command.stdout(device)
        });
        assert_eq!([screen.next(), screen.next()], ["1", "2"]);
    }
}

#[test]
fn a_signal_ends_the_run_after_whole_lines() {
    for (engine, signal) in engines().into_iter().zip([Signal::INT, Signal::TERM].into_iter().cycle()) {
        let mut run = Running::piped(&[
            "run",
            "--engine",
            engine,
            "-e",
            "while true do (print 1000000 + i; i := i + 1)",
        ]);
        let output = run.output();
        assert_eq!(output.next(), "1000000");
        run.signal(signal);
        assert_eq!(run.end().0.signal(), Some(signal.as_raw()));
        assert!(output.0.iter().zip(1_000_001..).all(|(line, expected)| line == expected.to_string()));
    }
}

#[test]
fn an_interrupted_json_run_gives_its_output_so_far() {
    let mut run = Running::piped(&["run", "--json", "-e", "print 1; print 2; while true do read x"]);
    // More than a pipe holds, so once it is written the program has printed, and is reading.
    run.0.stdin.as_mut().unwrap().write_all("1 ".repeat(1 << 20).as_bytes()).unwrap();
    run.signal(Signal::INT);
    assert_eq!(run.output().next(), r#"{"status":"interrupted","output":["1","2"]}"#);
}

#[test]
fn an_interrupt_does_not_wait_for_a_reader_that_has_stopped() {
    let mut run = Running::piped(&["run", "-e", "while true do print 1"]);
    run.0.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    run.signal(Signal::INT);
    assert_eq!(run.end().0.signal(), Some(Signal::INT.as_raw()));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    for engine in engines() {
        for program in ["while true do print 1", "read x; print 1; while true do skip"] {
            let mut run = Running::piped(&["run", "--engine", engine, "-e", program]);
            drop(run.0.stdout.take());
            let _ = run.0.stdin.take().unwrap().write_all(b"1");
            let (status, stderr) = run.end();
            assert_eq!((status.code(), stderr.as_str()), (Some(0), ""));
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn other_faults_of_the_streams_are_reported() {
    for program in ["x := 1", "while true do print 1", PRINTS_THEN_LOOPS] {
        let full = File::options().write(true).open("/dev/full").unwrap();
        let (status, stderr) = Running::with(&["run", "-e", program], |command| command.stdout(full)).end();
        assert_eq!((status.code(), stderr.matches("No space left").count()), (Some(2), 1), "{stderr}");
    }
    let folder = File::open("/").unwrap();
    let (status, stderr) = Running::with(&["run", "-e", "read x"], |command| command.stdin(folder)).end();
    assert!(status.code() == Some(2) && stderr.contains("cannot read standard input"), "{stderr}");
}

#[test]
fn colour_is_for_terminals_that_want_it() {
    let is_coloured = |variables: &[(&str, &str)]| {
        let (screen, device) = terminal();
        let _run =
            Running::with(&["run", "-e", "abort"], |command| command.stderr(device).envs(variables.to_vec()));
        screen.next().contains('\x1b')
    };
    assert!(is_coloured(&[]));
    assert!(!is_coloured(&[("NO_COLOR", "1")]));
    assert!(!Running::piped(&["run", "-e", "abort"]).end().1.contains('\x1b'));
}

#[test]
fn an_endless_word_of_input_is_refused() {
    let run = |word: &str, options: &str| {
        let line = format!("yes {word} | tr -d '\\n' | '{BINARY}' run -e 'print 5; read x' --json {options}");
        let ended = assert_cmd::Command::new("sh").args(["-c", &line]).timeout(TIME_OUT).output().unwrap();
        let outcome: serde_json::Value = serde_json::from_slice(&ended.stdout).unwrap();
        assert_eq!(outcome["output"][0], "5");
        outcome["reason"].as_str().unwrap().to_owned()
    };
    assert_eq!(run("word", "--max-bits 1e18"), "bad-input");
    assert_eq!(run("1234567", "--max-bits 1e18 --max-memory 16M"), "memory");
    assert_eq!(run("1234567", "--max-bits 1e7"), "integer-size");
    assert_eq!(run("0000000", "--max-bits 1e7"), "bad-input");
}
