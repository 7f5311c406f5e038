//! One run of a command on one text, within a time and a length of output.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use mentre_outcome::Language;

use super::command_line::split;
use crate::cli::background::in_background;
use crate::cli::exit::Failure;
use crate::cli::streams::interrupt::on_interrupt;
use crate::cli::testing::child::{ProcessTree, decode, end_all_trees, yield_to_end};

/// A build may take this many times as long as a run.
const BUILD_SLOWNESS: u32 = 12;

pub struct Implementation {
    /// The options that ask for it, the first two being `--against` and its value.
    pub options: Vec<String>,
    command: Vec<String>,
    build: Option<Vec<String>>,
    reads_program: bool,
    folder: PathBuf,
}

/// What a command is given.
#[derive(Clone, Copy)]
pub struct Task<'t> {
    pub language: Language,
    pub text: &'t str,
    pub input: &'t str,
    pub most_bytes: usize,
    pub time: Duration,
}

#[derive(Clone)]
pub struct Run {
    pub ending: Ending,
    /// The build has failed, and all else here is of the build.
    pub is_build: bool,
    pub stdout: String,
    pub stderr: String,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Succeeded,
    Failed(ExitStatus),
    Hung,
    Flooded,
}

/// The folder for the commands' files. Dropping it ends every command under way and removes the folder.
pub struct ScratchFolder(PathBuf);

impl ScratchFolder {
    pub fn new() -> Result<Self, Failure> {
        // The hook is there before the folder, so that no signal comes between them.
        let (sender, receiver) = mpsc::channel::<Self>();
        on_interrupt(move || drop(receiver.recv()));
        let folder = tempfile::Builder::new().prefix("mentre-").tempdir();
        let folder =
            folder.map_err(|error| Failure::new(format!("cannot make a temporary folder: {error}")))?.keep();
        let _ = sender.send(Self(folder.clone()));
        Ok(Self(folder))
    }
}

impl Drop for ScratchFolder {
    fn drop(&mut self) {
        end_all_trees();
        // Another thread may just be writing a program.
        for _ in 0..20 {
            if fs::remove_dir_all(&self.0).is_ok() || !self.0.exists() {
                break;
            }
            std::thread::sleep(Duration::from_millis(10));
        }
    }
}

impl Implementation {
    pub fn new(
        line: &str,
        build: Option<&str>,
        reads_program: bool,
        folder: &ScratchFolder,
    ) -> Result<Self, Failure> {
        let mut options = vec!["--against".to_owned(), line.into()];
        options.extend(build.into_iter().flat_map(|line| ["--build".into(), line.into()]));
        options.extend(reads_program.then(|| "--stdin".into()));
        let (command, build) =
            (split("--against", line)?, build.map(|line| split("--build", line)).transpose()?);
        let has = |words: &[String], place| words.iter().any(|word| word.contains(place));
        let complaint = match &build {
            None if has(&command, "{out}") => {
                "--against: {out} is what --build makes, and there is no --build"
            }
            None if !reads_program && !has(&command, "{}") => {
                "--against needs a command with {} where the program's path goes, or --stdin"
            }
            Some(build) if !reads_program && !has(build, "{}") => {
                "--build needs a command with {} where the program's path goes, or --stdin"
            }
            Some(_) if !has(&command, "{out}") && !has(&command, "{}") => {
                "--against needs {out} or {} to find what --build has made"
            }
            None | Some(_) => {
                return Ok(Self { options, command, build, reads_program, folder: folder.0.clone() });
            }
        };
        Err(Failure::new(complaint))
    }

    pub fn line(&self) -> &str {
        &self.options[1]
    }

    /// Whether standard input is free for the program's input.
    pub fn takes_input(&self) -> bool {
        !self.reads_program || self.build.is_some()
    }

    /// Each run has a folder of its own, since a compiler may leave files beside the program.
    pub fn run(&self, task: Task<'_>) -> Result<Run, Failure> {
        static RUNS: AtomicU64 = AtomicU64::new(0);
        let folder = self.folder.join(RUNS.fetch_add(1, Ordering::Relaxed).to_string());
        let run = self.run_in(&folder, task);
        let _ = fs::remove_dir_all(&folder);
        yield_to_end();
        run
    }

