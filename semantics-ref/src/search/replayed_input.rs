//! Input and output for a search, which goes back and forth between computations.

use std::rc::Rc;

use hashbrown::HashMap;
use mentre_outcome::{Console, InputItem, Refusal, lines_of_raw_output};

use crate::resources::memory::Charge;

/// How far a computation has read, and all that it has printed. Equal lines or texts give equal positions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct IoPosition {
    pub items_read: usize,
    /// Numbers the output so far, with 0 for none.
    pub output: usize,
}

/// Gives the same input again at each position that a search returns to, and keeps the output that belongs there.
pub(crate) struct ReplayedInput<'t> {
    pub position: IoPosition,
    source: &'t mut dyn Console,
    items: Vec<InputItem>,
    /// Each output is an earlier one and a line, or a text if the output is raw.
    outputs: Vec<(usize, Rc<str>, Charge)>,
    numbers: HashMap<(usize, Rc<str>), usize>,
    is_raw: bool,
}

impl<'t> ReplayedInput<'t> {
    /// Takes items from `source` as they are needed, and prints nothing on it.
    pub fn over(source: &'t mut dyn Console) -> Self {
        Self {
            position: IoPosition::default(),
            source,
            items: Vec::new(),
            outputs: Vec::new(),
            numbers: HashMap::new(),
            is_raw: false,
        }
    }

    pub fn output(&self, position: IoPosition) -> Vec<String> {
        let entry = |number: usize| number.checked_sub(1).map(|index| &self.outputs[index]);
        let entries = std::iter::successors(entry(position.output), |(earlier, ..)| entry(*earlier));
        let mut lines: Vec<String> = entries.map(|(_, line, _)| line.to_string()).collect();
        lines.reverse();
        if self.is_raw { lines_of_raw_output(&lines) } else { lines }
    }

    /// Gives the source, as if no item had been taken from it.
    pub fn rewound(mut self) -> impl Console {
        self.items.reverse();
        Rewound { taken: self.items, source: self.source }
    }
}

impl Console for ReplayedInput<'_> {
    fn peek(&mut self) -> InputItem {
        self.items.get(self.position.items_read).cloned().unwrap_or_else(|| self.source.peek())
    }

    fn advance(&mut self) {
        if self.position.items_read == self.items.len() {
            self.items.push(self.source.peek());
            self.source.advance();
        }
        self.position.items_read += 1;
    }

    fn print(&mut self, line: &str) -> Result<(), Refusal> {
        const BYTES_PER_ENTRY: usize = 128;
        self.position.output =
            *self.numbers.entry((self.position.output, line.into())).or_insert_with_key(|(earlier, line)| {
                self.outputs.push((*earlier, Rc::clone(line), Charge::new(line.len() + BYTES_PER_ENTRY)));
                self.outputs.len()
            });
        Ok(())
    }

    fn write(&mut self, text: &str) -> Result<(), Refusal> {
        self.is_raw = true;
        if text.is_empty() { Ok(()) } else { self.print(text) }
    }
}

struct Rewound<'t> {
    /// The next item comes last.
    taken: Vec<InputItem>,
    source: &'t mut dyn Console,
}

impl Console for Rewound<'_> {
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

    fn write(&mut self, text: &str) -> Result<(), Refusal> {
        self.source.write(text)
    }
}
