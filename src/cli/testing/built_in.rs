//! The built-in engines, run in a worker process that is replaced when it dies.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use mentre_difftest::{Case, Comparison, GeneratorOptions, Row, Selection, Trial, Verdict};

use super::child::ProcessGroup;
use super::{RunBounds, Target, impossible_restrictions};
use crate::cli::background::in_background;
use crate::cli::exit::Failure;
use crate::cli::streams::terminal;
use crate::cli::worker::{Reply, Request};

/// An engine may be this many times slower than the oracle before it counts as hung.
const SLOWNESS: u32 = 30;
const LONG_SILENCE: Duration = Duration::from_secs(3);

pub struct BuiltInEngines {
    start_worker: fn() -> io::Result<Box<dyn Worker>>,
    worker: Option<Box<dyn Worker>>,
    timeout: Duration,
}

/// Answers requests, each with a few lines.
trait Worker: Send {
    /// A worker that has died shows by its silence.
    fn send(&mut self, request: &Request);

    fn receive(&mut self, within: Duration) -> Result<String, RecvTimeoutError>;

    /// Ends the worker, and gives its crash report.
    fn end(&mut self) -> io::Result<String>;
}

struct Process {
    group: ProcessGroup,
    replies: Receiver<String>,
}

/// What is known of a request that a worker did not survive.
struct WorkerDeath {
    case: Option<Case>,
    /// The engine that was running, if any had started.
    row: Row,
    fuel: Option<u64>,
    /// The first run is the oracle's.
    runs_started: usize,
}

impl Process {
    fn start() -> io::Result<Box<dyn Worker>> {
        let mut command = Command::new(own_executable()?);
        let mut group =
            ProcessGroup::spawn(command.arg("worker").env("RUST_BACKTRACE", "0").stdin(Stdio::piped()))?;
        let output = BufReader::new(group.leader.stdout.take().expect("standard output is piped"));
        let (sender, replies) = mpsc::channel();
        in_background(move || {
            drop(output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)))
        })?;
        Ok(Box::new(Self { group, replies }))
    }
}

impl Worker for Process {
    fn send(&mut self, request: &Request) {
        let mut line = serde_json::to_vec(request).expect("a request is plain data");
        line.push(b'\n');
        let _ = self.group.leader.stdin.as_mut().map(|input| input.write_all(&line));
    }

    fn receive(&mut self, within: Duration) -> Result<String, RecvTimeoutError> {
        self.replies.recv_timeout(within)
    }

    fn end(&mut self) -> io::Result<String> {
        self.group.end().map(|status| self.group.crash_report(status))
    }
}

/// Waits without bound, and says so if the wait is long.
fn await_oracle(worker: &mut dyn Worker, engine: &str) -> Result<String, RecvTimeoutError> {
    worker.receive(LONG_SILENCE).or_else(|error| {
        if error == RecvTimeoutError::Timeout {
            terminal::report(format!(
                "still running on {engine}; --fuel N bounds the run, and Ctrl-C stops it"
            ));
        }
        worker.receive(Duration::MAX)
    })
}

/// On Linux this stays the same program when its file is rebuilt during a campaign.
fn own_executable() -> io::Result<std::path::PathBuf> {
    let running = std::path::Path::new("/proc/self/exe");
    if running.exists() { Ok(running.into()) } else { std::env::current_exe() }
}

impl BuiltInEngines {
    /// `timeout` is for one engine on one generated program.
    pub fn new(timeout: Duration) -> Self {
        Self { start_worker: Process::start, worker: None, timeout }
    }

