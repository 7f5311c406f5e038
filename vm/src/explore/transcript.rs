//! Input and output during a search, where a configuration holds each as one number.

use std::cell::{Cell, RefCell};

use mentre_outcome::{Console, InputItem, Limit, Refusal, bytes_to_keep};

use super::budget::Budget;
use super::encoding::{Decoder, Encoder};
use super::interner::{ByteInterner, Id};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Position {
    pub items_read: usize,
    /// It is 0 for no output, and else one more than the output's number.
    pub output: Id,
}

pub(super) struct Transcript<'a> {
    input: &'a [InputItem],
    pub position: Cell<Position>,
    /// Each is an earlier output with one more line.
    outputs: RefCell<ByteInterner>,
    budget: &'a Budget,
}

impl<'a> Transcript<'a> {
    pub fn new(input: &'a [InputItem], budget: &'a Budget) -> Self {
        Self { input, position: Cell::default(), outputs: RefCell::default(), budget }
    }

    /// The lines of an output. They count as kept.
    pub fn lines(&self, mut output: Id) -> Result<Vec<String>, Limit> {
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
        Ok(lines)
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
}
