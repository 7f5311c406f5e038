//! The register machine's input and output, and its values as text.

use std::fmt::Write;

use mentre_outcome::{Cause, InputItem, Literal, Printing, Status};

use crate::array_text::Listed;
use crate::integer::write_decimal;
use crate::numeral::refusal_of_input;
use crate::{Halt, Machine, Operand, Piece, Slot, Tag, Tags, Value, footprint};

impl Machine<'_> {
    /// Prints a line that holds only this integer.
    #[inline]
    pub fn print_word(&mut self, word: i64) -> Result<(), Halt> {
        let printed = match self.settings.dialect.print {
            Printing::Lines => self.console.print_word(word),
            Printing::Raw => self.console.write(&word.to_string()),
        };
        printed.map_err(|refusal| Status::from(refusal).into())
    }

    pub(super) fn read(&mut self, to: Slot, tags: Tags) -> Result<(), Halt> {
        if tags.contains(Tag::Small)
            && let Some(word) = self.take_word()
        {
            self.set(to, Value::small(word));
            return Ok(());
        }
        self.peek(to, tags)?;
        self.console.advance();
        Ok(())
    }

    pub(super) fn peek(&mut self, to: Slot, tags: Tags) -> Result<(), Halt> {
        let bad_input = |word| Cause::BadInput { word, wanted: tags.input_phrase() };
        self.console.note_read(self.program.place(self.pc));
        let literal = match self.console.peek() {
            InputItem::Value(literal @ Literal::Truth(_)) if tags.contains(Tag::Truth) => literal,
            InputItem::Value(literal @ Literal::Integer(_)) if tags.contains(Tag::Small) => literal,
            InputItem::Value(other) => return Err(self.stuck(bad_input(other.to_string()))),
            InputItem::Bad(word) => return Err(self.stuck(bad_input(word))),
            InputItem::End => return Err(self.stuck(Cause::EndOfInput)),
        };
        if let Some(cause) = refusal_of_input(&literal, self.settings) {
            return Err(self.stuck(cause));
        }
        self.set_literal(self.address(to), &literal)
    }

    pub(super) fn set_literal(&mut self, address: usize, literal: &Literal) -> Result<(), Halt> {
        match literal {
            Literal::Truth(truth) => self.memory.slots[address] = Value::truth(*truth),
            Literal::Integer(text) => self.set_numeral(address, text)?,
            Literal::Array(text) => self.set_array_text(address, text)?,
        }
        Ok(())
    }

    /// The values of the line lie in the slots from `first` on.
    pub(super) fn print(&mut self, line: u32, first: Slot) -> Result<(), Halt> {
        let pieces = &self.program.bytecode().lines[line as usize];
        if let [Piece::Value] = pieces[..]
            && let Value { tag: Tag::Small, word } = self.value(Operand::Slot(first))
        {
            return self.print_word(word);
        }
        let mut text = String::new();
        let (mut slot, printing) = (first, self.settings.dialect.print);
        for (index, piece) in pieces.iter().enumerate() {
            if index > 0 && printing == Printing::Lines {
                text.push(' ');
            }
            match piece {
                Piece::Text(words) => text.push_str(words),
                Piece::Value => {
                    self.write(&mut text, Operand::Slot(slot))?;
                    self.memory.clear(self.address(slot));
                    slot += 1;
                }
            }
        }
        // The console may keep a copy.
        self.admit_bytes(2 * text.len() as u64)?;
        let printed = match printing {
            Printing::Lines => self.console.print(&text),
            Printing::Raw => self.console.write(&text),
        };
        printed.map_err(|refusal| Status::from(refusal).into())
    }

    /// Appends the whole text of a value, however long.
    pub(super) fn write(&mut self, text: &mut String, operand: Operand) -> Result<(), Halt> {
        let Value { tag, word } = self.value(operand);
        match tag {
            Tag::Small => _ = write!(text, "{word}"),
            Tag::Big => {
                self.check_cancellation()?;
                // The text so far is not counted elsewhere, and may move to a buffer of twice its length.
                let bytes = footprint::to_decimal(self.number(operand).bits()) + 3 * text.len() as u64;
                self.admit_bytes(bytes)?;
                write_decimal(text, &self.number(operand).view(&mut 0).to_ibig());
            }
            Tag::Array => {
                let array = self
                    .memory
                    .arrays
                    .get(self.address(operand.slot().expect("no constant is an array")))
                    .clone();
                let extent = Listed::Array(&*array).extent(&self.memory.headroom)?;
                self.admit_bytes(extent.bytes().saturating_add(3 * text.len() as u64))?;
                Listed::Array(&*array).write(text, extent, self.settings)?;
            }
            Tag::Truth
            | Tag::Unit
            | Tag::Nothing
            | Tag::Address
            | Tag::Label
            | Tag::Procedure
            | Tag::Function
            | Tag::Thunk => {
                text.push_str(&self.brief(operand));
            }
        }
        Ok(())
    }

    /// The text of a value in a message.
    pub(crate) fn brief(&self, operand: Operand) -> String {
        let Value { tag, word } = self.value(operand);
        match tag {
            Tag::Small | Tag::Big => self.number(operand).view(&mut 0).brief(),
            Tag::Truth => (word != 0).to_string(),
            Tag::Unit
            | Tag::Nothing
            | Tag::Address
            | Tag::Label
            | Tag::Procedure
            | Tag::Function
            | Tag::Thunk
            | Tag::Array => tag.phrase().to_owned(),
        }
    }

    pub(crate) fn brief_at(&self, address: usize) -> String {
        match self.memory.slots[address] {
            Value { tag: Tag::Big, .. } => self.memory.digits(address).integer.view().brief(),
            other => self.brief(Operand::Constant(other)),
        }
    }
}
