//! Intervals that hold in every round, and the simpler round that they justify.
//!
//! They give the signs of dividends, and find the values that never change and the remainders that never wrap.

use dashu_int::IBig;
use dashu_int::ops::DivEuclid;

use super::meter::{Meter, Paid, Reservation};
use super::round::{Operation, Reduction, Round, divide};
use super::sequence::Sequence;
use crate::magnitude_bits;

/// An end is `None` if there is no bound on that side.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Range {
    least: Option<IBig>,
    most: Option<IBig>,
}

/// The range of each value of a round.
pub(super) struct Ranges<'m> {
    pub values: Vec<Range>,
    _room: Reservation<'m>,
}

struct Analysis<'a> {
    round: &'a Round,
    meter: &'a Meter<'a>,
    /// Of a longer end only the sign is kept.
    most_bits: u64,
}

impl<'m> Ranges<'m> {
    pub fn new(round: &Round, starts: &[&IBig], rounds: &IBig, meter: &'m Meter<'m>) -> Paid<Self> {
        let moduli = round.operations.iter().filter_map(Operation::reduction);
        let longest = moduli.map(|reduction| magnitude_bits(&reduction.modulus)).max().unwrap_or(0);
        let most_bits = 256 + 4 * longest.max(magnitude_bits(rounds));
        let count = (round.operations.len() + 3 * starts.len()) as u64;
        let room = meter.reserve(count.saturating_mul(2 * most_bits + 1024))?;
        let analysis = Analysis { round, meter, most_bits };
        Ok(Self { values: analysis.fixed_point(starts, &(rounds - 1))?, _room: room })
    }

    /// Gives a round that makes the same values at the same positions.
    pub fn simplify(&self, round: &Round, meter: &Meter) -> Paid<Round> {
        let mut simple = Round { operations: Vec::new(), variables: round.variables.clone() };
        for (operation, range) in round.operations.iter().zip(&self.values) {
            simple.operations.push(if let Some(value) = range.point() {
                Operation::Known(Sequence::constant(meter.copy(value)?))
            } else if let Operation::Reduce(operand, reduction) = operation {
                let dividend = &self.values[*operand];
                match dividend.offset_under(reduction, meter)? {
                    Some(offset) => Operation::Offset(*operand, offset),
                    None => {
                        let least = dividend.least_result(reduction);
                        Operation::Reduce(*operand, Reduction { least, ..reduction.clone() })
                    }
                }
            } else if let Operation::Maximum(left, right) = *operation {
                if self.values[left].is_never_below(&self.values[right]) {
                    Operation::Offset(left, IBig::ZERO)
                } else if self.values[right].is_never_below(&self.values[left]) {
                    Operation::Offset(right, IBig::ZERO)
                } else {
                    operation.clone()
                }
            } else {
                operation.clone()
            });
        }
        Ok(simple)
    }
}

impl Analysis<'_> {
    fn fixed_point(&self, starts: &[&IBig], last_round: &IBig) -> Paid<Vec<Range>> {
        let mut values = Vec::with_capacity(self.round.operations.len());
        for operation in &self.round.operations {
            values.push(if let Operation::Known(sequence) = operation {
                let (least, most) = sequence.bounds(last_round, self.meter)?;
                self.between(&least, &most)
            } else {
                Range { least: None, most: None }
            });
        }
        let starts: Vec<Range> = starts.iter().map(|start| self.between(start, start)).collect();
        let mut variables = starts.clone();
        // A value may be handed through every variable before it is taken for one that grows.
        for pass in 0.. {
            self.evaluate(&variables, &mut values)?;
            let mut is_stable = true;
            for (range, variable) in variables.iter_mut().zip(&self.round.variables) {
                let mut wider = range.hull(&values[variable.next]);
                if pass > starts.len() {
                    wider.least.take_if(|least| Some(&*least) != range.least.as_ref());
                    wider.most.take_if(|most| Some(&*most) != range.most.as_ref());
                }
                is_stable &= wider == *range;
                *range = wider;
            }
            if is_stable {
                break;
            }
        }
        // A variable holds its start or what a round left in it, which may be less than widening has assumed.
        let narrowed = starts.iter().zip(&self.round.variables);
        let narrowed: Vec<Range> =
            narrowed.map(|(start, variable)| start.hull(&values[variable.next])).collect();
        if narrowed != variables {
            self.evaluate(&narrowed, &mut values)?;
        }
        Ok(values)
    }

    fn evaluate(&self, variables: &[Range], values: &mut [Range]) -> Paid<()> {
        for (position, operation) in self.round.operations.iter().enumerate() {
            let range = match operation {
                Operation::Known(_) => continue,
                Operation::Variable(index) => variables[*index].clone(),
                Operation::Add(left, right) => values[*left].plus(&values[*right]),
                Operation::Subtract(left, right) => values[*left].plus(&values[*right].negated()),
                Operation::Offset(operand, offset) => values[*operand].plus(&self.between(offset, offset)),
                Operation::Multiply(left, right) => values[*left].times(&values[*right], self.meter)?,
                Operation::Maximum(left, right) => values[*left].maximum(&values[*right]),
                Operation::Reduce(operand, reduction) => values[*operand].reduced(reduction, self.meter)?,
                Operation::Divide(operand, divisor, division) => {
                    let end = |end: &Option<IBig>| {
                        end.as_ref().map(|end| divide(end, divisor, *division, self.meter))
                    };
                    let (least, most) =
                        (end(&values[*operand].least).transpose()?, end(&values[*operand].most).transpose()?);
                    if *divisor > IBig::ZERO {
                        Range { least, most }
                    } else {
                        Range { least: most, most: least }
                    }
                }
            };
            self.meter.pay_for_digits(
                [&range.least, &range.most].into_iter().flatten().map(magnitude_bits).sum(),
            )?;
            values[position] = self.shortened(range.least.as_ref(), range.most.as_ref());
        }
        Ok(())
    }

    fn between(&self, least: &IBig, most: &IBig) -> Range {
        self.shortened(Some(least), Some(most))
    }

    fn shortened(&self, least: Option<&IBig>, most: Option<&IBig>) -> Range {
        let end = |end: &IBig, inward: IBig| {
            if magnitude_bits(end) <= self.most_bits {
                Some(end.clone())
            } else {
                (end.sign() == inward.sign()).then_some(inward)
            }
        };
        Range {
            least: least.and_then(|least| end(least, IBig::ONE)),
            most: most.and_then(|most| end(most, IBig::NEG_ONE)),
        }
    }
}

