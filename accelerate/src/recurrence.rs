//! One round of a loop along one path, and the solver that turns it into formulas for any number of rounds.

use std::collections::BTreeMap;

use crate::intermediates::{Envelope, Intermediates};
use crate::{Algebra, Formula, Guard, Polynomial, Solution, SolverBudget, Unknown};

/// What a round has done so far, in terms of the values that it started from.
#[derive(Clone, Debug)]
pub struct Recurrence<V> {
    inputs: Vec<V>,
    guards: Vec<Guard<V>>,
    pub(crate) fuel: Polynomial<V>,
    /// The rounds of each inner loop with those inside it, where they have a formula.
    pub(crate) inner_rounds: Vec<Option<Polynomial<V>>>,
    pub(crate) intermediates: Intermediates<V>,
    pub(crate) reassigns: bool,
}

impl<V> Default for Recurrence<V> {
    fn default() -> Self {
        Self {
            inputs: Vec::new(),
            guards: Vec::new(),
            fuel: Polynomial::constant(0),
            inner_rounds: Vec::new(),
            intermediates: Intermediates::Listed(Vec::new()),
            reassigns: false,
        }
    }
}

impl<V: Copy + Ord> Recurrence<V> {
    /// Gives the integer that a variable held when the round began.
    pub fn read(&mut self, variable: V) -> Polynomial<V> {
        if !self.inputs.contains(&variable) {
            self.inputs.push(variable);
        }
        Polynomial::unknown(Unknown::Start(variable))
    }

    /// Notes a value that the round makes, and that therefore has to stay within the limit on integers.
    pub fn make(&mut self, budget: &SolverBudget, value: &Polynomial<V>) {
        self.intermediates.add(value, budget.spare.bounds.intermediates);
    }

    /// Notes that the round assigns a variable for a second time.
    pub fn reassign(&mut self) {
        self.reassigns = true;
    }

    pub fn spend_fuel(&mut self, algebra: &Algebra) -> Option<()> {
        self.fuel = algebra.combination(&[(1, &self.fuel)], 1)?;
        Some(())
    }

    /// Restricts the round to where the guard holds. It gives `None` if that is nowhere, or takes too many guards.
    pub fn assume(&mut self, algebra: &Algebra, guard: Guard<V>) -> Option<()> {
        if let Some(holds) = guard.decided() {
            return holds.then_some(());
        }
        if self.guards.contains(&guard) {
            return Some(());
        }
        algebra.spend(self.guards.len() as u64)?;
        if self.guards.len() == algebra.bounds.guards
            || self.guards.iter().any(|known| known.contradicts(&guard))
        {
            return None;
        }
        self.guards.push(guard);
        Some(())
    }

    /// Gives the work that a clone takes.
    pub fn parts(&self) -> usize {
        self.inputs.len() + self.guards.len() + self.intermediates.listed().map_or(0, <[_]>::len)
    }

    /// `updates` has the value of each assigned variable at the end of the round. There is a solution if each
    /// of them either grows by a polynomial of others, or is set afresh from those that grow.
    pub fn solve(self, budget: &SolverBudget, updates: BTreeMap<V, Polynomial<V>>) -> Option<Solution<V>> {
        let algebra = &budget.algebra;
        let mut solver = Solver { growing: BTreeMap::new(), unsolved: updates };
        solver.sum_increases(algebra)?;

        let mut formulas = Vec::with_capacity(solver.growing.len() + solver.unsolved.len());
        for (&variable, value) in &solver.growing {
            formulas.push(Formula { variable, value: value.clone(), holds_at_once: true });
        }
        for (&variable, update) in &solver.unsolved {
            let last_round = algebra.combination(&[(1, &Polynomial::unknown(Unknown::Rounds))], -1)?;
            let value = algebra.at_round(&solver.after_rounds(algebra, update)?, &last_round)?;
            formulas.push(Formula { variable, value, holds_at_once: false });
        }
        let mut guards = self.guards;
        for guard in &mut guards {
            guard.value = solver.after_rounds(algebra, &guard.value)?;
        }
        let fuel = algebra.summed(&solver.after_rounds(algebra, &self.fuel)?)?;

        let inner_rounds = self.inner_rounds.iter().try_fold(Polynomial::constant(0), |sum, rounds| {
            algebra.plus(&sum, &algebra.summed(&solver.after_rounds(algebra, rounds.as_ref()?)?)?)
        });
        let listed = self.intermediates.listed().and_then(|values| {
            values.iter().map(|value| solver.after_rounds(&budget.spare, value)).collect()
        });
        let in_any_round = |unknown: Option<V>| {
            let formula = formulas.iter().find(|formula| Some(formula.variable) == unknown);
            let at_first = Envelope::unknown(unknown);
            formula.map_or(at_first.clone(), |formula| Envelope::of(&formula.value).max(at_first))
        };
        let intermediates = match listed {
            Some(values) => Intermediates::Listed(values),
            None => Intermediates::Enveloped(self.intermediates.envelope().substitute(in_any_round)),
        };
        let growth = intermediates.growth();
        Some(Solution {
            inputs: self.inputs,
            guards,
            formulas,
            fuel,
            inner_rounds,
            intermediates,
            growth,
            reassigns: self.reassigns,
        })
    }
}

struct Solver<V> {
    /// The value after any number of rounds, for each variable that is known to grow.
    growing: BTreeMap<V, Polynomial<V>>,
    /// The value after one round, for each other variable that is assigned.
    unsolved: BTreeMap<V, Polynomial<V>>,
}

impl<V: Copy + Ord> Solver<V> {
    /// Solves each variable whose increase depends only on those that are solved or never assigned.
    fn sum_increases(&mut self, algebra: &Algebra) -> Option<()> {
        let start = |variable| Polynomial::unknown(Unknown::Start(variable));
        let mut increases = Vec::new();
        for (&variable, update) in &self.unsolved {
            if update.mentions(&mut |&read| read == variable) {
                increases.push((variable, algebra.minus(update, &start(variable))?));
            }
        }
        while !increases.is_empty() {
            algebra.spend(increases.len() as u64)?;
            let ready = increases.iter().position(|(_, increase)| self.is_solved(increase))?;
            let (variable, increase) = increases.swap_remove(ready);
            let total = algebra.summed(&self.after_rounds(algebra, &increase)?)?;
            self.growing.insert(variable, algebra.plus(&start(variable), &total)?);
            self.unsolved.remove(&variable);
        }
        Some(())
    }

    fn is_solved(&self, value: &Polynomial<V>) -> bool {
        !value.mentions(&mut |variable| self.unsolved.contains_key(variable))
    }

    /// Gives what `value` is in the round that follows any number of others.
    fn after_rounds(&self, algebra: &Algebra, value: &Polynomial<V>) -> Option<Polynomial<V>> {
        if self.is_solved(value) { algebra.substitute(value, &self.growing) } else { None }
    }
}
