//! Input and output during a search, where a configuration holds each as one number.

use std::cell::{Cell, RefCell};

use mentre_outcome::{Console, InputItem, Limit, Printing, Refusal, bytes_to_keep, lines_of_raw_output};

use super::budget::Budget;
use super::encoding::{Decoder, Encoder};
use super::interner::{ByteInterner, Id};

/// A chunk of raw output ends once it has so many bytes. So equal texts have equal numbers, however they were written.
const CHUNK_BYTES: usize = 32;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Position {
    pub items_read: usize,
    /// It is 0 for no output, and else one more than the output's number.
    pub output: Id,
}

pub(super) struct Transcript<'a> {
    input: &'a [InputItem],
    pub position: Cell<Position>,
    /// Each is an earlier output with one more line, or under `--print raw` with one more chunk.
    outputs: RefCell<ByteInterner>,
    budget: &'a Budget,
}

impl<'a> Transcript<'a> {
    pub fn new(input: &'a [InputItem], budget: &'a Budget) -> Self {
        Self { input, position: Cell::default(), outputs: RefCell::default(), budget }
    }

    /// The lines of an output. They count as kept.
    pub fn lines(&self, mut output: Id, printing: Printing) -> Result<Vec<String>, Limit> {
        let outputs = self.outputs.borrow();
        let mut lines = Vec::new();
        while output != 0 {
            let mut decoder = Decoder(&outputs[output - 1]);
            output = decoder.number();
            let line = decoder.text();
            self.budget.hold(bytes_to_keep(line))?;
            self.budget.push(&mut lines, line.to_owned())?;
        }
        lines.reverse();
        Ok(if printing == Printing::Raw { lines_of_raw_output(&lines) } else { lines })
    }
}

impl Console for &Transcript<'_> {
    fn peek(&mut self) -> InputItem {
        self.input.get(self.position.get().items_read).cloned().unwrap_or(InputItem::End)
    }

    fn advance(&mut self) {
        self.position.update(|position| Position { items_read: position.items_read + 1, ..position });
    }

    fn print(&mut self, line: &str) -> Result<(), Refusal> {
        let position = self.position.get();
        let mut entry = Encoder::default();
        entry.number(position.output);
        entry.text(line);
        let id = self.outputs.borrow_mut().intern(&entry.0, self.budget).map_err(|_| Refusal::Full)?;
        self.position.set(Position { output: id + 1, ..position });
        Ok(())
    }

    fn write(&mut self, text: &str) -> Result<(), Refusal> {
        let (mut position, mut whole) = (self.position.get(), String::new());
        if let Some(last) = position.output.checked_sub(1) {
            let outputs = self.outputs.borrow();
            let mut decoder = Decoder(&outputs[last]);
            position.output = decoder.number();
            whole.push_str(decoder.text());
        }
        self.position.set(position);
        whole.push_str(text);
        let mut rest = &whole[..];
        while !rest.is_empty() {
            let chunk;
            (chunk, rest) = rest.split_at(rest.ceil_char_boundary(CHUNK_BYTES));
            self.print(chunk)?;
        }
        Ok(())
    }
}
