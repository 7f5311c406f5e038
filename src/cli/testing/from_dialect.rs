//! What a dialect file says to `gen`, `fuzz` and `diff`. It reaches them as further words of the command line.

use std::ffi::OsString;
use std::path::Path;

use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};
use mentre::Options;
use mentre::unstable::{DialectChoice, DialectFile, Entry, Group};
use mentre_difftest::PrintedAs;
use mentre_outcome::Language;

use super::external::Shown;
use super::{GeneratorFlags, Spelling};
use crate::cli::complaint;
use crate::cli::exit::Failure;
use crate::cli::flags::DialectFlag;
use crate::cli::load::dialect_file;

const SHOWN_KEYS: [&str; 2] = ["state", "numbers"];

/// Checks the values that the library does not know.
pub fn check_dialect_file(file: &DialectFile) -> Result<(), Failure> {
    for entry in file.entries().iter().filter(|entry| entry.spec().is_none()) {
        let command = Shown::augment_args(GeneratorFlags::augment_args(spelling_command()));
        let words = flag_of(&command, entry).map(|flag| words_of(flag, entry)).unwrap_or_default();
        command.try_get_matches_from(words).map_err(|error| file.refuse(entry, &complaint(&error)))?;
    }
    Ok(())
}

/// The options that the dialect file adds to those that `gen` or `fuzz` has been given.
pub fn generator_words(command: &Command, given: &ArgMatches) -> Result<Vec<OsString>, Failure> {
    let options = DialectFlag::from_arg_matches(given).expect("clap has checked the flag").0;
    let Some(file) = dialect_file(&options, Path::new(""))? else { return Ok(Vec::new()) };
    // A file that was only found must not stand in the way of a language that it is not meant for.
    let meant = file
        .entries()
        .iter()
        .find(|entry| entry.key == "lang")
        .map_or(Language::While.word(), |entry| &entry.values[0]);
    if !file.is_named()
        && given.get_raw("lang").is_some_and(|mut asked| asked.any(|language| language != meant))
    {
        return Ok(Vec::new());
    }
    // What a command prints means nothing to our own engines, and the command line's word on it is the only one.
    let is_given =
        |id: &str| given.ids().any(|it| it == id) && given.value_source(id) == Some(ValueSource::CommandLine);
    let takes_shown =
        (command.get_name() == "gen" || is_given("against")) && !SHOWN_KEYS.into_iter().any(is_given);
    let mut words = Vec::new();
    for entry in file.entries().iter().filter(|entry| is_for_generator(entry)) {
        if let Some(flag) = flag_of(command, entry)
            && (takes_shown || !SHOWN_KEYS.contains(&entry.key))
            && given.value_source(flag.get_id().as_str()) != Some(ValueSource::CommandLine)
        {
            words.extend(words_of(flag, entry).into_iter().map(OsString::from));
        }
    }
    Ok(words)
}

/// A generated program has its own start, input and bounds, and the generator's `--seed` is not that of a run.
fn is_for_generator(entry: &Entry) -> bool {
    entry
        .spec()
        .is_none_or(|spec| spec.group == Group::Switches || ["lang", "scope", "pass"].contains(&spec.name))
}

/// The spelling that was given, with the dialect file of `options` filling its gaps.
pub fn spelling_under(given: &Spelling, options: &Options) -> Spelling {
    let Some(DialectChoice::File(file)) = options.chosen_dialect() else { return given.clone() };
    let (command, mut words) = (spelling_command(), given.0.to_words());
    for entry in file.entries() {
        if let Some(flag) = flag_of(&command, entry).filter(|_| !words.contains(&format!("--{}", entry.key)))
        {
            words.extend(words_of(flag, entry));
        }
    }
    let parsed = command.try_get_matches_from(words).and_then(|matches| Spelling::from_arg_matches(&matches));
    parsed.expect("the command line and the file have both been checked")
}

/// What the command prints, by the dialect file of `options` if the command line has not said.
pub fn printed_as_under(given: PrintedAs, options: &Options) -> PrintedAs {
    let Some(DialectChoice::File(file)) = options.chosen_dialect() else { return given };
    let is_set = |key| file.entries().iter().any(|entry| entry.key == key && entry.values == ["true"]);
    match given {
        PrintedAs::Output => Shown { state: is_set("state"), numbers: is_set("numbers") }.printed_as(),
        PrintedAs::Numbers | PrintedAs::State => given,
    }
}

fn spelling_command() -> Command {
    Spelling::augment_args(Command::new("mentre").no_binary_name(true))
}

fn flag_of<'c>(command: &'c Command, entry: &Entry) -> Option<&'c Arg> {
    command.get_arguments().find(|flag| flag.get_long() == Some(entry.key))
}

fn words_of(flag: &Arg, entry: &Entry) -> Vec<String> {
    let word = |value: &String| match (flag.get_action().takes_values(), value.as_str()) {
        (false, "true") => Some(format!("--{}", entry.key)),
        (false, "false") => None,
        _ => Some(format!("--{}={value}", entry.key)),
    };
    entry.values.iter().filter_map(word).collect()
}
