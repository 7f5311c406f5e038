//! Derivation trees of the natural semantics.

use mentre_outcome::{Limit, Outcome};
use mentre_syntax::tree::Symbol;

use super::Answer;
use crate::environment::Environment;
use crate::halt::{Halt, exceeded};
use crate::locals::Locals;
use crate::memory::Charge;
use crate::phrase::Id;
use crate::state::{State, Valuation};
use crate::term::Term;
use crate::value::Value;

#[derive(Debug)]
pub struct Derivation {
    /// The root first, and each judgement before its premises.
    pub judgements: Vec<Judgement>,
    pub outcome: Outcome,
}

#[derive(Debug)]
pub struct Judgement {
    pub subject: Term,
    pub before: Valuation,
    /// Absent on the path to where the run stopped.
    pub after: Option<(Yield, Valuation)>,
    pub rule: Option<&'static str>,
    /// The side condition ℬ⟦B⟧s = T or F.
    pub condition: Option<(Id, bool)>,
    pub premises: Vec<usize>,
}

/// The right side of a judgement, besides the state.
#[derive(Clone, Debug)]
pub enum Yield {
    Nothing,
    Value(Value),
    /// The location of a variable.
    Place(Symbol),
    Jump(Symbol),
    Result(Value),
}

#[derive(Debug)]
pub(super) struct Growing {
    judgements: Vec<Judgement>,
    open: Vec<usize>,
    max_judgements: usize,
    has_states: bool,
    is_too_large: bool,
    /// Judgements share a state for as long as it stays the same.
    latest: Valuation,
    charges: Vec<Charge>,
}

impl Growing {
    pub fn new(max_judgements: usize, has_states: bool) -> Self {
        let (judgements, open, charges) = Default::default();
        Self {
            judgements,
            open,
            max_judgements,
            has_states,
            is_too_large: false,
            latest: Valuation::default(),
            charges,
        }
    }

    pub fn open_count(&self) -> usize {
        self.open.len()
    }

    pub fn innermost(&mut self) -> &mut Judgement {
        &mut self.judgements[self.open[self.open.len() - 1]]
    }

    pub fn open(&mut self, subject: Term, state: &State, environment: &Environment) -> Result<(), Halt> {
        let index = self.judgements.len();
        if index == self.max_judgements {
            self.is_too_large = true;
            return exceeded(Limit::Memory);
        }
        state.check_memory((index * size_of::<Judgement>()) as u64)?;
        if !self.open.is_empty() {
            self.innermost().premises.push(index);
        }
        let before = self.look(state, environment);
        self.judgements.push(Judgement {
            subject,
            before,
            after: None,
            rule: None,
            condition: None,
            premises: Vec::new(),
        });
        self.open.push(index);
        Ok(())
    }

    pub fn close(&mut self, remaining: usize, answer: &Answer, state: &State, locals: &Locals) {
        let after = self.look(state, &locals.environment);
        let answer = match answer {
            Answer::Continue => Yield::Nothing,
            &Answer::Value(Value::Location(location)) => Yield::Place(locals.owner(location)),
            Answer::Value(value) => Yield::Value(value.clone()),
            Answer::Jump(landing) => Yield::Jump(landing.label),
            Answer::Result(value) => Yield::Result(value.clone()),
        };
        for index in self.open.drain(remaining..) {
            self.judgements[index].after = Some((answer.clone(), after.clone()));
        }
    }

    fn look(&mut self, state: &State, environment: &Environment) -> Valuation {
        let visible = if self.has_states { state.visible(environment) } else { Valuation::default() };
        if visible != self.latest {
            self.charges.push(Charge::new(size_of_val(&*visible)));
            self.latest = visible;
        }
        self.latest.clone()
    }

    pub fn finish(self, outcome: Outcome) -> Option<Derivation> {
        (!self.is_too_large).then_some(Derivation { judgements: self.judgements, outcome })
    }
}
