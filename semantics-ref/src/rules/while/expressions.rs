//! Nielson's functions 𝒜 and ℬ. All three semantics of `while` take them as given.
//!
//! They are one function here, since a variable may hold a value of any kind. `given` has the values of the first
//! operands, where those have had calls in them: see [`super::operands`].

use mentre_outcome::{Offset, Printing};
use mentre_syntax::tree::Operator;

use super::foreign_phrases;
use super::operands::Operand;
use crate::halt::{Halt, exceeded};
use crate::phrase::{Id, Name, Phrase, Prefix};
use crate::resources::memory::descend;
use crate::rule_set::no_rule;
use crate::state::State;
use crate::state::environment::Environment;
use crate::value::Value;

impl State<'_> {
    /// 𝒜⟦A⟧(sto ∘ e), and ℬ⟦B⟧(sto ∘ e) as a value.
    #[inline]
    pub fn evaluate(&self, environment: &Environment, expression: Id) -> Result<Value, Halt> {
        match &self.code[expression] {
            // 𝒜⟦n⟧s = n
            Phrase::Value(value) => Ok(value.clone()),
            // 𝒜⟦x⟧s = s x
            Phrase::Variable(name) => self.fetch(environment, *name),
            operation => self.evaluate_operation(environment, &[], operation),
        }
    }

    pub fn evaluate_operation(
        &self,
        e: &Environment,
        given: &[Value],
        operation: &Phrase,
    ) -> Result<Value, Halt> {
        descend(self.allowance, || match *operation {
            // ℬ⟦¬B⟧s = ¬ℬ⟦B⟧s
            Phrase::Unary { operator: Prefix::Not, at, operand } => {
                Ok(self.of_truth(!self.holds(e, given, operand, at)?))
            }
            // 𝒜⟦−A⟧s = −𝒜⟦A⟧s
            Phrase::Unary { operator: Prefix::Minus, at, operand } => {
                self.operate_prefix(Prefix::Minus, at, &self.operand(e, given, 0, operand)?)
            }
            // ℬ⟦B₁ ∧ B₂⟧s = F if ℬ⟦B₁⟧s = F, and else ℬ⟦B₂⟧s. Likewise for ∨ and T.
            Phrase::Binary { operator: operator @ (Operator::And | Operator::Or), at, left, right } => {
                let first = self.holds(e, given, left, at)?;
                let decides = first == (operator == Operator::Or);
                Ok(self.of_truth(if decides {
                    first
                } else {
                    self.truth(&self.operand(e, given, 1, right)?, at)?
                }))
            }
            // 𝒜⟦A₁ + A₂⟧s = 𝒜⟦A₁⟧s + 𝒜⟦A₂⟧s
            Phrase::Binary { operator, at, left, right } => self.operate(
                operator,
                at,
                &self.operand(e, given, 0, left)?,
                &self.operand(e, given, 1, right)?,
            ),
            // 𝒜⟦f(E₁, …, Eₙ)⟧s = f(𝒜⟦E₁⟧s, …, 𝒜⟦Eₙ⟧s) if f is built in
            Phrase::BuiltIn { function, at, ref arguments } => {
                self.built_in(function, at, &self.operands(e, given, arguments)?)
            }
            // 𝒜⟦[E₁, …, Eₙ]⟧s = [𝒜⟦E₁⟧s, …, 𝒜⟦Eₙ⟧s]
            Phrase::Array(ref elements) => self.array_of(self.operands(e, given, elements)?),
            // 𝒜⟦x[E]⟧s = (s x)[𝒜⟦E⟧s]
            Phrase::Element { array, ref indices } => {
                self.element(e, array, &self.operands(e, given, indices)?)
            }
            Phrase::Oversized(ref oversized) => exceeded(oversized.limit()),
            Phrase::Value(_)
            | Phrase::Variable(_)
            | Phrase::Call { .. }
            | Phrase::Text(_)
            | Phrase::Skip
            | Phrase::Abort { .. }
            | Phrase::Assign { .. }
            | Phrase::AssignElement { .. }
            | Phrase::Sequence { .. }
            | Phrase::If { .. }
            | Phrase::While { .. }
            | Phrase::Round { .. }
            | Phrase::Exit(_)
            | Phrase::Return(_)
            | Phrase::Repeat { .. }
            | Phrase::Assert { .. }
            | Phrase::Or { .. }
            | Phrase::Par { .. }
            | Phrase::Print(_)
            | Phrase::Read { .. }
            | Phrase::ReadElement { .. }
            | Phrase::Block(_)
            | Phrase::Declare { .. }
            | Phrase::Running
            | Phrase::NoResult(_)
            | foreign_phrases!() => no_rule(operation),
        })
    }

    /// Whether ℬ⟦B⟧s = T, for the first operand of the keyword or sign at `at`.
    #[inline]
    pub fn holds(&self, e: &Environment, given: &[Value], condition: Id, at: Offset) -> Result<bool, Halt> {
        self.truth(&self.operand(e, given, 0, condition)?, at)
    }

    /// s[x[𝒜⟦E₁⟧s] ↦ 𝒜⟦E₂⟧s]
    pub fn update_element(
        &mut self,
        e: &Environment,
        given: &[Value],
        array: Name,
        indices: &[Id],
        value: Id,
    ) -> Result<(), Halt> {
        let indices = self.operands(e, given, indices)?;
        let value = self.operand(e, given, indices.len(), value)?;
        self.assign_element(e, array, &indices, value)
    }

    /// What a `return` gives.
    pub fn result(&self, e: &Environment, given: &[Value], value: Option<Id>) -> Result<Value, Halt> {
        value.map_or(Ok(Value::Skip), |value| self.operand(e, given, 0, value))
    }

    /// The text that a `print` writes.
    pub fn line(&self, e: &Environment, given: &[Value], parts: &[Id]) -> Result<String, Halt> {
        let separator = match self.code.settings.dialect.print {
            Printing::Lines => " ",
            Printing::Raw => "",
        };
        let mut line = String::new();
        for (index, &part) in parts.iter().enumerate() {
            if index > 0 {
                line.push_str(separator);
                // The console may copy the line.
                self.check_memory(2 * line.len() as u64)?;
            }
            match &self.code[part] {
                Phrase::Text(text) => line.push_str(text),
                _ => line.push_str(&self.decimal(&self.operand(e, given, index, part)?)?),
            }
        }
        Ok(line)
    }

    /// What a call passes. Its name is found and checked first.
    pub fn actuals(&self, e: &Environment, given: &[Value], call: Id) -> Result<Vec<Value>, Halt> {
        let parameters = &self.callee(e, call)?.routine.parameters;
        let actual = |(index, &parameter)| match given.get(index) {
            Some(value) => Ok(Value::clone(value)),
            None => {
                let expression = self.code[call].operand(index).expect("the arguments have been counted");
                self.plain_operand(e, Operand { expression, wants_location: self.takes_location(parameter) })
            }
        };
        parameters.iter().enumerate().map(actual).collect()
    }
}
