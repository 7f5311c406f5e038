//! The command line: a file for each command, and the pieces that they share.

mod bench;
mod check;
mod compile;
mod completions;
mod denote;
mod derive;
mod dialect;
mod diff;
mod equiv;
mod explore;
mod fuzz;
mod generate;
mod mark;
mod rules;
mod run;
mod trace;
mod worker;

mod background;
mod exit;
mod flags;
mod load;
mod options;
mod sample;
mod streams;
mod testing;
mod views;

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::{env, panic};

use clap::error::{ContextKind, ContextValue};
use clap::{Args, CommandFactory, Parser, Subcommand};
use mentre_difftest::shell_word;

use exit::{Exit, Failure};
use streams::{Stdout, terminal};

const EXAMPLES: &str = "\
Examples:
  mentre run -e 'x := 6 * 7'              run a one-liner and print its final state
  mentre run program.while --set n=100    run a file from a start state
  mentre diff program.while               check every engine against the rules
  mentre trace program.while              follow the rules step by step
  mentre help run                         show a command's options, with more examples";

/// Compiles the imperative languages of semantics courses, and checks itself against their rules.
#[derive(Parser)]
#[command(name = "mentre", version, after_help = EXAMPLES, max_term_width = 110, args_override_self = true)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

/// Lists each command once. Its module has `Arguments`, whose comment is its help, and `main`.
macro_rules! commands {
    ($($variant:ident => $module:ident,)*) => {
        #[derive(Subcommand)]
        enum Command { $($variant(Box<$module::Arguments>),)* }

        impl Command {
            /// Describing every command to clap takes longer than a short program does, so the one that is
            /// named is tried alone. Help and errors are left to the whole description.
            fn parse_alone(words: &[OsString]) -> Option<Self> {
                let name = words.get(1)?;
                $(if *name == *stringify!($variant).to_lowercase() {
                    return parse_arguments(&words[1..]).map(Self::$variant);
                })*
                None
            }

            fn execute(self) -> Result<Exit, Failure> {
                if !self.only_shows() {
                    Stdout::outlive_reader();
                }
                match self { $(Self::$variant(arguments) => $module::main(*arguments),)* }
            }
        }
    };
}

commands! {
    Run => run,
    Check => check,
    Compile => compile,
    Diff => diff,
    Fuzz => fuzz,
    Dialect => dialect,
    Gen => generate,
    Equiv => equiv,
    Bench => bench,
    Trace => trace,
    Derive => derive,
    Denote => denote,
    Explore => explore,
    Rules => rules,
    Mark => mark,
    Completions => completions,
    Worker => worker,
}

impl Command {
    /// Whether its work is done once nobody reads the output. Any other command still owes its exit status.
    fn only_shows(&self) -> bool {
        use Command::*;
        matches!(self, Run(_) | Compile(_) | Trace(_) | Derive(_) | Denote(_) | Explore(_) | Completions(_))
    }
}

pub fn main() -> Exit {
    let words: Vec<OsString> = env::args_os().collect();
    let as_json = asks_for_json(&words);
    let ended = panic::catch_unwind(|| {
        let words = with_dialect_of_generator(words)?;
        match Command::parse_alone(&words) {
            Some(command) => command.execute(),
            None => match CommandLine::try_parse_from(words) {
                Ok(line) => line.command.execute(),
                Err(error) => answer_without_command(with_tip_to_run(error), as_json),
            },
        }
    });
    let flushed = Stdout.flush();
    match (ended.unwrap_or_else(|bug| panic::resume_unwind(bug)), flushed) {
        (Err(failure), _) => failure.report(as_json),
        (Ok(_), Err(error)) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Failure::Write(error).report(as_json)
        }
        (Ok(exit), _) => exit,
    }
}

/// `gen` and `fuzz` load no program, so the options of their dialect file are put before their own.
fn with_dialect_of_generator(mut words: Vec<OsString>) -> Result<Vec<OsString>, Failure> {
    if words.get(1).is_some_and(|name| name == "gen" || name == "fuzz")
        && let Ok(matches) = CommandLine::command().try_get_matches_from(&words)
        && let Some((name, given)) = matches.subcommand()
        && let Some(command) = CommandLine::command().find_subcommand(name)
    {
        words.splice(2..2, testing::generator_words(command, given)?);
    }
    Ok(words)
}

fn parse_arguments<A: Args>(words: &[OsString]) -> Option<A> {
    let parser = A::augment_args(clap::Command::new("mentre").args_override_self(true));
    A::from_arg_matches(&parser.try_get_matches_from(words).ok()?).ok()
}

/// This looks at the bare words, since a script wants JSON even for a command line that does not parse.
fn asks_for_json(words: &[OsString]) -> bool {
    let options: Vec<&OsString> = words.iter().take_while(|word| *word != "--").collect();
    options.iter().any(|word| *word == "--json" || *word == "--format=json")
        || options.windows(2).any(|pair| pair[0] == "--format" && pair[1] == "json")
}

/// Other interpreters take a file with no command before it.
fn with_tip_to_run(mut error: clap::Error) -> clap::Error {
    if let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidSubcommand)
        && Path::new(word).is_file()
    {
        let tip = format!("to run this file, use 'mentre run {}'", shell_word(word));
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}

/// Shows the help, the version, or a usage error.
fn answer_without_command(answer: clap::Error, as_json: bool) -> Result<Exit, Failure> {
    if !answer.use_stderr() {
        answer.print()?;
        Ok(Exit::Success)
    } else if as_json {
        Err(Failure::new(complaint(&answer)))
    } else {
        terminal::report(answer.render().ansi().to_string().trim_end());
        Ok(Exit::Error)
    }
}

/// What clap objects to, on one line and without its usage summary.
fn complaint(error: &clap::Error) -> String {
    let text = error.to_string();
    let first_paragraph = text.trim_start_matches("error: ").lines().take_while(|line| !line.is_empty());
    first_paragraph.map(str::trim).collect::<Vec<_>>().join(" ")
}
