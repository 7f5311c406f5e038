//! Puts present values into a solution, and finds how many rounds it can skip.

mod limit;
mod meter;
mod series;
mod single;

use std::borrow::Cow;

use dashu_int::IBig;
use dashu_int::ops::BitTest;

use crate::{Guard, Monomial, Polynomial, Quotient, Sign, Solution, Unknown};
use meter::Meter;
use series::{Series, first_failure};
pub(crate) use single::first_negative;

/// A guess may cost the work of so many rounds.
const GUESS_ROUNDS: u64 = 256;
/// A term may be longer than any value of the loop, since terms can cancel. It may have twice the bits that
/// the limit allows, and so many more.
const SPARE_TERM_BITS: u64 = 1 << 16;

/// What the run that asks for a stretch can spare, and how it counts memory.
pub trait Resources {
    /// Tells whether there is room for the bytes that the evaluation holds, and for those that it needs next.
    fn has_room(&self, held_bytes: u64, passing_bytes: u64) -> bool;
    /// Bounds the memory that a product of factors with so many bits takes, scratch space included.
    fn product_bytes(&self, left_bits: u64, right_bits: u64) -> u64;
    fn quotient_bytes(&self, dividend_bits: u64, divisor_bits: u64) -> u64;
    fn is_cancelled(&self) -> bool;
}

/// The terms on which rounds are to be skipped.
#[derive(Clone, Copy, Debug)]
pub struct Attempt<'a> {
    pub fuel: &'a IBig,
    /// No value in the skipped rounds may have more bits than this.
    pub most_bits: u64,
    /// The work of so many rounds may be done before any round is known to be saved.
    pub advance_rounds: u64,
}

/// Consecutive rounds along one path.
#[derive(Debug, PartialEq, Eq)]
pub struct Stretch {
    pub rounds: IBig,
    /// The value of each of the solution's formulas.
    pub values: Vec<IBig>,
    pub fuel: IBig,
    /// The loop stays on the path until it exceeds the limit on bits, in a round too remote to look for.
    /// An outcome shows the same of the state after this stretch as of the state then.
    pub is_doomed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoStretch {
    /// The rounds are too few, endless, or cheaper to run than to skip.
    Declined,
    /// The rounds are too many to run, and skipping them needs more memory than there is.
    OutOfMemory,
    Cancelled,
}

impl<V: Copy> Solution<V> {
    /// Guesses whether the loop is on this path after so many rounds, from the guards at that round alone.
    /// `present` gives the value of an input. Where the answer would be dear, the guess is that it is.
    pub fn may_last<'a>(
        &self,
        rounds: u64,
        present: &dyn Fn(V) -> Cow<'a, IBig>,
        resources: &dyn Resources,
    ) -> bool {
        let fuel = IBig::ZERO;
        let attempt = Attempt { fuel: &fuel, most_bits: u64::MAX, advance_rounds: rounds.min(GUESS_ROUNDS) };
        let mut evaluation = Evaluation::new(self, present, resources, attempt);
        let rounds = IBig::from(rounds);
        // The loop's own condition is the last, and the likeliest to fail.
        self.guards.iter().rev().all(|guard| evaluation.holds_after(guard, &rounds).unwrap_or(true))
    }

    /// Finds what happens for as long as the loop stays on this path and within its fuel and its limit.
    pub fn stretch<'a>(
        &self,
        present: &dyn Fn(V) -> Cow<'a, IBig>,
        resources: &dyn Resources,
        attempt: Attempt,
    ) -> Result<Stretch, NoStretch> {
        Evaluation::new(self, present, resources, attempt).stretch()
    }
}

struct Evaluation<'a, 'b, V> {
    solution: &'a Solution<V>,
    present: &'a dyn Fn(V) -> Cow<'b, IBig>,
    attempt: Attempt<'a>,
    /// The length of the longest input.
    input_bits: u64,
    /// The loop is known to come to the code that is being evaluated, and so multiplies the same inputs.
    is_reached: bool,
    meter: Meter<'a>,
}

impl<'a, 'b, V: Copy> Evaluation<'a, 'b, V> {
    fn new(
        solution: &'a Solution<V>,
        present: &'a dyn Fn(V) -> Cow<'b, IBig>,
        resources: &'a dyn Resources,
        attempt: Attempt<'a>,
    ) -> Self {
        let lengths = solution.inputs.iter().map(|&input| magnitude_bits(&present(input)));
        let input_bits = lengths.max().unwrap_or(0);
        let meter = Meter::new(resources, attempt.advance_rounds, input_bits);
        Self { solution, present, attempt, input_bits, is_reached: false, meter }
    }

