use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use mentre_difftest::{Notation, PrintedAs};
use serde_json::json;

use super::exit::{Exit, Failure};
use super::streams::Stdout;
use super::testing::{Affixes, CommandFlags, Probed, Spelling};

const EXAMPLES: &str = "\
Examples:
  mentre dialect --against './interpreter {}'
  mentre dialect --against 'python3 while.py' --stdin --out course.toml
  mentre dialect --build './compiler {} -o {out}' --against '{out}'

`fuzz --dialect FILE` and `diff --dialect FILE` take the file.";

/// Work out how another implementation of While spells and means programs, and print a dialect file
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("against", |flag| flag.required(true).help("The command. {} stands for the program's path; no shell is involved")))]
pub struct Arguments {
    /// Write the dialect file here, and list the departures from the books
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Print the file's text and the departures as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    commands: CommandFlags,
    #[command(flatten)]
    affixes: Affixes,
}

pub fn main(Arguments { out, json, commands, affixes }: Arguments) -> Result<Exit, Failure> {
    let spelling =
        Spelling(Notation { prefix: affixes.prefix, suffix: affixes.suffix, ..Notation::default() });
    let (examiners, _folder) = commands.prepare(&spelling, PrintedAs::Output)?;
    let [examiner] = &examiners[..] else {
        return Err(Failure::new("a dialect file is for one implementation; give one --against"));
    };
    let profile = examiner.probe(true, false, None)?.map_err(|problem| problem.failure)?;
    let (text, probed) = (profile.to_toml(), Probed { departures: profile.departures() });
    if let Some(path) = &out {
        std::fs::write(path, &text)
            .map_err(|error| Failure::new(format!("cannot write {}: {error}", path.display())))?;
    }
    match out {
        _ if json => {
            Stdout::line(&json!({"dialect": text, "departures": probed.departures_to_json()}).to_string())?
        }
        None => write!(Stdout, "{text}")?,
        Some(path) if probed.departures.is_empty() => {
            writeln!(Stdout, "Wrote {}. It follows the books.", path.display())?
        }
        Some(path) => {
            write!(Stdout, "Wrote {}. It departs from the books:\n{}", path.display(), probed.list())?
        }
    }
    Ok(Exit::Success)
}
