//! The `mentre` binary, as its users meet it.

#[cfg(unix)]
mod against;
mod bench;
#[cfg(feature = "jit")]
mod beside_rules;
mod cases;
mod diagnostics;
mod dialects;
mod diff;
mod endless;
mod equiv;
mod explore;
mod fuzz;
mod generate;
mod input;
mod loading;
#[cfg(unix)]
mod manual;
#[cfg(feature = "jit")]
mod optimiser;
mod rules;
mod run;
mod sample;
#[cfg(feature = "jit")]
mod spreading;
#[cfg(unix)]
mod streams;
mod teaching;
mod values;
mod workloads;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_mentre");
const ROOT: &str = env!("CARGO_MANIFEST_DIR");
/// Only so that a hang fails in place of lasting for ever.
const TIME_OUT: Duration = Duration::from_secs(120);

#[derive(Debug)]
struct Answer {
    exit: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Answer {
    fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("no JSON in {self:?}"))
    }

    #[track_caller]
    fn assert_refusal(&self, exit: i32, mentioning: &str) {
        assert!(self.exit == Some(exit) && self.stderr.contains(mentioning), "no {mentioning:?} in {self:?}");
    }
}

/// Runs in the project's folder. `line` is split as a shell would split it.
fn mentre(line: &str) -> Answer {
    mentre_in(Path::new(ROOT), line, b"")
}

fn mentre_in(folder: &Path, line: &str, input: &[u8]) -> Answer {
    let mut command = assert_cmd::Command::new(BINARY);
    command.args(shlex::split(line).unwrap()).current_dir(folder).env_remove("CLICOLOR_FORCE");
    let ended = command.write_stdin(input).timeout(TIME_OUT).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Answer { exit: ended.status.code(), stdout: text(ended.stdout), stderr: text(ended.stderr) }
}

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn engines() -> Vec<&'static str> {
    let available = mentre::Engine::ALL.iter().filter(|engine| engine.is_available());
    available.map(|engine| engine.word()).collect()
}

/// Relative to the project's folder.
fn files_in(folder: &str) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(Path::new(ROOT).join(folder)).sort_by_file_name().into_iter();
    let files = entries.map(Result::unwrap).filter(|entry| entry.file_type().is_file());
    files.map(|entry| entry.path().strip_prefix(ROOT).unwrap().to_owned()).collect()
}

/// Tries every item, on all cores, and fails with every fault that was found.
fn assert_all<T: Sync>(items: &[T], fault_of: impl Fn(&T) -> Option<String> + Sync) {
    assert!(!items.is_empty());
    let waiting = std::sync::Mutex::new(items.iter());
    let next = || waiting.lock().unwrap().next();
    let faults: Vec<String> = std::thread::scope(|scope| {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let work = || std::iter::from_fn(next).filter_map(&fault_of).collect::<Vec<_>>();
        let workers: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });
    assert!(faults.is_empty(), "{} of {} fail:\n{}", faults.len(), items.len(), faults.join("\n"));
}
