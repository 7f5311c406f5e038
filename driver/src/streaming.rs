//! A console that hands each line on and keeps none.

use mentre_outcome::{Console, InputItem, Refusal};

pub(crate) struct Streaming<'a> {
    input: &'a [InputItem],
    on_line: &'a mut dyn FnMut(&str),
    /// What `--print raw` has written since the last line end.
    unfinished: String,
    memory_limit: u64,
}

impl<'a> Streaming<'a> {
    pub fn new(input: &'a [InputItem], on_line: &'a mut dyn FnMut(&str), memory_limit: u64) -> Self {
        Self { input, on_line, unfinished: String::new(), memory_limit }
    }

    /// Hands on a last line that has no end.
    pub fn finish(self) {
        if !self.unfinished.is_empty() {
            (self.on_line)(&self.unfinished);
        }
    }
}

impl Console for Streaming<'_> {
    fn peek(&mut self) -> InputItem {
        self.input.first().cloned().unwrap_or(InputItem::End)
    }

    fn advance(&mut self) {
        self.input.split_off_first();
    }

    fn print(&mut self, line: &str) -> Result<(), Refusal> {
        (self.on_line)(line);
        Ok(())
    }

    fn write(&mut self, text: &str) -> Result<(), Refusal> {
        for piece in text.split_inclusive('\n') {
            // A line that grows may reserve twice its length.
            if 2 * (self.unfinished.len() + piece.len()) as u64 > self.memory_limit {
                return Err(Refusal::Full);
            }
            self.unfinished.push_str(piece);
            if let Some(line) = self.unfinished.strip_suffix('\n') {
                (self.on_line)(line);
                self.unfinished.clear();
            }
        }
        Ok(())
    }
}
