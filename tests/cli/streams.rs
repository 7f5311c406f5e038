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
    let (keyboard, device) = keyboard_and_device();
    (Lines::of(keyboard), device)
}

/// The user's end of a terminal, and a program's.
fn keyboard_and_device() -> (File, File) {
    let screen = pty::openpt(pty::OpenptFlags::RDWR | pty::OpenptFlags::NOCTTY).unwrap();
    pty::grantpt(&screen).and_then(|()| pty::unlockpt(&screen)).unwrap();
    let name = pty::ptsname(&screen, Vec::new()).unwrap();
    let device = File::options().read(true).write(true).open(name.to_str().unwrap()).unwrap();
    (File::from(screen), device)
}

/// What is written to a terminal, whether or not a line ends.
struct Screen(Receiver<u8>);

impl Screen {
    fn of(terminal: File) -> Self {
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || {
            BufReader::new(terminal).bytes().map_while(Result::ok).all(|byte| sender.send(byte).is_ok())
        });
        Self(receiver)
    }

    fn up_to(&self, end: &str) -> String {
        let mut shown = Vec::new();
        while !shown.ends_with(end.as_bytes()) {
            let byte = self.0.recv_timeout(TIME_OUT);
            shown
                .push(byte.unwrap_or_else(|_| panic!("no {end:?} in {:?}", String::from_utf8_lossy(&shown))));
        }
        String::from_utf8(shown).unwrap()
    }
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
    let mut object: serde_json::Value = serde_json::from_str(&run.output().next()).unwrap();
    // It may be at the loop's head or at the `read`.
    assert!(object["column"].take().as_u64().is_some_and(|column| column >= 19));
    let expected = r#"{"status":"interrupted","line":1,"column":null,"output":["1","2"],"state":{"x":"1"}}"#;
    assert_eq!(object.to_string(), expected);
}

#[test]
fn ctrl_c_shows_the_line_and_the_state() {
    let collatz = "if x % 2 = 0 then x := x / 2 else x := 3 * x + 1";
    let programs = [
        format!("k := 42; print 1;\nwhile true do (i := i + 1; x := i; while x > 1 do {collatz})"),
        "k := 42; print 1;\nwhile x >= 0 do x := (x * x + 1) % 1000003".to_owned(),
        "k := 42; print 1; begin\nfun f(n) is if n < 2 then return 1 else return (f(n - 1) + f(n - 2)) % 9; x := f(200) end"
            .to_owned(),
        "k := 42; print 1;\nread x".to_owned(),
    ];
    for (engine, program) in
        engines().into_iter().flat_map(|engine| programs.iter().map(move |it| (engine, it)))
    {
        let mut run = Running::piped(&["run", "--engine", engine, "-e", program]);
        let output = run.output();
        assert_eq!(output.next(), "1");
        // The wait only lets the run reach native code. The outcome is the same without it.
        thread::sleep(Duration::from_millis(150));
        run.signal(Signal::INT);
        let (status, stderr) = run.end();
        assert_eq!((status.signal(), output.0.iter().count()), (Some(Signal::INT.as_raw()), 0));
        let is_shown = ["k = 42\n", "interrupted: ", "<-e>:2:"].iter().all(|part| stderr.contains(part));
        assert!(is_shown, "{engine}: {program}: {stderr}");
    }
}

#[test]
fn ctrl_c_ends_a_run_that_does_not_answer() {
    let mut run = Running::piped(&["run", "-e", "print 1; x := 3 ^ 160000000; print x"]);
    assert_eq!(run.output().next(), "1");
    run.signal(Signal::INT);
    assert_eq!(run.end().0.signal(), Some(Signal::INT.as_raw()));
}

#[test]
fn a_silent_run_shows_where_it_is_until_something_else_is_written() {
    let (terminal, device) = keyboard_and_device();
    let program = "x := 1;\nwhile x > 0 do (i := i + 1; x := (x * x + i) % 1000003 + 1)";
    let run = Running::with(&["run", "-e", program, "--no-accelerate"], |command| command.stderr(device));
    let screen = Screen::of(terminal);
    // The run goes on after it has said where it is.
    for _ in 0..2 {
        assert!(screen.up_to("s, at line 2: while x > 0 do").contains("\rrunning for "));
    }
    run.signal(Signal::INT);
    assert!(screen.up_to("x = ").contains("   \r"));
}

#[test]
fn every_engine_names_an_endless_loop_and_goes_on() {
    let runs = engines().into_iter().flat_map(|engine| {
        ["x := -1; while x != 0 do x := x - 1", "x := -1; while x != 0 do (print x; x := x - 1)"].map(
            |program| {
                Running::with(&["run", "--engine", engine, "-e", program], |command| {
                    command.stdout(Stdio::null())
                })
            },
        )
    });
    for mut run in runs {
        let warning = Lines::of(run.0.stderr.take().unwrap()).next();
        assert_eq!(
            warning,
            "warning: this loop never ends: x is below 0 and only falls, so it never equals 0"
        );
        assert!(run.0.try_wait().unwrap().is_none());
    }
}

#[test]
fn a_read_prompts_on_a_terminal() {
    for engine in engines() {
        let (mut keyboard, device) = keyboard_and_device();
        let screen = Screen::of(keyboard.try_clone().unwrap());
        let program = "a := [0]; read n; read m; read a[n - 5]; print n + m + a[0]";
        let mut run = Running::with(&["run", "--engine", engine, "-e", program], |command| {
            command.stdin(device.try_clone().unwrap()).stderr(device)
        });
        assert_eq!(screen.up_to("? "), "n? ");
        writeln!(keyboard, "5 6").unwrap();
        assert_eq!(screen.up_to("? "), "5 6\r\na[n - 5]? ");
        writeln!(keyboard, "7").unwrap();
        assert_eq!(run.output().next(), "18");
    }
}

#[test]
fn a_terminal_gets_the_ends_of_a_long_value() {
    let arguments = ["run", "-e", "a := array(3000, 7); x := 10 ^ 1999; y := -(10 ^ 2000)", "--state"];
    let on_terminal = |arguments: &[&str]| {
        let (screen, device) = terminal();
        let _run = Running::with(arguments, |command| command.stdout(device.try_clone().unwrap()));
        [screen.next(), screen.next(), screen.next()]
    };
    let piped: Vec<_> = {
        let mut run = Running::piped(&arguments[..3]);
        run.output().0.iter().collect()
    };
    assert_eq!(piped[2], format!("y = -1{}", "0".repeat(2000)));
    assert_eq!(on_terminal(&arguments), piped[..]);
    let [a, x, y] = on_terminal(&arguments[..3]);
    assert!(a.len() < 100 && a.ends_with("7, 7] (3,000 elements; --state prints all)"), "{a}");
    assert_eq!(x, piped[1]);
    assert_eq!(y, format!("y = -1{}…{} (2,001 digits; --state prints all)", "0".repeat(22), "0".repeat(24)));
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
