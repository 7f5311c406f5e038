//! Each engine is timed in a process of its own: a run that can be cancelled is a little slower, and a process can simply end.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Write};
use std::process::{self, Command, Stdio};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{env, thread};

use mentre::unstable::{DialectChoice, DialectFile, EngineOptions, Executable, Job};
use mentre::{Engine, Program};
use mentre_outcome::{Console, InputItem, Limits, Refusal, Statistics, split_input};
use serde_json::json;

use super::Arguments;
use super::measurement::Measurement;
use crate::cli::exit::{Exit, Failure};
use crate::cli::streams::{Stdout, whole_input_text};

const FEWEST_RUNS: u32 = 3;
const MOST_RUNS: u32 = 100;
const TIME_FOR_RUNS: Duration = Duration::from_millis(500);

/// What a worker needs besides the command line, which it shares.
pub struct Request {
    pub name: String,
    pub makes_choices: bool,
    pub limits: Limits,
    text: String,
    input: String,
    dialect: Option<SentDialect>,
}

/// The name and the text of a dialect file, and whether the user has named it.
type SentDialect = (String, String, bool);

impl Request {
    pub fn of(job: &Job) -> Result<Self, Failure> {
        Ok(Self {
            name: job.source().name().to_owned(),
            makes_choices: job.tree().makes_choices(),
            limits: job.settings.limits,
            text: job.source().text().to_owned(),
            input: whole_input_text(job)?,
            dialect: match job.options().chosen_dialect() {
                Some(DialectChoice::File(file)) => {
                    Some((file.source().name().into(), file.source().text().into(), file.is_named()))
                }
                _ => None,
            },
        })
    }

    /// Gives nothing if the engine ran out of time.
    pub fn measure(&self, engine: Engine) -> Result<Option<Measurement>, Failure> {
        let fail = |why: String| Failure::new(format!("cannot time {} on {engine}: {why}", self.name));
        let ended = self.send(engine).map_err(|error| fail(error.to_string()))?;
        if ended.status.code() == Some(Exit::Limit as i32) {
            return Ok(None);
        }
        Measurement::decode(&ended.stdout)
            .map(Some)
            .ok_or_else(|| fail(format!("it ended with {}", ended.status)))
    }

    fn send(&self, engine: Engine) -> io::Result<process::Output> {
        let mut worker = Command::new(env::current_exe()?)
            .args(["bench", "--worker"])
            .args(env::args_os().skip(2))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let request = json!([engine.word(), self.name, self.text, self.input, self.dialect]);
        // The pipe stays open while the worker is wanted.
        let mut pipe = worker.stdin.take().expect("the input is piped");
        pipe.write_all(format!("{request}\n").as_bytes())?;
        worker.wait_with_output()
    }
}

pub fn serve(arguments: &Arguments) -> Result<Exit, Failure> {
    let unreadable = || Failure::new("the worker's request is unreadable");
    let line = io::stdin().lines().next().and_then(Result::ok).ok_or_else(unreadable)?;
    let (engine, name, text, input, dialect): (String, String, String, String, Option<SentDialect>) =
        serde_json::from_str(&line).map_err(|_| unreadable())?;
    let engine = *Engine::ALL.iter().find(|known| known.word() == engine).ok_or_else(unreadable)?;
    let input = split_input(&input);
    let mut options = arguments.options();
    if let Some((name, text, is_named)) = dialect {
        options = options.with_dialect_file(Arc::new(DialectFile::parse(&name, text.as_bytes(), is_named)?));
    }
    let job = Job::new(&Program::load(&name, text, &options)?, &options)?;
    let mut timed_job = job.clone();
    timed_job.settings.reports_state = !job.tree().has_output();
    let trial = Trial { engine: EngineOptions::new(engine, &job), job, timed_job, input: &input };
    let heartbeat = start_watchdog(arguments.timeout);

    let mut measurement = trial.check()?;
    // A refusal should be quick, and its time says little.
    let (warmup, runs) =
        if measurement.is_conclusive() { (arguments.warmup, arguments.runs) } else { (1, Some(1)) };
    let timed_run = || {
        let _ = heartbeat.send(());
        trial.time()
    };
    (1..warmup).try_for_each(|_| timed_run().map(drop))?;
    let started = Instant::now();
    for done in 0..runs.unwrap_or(MOST_RUNS) {
        if runs.is_none() && done >= FEWEST_RUNS && started.elapsed() > TIME_FOR_RUNS {
            break;
        }
        let (compile, run) = timed_run()?;
        measurement.compile.push(compile.as_secs_f64());
        measurement.run.push(run.as_secs_f64());
    }
    Stdout::line(&measurement.encode().to_string())?;
    Ok(Exit::Success)
}

/// Ends the process if the sender is silent for `timeout`, or if the process that gave the request is gone.
fn start_watchdog(timeout: Duration) -> mpsc::Sender<()> {
    let (heartbeat, beats) = mpsc::channel();
    thread::spawn(move || {
        let silence = std::iter::repeat_with(|| beats.recv_timeout(timeout)).find_map(Result::err);
        if silence == Some(RecvTimeoutError::Timeout) {
            process::exit(Exit::Limit as i32);
        }
    });
    thread::spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        process::exit(Exit::Error as i32);
    });
    heartbeat
}

struct Trial<'a> {
    job: Job,
    /// It reports the state only where `run` would.
    timed_job: Job,
    input: &'a [InputItem],
    engine: EngineOptions,
}

impl Trial<'_> {
    /// An untimed run that takes in the whole outcome.
    fn check(&self) -> Result<Measurement, Failure> {
        let (mut statistics, mut console) = (Statistics::default(), self.console());
        let executable = Executable::compile(&self.job, self.engine, &mut statistics)?;
        let outcome = executable.run(&self.job, &mut console, &mut statistics);
        let (status, reason) = (outcome.status.word(), outcome.status.reason());
        (status, reason, outcome.state, outcome.value).hash(&mut console.output);
        let (status, reason) = (status.into(), reason.map(String::from));
        Ok(Measurement { status, reason, digest: console.output.finish(), ..Measurement::default() })
    }

    /// The time to compile and the time to run, doing no more than `run` would.
    fn time(&self) -> Result<(Duration, Duration), Failure> {
        let (mut statistics, mut console) = (Statistics::default(), self.console());
        let started = Instant::now();
        let executable = Executable::compile(&self.timed_job, self.engine, &mut statistics)?;
        let compiled = Instant::now();
        executable.run(&self.timed_job, &mut console, &mut statistics);
        let native = statistics.native_compile_time;
        Ok((compiled - started + native, compiled.elapsed().saturating_sub(native)))
    }

    fn console(&self) -> Digesting<'_> {
        Digesting { input: self.input, output: DefaultHasher::new() }
    }
}

/// Keeps only a hash of the output, so that memory does not grow with it.
struct Digesting<'a> {
    input: &'a [InputItem],
    output: DefaultHasher,
}

impl Console for Digesting<'_> {
    fn peek(&mut self) -> InputItem {
        self.input.first().cloned().unwrap_or(InputItem::End)
    }

    fn advance(&mut self) {
        self.input.split_off_first();
    }

    fn print(&mut self, line: &str) -> Result<(), Refusal> {
        line.hash(&mut self.output);
        Ok(())
    }

    fn write(&mut self, text: &str) -> Result<(), Refusal> {
        self.print(text)
    }
}
