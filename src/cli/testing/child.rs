//! A child process that is ended together with everything that it started.

use std::io::{self, Read};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::cli::background::in_background;

/// The groups under way, or nothing once this process is about to end.
static GROUPS: Mutex<Option<Vec<u32>>> = Mutex::new(Some(Vec::new()));

fn groups() -> MutexGuard<'static, Option<Vec<u32>>> {
    GROUPS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The leader of a process group of its own, which Ctrl-C therefore does not reach.
pub struct ProcessGroup {
    pub leader: Child,
    errors: Receiver<Vec<u8>>,
}

impl ProcessGroup {
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let mut groups = groups();
        let groups = groups.as_mut().ok_or(io::ErrorKind::Interrupted)?;
        let mut leader = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        groups.push(leader.id());
        let stderr = leader.stderr.take().expect("standard error is piped");
        let (sender, errors) = mpsc::channel();
        in_background(move || drop(sender.send(tail(stderr))))?;
        Ok(Self { leader, errors })
    }

    pub fn end(&mut self) -> io::Result<ExitStatus> {
        let id = self.leader.id();
        match groups().as_mut() {
            Some(groups) if groups.contains(&id) => {
                groups.retain(|&other| other != id);
                kill_group(id);
            }
            Some(_) => {}
            // What ended it was our own interruption, which nobody must take for a crash.
            None => return Err(io::ErrorKind::Interrupted.into()),
        }
        let _ = self.leader.kill();
        self.leader.wait()
    }

    /// How it ended, with the last lines of its standard error.
    pub fn crash_report(&self, status: ExitStatus) -> String {
        let errors = self.errors.recv_timeout(Duration::from_secs(1)).unwrap_or_default();
        let errors = String::from_utf8_lossy(&errors);
        let is_telling = |line: &&str| !line.trim().is_empty() && !line.starts_with("note: run with");
        let lines: Vec<_> = errors.lines().filter(is_telling).collect();
        let mut told = vec![status.to_string()];
        told.extend(lines[lines.len().saturating_sub(8)..].iter().map(|&line| line.to_owned()));
        told.join("\n")
    }
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        let _ = self.end();
    }
}

/// No group can be started afterwards.
pub fn end_all_groups() {
    groups().take().into_iter().flatten().for_each(kill_group);
}

#[cfg(unix)]
fn kill_group(leader: u32) {
    use rustix::process::{Pid, Signal, kill_process_group};
    if let Some(group) = i32::try_from(leader).ok().and_then(Pid::from_raw) {
        let _ = kill_process_group(group, Signal::KILL);
    }
}

#[cfg(not(unix))]
fn kill_group(_leader: u32) {}

fn tail(mut stream: impl Read) -> Vec<u8> {
    const KEPT: usize = 4096;
    let (mut kept, mut chunk) = (Vec::new(), [0; KEPT]);
    while let Ok(length @ 1..) = stream.read(&mut chunk) {
        kept.extend(&chunk[..length]);
        kept.drain(..kept.len().saturating_sub(KEPT));
    }
    kept
}
