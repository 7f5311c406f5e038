//! The order in which every semantics evaluates the operands of a phrase that has a call among them.
//!
//! A call may change the state, so 𝒜 and ℬ do not apply to it. The operands up to the last with a call are evaluated
//! first, from left to right, by the rules. The phrase's own rule is then `given` their values, and uses 𝒜 for the rest.

use mentre_syntax::tree::Operator;

use crate::halt::Halt;
use crate::phrase::{Id, Phrase};
use crate::state::State;
use crate::state::environment::Environment;
use crate::value::Value;

#[derive(Clone, Copy)]
pub(crate) struct Operand {
    pub expression: Id,
    /// It is a variable, and its parameter takes its location.
    pub wants_location: bool,
}

impl State<'_> {
    /// Gives nothing once it is the turn of the phrase's own rule. That may be early, if it is stuck or decided.
    #[inline]
    pub fn next_operand(&self, environment: &Environment, phrase: Id, given: &[Value]) -> Option<Operand> {
        if given.len() >= self.code.calling_operands(phrase) {
            return None;
        }
        let expression = self.code[phrase].operand(given.len())?;
        let wants_location = match (&self.code[phrase], given) {
            (Phrase::Binary { operator: Operator::And, .. }, [left]) if !self.as_truth(left)? => return None,
            (Phrase::Binary { operator: Operator::Or, .. }, [left]) if self.as_truth(left)? => return None,
            (Phrase::Call { .. }, _) => {
                self.takes_location(self.callee(environment, phrase).ok()?.routine.parameters[given.len()])
            }
            _ => false,
        };
        let fits = !wants_location || matches!(self.code[expression], Phrase::Variable(_));
        fits.then_some(Operand { expression, wants_location })
    }

    /// What an operand without a call gives.
    pub fn plain_operand(&self, environment: &Environment, operand: Operand) -> Result<Value, Halt> {
        match self.code[operand.expression] {
            Phrase::Variable(name) if operand.wants_location => {
                Ok(Value::Location(environment.location(name.symbol)))
            }
            _ if operand.wants_location => self.argument_is_no_variable(operand.expression),
            ref phrase if let Some(value) = phrase.as_value() => Ok(value),
            _ => self.evaluate(environment, operand.expression),
        }
    }

    /// The value of the operand at `index`, which is `expression`.
    #[inline]
    pub fn operand(
        &self,
        environment: &Environment,
        given: &[Value],
        index: usize,
        expression: Id,
    ) -> Result<Value, Halt> {
        match given.get(index) {
            Some(value) => Ok(value.clone()),
            None => self.evaluate(environment, expression),
        }
    }

    /// The values of the first operands, which are `expressions`.
    pub fn operands(
        &self,
        environment: &Environment,
        given: &[Value],
        expressions: &[Id],
    ) -> Result<Vec<Value>, Halt> {
        let value = |(index, &expression)| self.operand(environment, given, index, expression);
        expressions.iter().enumerate().map(value).collect()
    }
}
