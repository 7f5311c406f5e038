//! Follows a schedule by the rules, whichever search has found it, to tell what each move does.

use mentre_outcome::{InputItem, Move, Recorder, Status};

use super::configuration::{Configuration, SideId};
use super::step;
use crate::phrase::{Code, Id, Phrase};
use crate::rule_set::Uses;
use crate::search::replayed_input::ReplayedInput;
use crate::state::Valuation;
use crate::term::{Node, Term, Terms};

#[derive(Debug)]
pub struct ReplayedMove {
    pub terms: Terms,
    pub action: Action,
    /// The variables that the side sees.
    pub before: Valuation,
    pub after: Valuation,
}

#[derive(Clone, Copy, Debug)]
pub enum Action {
    /// Of a statement, or of an expression whose operands are values.
    Reduction(Term),
    Declaration(Id),
    Test(Id, bool),
    /// The condition has a call in it, so later moves decide it.
    BeginTest(Id),
    /// An `or` takes this operand, which is its right one or not.
    Choice(Id, bool),
    /// This call copies its `res` parameters back.
    CopyBack(Id),
}

/// Describes the moves whose index is `wanted`. It stops at a move that the rules do not allow.
pub fn replay(
    code: &Code,
    input: &[InputItem],
    schedule: &[Move],
    wanted: impl Fn(usize) -> bool,
) -> Vec<ReplayedMove> {
    let mut console = Recorder::new(input, 0);
    let (mut replayed, mut uses, mut ready) =
        (ReplayedInput::over(&mut console), Uses::default(), Vec::new());
    let mut configuration = Configuration::start(code, &mut ready);
    let mut played = Vec::new();
    for (index, next) in schedule.iter().enumerate() {
        configuration.take_silent_steps(std::mem::take(&mut ready), &mut replayed, &mut uses);
        let Some(side) = configuration.leaves().find(|&side| configuration.path_to(side) == next.side) else {
            break;
        };
        let mut player =
            Player { configuration: &mut configuration, side, replayed: &mut replayed, uses: &mut uses };
        let Some((description, now_ready)) = player.play(next, wanted(index)) else { break };
        played.extend(description);
        ready = now_ready;
    }
    played
}

struct Player<'p, 't, 'c> {
    configuration: &'p mut Configuration<'c>,
    side: SideId,
    replayed: &'p mut ReplayedInput<'t>,
    uses: &'p mut Uses,
}

impl Player<'_, '_, '_> {
    /// Also gives the sides that have a new redex.
    fn play(&mut self, next: &Move, is_wanted: bool) -> Option<(Option<ReplayedMove>, Vec<SideId>)> {
        let code = self.configuration.state.code;
        let side = &self.configuration.nodes[self.side].side;
        let (redex, mut terms) = (side.redex(), Terms::default());
        if let Phrase::Or { left, right, .. } = code[redex] {
            let chosen = [left, right].into_iter().find(|&operand| code.start(operand) == next.at)?;
            let ready = self.configuration.step(self.side, chosen == right, self.replayed, self.uses).ok()?;
            let (before, after) = Default::default();
            return Some((
                is_wanted.then_some(ReplayedMove {
                    terms,
                    action: Action::Choice(chosen, chosen == right),
                    before,
                    after,
                }),
                ready,
            ));
        }
        if side.place(&self.configuration.state) != next.at {
            return None;
        }
        let moving = side.moving(code);
        let call = (redex == Id::RUNNING).then(|| side.locals.current_call());
        let operands = &side.values[side.values.len() - side.frames.last()?.reduced as usize..];
        let parts = operands.iter().map(|value| terms.add(Node::Value(value.clone()))).collect();
        let before = is_wanted.then(|| self.visible());
        let contraction =
            match self.configuration.contract(self.side, self.replayed, &mut |_| false, self.uses) {
                Ok(contraction) => Some(contraction),
                // The last move of a schedule may be the one that finds no fuel.
                Err(halt) if *halt == Status::OutOfFuel => None,
                Err(_) => return None,
            };
        let tested = contraction.as_ref().and_then(|it| step::side_condition(code, redex, it.axiom));
        let action = match (tested, &code[moving]) {
            (Some((condition, truth)), _) => Action::Test(condition, truth),
            (None, _) if let Some(call) = call => Action::CopyBack(call),
            (None, Phrase::Declare { .. }) => Action::Declaration(moving),
            (None, &(Phrase::If { condition, .. } | Phrase::Assert { condition, .. })) if moving != redex => {
                Action::BeginTest(condition)
            }
            (None, _) if moving != redex => Action::Reduction(Term::Phrase(moving)),
            (None, _) => Action::Reduction(terms.add(Node::Partial { phrase: redex, parts })),
        };
        let mut after = is_wanted.then(|| self.visible());
        let mut ready = contraction.map(|it| self.configuration.complete(it, self.uses)).unwrap_or_default();
        // The effect of a move includes that of the statements that it lets go on.
        if ready == [self.side] && self.configuration.nodes[self.side].side.is_resuming(code) {
            self.configuration.take_silent_steps(std::mem::take(&mut ready), self.replayed, self.uses);
            after = is_wanted.then(|| self.visible());
        }
        Some((before.zip(after).map(|(before, after)| ReplayedMove { terms, action, before, after }), ready))
    }

    fn visible(&self) -> Valuation {
        self.configuration.state.visible(&self.configuration.nodes[self.side].side.locals.environment)
    }
}
