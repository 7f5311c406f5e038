//! Reading and printing values.

use mentre_outcome::{Cause, Console, InputItem, Integers, Literal, Offset, Printing};
use mentre_syntax::tree::Type;

use crate::halt::{Halt, exceeded, stuck};
use crate::phrase::Name;
use crate::rules::r#while::clauses;
use crate::state::State;
use crate::state::environment::Environment;
use crate::state::store::Cell;
use crate::value::Value;

impl State<'_> {
    /// Takes the next word of the input, if it is a value of type `ty`, or of any type without one.
    pub fn input(&self, console: &mut dyn Console, ty: Option<Type>, at: Offset) -> Result<Value, Halt> {
        let value = self.next_input(console, ty, at)?;
        console.advance();
        Ok(value)
    }

    /// Like [`State::input`], but leaves the word where it is.
    pub(super) fn next_input(
        &self,
        console: &mut dyn Console,
        ty: Option<Type>,
        at: Offset,
    ) -> Result<Value, Halt> {
        let wanted = match ty {
            Some(Type::Int) => "an integer",
            Some(Type::Bool) => "a truth value",
            None => "an integer or a truth value",
        };
        console.note_read(at);
        let literal = match console.peek() {
            InputItem::End => return stuck(Cause::EndOfInput, at),
            InputItem::Bad(word) => return stuck(Cause::BadInput { word, wanted }, at),
            InputItem::Value(literal) => literal,
        };
        let found = match literal {
            Literal::Integer(_) => Type::Int,
            Literal::Truth(_) => Type::Bool,
            Literal::Array(word) => return stuck(Cause::BadInput { word, wanted }, at),
        };
        if ty.is_some_and(|ty| ty != found) {
            return stuck(Cause::BadInput { word: literal.to_string(), wanted }, at);
        }
        if self.code.settings.dialect.integers == Integers::Naturals
            && let Literal::Integer(word) = &literal
            && word.starts_with('-')
        {
            return stuck(Cause::BadInput { word: word.clone(), wanted: "a natural number" }, at);
        }
        Value::of_literal_within(&literal, &self.code.settings).or_else(exceeded)
    }

    /// `read x` of `while`, which takes an integer whatever the variable holds.
    pub fn read_integer(
        &mut self,
        console: &mut dyn Console,
        environment: &Environment,
        target: Name,
        at: Offset,
    ) -> Result<(), Halt> {
        let value = self.input(console, Some(Type::Int), at)?;
        self.assign(environment, target, value);
        Ok(())
    }

    /// Writes the text of a `print` of `while`.
    pub fn write(&self, console: &mut dyn Console, text: &str) -> Result<(), Halt> {
        match self.code.settings.dialect.print {
            Printing::Lines => print(console, text),
            // The output gains the text, and no line ends.
            Printing::Raw => {
                self.code.by_clause(clauses::RAW);
                console.write(text).map_err(|refusal| Box::new(refusal.into()))
            }
        }
    }

    /// `?(x)` of `lw`, which keeps the type of the variable.
    pub fn read(
        &mut self,
        console: &mut dyn Console,
        environment: &Environment,
        target: Name,
        at: Offset,
    ) -> Result<(), Halt> {
        let ty = match self.cell(environment, target) {
            Cell::Unset(ty) => *ty,
            _ => type_of(&self.fetch(environment, target)?),
        };
        let value = self.input(console, Some(ty), at)?;
        self.assign(environment, target, value);
        Ok(())
    }
}

pub(crate) fn print(console: &mut dyn Console, line: &str) -> Result<(), Halt> {
    console.print(line).map_err(|refusal| Box::new(refusal.into()))
}

fn type_of(value: &Value) -> Type {
    if value.is_integer() { Type::Int } else { Type::Bool }
}
