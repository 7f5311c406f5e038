//! A run's input and output.

use crate::{Endless, InputItem, Offset};

/// Why a line of output was not taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// Nobody reads the output any more.
    Closed,
    /// Keeping the line would exceed the memory limit.
    Full,
}

/// Looking at an item of input and taking it are two calls, because a read that is stuck has no effect.
pub trait Console {
    fn peek(&mut self) -> InputItem;
    fn advance(&mut self);
    /// `line` comes without its line end.
    fn print(&mut self, line: &str) -> Result<(), Refusal>;
    /// Under `--print raw` a run calls only this. `text` may hold any number of line ends, or be empty.
    fn write(&mut self, text: &str) -> Result<(), Refusal>;

    /// Takes the next item if it is an integer that fits a word. A console may decline, and `peek` then gives it.
    fn take_word(&mut self) -> Option<i64> {
        None
    }

    /// Prints a line that holds only this integer.
    fn print_word(&mut self, word: i64) -> Result<(), Refusal> {
        self.print(&word.to_string())
    }

    /// Hears which read is about to `peek`.
    fn note_read(&mut self, _: Offset) {}

    /// Hears, at most once, that the run has come into a loop that never ends. The run goes on.
    fn note_endless(&mut self, _: &Endless) {}
}

/// What a line of output counts towards the memory limit.
pub fn bytes_to_keep(line: &str) -> u64 {
    // The string's header, the vector's spare room and the allocator's rounding.
    const BYTES_PER_LINE: u64 = 80;
    line.len() as u64 + BYTES_PER_LINE
}

/// The lines that the texts of a run under `--print raw` make up. The last may be unfinished.
pub fn lines_of_raw_output(texts: &[impl AsRef<str>]) -> Vec<String> {
    let whole: String = texts.iter().map(AsRef::as_ref).collect();
    whole.split_terminator('\n').map(str::to_owned).collect()
}

/// A console in memory.
#[derive(Debug)]
pub struct Recorder<'a> {
    input: &'a [InputItem],
    output: Vec<String>,
    is_last_line_open: bool,
    bytes_left: u64,
}

impl<'a> Recorder<'a> {
    pub fn new(input: &'a [InputItem], memory_limit: u64) -> Self {
        Self { input, output: Vec::new(), is_last_line_open: false, bytes_left: memory_limit }
    }

    pub fn into_output(self) -> Vec<String> {
        self.output
    }
}

impl Console for Recorder<'_> {
    fn peek(&mut self) -> InputItem {
        self.input.first().cloned().unwrap_or(InputItem::End)
    }

    fn advance(&mut self) {
        self.input = self.input.get(1..).unwrap_or_default();
    }

    fn print(&mut self, line: &str) -> Result<(), Refusal> {
        self.bytes_left = self.bytes_left.checked_sub(bytes_to_keep(line)).ok_or(Refusal::Full)?;
        self.output.push(line.to_owned());
        Ok(())
    }

    fn write(&mut self, text: &str) -> Result<(), Refusal> {
        for piece in text.split_inclusive('\n') {
            let words = piece.strip_suffix('\n').unwrap_or(piece);
            match self.output.last_mut().filter(|_| self.is_last_line_open) {
                Some(line) => {
                    // A line that grows may reserve twice its length.
                    let bytes = 2 * words.len() as u64;
                    self.bytes_left = self.bytes_left.checked_sub(bytes).ok_or(Refusal::Full)?;
                    line.push_str(words);
                }
                None => self.print(words)?,
            }
            self.is_last_line_open = words.len() == piece.len();
        }
        Ok(())
    }
}
