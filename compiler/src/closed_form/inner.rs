//! Lets an inner loop's formulas stand in for all of its rounds that come back to its head.

use std::collections::BTreeMap;

use dashu_int::IBig;
use mentre_vm::Tags;
use mentre_vm::summary::{Guard, Path, Place, Polynomial, Sign, Unknown};

use super::algebra::{Algebra, constant, start, unknown};
use super::round::{Round, Symbolic};

impl Round {
    /// Goes on from the inner loop's head, after the rounds on `path`. `None` if their number has no formula.
    pub fn skip(mut self, path: &Path) -> Option<Self> {
        let mut values: BTreeMap<Place, Polynomial> = BTreeMap::new();
        for &(place, tags) in &path.needs {
            let value = self.load(place);
            self.require(&value, tags)?;
            if Tags::INTEGER.includes(tags) {
                values.insert(place, self.integer(value)?);
            }
        }
        let on_entry = |formula: &Polynomial| {
            formula.substitute(&|it| match it {
                Unknown::Start(place) => values.get(place).cloned(),
                rounds => Some(unknown(rounds.clone())),
            })
        };
        let guards =
            path.guards.iter().map(|guard| Some(Guard { value: on_entry(&guard.value)?, sign: guard.sign }));
        let mut guards: Vec<Guard> = guards.collect::<Option<_>>()?;

        // A loop's own condition is its last test. Taking another for it would lose only the closed form.
        let bound = guards.remove(guards.iter().rposition(may_end_loop)?);
        let rounds = self.rounds_while(&bound)?;
        self.assume(Guard { value: rounds.clone(), sign: Sign::NotNegative })?;
        for guard in guards {
            self.assume_throughout(guard, &rounds)?;
        }

        for (place, result) in &path.results {
            // The formula of a variable that is set afresh holds only after a round, and there may be none.
            let holds_at_once = result.at_round(&constant(0))? == start(*place);
            let value = holds_at_once.then(|| on_entry(result)?.at_round(&rounds).map(Symbolic::Integer));
            self.written.insert(*place, value.unwrap_or(Some(Symbolic::Opaque))?);
        }
        self.fuel = self.fuel.plus(&on_entry(&path.fuel)?.at_round(&rounds)?);
        let deeper = path.inner_rounds.as_ref().and_then(|deeper| on_entry(deeper)?.at_round(&rounds));
        self.inner_rounds.push(deeper.map(|deeper| deeper.plus(&rounds)));
        Some(self)
    }

    /// A number of rounds in all of which the linear guard holds, and after which it should not.
    fn rounds_while(&mut self, bound: &Guard) -> Option<Polynomial> {
        let [gap, slope] = <[Polynomial; 2]>::try_from(bound.value.by_power()).ok()?;
        let step = slope.negated();
        if bound.sign == Sign::NotZero {
            self.assume(Guard { value: step.clone(), sign: Sign::NotZero })?;
            return gap.quotient(&step);
        }
        self.assume(Guard { value: step.minus(&constant(1)), sign: Sign::NotNegative })?;
        gap.plus(&step).quotient(&step)
    }

    /// A linear guard holds throughout if it holds at both ends.
    fn assume_throughout(&mut self, guard: Guard, rounds: &Polynomial) -> Option<()> {
        let coefficients = guard.value.by_power();
        let is_monotone = coefficients.len() == 1 || (coefficients.len() == 2 && guard.sign != Sign::NotZero);
        is_monotone.then_some(())?;
        self.assume(Guard { value: coefficients[0].clone(), sign: guard.sign })?;
        self.assume(Guard { value: guard.value.at_round(rounds)?, sign: guard.sign })
    }
}

fn may_end_loop(guard: &Guard) -> bool {
    match (guard.sign, &guard.value.by_power()[..]) {
        (Sign::NotZero, [_, _]) => true,
        (Sign::NotNegative, [_, slope]) => slope.as_constant().is_none_or(|slope| slope < IBig::ZERO),
        _ => false,
    }
}
