//! All of a program's input at once, for commands that run it several times.

use std::io::{self, IsTerminal};
use std::sync::OnceLock;

use mentre::unstable::{Job, describe_limit};
use mentre_outcome::{InputItem, Limit};

use super::{Input, terminal, words_of_option};
use crate::cli::exit::Failure;

/// Standard input is read only for a program that reads, and once for all programs.
pub fn whole_input(job: &Job) -> Result<Vec<InputItem>, Failure> {
    static STANDARD_INPUT: OnceLock<Vec<InputItem>> = OnceLock::new();
    if let Some(text) = job.options().chosen_input() {
        return Ok(words_of_option(text));
    }
    if !job.reads() {
        return Ok(Vec::new());
    }
    if let Some(words) = STANDARD_INPUT.get() {
        return Ok(words.clone());
    }
    if io::stdin().is_terminal() {
        terminal::report("Type the program's whole input and end it with Ctrl-D, or give it with --input.");
    }
    let limits = &job.settings.limits;
    let words = Input::of(job).into_words(limits.memory)?.ok_or_else(|| {
        Failure::new(format!("cannot keep all of standard input: {}", describe_limit(Limit::Memory, limits)))
    })?;
    Ok(STANDARD_INPUT.get_or_init(|| words).clone())
}

/// [`whole_input`], in the form that `--input` takes.
pub fn whole_input_text(job: &Job) -> Result<String, Failure> {
    Ok(whole_input(job)?.into_iter().map(InputItem::into_word).collect::<Vec<_>>().join(" "))
}
