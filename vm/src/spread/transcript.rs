//! The output of a chunk, which is held back until the chunk is committed.

use std::cell::RefCell;
use std::rc::Rc;

use mentre_outcome::{Console, InputItem, Refusal, bytes_to_keep};

#[derive(Debug)]
pub(super) enum Printed {
    Word(i64),
    Line(Box<str>),
    Raw(Box<str>),
}

impl Printed {
    pub fn replay(&self, console: &mut dyn Console) -> Result<(), Refusal> {
        match self {
            Self::Word(word) => console.print_word(*word),
            Self::Line(line) => console.print(line),
            Self::Raw(text) => console.write(text),
        }
    }
}

/// A worker's console. Clones share what is printed.
#[derive(Clone, Debug, Default)]
pub(super) struct Transcript(Rc<RefCell<Held>>);

#[derive(Debug, Default)]
struct Held {
    printed: Vec<Printed>,
    bytes_left: u64,
}

impl Transcript {
    pub fn start(&self, most_bytes: u64) {
        self.0.replace(Held { printed: Vec::new(), bytes_left: most_bytes });
    }

    /// Gives what has been printed, and the bytes that are left.
    pub fn finish(&self) -> (Vec<Printed>, u64) {
        let Held { printed, bytes_left } = self.0.take();
        (printed, bytes_left)
    }

    fn keep(&self, bytes: u64, printed: impl FnOnce() -> Printed) -> Result<(), Refusal> {
        let mut held = self.0.borrow_mut();
        held.bytes_left = held.bytes_left.checked_sub(bytes).ok_or(Refusal::Full)?;
        held.printed.push(printed());
        Ok(())
    }
}

impl Console for Transcript {
    fn peek(&mut self) -> InputItem {
        InputItem::End
    }

    fn advance(&mut self) {}

    fn print(&mut self, line: &str) -> Result<(), Refusal> {
        self.keep(bytes_to_keep(line), || Printed::Line(line.into()))
    }

    fn write(&mut self, text: &str) -> Result<(), Refusal> {
        self.keep(bytes_to_keep(text), || Printed::Raw(text.into()))
    }

    fn print_word(&mut self, word: i64) -> Result<(), Refusal> {
        // A vector that grows may reserve twice its length.
        self.keep(2 * size_of::<Printed>() as u64, || Printed::Word(word))
    }
}
