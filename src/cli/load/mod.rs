//! From the command line's words to a `Job` of the library.

mod dialect;
mod origin;

use std::path::PathBuf;

use clap::Args;
use mentre::Options;
use mentre::unstable::Job;

use super::exit::Failure;
use super::flags::ProgramFlags;
pub use dialect::{dialect_file, nearest_dialect_file};
pub use origin::Origin;

/// The arguments of a command that takes one program.
#[derive(Args)]
#[command(about = None, long_about = None)]
pub struct OneProgram {
    /// The program, or - for standard input
    #[arg(required_unless_present = "text", help_heading = None)]
    file: Option<PathBuf>,
    /// The program's text, in place of a file
    #[arg(short = 'e', long = "eval", conflicts_with = "file", allow_hyphen_values = true, help_heading = None)]
    text: Option<String>,
    #[command(flatten)]
    flags: ProgramFlags,
}

impl OneProgram {
    /// Writes the warnings to standard error.
    pub fn load(&self) -> Result<Job, Failure> {
        self.origin().load(self.options())
    }

    pub fn options(&self) -> &Options {
        &self.flags.0
    }

    pub fn origin(&self) -> Origin {
        match &self.file {
            Some(path) => Origin::of(path),
            None => Origin::inline(self.text.clone().unwrap_or_default()),
        }
    }
}

/// The arguments of a command that takes several programs.
#[derive(Args)]
#[command(about = None, long_about = None)]
pub struct Programs {
    /// Programs, folders of programs, or - for standard input
    #[arg(value_name = "FILE", required_unless_present = "texts")]
    files: Vec<PathBuf>,
    /// A program's text, in place of a file (repeatable)
    #[arg(short = 'e', long = "eval", value_name = "TEXT", allow_hyphen_values = true)]
    texts: Vec<String>,
    #[command(flatten)]
    flags: ProgramFlags,
}

impl Programs {
    /// The files in the order given, a folder standing for the programs at any depth in it; then the texts.
    pub fn origins(&self) -> Result<Vec<Origin>, Failure> {
        let mut origins = Vec::new();
        for path in &self.files {
            origins.extend(Origin::within(path)?);
        }
        origins.extend(self.texts.iter().cloned().map(Origin::inline));
        Ok(origins)
    }

    pub fn options(&self) -> &Options {
        &self.flags.0
    }
}
