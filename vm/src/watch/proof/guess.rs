//! Guesses a polynomial for each variable that one period hands to the next, and checks the guess.

use std::collections::{BTreeMap, BTreeSet};

use dashu_int::IBig;
use mentre_accelerate::counters::{Counted, Work};

use super::{Pass, Prover, Symbol};
use crate::watch::refusal::Refusal;
use crate::watch::shape::Shape;

#[derive(Debug, Default)]
pub(super) struct Guess {
    /// What each variable holds after as many periods as the next counter says. For none, that is certain.
    pub formulas: BTreeMap<usize, Symbol>,
    /// The variables whose values follow no polynomial.
    pub others: BTreeSet<usize>,
}

/// The values of one variable so far.
enum Samples {
    /// The differences of each order, at the first value and at the last.
    Integers {
        forward: Vec<Counted>,
        backward: Vec<Counted>,
    },
    /// It is no integer, and has not changed.
    Constant(Symbol),
    Irregular,
}

impl Prover<'_, '_> {
    pub(super) fn guess(&mut self, shape: &Shape) -> Result<Guess, Refusal> {
        let first = self.period(shape, BTreeMap::new())?;
        let mut variables = Vec::new();
        for (address, start) in first.read.into_iter().filter(|(it, _)| first.written.contains_key(it)) {
            variables.push((
                address,
                match start {
                    Symbol::Integer(integer) => {
                        let start = self.expanded(&integer)?;
                        Samples::Integers { forward: vec![start.clone()], backward: vec![start] }
                    }
                    Symbol::Other(_) => Samples::Constant(start),
                    Symbol::Deferred(_) => Samples::Irregular,
                },
            ));
        }
        let mut state = first.written;
        for periods in 1.. {
            for (address, samples) in &mut variables {
                samples.push(&state[address], self.work)?;
            }
            if periods > self.bounds.degree || variables.iter().all(|(_, samples)| samples.are_enough(0)) {
                break;
            } else if periods > 2 && variables.iter().all(|(_, samples)| samples.are_enough(1)) {
                // Only the first period is out of line.
                return Err(Refusal::Short);
            }
            let pass = self
                .period(shape, state)
                .map_err(|refusal| if refusal == Refusal::Irregular { Refusal::Short } else { refusal })?;
            state = pass.start;
            state.extend(pass.written);
        }

        let mut guess = Guess::default();
        for (address, samples) in variables {
            match samples {
                Samples::Integers { forward, .. } if samples.are_enough(0) => {
                    let formula = Counted::from_differences(&forward, self.passes.len(), self.work)?;
                    guess.formulas.insert(address, formula.into());
                }
                Samples::Constant(symbol) => _ = guess.formulas.insert(address, symbol),
                Samples::Integers { .. } | Samples::Irregular => _ = guess.others.insert(address),
            }
        }
        Ok(guess)
    }

    /// Takes a pass that has started from the guess. Gives the variables that it does not leave as the guess has them
    /// one period later, and adds the conditions under which the others are.
    pub(super) fn check(&mut self, guess: &Guess, mut pass: Pass) -> Result<(Pass, Vec<usize>), Refusal> {
        let is_guessed = |address| guess.formulas.contains_key(address) || guess.others.contains(address);
        let carried = pass.read.keys().filter(|address| pass.written.contains_key(address));
        let mut wrong: Vec<usize> = carried.filter(|address| !is_guessed(address)).copied().collect();
        let counter = self.passes.len();
        let next = Counted::counter(counter).offset(&IBig::ONE);
        for (&address, formula) in &guess.formulas {
            let found = pass.written.get(&address).unwrap_or(formula).clone();
            let is_right = match (formula, &found) {
                (Symbol::Integer(formula), Symbol::Integer(found)) => {
                    self.passes.push(pass);
                    let found = self.expanded(found);
                    pass = self.passes.pop().expect("it was pushed above");
                    match found {
                        Err(Refusal::NoFormula) => false,
                        found => formula.at(counter, &next, self.work)? == found?.into(),
                    }
                }
                _ => *formula == found,
            };
            if !is_right {
                wrong.push(address);
            }
        }
        Ok((pass, wrong))
    }
}

impl Samples {
    fn push(&mut self, value: &Symbol, work: &Work) -> Result<(), Refusal> {
        match (&mut *self, value) {
            (Self::Integers { forward, backward }, Symbol::Integer(value)) => {
                let mut difference = match value.as_polynomial() {
                    Some(polynomial) => polynomial.clone(),
                    None => value.expand(work)?.0,
                };
                work.spend(backward.len() as u64 / 2)?;
                for earlier in backward.iter_mut() {
                    let higher = difference.minus(earlier, work)?;
                    *earlier = std::mem::replace(&mut difference, higher);
                }
                backward.push(difference.clone());
                forward.push(difference);
            }
            (Self::Constant(constant), _) if constant == value => {}
            _ => *self = Self::Irregular,
        }
        Ok(())
    }

    /// Whether more samples would tell nothing new, if so many of the first are left out.
    fn are_enough(&self, left_out: usize) -> bool {
        match self {
            Self::Integers { backward, .. } => backward[backward.len() - 1 - left_out].is_zero(),
            Self::Constant(_) | Self::Irregular => true,
        }
    }
}
