//! Input and output during a search, where a configuration holds each as one number.

use std::cell::{Cell, RefCell};

use hashbrown::HashMap;
use mentre_outcome::{Console, InputItem, Refusal};

pub(super) struct Transcript<'a> {
    input: &'a [InputItem],
    pub words_read: Cell<usize>,
    /// The output so far: 0 for none, and else one more than its index in `outputs`.
    pub output_id: Cell<usize>,
    /// Each is an earlier output with one more line.
    outputs: RefCell<Vec<(usize, String)>>,
    ids: RefCell<HashMap<(usize, String), usize>>,
    bytes: Cell<u64>,
}

impl<'a> Transcript<'a> {
    pub fn new(input: &'a [InputItem]) -> Self {
        let (outputs, ids) = Default::default();
        Self { input, words_read: Cell::new(0), output_id: Cell::new(0), outputs, ids, bytes: Cell::new(0) }
    }

    pub fn output(&self) -> Vec<String> {
        let outputs = self.outputs.borrow();
        let entry = |id: usize| outputs.get(id.checked_sub(1)?);
        let entries = std::iter::successors(entry(self.output_id.get()), |(earlier, _)| entry(*earlier));
        let mut lines: Vec<String> = entries.map(|(_, line)| line.clone()).collect();
        lines.reverse();
        lines
    }

    pub fn memory(&self) -> u64 {
        self.bytes.get()
    }
}

pub(super) struct TranscriptConsole<'a>(pub &'a Transcript<'a>);

impl Console for TranscriptConsole<'_> {
    fn peek(&mut self) -> InputItem {
        self.0.input.get(self.0.words_read.get()).cloned().unwrap_or(InputItem::End)
    }

    fn advance(&mut self) {
        self.0.words_read.update(|words| words + 1);
    }

    fn print(&mut self, line: &str) -> Result<(), Refusal> {
        const BYTES_PER_ENTRY: u64 = 96;
        let transcript = self.0;
        let mut ids = transcript.ids.borrow_mut();
        let id = ids.entry((transcript.output_id.get(), line.to_owned())).or_insert_with_key(|output| {
            transcript.bytes.update(|bytes| bytes + 2 * (line.len() as u64 + BYTES_PER_ENTRY));
            let mut outputs = transcript.outputs.borrow_mut();
            outputs.push(output.clone());
            outputs.len()
        });
        transcript.output_id.set(*id);
        Ok(())
    }
}
