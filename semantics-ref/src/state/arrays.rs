//! Making arrays, and reading and writing their elements.

use mentre_outcome::{Cause, Console, Limit, Offset};
use mentre_syntax::tree::Type;

use crate::halt::{Halt, exceeded, stuck, wrong_kind};
use crate::phrase::Name;
use crate::rules::r#while::clauses;
use crate::state::State;
use crate::state::environment::Environment;
use crate::state::store::Cell;
use crate::value::{Array, Value};

/// What some indices lead to.
enum Place<'v> {
    Element(&'v Value),
    /// The last index is past the end of an open array of this length.
    PastEnd(u64),
}

impl State<'_> {
    pub fn array_of(&self, elements: Vec<Value>) -> Result<Value, Halt> {
        self.code.by_clause(clauses::LITERAL);
        self.check_memory(size_of_val(&*elements) as u64)?;
        Ok(Value::Array(Array::of(elements)))
    }

    pub fn element(&self, environment: &Environment, array: Name, indices: &[Value]) -> Result<Value, Halt> {
        let (clause, element) = match self.place(environment, array, indices)? {
            // 𝒜⟦x[i]⟧s = vᵢ if s x = [v₀, …, vₙ₋₁] and 0 ≤ i < n
            Place::Element(element) => (clauses::ELEMENT, element.clone()),
            // 𝒜⟦x[i]⟧s = 0 if s x is open and i ≥ n
            Place::PastEnd(_) => (clauses::PAST_END, Value::Word(0)),
        };
        self.code.by_clause(clause);
        Ok(element)
    }

    /// s[x[i] ↦ v]. It changes nothing if it fails.
    pub fn assign_element(
        &mut self,
        environment: &Environment,
        array: Name,
        indices: &[Value],
        value: Value,
    ) -> Result<(), Halt> {
        let clause = match self.place(environment, array, indices)? {
            // s[x[i] ↦ v] = s[x ↦ [v₀, …, vᵢ₋₁, v, vᵢ₊₁, …, vₙ₋₁]] if 0 ≤ i < n
            Place::Element(_) => {
                // The write may copy what the array shares.
                self.check_memory(0)?;
                clauses::REPLACE
            }
            // s[x[i] ↦ v] = s[x ↦ [v₀, …, vₙ₋₁, 0, …, 0, v]] if s x is open and i ≥ n
            Place::PastEnd(length) => {
                self.length_within_memory(&indices[indices.len() - 1], length)?;
                clauses::EXTEND
            }
        };
        self.code.by_clause(clause);
        let Cell::Variable(whole) = &mut self.store[environment.location(array.symbol)] else {
            unreachable!("the variable has been checked")
        };
        let element = indices.iter().fold(whole, |outer, index| {
            let (Value::Array(outer), &Value::Word(index)) = (outer, index) else {
                unreachable!("the indices have been checked")
            };
            outer.extend_to(outer.length().max(index as u64 + 1), &Value::Word(0));
            outer.get_mut(index as u64)
        });
        *element = value;
        Ok(())
    }

    /// `read x[i]`, which leaves its word in the input if it fails.
    pub fn read_element(
        &mut self,
        console: &mut dyn Console,
        environment: &Environment,
        array: Name,
        indices: &[Value],
        at: Offset,
    ) -> Result<(), Halt> {
        let value = self.next_input(console, Some(Type::Int), at)?;
        self.assign_element(environment, array, indices, value)?;
        console.advance();
        Ok(())
    }

    /// Refuses a length that is not negative if the elements beyond the `present` ones could not all be written.
    pub(super) fn length_within_memory(&self, length: &Value, present: u64) -> Result<u64, Halt> {
        const LONGEST: i64 = 1 << 48;
        let &Value::Word(length @ 0..LONGEST) = length else { return exceeded(Limit::Memory) };
        self.check_memory((length as u64 - present) * size_of::<Value>() as u64)?;
        Ok(length as u64)
    }

    fn place(&self, environment: &Environment, array: Name, indices: &[Value]) -> Result<Place<'_>, Halt> {
        let mut place = match self.cell(environment, array) {
            Cell::Variable(whole) => Place::Element(whole),
            other => return self.misused(array, other, "an array"),
        };
        for index in indices {
            let outer = match place {
                Place::Element(Value::Array(outer)) => outer,
                Place::Element(other) => return wrong_kind("an array", other, array.at),
                Place::PastEnd(_) => return wrong_kind("an array", &Value::Word(0), array.at),
            };
            place = match *index {
                Value::Word(word @ 0..) if let Some(element) = outer.get(word as u64) => {
                    Place::Element(element)
                }
                _ if !index.is_integer() => return wrong_kind("an integer", index, array.at),
                _ if outer.is_open() && !index.is_negative() => Place::PastEnd(outer.length()),
                _ => {
                    let cause = Cause::IndexOutOfRange { index: index.brief(), length: outer.length() };
                    return stuck(cause, array.at);
                }
            };
        }
        Ok(place)
    }
}
