//! Finds how many rounds are sure to stay within the limit on integers, and what running them would cost.

use dashu_int::IBig;

use super::enclosure::Enclosure;
use super::forecast::Forecast;
use super::meter::{Meter, OVERHEAD, Paid, product_work, quotient_work};
use super::plan::Plan;
use super::round::{Operation, Round};
use super::search::most_rounds;
use crate::magnitude_bits;

/// Until the forecast has shown that the variables really grow, they are taken to only so many times their length,
/// and so many bits more.
const TRIAL_GROWTH: u64 = 8;
const TRIAL_BITS: u64 = 1 << 14;

pub(super) struct Limit<'a, 'f> {
    pub plan: &'a Plan<'a>,
    pub starts: &'a [&'a IBig],
    /// That of the plan's exact system.
    pub forecast: Option<Forecast<'f>>,
    pub most_bits: u64,
    pub meter: &'a Meter<'a>,
}

pub(super) struct Vouched {
    pub rounds: IBig,
    /// The forecast may be far above the truth, so the rounds are only a trial.
    pub is_trial: bool,
    /// It encloses each value of the round, in all those rounds.
    pub values: Vec<Enclosure>,
}

impl Limit<'_, '_> {
    pub fn vouch(&mut self) -> Paid<Option<Vouched>> {
        let longest_start = self.starts.iter().map(|start| magnitude_bits(start)).max().unwrap_or(0);
        let trial_bits = self.most_bits.min(TRIAL_GROWTH * longest_start + TRIAL_BITS);
        let mut vouched = self.vouch_within(trial_bits)?;
        let rounds = vouched.as_ref().map_or(IBig::ZERO, |vouched| vouched.rounds.clone());
        if trial_bits == self.most_bits || rounds == self.plan.rounds {
            return Ok(vouched);
        }
        // Where terms cancel, powers of the matrix grow although the variables do not, and are not worth computing.
        if let Some(forecast) = &mut self.forecast
            && let Some(outlook) = forecast.after(&rounds, self.most_bits)?
        {
            if outlook.then.iter().any(|state| state.fewest_bits() >= forecast.most_bits(&outlook) / 2) {
                return self.vouch_within(self.most_bits);
            }
            if let Some(vouched) = &mut vouched {
                vouched.is_trial = true;
            }
        }
        Ok(vouched)
    }

    /// The variables of the exact system are held to `variable_bits` too.
    fn vouch_within(&mut self, variable_bits: u64) -> Paid<Option<Vouched>> {
        let mut rounds = self.plan.rounds.clone();
        let mut values = self.values(&rounds, variable_bits)?;
        if values.is_none() {
            rounds =
                most_rounds(IBig::ZERO, rounds, |rounds| Ok(self.values(rounds, variable_bits)?.is_some()))?;
            if !rounds.is_zero() {
                values = self.values(&rounds, variable_bits)?;
            }
        }
        Ok(values.map(|values| Vouched { rounds, is_trial: false, values }))
    }

    /// Encloses each value in all of so many rounds, unless one may exceed the limit.
    fn values(&mut self, rounds: &IBig, variable_bits: u64) -> Paid<Option<Vec<Enclosure>>> {
        let (plan, last_round) = (self.plan, rounds - 1);
        let mut variables = vec![Enclosure::ANYTHING; self.starts.len()];
        let mut is_forecast = vec![false; self.starts.len()];
        if let Some((forecast, system)) = self.forecast.as_mut().zip(plan.exact.as_ref()) {
            let Some(outlook) = forecast.after(&last_round, variable_bits)? else { return Ok(None) };
            for (index, enclosure) in system.variables.iter().zip(outlook.until_then) {
                (variables[*index], is_forecast[*index]) = (enclosure, true);
            }
        }
        // Each other variable is, within the closing rounds, made from those and from remainders.
        let mut values = enclose(&plan.round, &variables, &IBig::ZERO, &last_round, self.meter)?;
        for _ in 0..plan.demand.closing_rounds() {
            for (index, variable) in
                plan.round.variables.iter().enumerate().filter(|(index, _)| !is_forecast[*index])
            {
                variables[index] = Enclosure::of(self.starts[index]).hull(values[variable.next]);
            }
            values = enclose(&plan.round, &variables, &IBig::ZERO, &last_round, self.meter)?;
        }
        // A range is not rounded, so it can vouch for a value that comes very near to the limit.
        for (value, range) in values.iter_mut().zip(&plan.ranges.values) {
            if value.most_bits() > self.most_bits {
                match range.ends() {
                    Some((least, most))
                        if magnitude_bits(least).max(magnitude_bits(most)) <= self.most_bits =>
                    {
                        *value = Enclosure::between(least, most);
                    }
                    _ => return Ok(None),
                }
            }
        }
        Ok(Some(values))
    }
}

/// Encloses each value of the rounds from `first` to `last`, given the variables at their starts.
pub(super) fn enclose(
    round: &Round,
    variables: &[Enclosure],
    first: &IBig,
    last: &IBig,
    meter: &Meter,
) -> Paid<Vec<Enclosure>> {
    meter.pay(OVERHEAD * round.operations.len() as u64)?;
    let mut values: Vec<Enclosure> = Vec::with_capacity(round.operations.len());
    for operation in &round.operations {
        values.push(match operation {
            Operation::Known(sequence) if sequence.degree() == 0 => {
                sequence.differences().first().map_or(Enclosure::ZERO, Enclosure::of)
            }
            Operation::Known(sequence) => {
                let (least, most) = sequence.starting_at(first, meter)?.bounds(&(last - first), meter)?;
                Enclosure::between(&least, &most)
            }
            Operation::Variable(index) => variables[*index],
            Operation::Add(left, right) => values[*left].plus(values[*right]),
            Operation::Subtract(left, right) => values[*left].plus(values[*right].negated()),
            Operation::Offset(operand, offset) => values[*operand].plus(Enclosure::of(offset)),
            Operation::Multiply(left, right) => values[*left].times(values[*right]),
            Operation::Maximum(left, right) => values[*left].hull(values[*right]),
            Operation::Reduce(_, reduction) => {
                meter.pay_for_digits(2 * magnitude_bits(&reduction.modulus))?;
                let (least, most) = reduction.ends();
                Enclosure::between(&least, &most)
            }
            Operation::Divide(operand, ..) => values[*operand].hull(values[*operand].negated()),
        });
    }
    Ok(values)
}

/// Estimates the work of running one round, from the greatest lengths of its values.
pub(super) fn work_of_round(round: &Round, bits: impl Fn(usize) -> u64) -> u64 {
    // A value that grows has half its last length on average.
    let words = |position: usize| bits(position).div_ceil(64).div_ceil(2);
    let work = round.operations.iter().enumerate().map(|(position, operation)| {
        let overhead = if bits(position) > 128 { OVERHEAD } else { 1 };
        overhead
            + match operation {
                Operation::Known(_) | Operation::Variable(_) => return 0,
                Operation::Add(..)
                | Operation::Subtract(..)
                | Operation::Offset(..)
                | Operation::Maximum(..) => words(position),
                Operation::Multiply(left, right) => product_work(words(*left), words(*right)),
                Operation::Reduce(operand, _) | Operation::Divide(operand, ..) => {
                    quotient_work(words(*operand), words(position).min(words(*operand)))
                }
            }
            .min(u64::MAX / 2)
    });
    work.fold(2, u64::saturating_add)
}
