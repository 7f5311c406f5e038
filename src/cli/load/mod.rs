//! From the command line's words to a program that is ready to run.
//!
//! [`OneProgram`] or [`Programs`] opens a [`File`], which owns the text and the tree's arena, and lends a [`Job`].

mod job;
mod origin;

use std::path::PathBuf;

use clap::Args;

use super::exit::Failure;
use super::options::{LimitOptions, Meaning};
pub use job::{File, Job};
pub use origin::Origin;

/// The arguments of a command that takes one program. Flatten them last, since they open headings in the help.
#[derive(Args)]
#[command(about = None, long_about = None)]
pub struct OneProgram {
    /// The program, or - for standard input
    #[arg(required_unless_present = "text")]
    file: Option<PathBuf>,
    /// The program's text, in place of a file
    #[arg(short = 'e', long = "eval", conflicts_with = "file", allow_hyphen_values = true)]
    text: Option<String>,
    #[command(flatten)]
    meaning: Meaning,
    #[command(flatten)]
    limits: LimitOptions,
}

impl OneProgram {
    pub fn open(&self) -> Result<File, Failure> {
        File::open(&self.origin(), &self.meaning, self.limits)
    }

    pub fn is_standard_input(&self) -> bool {
        matches!(self.origin(), Origin::StandardInput)
    }

    fn origin(&self) -> Origin {
        match &self.file {
            Some(path) => Origin::of(path),
            None => Origin::inline(self.text.clone().unwrap_or_default()),
        }
    }
}

/// The same for a command that takes several.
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
    meaning: Meaning,
    #[command(flatten)]
    limits: LimitOptions,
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

    pub fn open(&self, origin: &Origin) -> Result<File, Failure> {
        File::open(origin, &self.meaning, self.limits)
    }
}
