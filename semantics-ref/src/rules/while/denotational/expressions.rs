//! The equations for ℰ, the meaning of an expression that may have calls in it.

use mentre_outcome::Offset;

use super::{APPLY, Denotations, OP};
use crate::denotational::{Meaning, Procedure, World, apply};
use crate::halt::{Halt, no_result};
use crate::phrase::{Id, Phrase};
use crate::resources::memory::with_room;
use crate::state::environment::Environment;
use crate::value::Value;

impl<'d> Denotations<'d> {
    /// ℰ⟦E⟧
    pub(super) fn expression(self, id: Id) -> Meaning<'d, Value> {
        with_room(|| match self.code[id] {
            // ℰ⟦A⟧ e sto = (𝒜⟦A⟧(sto ∘ e), sto) if A has no call in it
            _ if !self.code.has_call(id) => {
                self.arena.alloc(move |e: &Environment, world: &mut World<'d>| world.state.evaluate(e, id))
            }
            // ℰ⟦f(A)⟧ e sto = (v, sto′) if (e f) (𝒜⟦A⟧(sto ∘ e)) sto = (return v, sto′)
            Phrase::Call { callee, .. } => {
                let arguments = self.operands(id);
                self.function(APPLY, move |e, world| {
                    let (procedure, actuals) = callee_and_actuals(&arguments, e, world)?;
                    procedure(e, actuals, world)?;
                    match std::mem::replace(&mut world.result, Value::Skip) {
                        Value::Skip => no_result(world.state.code, callee),
                        value => Ok(value),
                    }
                })
            }
            // ℰ⟦A₁ + A₂⟧ e sto = (v₁ + v₂, sto″) if ℰ⟦A₁⟧ e sto = (v₁, sto′) and ℰ⟦A₂⟧ e sto′ = (v₂, sto″), and so on
            ref operation => {
                let operands = self.operands(id);
                self.function(OP, move |e, world| {
                    let given = operands.evaluate(e, world)?;
                    world.state.evaluate_operation(e, &given, operation)
                })
            }
        })
    }

    pub(super) fn operands(self, phrase: Id) -> Operands<'d> {
        let meaning = |index| {
            let operand = self.code[phrase].operand(index).filter(|&operand| self.code.has_call(operand))?;
            Some(self.expression(operand))
        };
        let meanings: Vec<_> = (0..self.code.calling_operands(phrase)).map(meaning).collect();
        Operands { phrase, meanings: self.arena.alloc_slice_copy(&meanings) }
    }

    /// Whether ℬ⟦B⟧ is `truth`, for the keyword at `at`.
    pub(super) fn predicate(self, condition: Id, at: Offset, truth: bool) -> Meaning<'d, bool> {
        let condition = self.expression(condition);
        self.arena.alloc(move |e: &Environment, world: &mut World<'d>| {
            let value = condition(e, world)?;
            Ok(world.state.truth(&value, at)? == truth)
        })
    }
}

/// ℰ⟦E⟧ for the operands of a phrase up to the last with a call, where an operand has one.
#[derive(Clone, Copy)]
pub(super) struct Operands<'d> {
    phrase: Id,
    pub meanings: &'d [Option<Meaning<'d, Value>>],
}

impl<'d> Operands<'d> {
    #[inline(never)]
    pub fn evaluate(&self, e: &Environment, world: &mut World<'d>) -> Result<Vec<Value>, Halt> {
        let mut given = Vec::new();
        while let Some(next) = world.state.next_operand(e, self.phrase, &given) {
            given.push(match self.meanings[given.len()] {
                Some(meaning) => apply(meaning, e, world)?,
                None => world.state.plain_operand(e, next)?,
            });
        }
        Ok(given)
    }
}

/// e p, and what the call passes to it.
#[inline(never)]
pub(super) fn callee_and_actuals<'d>(
    arguments: &Operands<'d>,
    e: &Environment,
    world: &mut World<'d>,
) -> Result<(Procedure<'d>, Vec<Value>), Halt> {
    let procedure = world.callee(e, arguments.phrase)?;
    let given = arguments.evaluate(e, world)?;
    Ok((procedure, world.state.actuals(e, &given, arguments.phrase)?))
}
