//! Loads what a view is about, which may be a bare expression.

use std::path::Path;

use mentre::unstable::Job;
use mentre::{Options, Program};

use crate::cli::exit::Failure;
use crate::cli::load::{Origin, dialect_file};
use crate::cli::streams::terminal;

/// Writes the warnings to standard error.
pub fn program_or_expression(origin: &Origin, options: &Options) -> Result<Job, Failure> {
    let folder = match origin {
        Origin::Path(path) => path.parent().unwrap_or(path),
        Origin::StandardInput | Origin::Text { .. } => Path::new(""),
    };
    let contents = origin.read()?;
    let options = match dialect_file(options, folder)? {
        Some(file) => options.clone().with_dialect_file(file),
        None => options.clone(),
    };
    let job = Job::new(&Program::load_or_expression(&origin.name(), contents, &options)?, &options)?;
    terminal::report_problems(&job.warnings());
    Ok(job)
}