impl Range {
    pub fn ends(&self) -> Option<(&IBig, &IBig)> {
        self.least.as_ref().zip(self.most.as_ref())
    }

    fn point(&self) -> Option<&IBig> {
        self.ends().and_then(|(least, most)| (least == most).then_some(least))
    }

    fn is_never_negative(&self) -> bool {
        self.least.as_ref().is_some_and(|least| *least >= IBig::ZERO)
    }

    fn is_never_positive(&self) -> bool {
        self.most.as_ref().is_some_and(|most| *most <= IBig::ZERO)
    }

    fn is_never_below(&self, other: &Self) -> bool {
        self.least.as_ref().zip(other.most.as_ref()).is_some_and(|(least, most)| least >= most)
    }

    fn maximum(&self, other: &Self) -> Self {
        Self { least: self.least.as_ref().max(other.least.as_ref()).cloned(), most: self.hull(other).most }
    }

    fn hull(&self, other: &Self) -> Self {
        Self {
            least: self.least.as_ref().zip(other.least.as_ref()).map(|(a, b)| a.min(b).clone()),
            most: self.most.as_ref().zip(other.most.as_ref()).map(|(a, b)| a.max(b).clone()),
        }
    }

    fn negated(&self) -> Self {
        Self { least: self.most.as_ref().map(|most| -most), most: self.least.as_ref().map(|least| -least) }
    }

    fn plus(&self, other: &Self) -> Self {
        Self {
            least: self.least.as_ref().zip(other.least.as_ref()).map(|(a, b)| a + b),
            most: self.most.as_ref().zip(other.most.as_ref()).map(|(a, b)| a + b),
        }
    }

    fn times(&self, other: &Self, meter: &Meter) -> Paid<Self> {
        // The extremes are among the products of the ends. An infinite end is given by its sign.
        let ends = |range: &Self| {
            [(&range.least, IBig::NEG_ONE), (&range.most, IBig::ONE)]
                .map(|(end, sign)| (end.is_none(), end.clone().unwrap_or(sign)))
        };
        let (mut finite, mut falls, mut rises) = (Vec::new(), false, false);
        for (is_left_infinite, left) in &ends(self) {
            for (is_right_infinite, right) in &ends(other) {
                let product = meter.product(left, right)?;
                if (*is_left_infinite || *is_right_infinite) && !product.is_zero() {
                    falls |= product < IBig::ZERO;
                    rises |= product > IBig::ZERO;
                } else {
                    finite.push(product);
                }
            }
        }
        Ok(Self {
            least: finite.iter().min().filter(|_| !falls).cloned(),
            most: finite.iter().max().filter(|_| !rises).cloned(),
        })
    }

    fn reduced(&self, reduction: &Reduction, meter: &Meter) -> Paid<Self> {
        // A remainder is given all its range at once, since a narrower one would only creep and be widened.
        if (reduction.is_wrap || self.point().is_some())
            && let Some(offset) = self.offset_under(reduction, meter)?
        {
            return Ok(self.plus(&Self { least: Some(offset.clone()), most: Some(offset) }));
        }
        let (least, most) = Reduction { least: self.least_result(reduction), ..reduction.clone() }.ends();
        Ok(Self { least: Some(least), most: Some(most) })
    }

    /// Gives the least result of the reduction, unless that depends on a sign that is not known.
    fn least_result(&self, reduction: &Reduction) -> Option<IBig> {
        match &reduction.least {
            Some(least) => Some(least.clone()),
            None if self.is_never_negative() => Some(IBig::ZERO),
            None if self.is_never_positive() => Some(1 - &reduction.modulus),
            None => None,
        }
    }

    /// Gives what the reduction adds, if that is the same for the whole range.
    fn offset_under(&self, reduction: &Reduction, meter: &Meter) -> Paid<Option<IBig>> {
        let Some((least, most)) = self.ends() else { return Ok(None) };
        let modulus = &reduction.modulus;
        let Some(least_result) = self.least_result(reduction) else {
            return Ok((-least < *modulus && most < modulus).then_some(IBig::ZERO));
        };
        meter.pay_for_division(least, modulus)?;
        let offset = -meter.product(&(least - &least_result).div_euclid(modulus), modulus)?;
        Ok((most + &offset < least_result + modulus).then_some(offset))
    }
}
