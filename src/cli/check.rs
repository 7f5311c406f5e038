use clap::Args;

use super::diagnostics::Message;
use super::exit::{Exit, Failure, errors_to_json};
use super::load::Programs;
use super::streams::Stdout;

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
    for origin in arguments.programs.origins()? {
        let findings = arguments.programs.open(&origin).and_then(|file| Ok(file.parse_silently()?.1));
        let (messages, kept) = match findings {
            Ok(messages) => (messages, &mut warnings),
            Err(Failure::Errors(messages)) => (messages, &mut errors),
            Err(failure) => return Err(failure),
        };
        if !arguments.json {
            Message::tell_all(&messages);
        }
        kept.extend(messages);
    }
    if arguments.json {
        let mut object = errors_to_json(&errors);
        object["warnings"] = warnings.iter().map(Message::to_json).collect();
        Stdout::line(&object.to_string())?;
    }
    Ok(Exit::after(&errors))
}
