//! Brings a run that is sure to exceed the limit on integers to the round in which it does, without its digits.
//!
//! The state after a limit leaves out long integers. So a long variable can be given any *stand-in* from its
//! enclosure, if all of those exceed the limit at the same operation and nothing short is made from them before.
//! The loop then runs that one round itself.

use std::collections::VecDeque;

use dashu_int::IBig;
use mentre_outcome::SHOWN_BITS_AFTER_LIMIT;

use super::enclosure::Enclosure;
use super::limit::{Limit, enclose};
use super::meter::Paid;
use super::round::Operation;

/// The round that exceeds the limit is looked for so far beyond those that are vouched for.
const MOST_ROUNDS: usize = 1 << 12;

pub(super) struct Doom {
    /// The closing rounds follow these, and then the one that exceeds the limit.
    pub rounds: IBig,
    /// The variables of the exact system after them.
    pub exact: Vec<Enclosure>,
}

impl Limit<'_, '_> {
    /// The closing rounds must be among those that are vouched for.
    pub fn doom(&mut self, vouched: &IBig) -> Paid<Option<Doom>> {
        let (plan, closing) = (self.plan, self.plan.demand.closing_rounds());
        let Some((forecast, system)) = self.forecast.as_mut().zip(plan.exact.as_ref()) else {
            return Ok(None);
        };
        let mut round = vouched - closing;
        let Some(outlook) = forecast.after(&round, u64::MAX)? else { return Ok(None) };
        let mut variables = vec![Enclosure::ANYTHING; self.starts.len()];
        for (index, enclosure) in system.variables.iter().zip(outlook.then) {
            variables[*index] = enclosure;
        }
        let mut recent = VecDeque::new();
        for _ in 0..closing + MOST_ROUNDS {
            if round >= plan.rounds {
                break;
            }
            let values = enclose(&plan.round, &variables, &round, &round, self.meter)?;
            let exact: Vec<Enclosure> = system.variables.iter().map(|index| variables[*index]).collect();
            variables = plan.round.variables.iter().map(|variable| values[variable.next]).collect();
            let may_exceed =
                round >= *vouched && values.iter().any(|value| value.most_bits() > self.most_bits);
            recent.push_back((exact, values));
            if recent.len() > closing + 1 {
                recent.pop_front();
            }
            if may_exceed {
                let rounds: Vec<&[Enclosure]> = recent.iter().map(|(_, values)| &values[..]).collect();
                let is_doomed =
                    self.is_decided(rounds[closing]) && self.hides_stand_ins(&recent[0].0, &rounds);
                return Ok(is_doomed.then(|| Doom { rounds: round - closing, exact: recent[0].0.clone() }));
            }
            round += 1;
        }
        Ok(None)
    }

    /// Tells whether each value is sure to exceed the limit or sure not to. The loop need not make a known one.
    fn is_decided(&self, values: &[Enclosure]) -> bool {
        let is_decided = |(value, operation): (&Enclosure, &Operation)| {
            value.most_bits() <= self.most_bits
                || (value.fewest_bits() > self.most_bits && !matches!(operation, Operation::Known(_)))
        };
        self.most_bits > SHOWN_BITS_AFTER_LIMIT
            && values.iter().zip(&self.plan.round.operations).all(is_decided)
    }

    /// Tells whether all that the last of these rounds has of the stand-ins is too long to be shown.
    fn hides_stand_ins(&self, exact: &[Enclosure], rounds: &[&[Enclosure]]) -> bool {
        let round = &self.plan.round;
        let mut is_variable_false = vec![false; self.starts.len()];
        for (index, enclosure) in self.plan.exact.iter().flat_map(|system| &system.variables).zip(exact) {
            is_variable_false[*index] = !enclosure.is_point();
        }
        let mut is_hidden = true;
        for values in rounds {
            let mut is_false: Vec<bool> = Vec::with_capacity(values.len());
            for (operation, value) in round.operations.iter().zip(*values) {
                is_false.push(if let Operation::Variable(index) = operation {
                    is_variable_false[*index]
                } else {
                    !value.is_point() && operation.operands().any(|operand| is_false[operand])
                });
            }
            is_variable_false = round.variables.iter().map(|variable| is_false[variable.next]).collect();
            // The round was simplified by the ranges of the true values, which a stand-in may lie outside.
            is_hidden = (0..values.len()).filter(|position| is_false[*position]).all(|position| {
                values[position].fewest_bits() > SHOWN_BITS_AFTER_LIMIT
                    && self.plan.ranges.values[position].ends().is_none()
            });
        }
        is_hidden
    }
}
