//! Lets an inner loop's solution stand in for its rounds, within a round of the loop around it.

use std::collections::BTreeMap;

use dashu_int::IBig;

use crate::intermediates::Envelope;
use crate::{Algebra, Guard, Polynomial, Recurrence, Sign, Solution, SolverBudget};

impl<V: Copy + Ord> Recurrence<V> {
    /// Accounts for all the rounds that an inner loop makes on one path, if their number has a formula.
    /// `entry` has the value of each of the inner loop's inputs. The result has a value for each of its
    /// formulas, or `None` where the variable's value depends on whether there is any round at all.
    pub fn skip_inner_loop(
        &mut self,
        budget: &SolverBudget,
        inner: &Solution<V>,
        entry: &BTreeMap<V, Polynomial<V>>,
    ) -> Option<Vec<Option<Polynomial<V>>>> {
        let algebra = &budget.algebra;
        let mut guards = inner.guards.clone();
        for guard in &mut guards {
            guard.value = algebra.substitute(&guard.value, entry)?;
        }
        // A loop's own condition is its last test. Taking another for it would lose only the closed form.
        let bound = guards.remove(guards.iter().rposition(|guard| may_end_loop(algebra, guard))?);
        let rounds = self.rounds_while(algebra, &bound)?;
        self.assume(algebra, Guard { value: rounds.clone(), sign: Sign::NotNegative })?;
        for guard in guards {
            self.assume_throughout(algebra, guard, &rounds)?;
        }

        let at_end =
            |formula: &Polynomial<V>| algebra.at_round(&algebra.substitute(formula, entry)?, &rounds);
        let mut values = Vec::new();
        for formula in &inner.formulas {
            values.push(if formula.holds_at_once { Some(at_end(&formula.value)?) } else { None });
        }
        self.fuel = algebra.plus(&self.fuel, &at_end(&inner.fuel)?)?;
        let deeper = inner.inner_rounds.as_ref().and_then(at_end);
        self.inner_rounds.push(deeper.and_then(|deeper| algebra.plus(&deeper, &rounds)));

        self.reassigns = true;
        if self.enclose_intermediates(budget, inner, entry, &rounds).is_none() {
            let on_entry = |unknown: Option<V>| Envelope::of(unknown.map_or(&rounds, |input| &entry[&input]));
            self.intermediates.widen(inner.intermediates.envelope().substitute(on_entry));
        }
        Some(values)
    }

    /// Gives a number of rounds in all of which the linear guard holds, and after which it should not.
    fn rounds_while(&mut self, algebra: &Algebra, bound: &Guard<V>) -> Option<Polynomial<V>> {
        let [gap, slope] = <[Polynomial<V>; 2]>::try_from(algebra.by_power(&bound.value)?).ok()?;
        let step = algebra.combination(&[(-1, &slope)], 0)?;
        if bound.sign == Sign::NotZero {
            self.assume(algebra, Guard { value: step.clone(), sign: Sign::NotZero })?;
            return algebra.quotient(&gap, &step);
        }
        self.assume(
            algebra,
            Guard { value: algebra.combination(&[(1, &step)], -1)?, sign: Sign::NotNegative },
        )?;
        algebra.quotient(&algebra.plus(&gap, &step)?, &step)
    }

    /// A monotone guard holds throughout if it holds at both ends.
    fn assume_throughout(
        &mut self,
        algebra: &Algebra,
        guard: Guard<V>,
        rounds: &Polynomial<V>,
    ) -> Option<()> {
        let degree = guard.value.degree_in_rounds();
        let is_monotone = degree == 0 || (degree == 1 && guard.sign != Sign::NotZero);
        if !is_monotone {
            return None;
        }
        let at = |round| Some(Guard { value: algebra.at_round(&guard.value, round)?, sign: guard.sign });
        let first = Polynomial::constant(0);
        self.assume(algebra, at(&first)?)?;
        self.assume(algebra, at(rounds)?)
    }

    /// Keeps bounds on the values that the inner loop makes in all of its rounds.
    fn enclose_intermediates(
        &mut self,
        budget: &SolverBudget,
        inner: &Solution<V>,
        entry: &BTreeMap<V, Polynomial<V>>,
        rounds: &Polynomial<V>,
    ) -> Option<()> {
        let spare = &budget.spare;
        let last = spare.combination(&[(1, rounds)], -1)?;
        for value in inner.intermediates.listed()? {
            for bound in spare.hull(&spare.substitute(value, entry)?, &last)? {
                self.make(budget, &bound);
            }
        }
        Some(())
    }
}

fn may_end_loop<V: Copy + Ord>(algebra: &Algebra, guard: &Guard<V>) -> bool {
    let coefficients = algebra.by_power(&guard.value);
    let Some([_, slope]) = coefficients.as_deref() else { return false };
    match guard.sign {
        Sign::NotZero => true,
        Sign::NotNegative => slope.as_constant().is_none_or(|slope| slope < IBig::ZERO),
        Sign::Zero => false,
    }
}
