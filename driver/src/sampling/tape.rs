//! The input and output of a sampled run. Output is only digested, apart from the first of a window.

use std::cell::RefCell;
use std::hash::{DefaultHasher, Hasher};

use mentre_difftest::Difference;
use mentre_outcome::{Cancellation, Console, Endless, InputItem, Offset, Refusal};

/// So many bytes of output are kept to show a difference in.
const KEPT_BYTES: usize = 1 << 20;

#[derive(Clone, Default)]
pub(super) struct Tape<'i> {
    input: &'i [InputItem],
    words_read: usize,
    digest: DefaultHasher,
    kept: String,
    is_all_kept: bool,
    pub endless_at: Option<Offset>,
    /// It is requested once the run has come into a loop that never ends.
    pub when_endless: Option<Cancellation>,
}

/// A machine holds its console for the whole run, and the tape is looked at in between.
pub(super) struct Port<'p, 'i>(pub &'p RefCell<Tape<'i>>);

impl<'i> Tape<'i> {
    pub fn new(input: &'i [InputItem]) -> Self {
        Self { input, is_all_kept: true, ..Self::default() }
    }

    /// Lines are counted from here on.
    pub fn forget_output(&mut self) {
        (self.kept, self.is_all_kept) = (String::new(), true);
    }

    /// A tape that has come as far, and keeps no output.
    pub fn mark(&self) -> Self {
        Self {
            input: self.input,
            words_read: self.words_read,
            digest: self.digest.clone(),
            ..Self::default()
        }
    }

    pub fn difference(&self, found: &Self) -> Option<Difference> {
        let in_input =
            || Difference::of("the number of words read", Some(self.words_read), Some(found.words_read));
        self.difference_in_output(found).or_else(in_input)
    }

    pub fn difference_in_output(&self, found: &Self) -> Option<Difference> {
        let digests = [self, found].map(|tape| tape.digest.finish());
        if digests[0] == digests[1] {
            return None;
        }
        let [expected_lines, found_lines] = [self, found].map(|tape| tape.kept.lines().collect::<Vec<_>>());
        let in_lines = Difference::in_lines(&expected_lines, &found_lines);
        let in_digests = || {
            let [expected, found] = digests.map(|digest| format!("{digest:016x}"));
            Difference::new("the digest of the output", expected, found)
        };
        Some(in_lines.filter(|_| self.is_all_kept && found.is_all_kept).unwrap_or_else(in_digests))
    }

    fn append(&mut self, text: &str) {
        self.digest.write(text.as_bytes());
        self.is_all_kept &= self.kept.len() + text.len() <= KEPT_BYTES;
        if self.is_all_kept {
            self.kept.push_str(text);
        }
    }
}

impl Console for Port<'_, '_> {
    fn peek(&mut self) -> InputItem {
        let tape = self.0.borrow();
        tape.input.get(tape.words_read).cloned().unwrap_or(InputItem::End)
    }

    fn advance(&mut self) {
        self.0.borrow_mut().words_read += 1;
    }

    fn print(&mut self, line: &str) -> Result<(), Refusal> {
        self.write(line).and_then(|()| self.write("\n"))
    }

    fn write(&mut self, text: &str) -> Result<(), Refusal> {
        self.0.borrow_mut().append(text);
        Ok(())
    }

    fn note_endless(&mut self, endless: &Endless) {
        let mut tape = self.0.borrow_mut();
        tape.endless_at = Some(endless.at);
        if let Some(cancellation) = &tape.when_endless {
            cancellation.request();
        }
    }
}
