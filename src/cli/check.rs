use std::collections::HashSet;

use clap::Args;
use mentre::Problem;

use super::exit::{Exit, Failure, errors_to_json};
use super::load::Programs;
use super::streams::{Stdout, terminal};

const EXAMPLES: &str = "\
Examples:
  mentre check program.while
  mentre check submissions/ --json      every program in a folder, as one JSON object";

/// Report errors and warnings without running
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Print the errors and warnings as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    programs: Programs,
}

pub fn main(arguments: Arguments) -> Result<Exit, Failure> {
    let (mut errors, mut warnings) = (Vec::new(), Vec::new());
    let mut reported = HashSet::new();
    for origin in arguments.programs.origins()? {
        let findings = origin.load_silently(arguments.programs.options()).map(|job| job.warnings_of_check());
        let (problems, kept) = match findings {
            Ok(problems) => (problems, &mut warnings),
            Err(Failure::Errors(mut problems)) => {
                // A bad dialect file is the same error for each program under it.
                problems.retain(|problem| reported.insert(problem.to_json().to_string()));
                (problems, &mut errors)
            }
            Err(failure) => return Err(failure),
        };
        if !arguments.json {
            terminal::report_problems(&problems);
        }
        kept.extend(problems);
    }
    if arguments.json {
        let mut object = errors_to_json(&errors);
        object["warnings"] = warnings.iter().map(Problem::to_json).collect();
        Stdout::line(&object.to_string())?;
    }
    Ok(Exit::after(&errors))
}