    fn ask(&mut self, request: &Request, bounds: RunBounds) -> Result<Result<Reply, WorkerDeath>, Failure> {
        let broken = |error| Failure::new(format!("cannot run a worker process: {error}"));
        let mut worker = self.worker.take().map_or_else(self.start_worker, Ok).map_err(broken)?;
        worker.send(request);
        let (mut case, mut engine, mut fuel, mut runs_started) = (None, Trial::PARSER.to_owned(), None, 0);
        let (asked, mut allowed) = (Instant::now(), bounds.timeout);
        let has_hung = loop {
            let line = if bounds.waits_for_oracle && runs_started <= 1 {
                await_oracle(&mut *worker, &engine)
            } else {
                worker.receive(allowed)
            };
            match line.map(|line| serde_json::from_str(&line)) {
                Ok(Ok(Reply::Generated(generated))) => case = Some(generated),
                Ok(Ok(Reply::Running { engine: next, fuel: given })) => {
                    (engine, fuel, runs_started) = (next, given, runs_started + 1);
                    if runs_started == 2 && matches!(request, Request::Compare { .. }) {
                        allowed = allowed.saturating_add(SLOWNESS * asked.elapsed());
                    }
                }
                Ok(Ok(reply)) => {
                    self.worker = Some(worker);
                    return Ok(Ok(reply));
                }
                Ok(Err(_)) | Err(RecvTimeoutError::Disconnected) => break false,
                Err(RecvTimeoutError::Timeout) => break true,
            }
        };
        let crash_report = worker.end().map_err(broken)?;
        let row = if has_hung { Row::hung(&engine) } else { Row::crashed(&engine, crash_report) };
        Ok(Err(WorkerDeath { case, row, fuel, runs_started }))
    }
}

impl Target for BuiltInEngines {
    fn trial(&mut self, generator: &GeneratorOptions, seed: u64, number: u64) -> Result<Trial, Failure> {
        let bounds = RunBounds { fuel: 0, timeout: self.timeout, waits_for_oracle: false };
        let mut ask = |announces| {
            self.ask(&Request::Trial { generator: generator.clone(), seed, number, announces }, bounds)
        };
        let first = match ask(false)? {
            Ok(reply) => return trial_in(reply),
            Err(death) => death,
        };
        let WorkerDeath { case, row, fuel, .. } = match ask(true)? {
            // Only the machine was slow.
            Ok(reply) if first.row.verdict == Verdict::Hung => return trial_in(reply),
            Ok(_) => {
                let oracle = mentre::engine_matrix::oracle();
                let case = generator.program(seed, number, &*oracle).map(|mutable| mutable.to_case());
                let row = Row { engine: "a worker (not when tried again)".into(), ..first.row };
                WorkerDeath {
                    fuel: case.as_ref().and_then(|case| case.settings.fuel),
                    case,
                    row,
                    runs_started: 0,
                }
            }
            Err(death) => death,
        };
        let Some(mut case) = case else {
            return Err(Failure::new(format!(
                "cannot generate program {number}: {}",
                super::describe_verdict(&row)
            )));
        };
        case.settings.fuel = fuel;
        let mut trial = Trial::new(&case, row.status.clone());
        trial.record(&case, Comparison { rows: vec![row], fuel });
        Ok(trial)
    }

    /// Goes on without each engine that dies.
    fn compare(
        &mut self,
        case: &Case,
        selection: &Selection,
        bounds: RunBounds,
    ) -> Result<Comparison, Failure> {
        let (mut selection, mut lost) = (selection.clone(), Vec::new());
        loop {
            let request = Request::Compare {
                case: case.clone(),
                selection: selection.clone(),
                fuel_bound: bounds.fuel,
            };
            match self.ask(&request, bounds)? {
                Ok(Reply::Compared(comparison)) => {
                    let mut comparison = comparison.map_err(Failure::new)?;
                    comparison.rows.extend(lost);
                    return Ok(comparison);
                }
                Ok(_) => unreachable!("a comparison was asked for"),
                // Without the oracle there is nothing to go on with.
                Err(WorkerDeath { row, fuel, runs_started: 0 | 1, .. }) => {
                    return Ok(Comparison { rows: vec![row], fuel });
                }
                Err(WorkerDeath { row, fuel, .. }) => {
                    let is_alone = selection == Selection::Only(vec![row.engine.clone()]);
                    selection.leave_out(&row.engine);
                    lost.push(row);
                    if is_alone {
                        return Ok(Comparison { rows: lost, fuel });
                    }
                }
            }
        }
    }
}

fn trial_in(reply: Reply) -> Result<Trial, Failure> {
    match reply {
        Reply::Trial(trial) => trial.ok_or_else(impossible_restrictions),
        _ => unreachable!("a trial was asked for"),
    }
}

#[cfg(test)]
mod tests {
    use std::collections::VecDeque;

    use mentre_outcome::Language;

    use super::*;

    const ORACLE: &str = "oracle";
    const BOUNDS: RunBounds = RunBounds { fuel: 100, timeout: Duration::MAX, waits_for_oracle: false };