    fn stretch(&mut self) -> Result<Stretch, NoStretch> {
        let solution = self.solution;
        // The first round is tested in the order of the program, so nothing in a branch that it does not take
        // is computed.
        self.is_reached = true;
        for guard in &solution.guards {
            if !guard.sign.admits(&self.value(&guard.value, &IBig::ZERO)?) {
                return Err(NoStretch::Declined);
            }
        }
        let mut conditions = Vec::new();
        for guard in &solution.guards {
            self.add_conditions(guard, &mut conditions)?;
        }
        let fuel = self.series(&solution.fuel)?;
        if !solution.fuel.terms().is_empty() {
            // A round is affordable if the rounds up to and including it are.
            let spent = fuel.shifted(&mut self.meter)?;
            conditions.push(spent.negated().plus(solution.fuel.denominator() * self.attempt.fuel));
        }
        let on_path = first_failure(conditions, None, &mut self.meter)?;
        let (rounds, is_doomed) = self.within_limit(on_path)?;
        if rounds.is_zero() {
            return Err(NoStretch::Declined);
        }

        let mut values = Vec::with_capacity(solution.formulas.len());
        for formula in &solution.formulas {
            let value = self.value(&formula.value, &rounds)?;
            self.meter.hold(magnitude_bits(&value))?;
            values.push(value);
        }
        let fuel = fuel.at(&rounds, &mut self.meter)? / solution.fuel.denominator();
        Ok(Stretch { rounds, values, fuel, is_doomed })
    }

    fn holds_after(&mut self, guard: &Guard<V>, rounds: &IBig) -> Result<bool, NoStretch> {
        let series = self.series(&guard.value)?;
        let later = series.at(rounds, &mut self.meter)?;
        self.meter.release(series.total_bits());
        // A value that has changed its sign has probably met zero.
        let has_crossed = guard.sign == Sign::NotZero && series.starts_negative() != (later < IBig::ZERO);
        Ok(guard.sign.admits(&later) && !has_crossed)
    }

    /// Adds series that are not negative while the guard holds.
    fn add_conditions(&mut self, guard: &Guard<V>, conditions: &mut Vec<Series>) -> Result<(), NoStretch> {
        if guard.value.degree_in_rounds() == 0 {
            return Ok(());
        }
        let value = self.series(&guard.value)?;
        match guard.sign {
            Sign::NotNegative => conditions.push(value),
            Sign::Zero => {
                self.meter.pay_for_sums(value.total_bits(), 1)?;
                conditions.extend([value.clone().negated(), value]);
            }
            // A zero that is stepped over ends this stretch, and the next one goes on from there.
            Sign::NotZero => {
                let on_its_side = if value.starts_negative() { value.negated() } else { value };
                conditions.push(on_its_side.plus(IBig::NEG_ONE));
            }
        }
        Ok(())
    }

    /// Gives the numerator, with the present values put in.
    fn series(&mut self, polynomial: &Polynomial<V>) -> Result<Series, NoStretch> {
        self.series_of_terms(polynomial.terms().iter())
    }

    fn series_of_terms<'t>(
        &mut self,
        terms: impl Iterator<Item = &'t Monomial<V>>,
    ) -> Result<Series, NoStretch>
    where
        V: 't,
    {
        let mut coefficients = Vec::new();
        for term in terms {
            let power = term.power_of_rounds();
            if coefficients.len() <= power {
                coefficients.resize(power + 1, IBig::ZERO);
            }
            let product = self.coefficient(term)?;
            let before = magnitude_bits(&coefficients[power]);
            coefficients[power] += product;
            self.meter.release(before);
            self.meter.hold(magnitude_bits(&coefficients[power]))?;
        }
        Ok(Series::new(coefficients))
    }

    /// Gives the product of all that is in the term but the rounds.
    fn coefficient(&mut self, term: &Monomial<V>) -> Result<IBig, NoStretch> {
        let most_bits = self.attempt.most_bits.saturating_mul(2).saturating_add(SPARE_TERM_BITS);
        let mut product = term.numerator.clone();
        for factor in &term.factors {
            let factor = match factor {
                Unknown::Rounds => continue,
                Unknown::Start(input) => (self.present)(*input),
                Unknown::Quotient(quotient) => Cow::Owned(self.quotient(quotient)?),
            };
            if magnitude_bits(&product) + magnitude_bits(&factor) > most_bits {
                return Err(NoStretch::Declined);
            }
            if self.is_reached {
                self.meter.expect_in_each_round(&product, &factor);
            }
            product = self.meter.product(&product, &factor)?;
        }
        Ok(product)
    }

    fn quotient(&mut self, quotient: &Quotient<V>) -> Result<IBig, NoStretch> {
        let divisor = self.value(&quotient.divisor, &IBig::ZERO)?;
        if divisor.is_zero() {
            return Err(NoStretch::Declined);
        }
        let dividend = self.value(&quotient.dividend, &IBig::ZERO)?;
        self.meter.quotient(&dividend, &divisor)
    }

    fn value(&mut self, polynomial: &Polynomial<V>, rounds: &IBig) -> Result<IBig, NoStretch> {
        let counts = |term: &&Monomial<V>| !rounds.is_zero() || term.power_of_rounds() == 0;
        let series = self.series_of_terms(polynomial.terms().iter().filter(counts))?;
        let numerator = series.at(rounds, &mut self.meter)?;
        self.meter.release(series.total_bits());
        drop(series);
        if polynomial.denominator().is_one() {
            return Ok(numerator);
        }
        self.meter.quotient(&numerator, polynomial.denominator())
    }
}

/// The length of the magnitude, which is what the limit on integers bounds.
pub fn magnitude_bits(integer: &IBig) -> u64 {
    let words = integer.as_sign_words().1;
    words.last().map_or(0, |top| (size_of_val(&words[1..]) * 8 + top.bit_len()) as u64)
}
