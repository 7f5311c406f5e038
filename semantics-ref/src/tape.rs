//! Input and output for a search, which goes back and forth between computations.

use std::rc::Rc;

use hashbrown::HashMap;
use mentre_outcome::{Console, InputItem, Refusal};

use crate::memory::Charge;

/// How far a computation has read, and all that it has printed. Equal outputs have equal marks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Mark {
    pub words_read: usize,
    /// 0 for no output.
    pub output: usize,
}

pub(crate) struct Tape<'t> {
    pub mark: Mark,
    source: &'t mut dyn Console,
    words: Vec<InputItem>,
    /// Each output is an earlier one and a line.
    outputs: Vec<(usize, Rc<str>, Charge)>,
    numbers: HashMap<(usize, Rc<str>), usize>,
}

impl<'t> Tape<'t> {
    /// Takes words from `source` as they are needed, and prints nothing on it.
    pub fn over(source: &'t mut dyn Console) -> Self {
        Self {
            mark: Mark::default(),
            source,
            words: Vec::new(),
            outputs: Vec::new(),
            numbers: HashMap::new(),
        }
    }

    pub fn output(&self, mark: Mark) -> Vec<String> {
        let entry = |number: usize| number.checked_sub(1).map(|index| &self.outputs[index]);
        let entries = std::iter::successors(entry(mark.output), |(earlier, ..)| entry(*earlier));
        let mut lines: Vec<String> = entries.map(|(_, line, _)| line.to_string()).collect();
        lines.reverse();
        lines
    }

    /// The source, as if no word had been taken from it.
    pub fn into_replay(mut self) -> impl Console {
        self.words.reverse();
        Replay { taken: self.words, source: self.source }
    }
}

impl Console for Tape<'_> {
    fn peek(&mut self) -> InputItem {
        self.words.get(self.mark.words_read).cloned().unwrap_or_else(|| self.source.peek())
    }

    fn advance(&mut self) {
        if self.mark.words_read == self.words.len() {
            self.words.push(self.source.peek());
            self.source.advance();
        }
        self.mark.words_read += 1;
    }

    fn print(&mut self, line: &str) -> Result<(), Refusal> {
        const BYTES_PER_ENTRY: usize = 128;
        self.mark.output =
            *self.numbers.entry((self.mark.output, line.into())).or_insert_with_key(|(earlier, line)| {
                self.outputs.push((*earlier, Rc::clone(line), Charge::new(line.len() + BYTES_PER_ENTRY)));
                self.outputs.len()
            });
        Ok(())
    }
}

struct Replay<'t> {
    /// The next word last.
    taken: Vec<InputItem>,
    source: &'t mut dyn Console,
}

impl Console for Replay<'_> {
    fn peek(&mut self) -> InputItem {
        self.taken.last().cloned().unwrap_or_else(|| self.source.peek())
    }

    fn advance(&mut self) {
        if self.taken.pop().is_none() {
            self.source.advance();
        }
    }

    fn print(&mut self, line: &str) -> Result<(), Refusal> {
        self.source.print(line)
    }
}
