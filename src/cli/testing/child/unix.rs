//! A tree is a process group. On Linux it also has the descendants that have left the group.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus};

use rustix::process::{Pid, Signal, WaitOptions, kill_process, kill_process_group, waitpgid, waitpid};

use super::Pipes;

pub struct Leader(Child);

impl Leader {
    pub fn spawn(mut command: Command) -> io::Result<(Self, Pipes)> {
        // Orphans then become our children, where they can be found.
        #[cfg(target_os = "linux")]
        let _ = rustix::process::set_child_subreaper(Some(rustix::process::getpid()));
        let mut child = command.process_group(0).spawn()?;
        let pipes = (child.stdin.take(), child.stdout.take(), child.stderr.take());
        Ok((Self(child), pipes))
    }

    pub fn id(&self) -> u32 {
        self.0.id()
    }

    pub fn has_exited(&mut self) -> io::Result<bool> {
        Ok(self.0.try_wait()?.is_some())
    }

    pub fn kill(&mut self) {
        let leader = Pid::from_child(&self.0);
        // A leader that has been waited for has no children, and its number may be another's.
        let descendants = if self.has_exited().unwrap_or(true) { Vec::new() } else { descendants(leader) };
        let _ = kill_process_group(leader, Signal::KILL);
        let _ = self.0.kill();
        for process in descendants {
            let _ = kill_process(process, Signal::KILL);
        }
    }

    pub fn wait(mut self) -> io::Result<ExitStatus> {
        let status = self.0.wait()?;
        while let Ok(Some(_)) = waitpgid(Pid::from_child(&self.0), WaitOptions::empty()) {}
        Ok(status)
    }
}

/// Ends the orphans that we have adopted. No tree may be under way.
pub fn kill_strays() {
    let (us, our_group) = (rustix::process::getpid(), rustix::process::getpgrp());
    // A shell that has become this process may have left it children, and those share its group.
    let is_stray = |&child: &Pid| rustix::process::getpgid(Some(child)).is_ok_and(|group| group != our_group);
    // The children of each are adopted in their turn.
    while let Some(stray) =
        children(us).into_iter().filter(is_stray).find(|&it| kill_process(it, Signal::KILL).is_ok())
    {
        let _ = waitpid(Some(stray), WaitOptions::empty());
    }
}

fn descendants(process: Pid) -> Vec<Pid> {
    let (mut found, mut next) = (children(process), 0);
    while let Some(&parent) = found.get(next) {
        found.extend(children(parent));
        next += 1;
    }
    found
}

/// There are none without Linux's `/proc`.
fn children(process: Pid) -> Vec<Pid> {
    let threads = std::fs::read_dir(format!("/proc/{}/task", process.as_raw_nonzero())).into_iter().flatten();
    let lists: String =
        threads.flatten().flat_map(|it| std::fs::read_to_string(it.path().join("children"))).collect();
    lists.split_whitespace().filter_map(|word| Pid::from_raw(word.parse().ok()?)).collect()
}
