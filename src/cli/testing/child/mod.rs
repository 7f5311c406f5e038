//! A child process that is ended together with everything that it started.

#[cfg(unix)]
#[path = "unix.rs"]
mod system;
#[cfg(windows)]
#[path = "windows.rs"]
mod system;

use std::io::{self, Read};
use std::process::{ChildStderr, ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use self::system::Leader;
use crate::cli::background::in_background;
use crate::cli::streams::interrupt::await_end;

type Pipes = (Option<ChildStdin>, Option<ChildStdout>, Option<ChildStderr>);

/// The trees under way, or nothing once this process is about to end.
static TREES: Mutex<Option<Vec<Leader>>> = Mutex::new(Some(Vec::new()));

fn lock() -> MutexGuard<'static, Option<Vec<Leader>>> {
    TREES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Once all trees have been ended the caller stops here, so that nobody takes our own interruption for a crash.
fn with_trees<T>(work: impl FnOnce(&mut Vec<Leader>) -> T) -> T {
    let result = lock().as_mut().map(work);
    result.unwrap_or_else(|| await_end())
}

/// Ctrl-C does not reach it by itself.
pub struct ProcessTree {
    id: u32,
    pub input: Option<ChildStdin>,
    errors: Receiver<Vec<u8>>,
    status: Option<ExitStatus>,
}

impl ProcessTree {
    pub fn spawn(mut command: Command) -> io::Result<(Self, ChildStdout)> {
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        let (id, (input, output, stderr)) = with_trees(|trees| {
            let (leader, pipes) = Leader::spawn(command)?;
            let id = leader.id();
            trees.push(leader);
            io::Result::Ok((id, pipes))
        })?;
        let (sender, errors) = mpsc::channel();
        let tree = Self { id, input, errors, status: None };
        let stderr = stderr.expect("standard error is piped");
        in_background(move || drop(sender.send(both_ends(stderr))))?;
        Ok((tree, output.expect("standard output is piped")))
    }

    /// Whether the process that was started has exited, whatever its children do.
    pub fn has_exited(&self) -> io::Result<bool> {
        with_trees(|trees| {
            trees.iter_mut().find(|it| it.id() == self.id).map_or(Ok(true), Leader::has_exited)
        })
    }

    pub fn end(&mut self) -> io::Result<ExitStatus> {
        if let Some(status) = self.status {
            return Ok(status);
        }
        let leader = with_trees(|trees| {
            let mut leader = trees.swap_remove(trees.iter().position(|it| it.id() == self.id)?);
            leader.kill();
            Some(leader)
        });
        let status = leader.ok_or(io::ErrorKind::NotFound)?.wait()?;
        Ok(*self.status.insert(status))
    }

    /// Ends what has left all trees, unless some are under way whose helper it may be.
    pub fn end_strays() {
        with_trees(|trees| {
            if trees.is_empty() {
                system::kill_strays();
            }
        });
    }

    /// The start and the end of its standard error, once it has been ended.
    pub fn errors(&self) -> String {
        decode(&self.errors.recv_timeout(Duration::from_secs(2)).unwrap_or_default())
    }
}

impl Drop for ProcessTree {
    fn drop(&mut self) {
        if lock().is_some() {
            let _ = self.end();
        }
    }
}

/// No tree can be started afterwards.
pub fn end_all_trees() {
    let mut trees = lock().take().unwrap_or_default();
    trees.iter_mut().for_each(Leader::kill);
    trees.into_iter().for_each(|leader| drop(leader.wait()));
    system::kill_strays();
}

/// Lets a thread go on only if the trees have not been ended for good.
pub fn yield_to_end() {
    with_trees(|_| ());
}

/// Decodes what a process wrote as programs are decoded, and as well as possible if it is no text.
pub fn decode(bytes: &[u8]) -> String {
    let source = mentre_syntax::Source::decode("", bytes);
    source.unwrap_or_else(|_| mentre_syntax::Source::new("", String::from_utf8_lossy(bytes))).text().into()
}

/// How a process ended, with its message and the last lines of what it wrote.
pub fn crash_report(status: ExitStatus, errors: &str) -> String {
    let is_telling = |line: &&str| !line.trim().is_empty() && !line.starts_with("note: run with");
    let lines: Vec<_> = errors.lines().filter(is_telling).collect();
    let (earlier, last) = lines.split_at(lines.len().saturating_sub(8));
    // A stack trace may come after the message.
    let message = mentre_difftest::message_line(errors);
    let message = earlier.iter().rfind(|&&line| message.starts_with(line));
    let status = status.to_string();
    std::iter::once(status.as_str())
        .chain(message.copied())
        .chain(last.iter().copied())
        .collect::<Vec<_>>()
        .join("\n")
}

fn both_ends(mut stream: impl Read) -> Vec<u8> {
    const KEPT: usize = 4096;
    let (mut kept, mut chunk) = (Vec::new(), [0; KEPT]);
    while let Ok(length @ 1..) = stream.read(&mut chunk) {
        kept.extend(&chunk[..length]);
        if kept.len() > 2 * KEPT {
            kept.drain(KEPT..kept.len() - KEPT);
        }
    }
    kept
}
