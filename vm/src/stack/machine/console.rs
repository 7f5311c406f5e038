//! The stack machine's input and output.

use mentre_outcome::{Cause, InputItem, Literal, Printing, Status};

use super::{StackMachine, StackValue};
use crate::numeral::refusal_of_input;
use crate::{Piece, Tag, Tags};

impl StackMachine<'_> {
    /// The next item of input, if it has one of the tags.
    pub(super) fn peek(&mut self, tags: Tags) -> Result<StackValue, Status> {
        let bad_input = |word| Cause::BadInput { word, wanted: tags.input_phrase() };
        self.console.note_read(self.place());
        let literal = match self.console.peek() {
            InputItem::Value(literal) => literal,
            InputItem::Bad(word) => return Err(self.stuck(bad_input(word))),
            InputItem::End => return Err(self.stuck(Cause::EndOfInput)),
        };
        let tag = match literal {
            Literal::Integer(_) => Tag::Small,
            Literal::Truth(_) => Tag::Truth,
            Literal::Array(_) => Tag::Array,
        };
        if !tags.contains(tag) {
            return Err(self.stuck(bad_input(literal.to_string())));
        }
        if let Some(cause) = refusal_of_input(&literal, self.settings) {
            return Err(self.stuck(cause));
        }
        self.value_of(&literal)
    }

    /// Pops the values of a line, and prints its pieces with a space between them, or raw.
    pub(super) fn print(&mut self, line: u32) -> Result<(), Status> {
        let pieces = &self.bytecode.lines[line as usize];
        let mut values = self.pop_many(Piece::count_values(pieces)).into_iter();
        let mut texts = Vec::with_capacity(pieces.len());
        let mut bytes = 0;
        for piece in pieces {
            let text = match piece {
                Piece::Text(text) => text.clone(),
                Piece::Value => self.text_of(&values.next().expect("each value has been popped"))?,
            };
            self.ledger.hold(text.len() as u64)?;
            bytes += text.len() as u64;
            texts.push(text);
        }
        // The pieces are copied into the line, and the console may copy that.
        self.ledger.admit(2 * bytes)?;
        self.ledger.release(bytes);
        Ok(match self.settings.dialect.print {
            Printing::Lines => self.console.print(&texts.join(" ")),
            Printing::Raw => self.console.write(&texts.concat()),
        }?)
    }

    /// The whole text of a value, however long.
    pub(super) fn text_of(&self, value: &StackValue) -> Result<String, Status> {
        let Some(listed) = value.listed() else { return Ok(value.to_string()) };
        let extent = listed.extent(self.ledger.headroom()).map_err(Status::Limit)?;
        self.ledger.admit(extent.bytes())?;
        let mut text = String::new();
        listed.write(&mut text, extent, self.settings)?;
        Ok(text)
    }
}
