//! Reading and printing values.

use mentre_outcome::{Cause, Console, InputItem, Limit, Literal, Offset};
use mentre_syntax::tree::Type;

use crate::halt::{Halt, exceeded, stuck};
use crate::phrase::Name;
use crate::state::State;
use crate::state::environment::Environment;
use crate::state::store::Cell;
use crate::value::Value;

impl State<'_> {
    /// Takes the next word of the input, if it is a value of type `ty`, or of any type without one.
    pub fn input(&self, console: &mut dyn Console, ty: Option<Type>, at: Offset) -> Result<Value, Halt> {
        let wanted = match ty {
            Some(Type::Int) => "an integer",
            Some(Type::Bool) => "a truth value",
            None => "an integer or a truth value",
        };
        let literal = match console.peek() {
            InputItem::End => return stuck(Cause::EndOfInput, at),
            InputItem::Bad(word) => return stuck(Cause::BadInput { word, wanted }, at),
            InputItem::Value(literal) => literal,
        };
        let found = match literal {
            Literal::Integer(_) => Type::Int,
            Literal::Truth(_) => Type::Bool,
        };
        if ty.is_some_and(|ty| ty != found) {
            return stuck(Cause::BadInput { word: literal.to_string(), wanted }, at);
        }
        let Some(value) = Value::of_literal_within(&literal, self.code.settings.limits.bits) else {
            return exceeded(Limit::IntegerSize);
        };
        console.advance();
        Ok(value)
    }

    /// `read x` and `?(x)`, which keep the type of the variable.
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
