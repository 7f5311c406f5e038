//! Works out, backwards from the last round, how much has to be known of each value.
//!
//! After the last round every variable is wanted in full. A remainder wants only a residue of its dividend, so
//! what is wanted shrinks from round to round, and soon stays the same. Only that has to be solved for. The few
//! rounds that follow are then run on any values that agree with the true ones as far as is wanted.

use std::rc::Rc;

use dashu_int::IBig;
use dashu_int::ops::Gcd;

use super::meter::{Held, Meter, Paid};
use super::round::{Operation, Round, divide};
use crate::NoStretch;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Need {
    Nothing,
    Residue(Rc<IBig>),
    Value,
}

pub(super) struct Demand {
    /// What is wanted of each variable before the closing rounds, and before any earlier round.
    pub steady: Vec<Need>,
    /// For each closing round, the last one first, which of its values are wanted at all.
    closing: Vec<Vec<bool>>,
}

impl Demand {
    /// Gives `None` if a recurrence goes through a quotient, a maximum or a remainder that does not fit its modulus,
    /// or if a result depends on a sign that is not known.
    pub fn new(round: &Round, meter: &Meter) -> Paid<Option<Self>> {
        let mut steady = vec![Need::Value; round.variables.len()];
        let mut closing = Vec::new();
        while closing.len() <= 2 * round.variables.len() + 2 {
            let mut values = vec![Need::Nothing; round.operations.len()];
            for (variable, need) in round.variables.iter().zip(&steady) {
                values[variable.next].raise(need, meter)?;
            }
            let mut earlier = vec![Need::Nothing; steady.len()];
            let mut is_polynomial = true;
            for (position, operation) in round.operations.iter().enumerate().rev() {
                meter.pay(4)?;
                let mut need = values[position].clone();
                if need == Need::Nothing {
                    continue;
                }
                match operation {
                    Operation::Variable(index) => earlier[*index].raise(&need, meter)?,
                    Operation::Reduce(_, reduction) if !need.divides(&reduction.modulus, meter)? => {
                        if reduction.least.is_none() {
                            return Ok(None);
                        }
                        is_polynomial = false;
                        need = Need::Residue(Rc::new(meter.copy(&reduction.modulus)?));
                    }
                    Operation::Divide(..) | Operation::Maximum(..) => {
                        is_polynomial = false;
                        need = Need::Value;
                    }
                    Operation::Known(_)
                    | Operation::Add(..)
                    | Operation::Subtract(..)
                    | Operation::Offset(..)
                    | Operation::Multiply(..)
                    | Operation::Reduce(..) => {}
                }
                for operand in operation.operands() {
                    values[operand].raise(&need, meter)?;
                }
            }
            if earlier == steady {
                return Ok(is_polynomial.then_some(Self { steady, closing }));
            }
            steady = earlier;
            closing.push(values.iter().map(|need| *need != Need::Nothing).collect());
        }
        Ok(None)
    }

    pub fn closing_rounds(&self) -> usize {
        self.closing.len()
    }

    /// Runs the closing rounds, of which `first_round` is the first.
    pub fn close<'m>(
        &self,
        round: &Round,
        mut variables: Vec<Held<'m>>,
        first_round: &IBig,
        meter: &'m Meter<'m>,
    ) -> Paid<Vec<Held<'m>>> {
        let mut last_use = vec![0; round.operations.len()];
        for (position, operation) in round.operations.iter().enumerate() {
            operation.operands().for_each(|operand| last_use[operand] = position);
        }
        round.variables.iter().for_each(|variable| last_use[variable.next] = usize::MAX);

        for (offset, wanted) in self.closing.iter().rev().enumerate() {
            let mut values: Vec<Held> = Vec::with_capacity(wanted.len());
            for (position, operation) in round.operations.iter().enumerate() {
                let value = match operation {
                    _ if !wanted[position] => IBig::ZERO,
                    Operation::Known(sequence) => sequence.at(&(first_round + offset), meter)?,
                    Operation::Variable(index) => {
                        std::mem::replace(&mut variables[*index], meter.hold(IBig::ZERO)).release()
                    }
                    Operation::Add(left, right) => meter.sum(&values[*left], &values[*right])?,
                    Operation::Subtract(left, right) => meter.difference(&values[*left], &values[*right])?,
                    Operation::Offset(operand, offset) => meter.sum(&values[*operand], offset)?,
                    Operation::Multiply(left, right) => meter.product(&values[*left], &values[*right])?,
                    Operation::Maximum(left, right) => meter.copy((&*values[*left]).max(&values[*right]))?,
                    Operation::Reduce(operand, reduction) => {
                        let least = reduction.least.as_ref().unwrap_or(&IBig::ZERO).clone();
                        meter.residue(&meter.difference(&values[*operand], &least)?, &reduction.modulus)?
                            + least
                    }
                    Operation::Divide(operand, divisor, division) => {
                        divide(&values[*operand], divisor, *division, meter)?
                    }
                };
                values.push(meter.hold(value));
                for operand in operation.operands().filter(|operand| last_use[*operand] == position) {
                    values[operand] = meter.hold(IBig::ZERO);
                }
            }
            for (value, variable) in variables.iter_mut().zip(&round.variables) {
                *value = meter.hold(meter.copy(&values[variable.next])?);
            }
        }
        Ok(variables)
    }
}

impl Need {
    /// Common multiples of longer moduli than this are not looked for, since that takes quadratic time.
    const MOST_GCD_BITS: u64 = 1 << 16;

    fn divides(&self, modulus: &IBig, meter: &Meter) -> Paid<bool> {
        Ok(match self {
            Self::Nothing => true,
            Self::Residue(own) => meter.residue(modulus, own)?.is_zero(),
            Self::Value => false,
        })
    }

    fn raise(&mut self, other: &Self, meter: &Meter) -> Paid<()> {
        match (&*self, other) {
            (_, Self::Nothing) | (Self::Value, _) => {}
            (Self::Nothing, _) | (_, Self::Value) => *self = other.clone(),
            (Self::Residue(own), Self::Residue(theirs)) if own == theirs => {}
            (Self::Residue(own), Self::Residue(theirs)) => {
                if crate::magnitude_bits(own.min(theirs)) > Self::MOST_GCD_BITS {
                    return Err(NoStretch::Declined);
                }
                let product = meter.product(own, theirs)?;
                meter.pay_for_division(&product, own.min(theirs))?;
                *self = Self::Residue(Rc::new(product / (&**own).gcd(&**theirs)));
            }
        }
        Ok(())
    }
}
