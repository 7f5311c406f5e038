//! The console of `run`: the standard streams, or the object of `--json`.

use std::io::{self, IsTerminal, Write};

use mentre::unstable::Job;
use mentre_outcome::{Console, Endless, InputItem, Offset, Refusal};

use super::as_json::KeptOutput;
use super::progress;
use super::prompts::Prompts;
use crate::cli::streams::{Input, Stdout};

pub struct Streams<'j> {
    job: &'j Job,
    pub input: Input,
    /// Takes the output in place of standard output.
    pub kept: Option<KeptOutput>,
    /// Raw output has stopped within a line of standard output.
    pub is_line_open: bool,
    /// They are there if somebody types the input.
    prompts: Option<Prompts>,
}

impl<'j> Streams<'j> {
    pub fn new(job: &'j Job, as_json: bool) -> Self {
        let kept = as_json.then(|| KeptOutput::new(job.settings.limits.memory));
        let is_typed = io::stdin().is_terminal() && io::stderr().is_terminal();
        let prompts = is_typed.then(|| Prompts::of(job));
        Self { job, input: Input::of(job), kept, is_line_open: false, prompts }
    }
}

impl Console for Streams<'_> {
    fn peek(&mut self) -> InputItem {
        self.input.peek()
    }

    fn advance(&mut self) {
        self.input.advance();
    }

    fn print(&mut self, line: &str) -> Result<(), Refusal> {
        match &mut self.kept {
            Some(kept) => kept.push(line),
            // The fault stays with `Stdout`, whose last flush reports it.
            None => Stdout::line(line).map_err(|_| Refusal::Closed),
        }
    }

    fn write(&mut self, text: &str) -> Result<(), Refusal> {
        if let Some(kept) = &mut self.kept {
            return kept.write(text);
        }
        self.is_line_open = text.bytes().last().map_or(self.is_line_open, |last| last != b'\n');
        Stdout.write_all(text.as_bytes()).map_err(|_| Refusal::Closed)
    }

    fn take_word(&mut self) -> Option<i64> {
        self.input.take_word()
    }

    fn print_word(&mut self, word: i64) -> Result<(), Refusal> {
        self.print(itoa::Buffer::new().format(word))
    }

    fn note_read(&mut self, at: Offset) {
        if let Some(prompts) = &self.prompts {
            self.input.prompt = Some(prompts.at(at));
        }
    }

    fn note_endless(&mut self, proof: &Endless) {
        let warning = self.job.warn_of_endless(proof);
        if proof.prints { progress::warn_later(warning) } else { progress::warn(&warning) }
    }
}