    /// Gives the replies that its script has for a request. If they break off, any time is up at once.
    struct Scripted {
        script: fn(&Request) -> Vec<Reply>,
        replies: VecDeque<Reply>,
    }

    impl Worker for Scripted {
        fn send(&mut self, request: &Request) {
            self.replies = (self.script)(request).into();
        }

        fn receive(&mut self, _: Duration) -> Result<String, RecvTimeoutError> {
            let reply = self.replies.pop_front().ok_or(RecvTimeoutError::Timeout)?;
            Ok(serde_json::to_string(&reply).unwrap())
        }

        fn end(&mut self) -> io::Result<String> {
            Ok("killed".into())
        }
    }

    fn scripted(script: fn(&Request) -> Vec<Reply>) -> io::Result<Box<dyn Worker>> {
        Ok(Box::new(Scripted { script, replies: VecDeque::new() }))
    }

    fn target(start_worker: fn() -> io::Result<Box<dyn Worker>>) -> BuiltInEngines {
        BuiltInEngines { start_worker, ..BuiltInEngines::new(BOUNDS.timeout) }
    }

    fn case() -> Case {
        Case::least(Language::While)
    }

    fn running(engine: &str) -> Reply {
        Reply::Running { engine: engine.into(), fuel: Some(7) }
    }

    fn agreeing(engine: &str) -> Row {
        Row { engine: engine.into(), status: "done".into(), verdict: Verdict::Agrees }
    }

    /// Of the engines `a` to `d`, the second and the last hang.
    fn with_two_that_hang(request: &Request) -> Vec<Reply> {
        let Request::Compare { selection, .. } = request else { panic!("no comparison") };
        let is_selected = |engine: &&str| match selection {
            Selection::AllBut(names) => !names.iter().any(|name| name == engine),
            Selection::Only(names) => names.iter().any(|name| name == engine),
        };
        let (mut replies, mut rows) = (vec![running(ORACLE)], vec![agreeing(ORACLE)]);
        for engine in ["a", "b", "c", "d"].into_iter().filter(is_selected) {
            replies.push(running(engine));
            if matches!(engine, "b" | "d") {
                return replies;
            }
            rows.push(agreeing(engine));
        }
        replies.push(Reply::Compared(Ok(Comparison { rows, fuel: Some(7) })));
        replies
    }

    fn rows(mut target: BuiltInEngines, selection: &Selection) -> Vec<Row> {
        target.compare(&case(), selection, BOUNDS).unwrap().rows
    }

    fn trial(mut target: BuiltInEngines) -> Trial {
        target.trial(&GeneratorOptions::default(), 0, 1).unwrap()
    }

    #[test]
    fn a_comparison_names_each_engine_that_hangs_and_goes_on_without_it() {
        let target = || target(|| scripted(with_two_that_hang));
        assert_eq!(
            rows(target(), &Selection::ALL),
            [agreeing(ORACLE), agreeing("a"), agreeing("c"), Row::hung("b"), Row::hung("d")]
        );
        assert_eq!(rows(target(), &Selection::Only(vec!["d".into()])), [Row::hung("d")]);
    }

    #[test]
    fn a_comparison_ends_with_an_oracle_that_hangs() {
        assert_eq!(
            rows(target(|| scripted(|_| vec![running(ORACLE)])), &Selection::ALL),
            [Row::hung(ORACLE)]
        );
    }

    #[test]
    fn a_trial_that_hangs_twice_is_a_finding_with_the_engine_and_its_fuel() {
        let trial = trial(target(|| {
            scripted(|request| match request {
                Request::Trial { announces: true, .. } => {
                    vec![Reply::Generated(case()), running(ORACLE), running("b")]
                }
                _ => Vec::new(),
            })
        }));
        let finding = trial.finding.unwrap();
        assert_eq!(finding.comparison.rows, [Row::hung("b")]);
        assert_eq!((finding.case.text, finding.case.settings.fuel), (case().text, Some(7)));
    }

    #[test]
    fn a_trial_that_hangs_once_is_put_down_to_a_slow_machine() {
        let trial = trial(target(|| {
            scripted(|request| match request {
                Request::Trial { announces: true, .. } => {
                    vec![Reply::Trial(Some(Trial::new(&case(), "done")))]
                }
                _ => Vec::new(),
            })
        }));
        assert_eq!(trial, Trial::new(&case(), "done"));
    }
}
