//! Derivation trees of the natural semantics.

use mentre_outcome::{Limit, Outcome};

use super::Answer;
use crate::environment::Environment;
use crate::halt::{Halt, past};
use crate::memory::Charge;
use crate::phrase::Id;
use crate::state::{State, Valuation};

#[derive(Debug)]
pub struct Derivation {
    /// The root first, and each judgement before its premises.
    pub judgements: Vec<Judgement>,
    pub outcome: Outcome,
}

#[derive(Debug)]
pub struct Judgement {
    pub subject: Subject,
    pub before: Valuation,
    /// Absent on the path to where the run stopped.
    pub after: Option<(Answer, Valuation)>,
    pub rule: Option<&'static str>,
    /// The side condition ℬ⟦B⟧s = T or F.
    pub condition: Option<(Id, bool)>,
    pub premises: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
pub enum Subject {
    Phrase(Id),
    /// Only the declarations that the phrase starts with, which may be none.
    Declarations(Id),
}

#[derive(Debug)]
pub(super) struct Growing {
    judgements: Vec<Judgement>,
    open: Vec<usize>,
    max_judgements: usize,
    is_too_large: bool,
    /// Judgements share a state for as long as it stays the same.
    latest: Valuation,
    charges: Vec<Charge>,
}

impl Growing {
    pub fn new(max_judgements: usize) -> Self {
        let (judgements, open, charges) = Default::default();
        Self { judgements, open, max_judgements, is_too_large: false, latest: Valuation::default(), charges }
    }

    pub fn open_count(&self) -> usize {
        self.open.len()
    }

    pub fn innermost(&mut self) -> &mut Judgement {
        &mut self.judgements[self.open[self.open.len() - 1]]
    }

    pub fn open(&mut self, subject: Subject, state: &State, environment: &Environment) -> Result<(), Halt> {
        let index = self.judgements.len();
        if index == self.max_judgements {
            self.is_too_large = true;
            return past(Limit::Memory);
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

    pub fn close(&mut self, remaining: usize, answer: &Answer, state: &State, environment: &Environment) {
        let after = self.look(state, environment);
        for index in self.open.drain(remaining..) {
            self.judgements[index].after = Some((answer.clone(), after.clone()));
        }
    }

    fn look(&mut self, state: &State, environment: &Environment) -> Valuation {
        let visible = state.visible(environment);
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
