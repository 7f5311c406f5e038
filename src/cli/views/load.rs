//! Loads what a view is about, which may be a bare expression.

use mentre::unstable::Job;
use mentre::{Options, Program};

use crate::cli::exit::Failure;
use crate::cli::load::Origin;
use crate::cli::streams::terminal;

/// Writes the warnings to standard error.
pub fn program_or_expression(origin: &Origin, options: &Options) -> Result<Job, Failure> {
    let (contents, options) = (origin.read()?, origin.with_dialect(options)?);
    let job = Job::new(&Program::load_or_expression(&origin.name(), contents, &options)?, &options)?;
    terminal::report_problems(&job.warnings());
    Ok(job)
}
