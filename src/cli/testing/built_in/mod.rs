//! The built-in engines, run in a worker process that is replaced when it dies.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use mentre_difftest::{
    Case, Comparison, GeneratorOptions, Purpose, Row, RunStart, Selection, Trial, Verdict,
};

use super::child::{ProcessTree, crash_report};
use super::refusals::{is_memory_capped, tells_of_refused_memory, tells_of_refused_stack};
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
    /// Without a cap, an allocation fails only if it is absurdly large, and that is the engine's fault.
    is_memory_capped: bool,
}

/// Answers requests, each with a few lines.
trait Worker: Send {
    /// A worker that has died shows by its silence.
    fn send(&mut self, request: &Request);

    fn receive(&mut self, within: Duration) -> Result<String, RecvTimeoutError>;

    /// Ends the worker, and gives its crash report.
    fn end(&mut self) -> io::Result<String>;

    /// Lets an idle worker exit by itself, so that a profiler or a coverage tool can write what it has recorded.
    fn dismiss(&mut self) {}
}

struct Process {
    tree: ProcessTree,
    replies: Receiver<String>,
}

/// What is known of a request that a worker did not survive.
struct WorkerDeath {
    case: Option<Case>,
    /// This is the row of the engine that was running, or the parser's if none had started.
    row: Row,
    start: Option<RunStart>,
}

impl Process {
    fn start() -> io::Result<Box<dyn Worker>> {
        let mut command = Command::new(own_executable()?);
        command.arg("worker").env("RUST_BACKTRACE", "0").stdin(Stdio::piped());
        let (tree, output) = ProcessTree::spawn(command)?;
        let output = BufReader::new(output);
        let (sender, replies) = mpsc::channel();
        in_background(move || {
            drop(output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)))
        })?;
        Ok(Box::new(Self { tree, replies }))
    }
}

impl Worker for Process {
    fn send(&mut self, request: &Request) {
        let mut line = serde_json::to_vec(request).expect("a request is plain data");
        line.push(b'\n');
        let _ = self.tree.input.as_mut().map(|input| input.write_all(&line));
    }

    fn receive(&mut self, within: Duration) -> Result<String, RecvTimeoutError> {
        self.replies.recv_timeout(within)
    }

    fn end(&mut self) -> io::Result<String> {
        self.tree.end().map(|status| crash_report(status, &self.tree.errors()))
    }

    fn dismiss(&mut self) {
        drop(self.tree.input.take());
        // Its output ends when it has exited.
        let _ = self.replies.recv_timeout(LONG_SILENCE);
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
        Self { start_worker: Process::start, worker: None, timeout, is_memory_capped: is_memory_capped() }
    }

    fn ask(&mut self, request: &Request, bounds: RunBounds) -> Result<Result<Reply, WorkerDeath>, Failure> {
        let broken = |error| Failure::new(format!("cannot run a worker process: {error}"));
        let mut worker = self.worker.take().map_or_else(self.start_worker, Ok).map_err(broken)?;
        worker.send(request);
        let (mut case, mut engine, mut start) = (None, Trial::PARSER.to_owned(), None::<RunStart>);
        let mut allowed = bounds.timeout;
        let has_hung = loop {
            let waiting_since = Instant::now();
            let is_under_test = start.is_some_and(|start| start.purpose == Purpose::UnderTest);
            let line = if bounds.waits_for_oracle && !is_under_test {
                await_oracle(&mut *worker, &engine)
            } else {
                worker.receive(allowed)
            };
            if !is_under_test && matches!(request, Request::Compare { .. }) {
                allowed = allowed.saturating_add(SLOWNESS * waiting_since.elapsed());
            }
            match line.map(|line| serde_json::from_str(&line)) {
                Ok(Ok(Reply::Generated(generated))) => case = Some(generated),
                Ok(Ok(Reply::Running { engine: name, start: next })) => (engine, start) = (name, Some(next)),
                Ok(Ok(reply)) => {
                    self.worker = Some(worker);
                    return Ok(Ok(reply));
                }
                Ok(Err(_)) | Err(RecvTimeoutError::Disconnected) => break false,
                Err(RecvTimeoutError::Timeout) => break true,
            }
        };
        let crash_report = worker.end().map_err(broken)?;
        let row = if has_hung {
            Row::hung(&engine)
        } else if self.is_memory_capped
            && (tells_of_refused_memory(&crash_report) || tells_of_refused_stack(&crash_report))
        {
            Row::out_of_memory(&engine)
        } else {
            Row::crashed(&engine, crash_report)
        };
        Ok(Err(WorkerDeath { case, row, start }))
    }
}

impl Drop for BuiltInEngines {
    fn drop(&mut self) {
        if let Some(worker) = &mut self.worker {
            worker.dismiss();
        }
    }
}

impl BuiltInEngines {
    pub fn trial(&mut self, generator: &GeneratorOptions, seed: u64, number: u64) -> Result<Trial, Failure> {
        let bounds = RunBounds { fuel: 0, timeout: self.timeout, waits_for_oracle: false };
        let mut ask = |announces| {
            self.ask(&Request::Trial { generator: generator.clone(), seed, number, announces }, bounds)
        };
        let first = match ask(false)? {
            Ok(reply) => return trial_in(reply),
            Err(death) => death,
        };
        let WorkerDeath { case, row, start } = match ask(true)? {
            // Only the machine was slow, or short of memory.
            Ok(reply) if !matches!(first.row.verdict, Verdict::Crashed(_)) => return trial_in(reply),
            Ok(_) => {
                let oracle = mentre::engine_matrix::oracle();
                let case = generator.program(seed, number, &*oracle).map(|mutable| mutable.to_case());
                let row = Row { engine: "a worker (not when tried again)".into(), ..first.row };
                WorkerDeath { case, row, start: None }
            }
            Err(death) => death,
        };
        let Some(mut case) = case else {
            return Err(Failure::new(format!(
                "cannot generate program {number}: {}",
                super::describe_verdict(&row)
            )));
        };
        if let Some(RunStart { fuel, seed, limits, .. }) = start {
            (case.settings.fuel, case.settings.seed, case.settings.limits) = (fuel, seed, limits);
        }
        let mut trial = Trial::new(&case, row.status.clone());
        trial.record(&case, Comparison { rows: vec![row], fuel: case.settings.fuel });
        Ok(trial)
    }
}

impl Target for BuiltInEngines {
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
                Err(WorkerDeath { row, start, .. }) => {
                    let fuel = start.and_then(|start| start.fuel);
                    let can_go_on = match (start.map(|start| start.purpose), &selection) {
                        // Without the oracle there is nothing to go on with.
                        (None | Some(Purpose::Oracle), _) => false,
                        // Where the scout finds no memory, the oracle would only take longer to find none.
                        (Some(Purpose::Scout), Selection::AllBut(_)) => row.verdict.is_failure(),
                        (Some(Purpose::Scout), Selection::Only(_)) => false,
                        (Some(Purpose::UnderTest), _) => {
                            selection != Selection::Only(vec![row.engine.clone()])
                        }
                    };
                    if !can_go_on {
                        lost.insert(0, row);
                        return Ok(Comparison { rows: lost, fuel });
                    }
                    selection.leave_out(&row.engine);
                    lost.push(row);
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
mod tests;
