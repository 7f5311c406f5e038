//! The chain F⁰⊥ ⊑ F¹⊥ ⊑ … of one loop, at one state after another.

use std::cell::Cell;

use bumpalo::Bump;
use mentre_outcome::{Console, InputItem, Language, Limit, Refusal, Status};
use mentre_syntax::tree::Symbol;

use super::{Approximated, Loop, World, bottom};
use crate::halt::{Halt, wrong_kind};
use crate::natural::{Answer, Prover};
use crate::phrase::{Code, Phrase};
use crate::rules::r#while::denotational::Denotations;
use crate::search::history::History;
use crate::search::replayed_input::IoPosition;
use crate::state::locals::Locals;
use crate::state::{State, Valuation};
use crate::value::Value;

/// What the chain does at one state.
#[derive(Clone, Debug)]
pub struct Chain {
    pub start: Valuation,
    /// Fⁿ⊥ is undefined there for each n up to this.
    pub undefined_up_to: u64,
    pub fate: Fate,
    /// A function gives this besides its state.
    pub result: Option<Value>,
}

/// What the later approximations are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fate {
    Defined(Valuation),
    /// They are defined, since a jump or a result leaves the loop in this state.
    Left(Valuation),
    /// They are undefined, since the rounds or the calls come back to a state.
    Cycle,
    /// They are undefined if the loop is stuck, and unknown if it exceeds a limit or runs out of fuel.
    Halted(Status),
    /// They are unknown, since no more rounds were tried.
    Open,
}

/// What F g does at a state.
enum Round {
    /// It applies g.
    Again,
    Ended,
    Left,
}

impl Loop {
    /// Climbs the chain as far as F^`most`⊥, at the state in which [`Loop::variables`] have the `given` values.
    pub fn chain(&self, code: &Code, given: &[(Symbol, Value)], input: &[InputItem], most: u64) -> Chain {
        let (mut state, mut locals, items_read) = (State::start(code), Locals::default(), Cell::new(0));
        let routines = self.surroundings.declare(&mut state, &mut locals, given);
        let start = state.visible(&locals.environment);
        if let Some(fate) = exceeded_at_start(code, given) {
            return Chain { start, undefined_up_to: 0, fate, result: None };
        }
        let mut climb = Climb {
            locals: &locals,
            items_read: &items_read,
            most,
            rounds: 0,
            history: History::within(code.settings.limits.memory),
        };
        climb.is_new(&mut state);
        let mut console = Feed { input, items_read: &items_read };
        let fate = if code.language == Language::While {
            let arena = Bump::new();
            let denotations = Denotations { code, arena: &arena };
            let (functional, mut world) =
                (denotations.functional(self.phrase), World::new(state, &mut console));
            routines.into_iter().for_each(|location| denotations.define(location, &mut world));
            loop {
                let round = functional.apply(bottom, &locals.environment, &mut world);
                let round = round.map(|it| match it {
                    Approximated::Bottom => Round::Again,
                    Approximated::Defined => Round::Ended,
                    Approximated::Left(_) => Round::Left,
                });
                if let Some(fate) = climb.after(round, &mut world.state) {
                    break fate;
                }
            }
        } else {
            let mut no_choices = |_| false;
            let mut prover = Prover::new(state, &mut console, &mut no_choices);
            prover.locals = locals.clone();
            loop {
                let round = self.round_by_rules(&mut prover);
                if let Some(fate) = climb.after(round, &mut prover.state) {
                    break fate;
                }
            }
        };
        Chain { start, undefined_up_to: climb.rounds, fate, result: None }
    }

    /// F, in the languages whose semantic functions are given as rules.
    fn round_by_rules(&self, prover: &mut Prover) -> Result<Round, Halt> {
        let code = prover.state.code;
        let ((condition, body), at) = (self.parts(code), code.start(self.phrase));
        if !prover.test(condition, at)? {
            return Ok(Round::Ended);
        }
        prover.state.spend_fuel(at)?;
        match prover.prove(body, false)? {
            Answer::Continue | Answer::Value(Value::Skip) => Ok(Round::Again),
            Answer::Value(other) => wrong_kind("skip", &other, at),
            Answer::Jump(_) | Answer::Result(_) | Answer::Exit(_) => Ok(Round::Left),
        }
    }
}

/// Gives the fate of a state whose values are too large already.
pub(super) fn exceeded_at_start(code: &Code, given: &[(Symbol, Value)]) -> Option<Fate> {
    let limit = match &code[code.root] {
        Phrase::Oversized(oversized) => oversized.limit(),
        _ if given.iter().any(|(_, value)| value.has_more_bits_than(code.settings.limits.bits)) => {
            Limit::IntegerSize
        }
        _ => return None,
    };
    Some(Fate::Halted(Status::Limit(limit)))
}

struct Climb<'a> {
    locals: &'a Locals,
    items_read: &'a Cell<usize>,
    most: u64,
    rounds: u64,
    history: History,
}

impl Climb<'_> {
    /// Gives the fate, once it is known or the climb is given up.
    fn after(&mut self, round: Result<Round, Halt>, state: &mut State) -> Option<Fate> {
        match round {
            Ok(Round::Ended) => Some(Fate::Defined(state.visible(&self.locals.environment))),
            Ok(Round::Left) => Some(Fate::Left(state.visible(&self.locals.environment))),
            Err(halt) if *halt == Status::Done => Some(Fate::Left(state.visible(&self.locals.environment))),
            Err(halt) => Some(Fate::Halted(*halt)),
            Ok(Round::Again) => {
                self.rounds += 1;
                if self.is_new(state) {
                    (self.rounds >= self.most).then_some(Fate::Open)
                } else {
                    Some(Fate::Cycle)
                }
            }
        }
    }

    /// Neither fuel nor output bears on whether the loop ends.
    fn is_new(&mut self, state: &mut State) -> bool {
        let (encoding, fuel) = (&mut self.history.present, state.fuel.take());
        encoding.begin(state, IoPosition { items_read: self.items_read.get(), output: 0 });
        encoding.locals(state, self.locals);
        state.fuel = fuel;
        self.history.meet(self.rounds).is_none()
    }
}

/// Input whose position can be seen while a semantics holds it. Output is dropped.
pub(super) struct Feed<'a> {
    pub input: &'a [InputItem],
    pub items_read: &'a Cell<usize>,
}

impl Console for Feed<'_> {
    fn peek(&mut self) -> InputItem {
        self.input.get(self.items_read.get()).cloned().unwrap_or(InputItem::End)
    }

    fn advance(&mut self) {
        self.items_read.update(|count| count + 1);
    }

    fn print(&mut self, _: &str) -> Result<(), Refusal> {
        Ok(())
    }

    fn write(&mut self, _: &str) -> Result<(), Refusal> {
        Ok(())
    }
}
