//! Headings and remarks, which are passed over unless they may hold a step.

use mentre_syntax::Diagnostic;

use super::cursor::Cursor;
use super::{Awaited, Reader};
use crate::error_at;

/// How the sentence under a trace starts.
const LAST_SENTENCES: &[&str] = &[
    "Stuck at line ",
    "The computation ends ",
    "Configuration ",
    "The trace is cut ",
    "Out of fuel:",
    "The run ",
];

impl Reader<'_> {
    pub(super) fn prose(&mut self) -> Result<(), Diagnostic> {
        let (start, mut text) = (self.cursor, self.cursor.rest_of_line());
        if LAST_SENTENCES.iter().any(|words| text.starts_with(words)) {
            // Such a sentence may quote the program, so its further lines could look like anything.
            let is_part = |line: &&str| {
                let line = Cursor::new(line).after_spaces();
                !line.is_at_line_end() && !line.starts_row() && !line.is_at_word_of_definition()
            };
            let length = start.rest().split_inclusive('\n').take_while(is_part).map(str::len).sum::<usize>();
            text = start.rest()[..length.max(text.len())].trim_end();
        } else if self.answer.entries.is_empty() {
            // A heading may quote the question, but not a step.
            if ["⟩ ⇒", "⟩⇒", "⟩ →", "⟩→", "> =>", ">=>", "> ->"].iter().any(|signs| text.contains(signs))
            {
                return Err(no_step(start));
            }
        } else if start.after_label().is_at_state() {
            // As in `Result: [x ↦ 4]`, it can only be the last configuration again.
            (self.cursor, self.awaited) = (start.after_label(), Awaited::Same);
            return Ok(());
        } else if may_hold_step(text) {
            self.answer.doubt.get_or_insert_with(|| no_step(start));
        }
        self.answer.says_stuck |= text.to_lowercase().contains("stuck");
        self.cursor.at += text.len();
        Ok(())
    }
}

/// A line may have lost its arrow on the way, or have one that is not known.
fn may_hold_step(line: &str) -> bool {
    let first_word = line.split_whitespace().next().unwrap_or_default();
    let starts_with_sign = !first_word.contains(|it: char| it.is_ascii_alphanumeric());
    line.contains(['⇒', '→', '↦', '⟨', '⟩', '<', '>', '[', '{'])
        || starts_with_sign && line.contains(char::is_alphanumeric)
}

fn no_step(line: Cursor) -> Diagnostic {
    error_at(line.at, "this line seems to hold a step, but does not start as one")
        .with_help("a step is an arrow and a configuration, as in `⇒ ⟨S, [x ↦ 3]⟩`; a remark goes after `//`")
}
