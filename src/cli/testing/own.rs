//! Our own engines, run in a worker process that is replaced when it dies.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use mentre_difftest::{Case, Comparison, Recipe, Row, Selection, Trial, Verdict};

use super::child::{Group, in_background};
use super::{Judge, Patience, impossible_recipe};
use crate::cli::exit::Failure;
use crate::cli::streams::terminal;
use crate::cli::worker::{Reply, Request};

/// An engine may be this many times slower than the oracle before it counts as hung.
const SLOWNESS: u32 = 30;
const LONG_SILENCE: Duration = Duration::from_secs(3);

pub struct OwnEngines {
    worker: Option<Worker>,
    timeout: Duration,
}

struct Worker {
    process: Group,
    replies: Receiver<String>,
}

/// What is known of a request that a worker did not survive.
struct Casualty {
    case: Option<Case>,
    /// The engine that was running, if any had started.
    row: Row,
    fuel: Option<u64>,
    runs_started: usize,
}

impl Worker {
    fn start() -> io::Result<Self> {
        let mut command = Command::new(own_executable()?);
        let mut process =
            Group::spawn(command.arg("worker").env("RUST_BACKTRACE", "0").stdin(Stdio::piped()))?;
        let output = BufReader::new(process.leader.stdout.take().expect("standard output is piped"));
        let (sender, replies) = mpsc::channel();
        in_background(move || {
            drop(output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)))
        })?;
        Ok(Self { process, replies })
    }

    /// A worker that has died shows by its silence.
    fn send(&mut self, request: &Request) {
        let mut line = serde_json::to_vec(request).expect("a request is plain data");
        line.push(b'\n');
        let _ = self.process.leader.stdin.as_mut().map(|input| input.write_all(&line));
    }

    /// Waits without bound, but not in silence.
    fn await_oracle(&self, engine: &str) -> Result<String, RecvTimeoutError> {
        self.replies.recv_timeout(LONG_SILENCE).or_else(|error| {
            if error == RecvTimeoutError::Timeout {
                terminal::tell(format!(
                    "still running on {engine}; --fuel N bounds the run, and Ctrl-C stops it"
                ));
            }
            Ok(self.replies.recv()?)
        })
    }
}

/// On Linux this stays the same program when its file is rebuilt during a campaign.
fn own_executable() -> io::Result<std::path::PathBuf> {
    let running = std::path::Path::new("/proc/self/exe");
    if running.exists() { Ok(running.into()) } else { std::env::current_exe() }
}

impl OwnEngines {
    /// `timeout` is for one engine on one generated program.
    pub fn new(timeout: Duration) -> Self {
        Self { worker: None, timeout }
    }

    fn ask(&mut self, request: &Request, patience: Patience) -> Result<Result<Reply, Casualty>, Failure> {
        let broken = |error| Failure::new(format!("cannot run a worker process: {error}"));
        let mut worker = self.worker.take().map_or_else(Worker::start, Ok).map_err(broken)?;
        worker.send(request);
        let (mut case, mut engine, mut fuel, mut runs_started) = (None, Trial::PARSER.to_owned(), None, 0);
        let (asked, mut allowed) = (Instant::now(), patience.time);
        let has_hung = loop {
            let line = if patience.waits_for_oracle && runs_started <= 1 {
                worker.await_oracle(&engine)
            } else {
                worker.replies.recv_timeout(allowed)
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
        let status = worker.process.end().map_err(broken)?;
        let row = if has_hung {
            Row::hung(&engine)
        } else {
            Row::crashed(&engine, worker.process.obituary(status))
        };
        Ok(Err(Casualty { case, row, fuel, runs_started }))
    }
}

impl Judge for OwnEngines {
    fn trial(&mut self, recipe: &Recipe, seed: u64, number: u64) -> Result<Trial, Failure> {
        let patience = Patience { fuel: 0, time: self.timeout, waits_for_oracle: false };
        let mut ask = |announces| {
            self.ask(&Request::Trial { recipe: recipe.clone(), seed, number, announces }, patience)
        };
        let first = match ask(false)? {
            Ok(reply) => return trial_in(reply),
            Err(casualty) => casualty,
        };
        let Casualty { case, row, fuel, .. } = match ask(true)? {
            // Only the machine was slow.
            Ok(reply) if first.row.verdict == Verdict::Hung => return trial_in(reply),
            Ok(_) => {
                let oracle = mentre::pipeline::lineup::oracle();
                let case = recipe.sketch(seed, number, &*oracle).map(|sketch| sketch.to_case());
                let row = Row { engine: "a worker (not when tried again)".into(), ..first.row };
                Casualty {
                    fuel: case.as_ref().and_then(|case| case.settings.fuel),
                    case,
                    row,
                    runs_started: 0,
                }
            }
            Err(casualty) => casualty,
        };
        let Some(mut case) = case else {
            return Err(Failure::new(format!(
                "cannot generate program {number}: {}",
                super::tell_verdict(&row)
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
        patience: Patience,
    ) -> Result<Comparison, Failure> {
        let (mut selection, mut lost) = (selection.clone(), Vec::new());
        loop {
            let request = Request::Compare {
                case: case.clone(),
                selection: selection.clone(),
                patience: patience.fuel,
            };
            match self.ask(&request, patience)? {
                Ok(Reply::Compared(comparison)) => {
                    let mut comparison = comparison.map_err(Failure::new)?;
                    comparison.rows.extend(lost);
                    return Ok(comparison);
                }
                Ok(_) => unreachable!("a comparison was asked for"),
                // Without the oracle there is nothing to go on with.
                Err(Casualty { row, fuel, runs_started: 0 | 1, .. }) => {
                    return Ok(Comparison { rows: vec![row], fuel });
                }
                Err(Casualty { row, fuel, .. }) => {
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
        Reply::Trial(trial) => trial.ok_or_else(impossible_recipe),
        _ => unreachable!("a trial was asked for"),
    }
}
