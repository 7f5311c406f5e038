//! Someone else's implementation, run as a command.

mod command_line;
mod examiner;
mod implementation;
mod probing;
mod set_up;

use std::time::Duration;

use clap::Args;
use mentre_difftest::PrintedAs;

pub use self::command_line::windows_word;
pub use self::examiner::Examiner;
pub use self::implementation::Run;
use self::implementation::{Implementation, ScratchFolder};
pub use self::probing::Probed;
use super::Spelling;
use crate::cli::exit::Failure;
use crate::cli::options::duration;

const USUAL_TIMEOUT: Duration = Duration::from_secs(5);

/// The options of `diff` and `fuzz` for other implementations.
#[derive(Args, Clone)]
#[command(about = None, long_about = None)]
#[command(mut_arg("state", |flag| flag.requires("against")), mut_arg("numbers", |flag| flag.requires("against")))]
pub struct Against {
    #[command(flatten)]
    pub commands: CommandFlags,
    #[command(flatten)]
    pub shown: Shown,
    /// Print a table with a row for each --against, as CSV
    #[arg(long, requires = "against", conflicts_with = "json")]
    pub csv: bool,
}

/// How the implementations are run.
#[derive(Args, Clone)]
#[command(next_help_heading = "Another implementation", about = None, long_about = None)]
pub struct CommandFlags {
    /// Test this command. {} stands for the program's path; no shell is involved. Several make a table
    #[arg(long, value_name = "'COMMAND {}'")]
    against: Vec<String>,
    /// Compile each program with this first; --against then knows {out} too. Give one, or one for each --against
    #[arg(long, value_name = "'COMMAND {} {out}'", requires = "against")]
    build: Vec<String>,
    /// Send it the program on standard input, so the program can read nothing
    #[arg(long, requires = "against")]
    stdin: bool,
    /// The time after which a run counts as hung
    #[arg(long, value_name = "TIME", default_value = "5s", value_parser = duration)]
    pub timeout: Duration,
}

/// What an implementation shows of a run.
#[derive(Args, Clone)]
#[command(about = None, long_about = None)]
pub struct Shown {
    /// Compare the final state, in any usual notation, in place of the output
    #[arg(long)]
    pub state: bool,
    /// Compare only the numbers in the output, whatever text is around them
    #[arg(long, conflicts_with = "state")]
    pub numbers: bool,
}

impl Shown {
    pub fn printed_as(&self) -> PrintedAs {
        match self {
            Self { state: true, .. } => PrintedAs::State,
            Self { numbers: true, .. } => PrintedAs::Numbers,
            Self { .. } => PrintedAs::Output,
        }
    }
}

impl Against {
    pub fn is_asked(&self) -> bool {
        !self.commands.against.is_empty()
    }

    pub fn makes_table(&self) -> bool {
        self.csv || self.commands.against.len() > 1
    }
}

impl CommandFlags {
    /// An examiner for each command. They can run programs for as long as the folder is kept.
    pub fn prepare(
        &self,
        spelling: &Spelling,
        printed_as: PrintedAs,
    ) -> Result<(Vec<Examiner>, ScratchFolder), Failure> {
        if self.build.len() > 1 && self.build.len() != self.against.len() {
            return Err(Failure::new("give one --build for all commands, or one for each --against"));
        }
        let (folder, mut examiners) = (ScratchFolder::new()?, Vec::new());
        for (index, line) in self.against.iter().enumerate() {
            let build = self.build.get(index).or(self.build.first()).map(String::as_str);
            let implementation = Implementation::new(line, build, self.stdin, &folder)?;
            examiners.push(Examiner::new(implementation, spelling.clone(), printed_as, self.timeout));
        }
        Ok((examiners, folder))
    }
}
