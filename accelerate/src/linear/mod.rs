//! Skips the rounds of recurrences that have no polynomial formula.
//!
//! A caller writes down a [`Round`], with the present values in it, and says how many such rounds are to come.

mod round;
mod sequence;

use dashu_int::IBig;
use dashu_int::ops::{DivEuclid, RemEuclid};
use mentre_outcome::Division;

use crate::{NoStretch, Resources, magnitude_bits};
use round::Operation;
pub use round::{Node, Round};

/// The terms on which rounds are to be skipped.
#[derive(Clone, Debug)]
pub struct Request {
    /// So many whole rounds are sure to come unless the limit on integers ends them, or endlessly many.
    pub rounds: Option<IBig>,
    /// No value in the skipped rounds may have more bits than this.
    pub most_bits: u64,
    /// The work of so many rounds may be done beyond that of the rounds that are saved.
    pub advance_rounds: u64,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Skipped {
    /// They are at least one, and may be fewer than were asked for. The loop itself is to go on from there.
    pub rounds: IBig,
    /// What each variable holds after them, in the order in which the variables were added.
    pub values: Vec<IBig>,
}

impl Round {
    pub fn skip(&self, request: &Request, resources: &dyn Resources) -> Result<Skipped, NoStretch> {
        let rounds = request.rounds.as_ref().and_then(|rounds| u64::try_from(rounds).ok());
        let rounds = rounds.unwrap_or(u64::MAX).min(request.advance_rounds);
        let mut values: Vec<IBig> = self.variables.iter().map(|variable| variable.start.clone()).collect();
        for round in 0..rounds {
            if resources.is_cancelled() {
                return Err(NoStretch::Cancelled);
            }
            let mut made: Vec<IBig> = Vec::new();
            for operation in &self.operations {
                let value = match operation {
                    Operation::Known(sequence) => sequence.at(round),
                    Operation::Variable(index) => values[*index].clone(),
                    Operation::Add(left, right) => &made[*left] + &made[*right],
                    Operation::Subtract(left, right) => &made[*left] - &made[*right],
                    Operation::Multiply(left, right) => &made[*left] * &made[*right],
                    Operation::Reduce(value, reduction) => match &reduction.least {
                        None => &made[*value] % &reduction.modulus,
                        Some(least) => least + (&made[*value] - least).rem_euclid(&reduction.modulus),
                    },
                    Operation::Divide(value, divisor, Division::Truncate) => &made[*value] / divisor,
                    Operation::Divide(value, divisor, Division::Floor) if *divisor < IBig::ZERO => {
                        (-&made[*value]).div_euclid(-divisor)
                    }
                    Operation::Divide(value, divisor, Division::Floor | Division::Euclid) => {
                        (&made[*value]).div_euclid(divisor)
                    }
                };
                if magnitude_bits(&value) > request.most_bits {
                    return Err(NoStretch::Declined);
                }
                made.push(value);
            }
            values = self.variables.iter().map(|variable| made[variable.next].clone()).collect();
        }
        if rounds == 0 { Err(NoStretch::Declined) } else { Ok(Skipped { rounds: rounds.into(), values }) }
    }
}