    fn run_in(&self, folder: &Path, task: Task<'_>) -> Result<Run, Failure> {
        let (program, input) =
            (folder.join("program").with_extension(task.language.word()), folder.join("input"));
        fs::create_dir(folder)
            .and_then(|()| fs::write(&program, task.text))
            .and_then(|()| fs::write(&input, task.input))
            .map_err(|error| Failure::new(format!("cannot write to {}: {error}", folder.display())))?;
        let (path, out) = (program.to_string_lossy(), folder.join("out").to_string_lossy().into_owned());
        let step = |words: &[String], stdin: Option<&Path>, time| {
            let mut filled = words.iter().map(|word| {
                word.split("{out}").map(|it| it.replace("{}", &path)).collect::<Vec<_>>().join(&out)
            });
            let mut command = Command::new(filled.next().unwrap_or_default());
            command
                .args(filled)
                .stdin(stdin.map_or(Ok(Stdio::null()), |path| File::open(path).map(Stdio::from))?);
            let mut run = collect(command, task.most_bytes, time)?;
            // The same fault then has the same message in every run.
            let place = format!("{}{}", folder.display(), std::path::MAIN_SEPARATOR);
            (run.stdout, run.stderr) = (run.stdout.replace(&place, ""), run.stderr.replace(&place, ""));
            Ok(run)
        };
        if let Some(build) = &self.build {
            let built =
                step(build, self.reads_program.then_some(&program), task.time.saturating_mul(BUILD_SLOWNESS));
            let built = built.map_err(|error| cannot_run(&build[0], &error))?;
            if built.ending != Ending::Succeeded {
                return Ok(Run { is_build: true, ..built });
            }
            // Some compilers end with status 0 after a syntax error.
            if self.command[0] == "{out}"
                && !["", ".exe"].iter().any(|end| Path::new(&format!("{out}{end}")).exists())
            {
                return Ok(Run { is_build: true, ending: Ending::Failed(ExitStatus::default()), ..built });
            }
        }
        let stdin = if self.takes_input() { &input } else { &program };
        step(&self.command, Some(stdin), task.time).map_err(|error| cannot_run(&self.command[0], &error))
    }
}

fn cannot_run(program: &str, error: &io::Error) -> Failure {
    let needs_shell = program == "cd" || program.contains(['=', '$']) || program.starts_with('~');
    let hint = if needs_shell { "; no shell runs the command" } else { "" };
    Failure::new(format!("set-up problem: cannot run `{program}`: {error}{hint}"))
}

fn collect(command: Command, most_bytes: usize, time: Duration) -> io::Result<Run> {
    let (mut tree, stdout) = ProcessTree::spawn(command)?;
    let (sender, chunks) = mpsc::channel();
    in_background(move || {
        let (mut stdout, mut chunk) = (stdout.take(most_bytes as u64 + 1), vec![0; 1 << 14]);
        while let Ok(length @ 1..) = stdout.read(&mut chunk)
            && sender.send(chunk[..length].to_vec()).is_ok()
        {}
    })?;
    let (started, mut printed, mut has_hung) = (Instant::now(), Vec::new(), false);
    // The output's end says nothing of the command's: either may come first.
    while printed.len() <= most_bytes && !tree.has_exited()? {
        has_hung = started.elapsed() > time;
        if has_hung {
            break;
        }
        match chunks.recv_timeout(Duration::from_millis(10)) {
            Ok(chunk) => printed.extend(chunk),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                std::thread::sleep((started.elapsed() / 20).min(Duration::from_millis(10)))
            }
        }
    }
    let status = tree.end()?;
    if has_hung || printed.len() > most_bytes {
        ProcessTree::end_strays();
    }
    // A process that has left the tree may hold the pipe open, and must not hold us.
    let drained = Instant::now();
    while let Ok(chunk) =
        chunks.recv_timeout(time.max(Duration::from_secs(2)).saturating_sub(drained.elapsed()))
    {
        printed.extend(chunk);
    }
    let ending = match status.success() {
        _ if printed.len() > most_bytes => Ending::Flooded,
        _ if has_hung => Ending::Hung,
        true => Ending::Succeeded,
        false => Ending::Failed(status),
    };
    Ok(Run { ending, is_build: false, stdout: decode(&printed), stderr: tree.errors() })
}
