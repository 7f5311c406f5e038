//! The natural rules of `while`, each applied to a set of states.

use hashbrown::HashMap;
use mentre_outcome::Offset;

use super::{Jump, Reached, Search, States};
use crate::halt::{Halt, exceeded};
use crate::phrase::{CallResult, Definition, Exit, Id, Phrase, operand_index};
use crate::resources::memory::descend;
use crate::rule_set::no_rule;
use crate::rules::r#while::foreign_phrases;
use crate::search::replayed_input::ReplayedInput;
use crate::value::Value;

impl<'c> Search<'_, '_, 'c> {
    /// The states in which a phrase ends normally. After an expression, each has been given its value.
    pub(super) fn after(&mut self, mut statement: Id, mut states: States<'c>) -> States<'c> {
        let Some(first) = states.first() else { return states };
        let ends = descend(first.state.allowance, || {
            while let Phrase::Sequence { first, second, .. } = self.code[statement]
                && !states.is_empty()
            {
                (statement, states) = (second, self.after(first, states));
            }
            Ok(if states.is_empty() { states } else { self.after_one(statement, states) })
        });
        ends.unwrap_or_else(|_| {
            self.run_out_of_memory();
            Vec::new()
        })
    }

    fn after_one(&mut self, id: Id, mut states: States<'c>) -> States<'c> {
        let code = self.code;
        if self.checkpoints.is_due() && matches!(code[id], Phrase::Call { .. }) {
            self.look_ahead(id, &states);
        }
        match code[id] {
            Phrase::Skip => states,
            Phrase::Abort { .. } => Vec::new(),
            Phrase::Repeat { unfolded, .. } => self.after(unfolded, states),
            Phrase::Assert { condition, .. } => self.split(id, condition, code.start(id), states).0,
            Phrase::If { at, condition, then, otherwise, .. } => {
                let (yes, no) = self.split(id, condition, at, states);
                let mut ends = self.after(then, yes);
                ends.extend(self.after(otherwise, no));
                ends
            }
            Phrase::While { at, condition, step, body, .. } => {
                let (mut seen, mut ends) = (HashMap::new(), Vec::new());
                while !states.is_empty() {
                    if self.checkpoints.is_due() {
                        self.look_ahead(id, &states);
                    }
                    let fresh = self.unseen(states, &mut seen);
                    let (mut again, done) = self.split(id, condition, at, fresh);
                    ends.extend(done);
                    again.retain_mut(|reached| reached.state.spend_fuel(at).is_ok());
                    states = self.in_round(body, again, &mut ends);
                    if let Some(step) = step {
                        states = self.in_round(step, states, &mut ends);
                    }
                }
                ends
            }
            Phrase::Round { first, second } => {
                let mut ends = Vec::new();
                let states = self.in_round(first, states, &mut ends);
                ends.extend(self.after(second, states));
                ends
            }
            Phrase::Exit(Exit::Break) => self.jump(Jump::Break, states),
            Phrase::Exit(Exit::Continue) => self.jump(Jump::Continue, states),
            Phrase::Exit(Exit::Halt) => {
                let halted = self.begin(id, states);
                self.halted.extend(halted);
                Vec::new()
            }
            Phrase::Return(_) => {
                let returning = self.perform(id, states);
                self.jump(Jump::Return, returning)
            }
            Phrase::Or { left, right, .. } => self.either(states, |search, is_right, states| {
                let chosen = if is_right { right } else { left };
                let states = search.begin(chosen, states);
                search.after(chosen, states)
            }),
            Phrase::Par { left, right, position } => self.either(states, |search, right_is_first, states| {
                [right_is_first, !right_is_first].into_iter().fold(states, |states, is_right| {
                    let depth = search.side.len();
                    search.side.extend(operand_index(position, is_right));
                    let ends = search.after(if is_right { right } else { left }, states);
                    search.side.truncate(depth);
                    ends
                })
            }),
            Phrase::Block(inside) => self.in_block(inside, states),
            ref declaration @ Phrase::Declare { definition: Definition::Routine(_), rest, .. } => {
                for Reached { state, locals, .. } in &mut states {
                    locals.declare(state, declaration, None);
                }
                self.after(rest, states)
            }
            Phrase::Declare { rest, .. } => {
                let states = self.perform(id, states);
                self.after(rest, states)
            }
            Phrase::Call { .. } => self.call(id, states),
            Phrase::Unary { .. }
            | Phrase::Binary { .. }
            | Phrase::BuiltIn { .. }
            | Phrase::Array(_)
            | Phrase::Element { .. }
            | Phrase::Assign { .. }
            | Phrase::AssignElement { .. }
            | Phrase::Print(_)
            | Phrase::Read { .. }
            | Phrase::ReadElement { .. }
            | Phrase::Oversized(_) => self.perform(id, states),
            Phrase::Value(_)
            | Phrase::Variable(_)
            | Phrase::Text(_)
            | Phrase::Sequence { .. }
            | Phrase::Running
            | Phrase::NoResult(_)
            | foreign_phrases!() => no_rule(&code[id]),
        }
    }

    /// Gives the states that go on with the loop, and adds those that leave it to `ends`.
    fn in_round(&mut self, body: Id, states: States<'c>, ends: &mut States<'c>) -> States<'c> {
        let outer = self.jumping.len();
        let mut again = self.after(body, states);
        for (jump, reached) in self.jumping.split_off(outer) {
            match jump {
                Jump::Break => ends.push(reached),
                Jump::Continue => again.push(reached),
                Jump::Return => self.jumping.push((jump, reached)),
            }
        }
        again
    }

    fn jump(&mut self, jump: Jump, states: States<'c>) -> States<'c> {
        self.jumping.extend(states.into_iter().map(|reached| (jump, reached)));
        Vec::new()
    }

    fn in_block(&mut self, inside: Id, mut states: States<'c>) -> States<'c> {
        let outer = self.jumping.len();
        states.iter_mut().for_each(|reached| reached.locals.open_block());
        let mut ends = self.after(inside, states);
        let jumping = self.jumping[outer..].iter_mut().map(|(_, reached)| reached);
        ends.iter_mut().chain(jumping).for_each(|Reached { state, locals, .. }| locals.close(state));
        ends
    }

    fn call(&mut self, id: Id, states: States<'c>) -> States<'c> {
        // The states at one point of a derivation have the same environment, and so the same callee.
        let (mut body, mut copy_back) = (id, None);
        let states = self.apply(id, states, |Reached { state, locals, .. }, given, _| {
            body = locals.call(state, id, &state.actuals(&locals.environment, &given, id)?)?;
            copy_back = locals.copies_back().then(|| locals.end_of_body(state));
            Ok(())
        });
        let outer = self.jumping.len();
        let mut ends = self.after(body, states);
        ends.extend(self.jumping.drain(outer..).map(|(_, reached)| reached));
        if copy_back.is_some() {
            ends = self.step(copy_back, ends, |reached, result, _| {
                reached.given = result;
                Ok(())
            });
        }
        ends.retain_mut(|Reached { state, locals, given, .. }| {
            match locals.end_call(state, given.pop().unwrap_or(Value::Skip)) {
                CallResult::Nothing => {}
                CallResult::Value(value) => given.push(value),
                CallResult::Missing(_) => return false,
            }
            true
        });
        ends
    }

    /// The states in which the condition holds, and those in which it does not.
    fn split(
        &mut self,
        statement: Id,
        condition: Id,
        at: Offset,
        states: States<'c>,
    ) -> (States<'c>, States<'c>) {
        let mut truths = Vec::new();
        let states = self.apply(statement, states, |Reached { state, locals, .. }, given, _| {
            state.holds(&locals.environment, &given, condition, at).map(|truth| truths.push(truth))
        });
        let mut truths = truths.into_iter();
        states.into_iter().partition(|_| truths.next() == Some(true))
    }

    /// A phrase that takes one step after its operands.
    fn perform(&mut self, id: Id, states: States<'c>) -> States<'c> {
        self.apply(id, states, |reached, given, replayed| reached.perform(id, &given, replayed))
    }

    /// Evaluates the operands of a phrase, and then acts. The move of a statement is where it begins.
    fn apply(
        &mut self,
        id: Id,
        mut states: States<'c>,
        act: impl FnMut(&mut Reached<'c>, Vec<Value>, &mut ReplayedInput) -> Result<(), Halt>,
    ) -> States<'c> {
        let mut place = (!self.code[id].is_expression()).then(|| self.code.start(id));
        if self.code.calling_operands(id) > 0 {
            states = self.step(place.take(), states, |_, _, _| Ok(()));
            states = self.operands(id, states);
        }
        self.step(place, states, act)
    }

    /// A move that changes nothing.
    fn begin(&mut self, statement: Id, states: States<'c>) -> States<'c> {
        self.step(Some(self.code.start(statement)), states, |_, _, _| Ok(()))
    }

    /// Gives each state the values of the phrase's operands, up to the last that has a call in it.
    fn operands(&mut self, phrase: Id, mut states: States<'c>) -> States<'c> {
        let mut ready = Vec::new();
        for _ in 0..self.code.calling_operands(phrase) {
            let mut next = None;
            ready.extend(states.extract_if(.., |Reached { state, locals, given, .. }| {
                let own = state.next_operand(&locals.environment, phrase, given);
                next = next.or(own);
                own.is_none()
            }));
            let Some(operand) = next else { break };
            if self.code.has_call(operand.expression) {
                states
                    .iter_mut()
                    .for_each(|reached| reached.waiting.push(std::mem::take(&mut reached.given)));
                states = self.after(operand.expression, states);
                for reached in &mut states {
                    let earlier = reached.waiting.pop().expect("the phrase has waited");
                    let value = std::mem::replace(&mut reached.given, earlier);
                    reached.given.extend(value);
                }
            } else {
                states = self.step(None, states, |reached, mut given, _| {
                    given.push(reached.state.plain_operand(&reached.locals.environment, operand)?);
                    reached.given = given;
                    Ok(())
                });
            }
        }
        states.extend(ready);
        states
    }
}

impl Reached<'_> {
    fn perform(&mut self, id: Id, given: &[Value], replayed: &mut ReplayedInput) -> Result<(), Halt> {
        let Self { state, locals, .. } = self;
        let (e, phrase) = (&locals.environment, &state.code[id]);
        match *phrase {
            Phrase::Assign { target, value, .. } => {
                state.assign(e, target, state.operand(e, given, 0, value)?)
            }
            Phrase::AssignElement { array, ref indices, value } => {
                state.update_element(e, given, array, indices, value)?;
            }
            Phrase::Print(ref parts) => state.write(replayed, &state.line(e, given, parts)?)?,
            Phrase::Read { at, target } => state.read_integer(replayed, e, target, at)?,
            Phrase::ReadElement { at, array, ref indices } => {
                state.read_element(replayed, e, array, &state.operands(e, given, indices)?, at)?;
            }
            Phrase::Declare { ref definition, .. } => {
                let value =
                    definition.expression().map(|value| state.operand(e, given, 0, value)).transpose()?;
                locals.declare(state, phrase, value);
            }
            Phrase::Return(value) => self.given.push(state.result(e, given, value)?),
            Phrase::Oversized(ref oversized) => return exceeded(oversized.limit()),
            _ => self.given.push(state.evaluate_operation(e, given, phrase)?),
        }
        Ok(())
    }
}
