use std::io::Write;

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::CommandLine;
use super::exit::{Exit, Failure};
use super::streams::Stdout;

const EXAMPLES: &str = "\
Examples:
  mentre completions bash > ~/.local/share/bash-completion/completions/mentre
  mentre completions zsh > \"${fpath[1]}/_mentre\"
  mentre completions fish > ~/.config/fish/completions/mentre.fish";

/// Print a script that lets a shell complete mentre's commands and options
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    shell: Shell,
}

pub fn main(arguments: Arguments) -> Result<Exit, Failure> {
    // The generator panics if a write fails.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut CommandLine::command(), "mentre", &mut script);
    Stdout.write_all(&script)?;
    Ok(Exit::Success)
}
