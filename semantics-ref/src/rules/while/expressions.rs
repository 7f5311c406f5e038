//! Nielson's functions 𝒜 and ℬ. All three semantics of `while` take them as given.

use mentre_outcome::{Limit, Pass};
use mentre_syntax::tree::Operator;

use super::foreign_phrases;
use crate::halt::{Halt, exceeded};
use crate::phrase::{Id, Phrase};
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
            operation => self.evaluate_operation(environment, operation),
        }
    }

    fn evaluate_operation(&self, environment: &Environment, operation: &Phrase) -> Result<Value, Halt> {
        descend(self.allowance, || match *operation {
            // ℬ⟦¬B⟧s = ¬ℬ⟦B⟧s
            Phrase::Unary { operator, at, operand } => {
                self.operate_prefix(operator, at, &self.evaluate(environment, operand)?)
            }
            Phrase::Binary { operator, at, left, right } => {
                match (operator, self.evaluate(environment, left)?) {
                    // ℬ⟦B₁ ∧ B₂⟧s = F if ℬ⟦B₁⟧s = F
                    (Operator::And, Value::Truth(false)) => Ok(Value::Truth(false)),
                    (Operator::Or, Value::Truth(true)) => Ok(Value::Truth(true)),
                    // 𝒜⟦A₁ + A₂⟧s = 𝒜⟦A₁⟧s + 𝒜⟦A₂⟧s
                    (_, left) => self.operate(operator, at, &left, &self.evaluate(environment, right)?),
                }
            }
            Phrase::Oversized(_) => exceeded(Limit::IntegerSize),
            Phrase::Value(_)
            | Phrase::Variable(_)
            | Phrase::Call { .. }
            | Phrase::Text(_)
            | Phrase::Skip
            | Phrase::Abort { .. }
            | Phrase::Assign { .. }
            | Phrase::Sequence { .. }
            | Phrase::If { .. }
            | Phrase::While { .. }
            | Phrase::Repeat { .. }
            | Phrase::Assert { .. }
            | Phrase::Or { .. }
            | Phrase::Par { .. }
            | Phrase::Print(_)
            | Phrase::Read { .. }
            | Phrase::Block(_)
            | Phrase::Declare { .. }
            | Phrase::Running
            | foreign_phrases!() => no_rule(operation),
        })
    }

    /// Whether ℬ⟦B⟧s = T.
    #[inline]
    pub fn holds(&self, environment: &Environment, condition: Id) -> Result<bool, Halt> {
        Ok(matches!(self.evaluate(environment, condition)?, Value::Truth(true)))
    }

    /// The line that a `print` writes.
    pub fn line(&self, environment: &Environment, parts: &[Id]) -> Result<String, Halt> {
        let text = |&part: &Id| match &self.code[part] {
            Phrase::Text(text) => Ok(text.to_string()),
            _ => self.decimal(&self.evaluate(environment, part)?),
        };
        let mut line = String::new();
        for (index, part) in parts.iter().enumerate() {
            if index > 0 {
                line.push(' ');
                // The console may copy the line.
                self.check_memory(2 * line.len() as u64)?;
            }
            line.push_str(&text(part)?);
        }
        Ok(line)
    }

    /// What a call passes, once its name has been found and checked.
    pub fn actuals(&self, environment: &Environment, arguments: &[Id]) -> Result<Vec<Value>, Halt> {
        let actual = |&argument: &Id| match (self.code.settings.pass, &self.code[argument]) {
            (Pass::Reference, Phrase::Variable(name)) => {
                Ok(Value::Location(environment.location(name.symbol)))
            }
            (Pass::Reference, _) => self.argument_is_no_variable(argument),
            _ => self.evaluate(environment, argument),
        };
        arguments.iter().map(actual).collect()
    }
}
