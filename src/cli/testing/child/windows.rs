//! A tree is a job object, which also ends when this process does.

use std::io;
use std::process::{Command, ExitStatus};

use process_wrap::std::{ChildWrapper, CommandWrap, JobObject, KillOnDrop};

use super::Pipes;

pub struct Leader(Box<dyn ChildWrapper>);

impl Leader {
    pub fn spawn(command: Command) -> io::Result<(Self, Pipes)> {
        let mut child = CommandWrap::from(command).wrap(KillOnDrop).wrap(JobObject).spawn()?;
        let pipes = (child.stdin().take(), child.stdout().take(), child.stderr().take());
        Ok((Self(child), pipes))
    }

    pub fn id(&self) -> u32 {
        self.0.id()
    }

    /// The wrapper itself would wait for the whole job.
    pub fn has_exited(&mut self) -> io::Result<bool> {
        Ok(self.0.inner_mut().try_wait()?.is_some())
    }

    pub fn kill(&mut self) {
        let _ = self.0.start_kill();
    }

    pub fn wait(mut self) -> io::Result<ExitStatus> {
        self.0.wait()
    }
}

/// No process can leave its job.
pub fn kill_strays() {}
