//! The start states and inputs that are tried: all the small ones, then a sample of telling ones.

use fastrand::Rng;
use mentre_outcome::{Domain, Integers, Literal};
use mentre_syntax::tree::Kind;
use num_bigint::{BigInt, Sign};

use super::variables::{Wanted, terms, variables};
use super::{EquivalenceSearch, Side};
use crate::array_literal::{array_of, simpler_arrays};

/// The combinations of small values are sorted before the first is tried, so they must fit in memory.
const MOST_COMBINATIONS: u64 = 1 << 20;
/// No array of a sampled start is longer.
const MOST_ELEMENTS: u32 = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Start {
    pub state: Vec<(String, Literal)>,
    pub input: Vec<Literal>,
}

pub(super) struct Space {
    variables: Vec<(String, Wanted)>,
    /// How many reads the longer program has.
    reads: usize,
    may_read_truths: bool,
    /// These are sorted by magnitude.
    small: Vec<BigInt>,
    /// The programs' constants with their neighbours, and word edges with theirs.
    constants: Vec<BigInt>,
    edges: Vec<BigInt>,
    are_natural: bool,
}

impl Space {
    pub fn of(search: &EquivalenceSearch<'_>) -> Self {
        let sides = &search.sides;
        let reads = |side: &Side<'_>| {
            let count = terms(side)
                .iter()
                .filter(|term| matches!(term.kind, Kind::Read(_) | Kind::ReadElement(_) | Kind::Input))
                .count();
            if side.input.is_some() { 0 } else { count }
        };
        let numerals = sides.iter().flat_map(terms).filter_map(|term| match term.kind {
            Kind::Numeral(digits) => digits.parse::<BigInt>().ok(),
            _ => None,
        });
        let examples =
            sides.iter().flat_map(|side| &side.example).filter_map(|it| it.1.to_string().parse().ok());
        let are_natural = sides.iter().any(|side| {
            side.program.language.traits().domain == Domain::Naturals
                || side.settings.dialect.integers == Integers::Naturals
        });
        Self {
            variables: variables(search),
            reads: sides.iter().map(reads).max().unwrap_or(0),
            may_read_truths: sides
                .iter()
                .any(|side| side.program.language.traits().domain == Domain::IntegersAndTruths),
            small: with_neighbours((0..100).map(BigInt::from), are_natural),
            constants: with_neighbours(numerals.chain(examples).chain([BigInt::ZERO]), are_natural),
            edges: with_neighbours(
                [15, 16, 31, 32, 63, 64].into_iter().map(|power| BigInt::from(1) << power),
                are_natural,
            ),
            are_natural,
        }
    }

    /// At most `runs` starts: about a third are every combination of the smallest values.
    pub fn starts(&self, runs: u64, seed: u64) -> impl Iterator<Item = Start> {
        let slots = self.variables.len() + self.reads;
        let most = (runs / 3).min(MOST_COMBINATIONS);
        let fits =
            |width: &usize| (*width as u64).checked_pow(slots as u32).is_some_and(|count| count <= most);
        let width = (1..=self.small.len()).take_while(fits).last().unwrap_or(1);
        let mut grid: Vec<Vec<usize>> = (0..width.pow(slots as u32))
            .map(|number| (0..slots as u32).map(|slot| number / width.pow(slot) % width).collect())
            .collect();
        grid.sort_by_cached_key(|ranks| (ranks.iter().max().copied(), ranks.iter().sum::<usize>()));
        let grid = grid.into_iter().map(|ranks| {
            let mut ranks = ranks.into_iter();
            let state = self
                .variables
                .iter()
                .zip(&mut ranks)
                .map(|((name, wanted), rank)| (name.clone(), self.ranked(*wanted, rank)));
            Start { state: state.collect(), input: ranks.map(|rank| integer(&self.small[rank])).collect() }
        });

        let mut rng = Rng::with_seed(seed);
        let sample = std::iter::repeat_with(move || self.sample(&mut rng));
        grid.chain(sample).take(if slots == 0 { 1 } else { runs as usize })
    }

    /// The small values of a kind, from the smallest on. Arrays count in base two: [], [0], [1], [0, 0], [1, 0], …
    fn ranked(&self, wanted: Wanted, rank: usize) -> Literal {
        match wanted.dimensions {
            0 => scalar(wanted, &self.small[rank]),
            dimensions => {
                let (inner, digits) = (Wanted { dimensions: dimensions - 1, ..wanted }, rank + 1);
                // No row is empty, or most such starts would only get stuck.
                let ranks =
                    (0..digits.ilog2()).map(|place| (digits >> place & 1) + usize::from(dimensions > 1));
                array_of(ranks.map(|rank| self.ranked(inner, rank)))
            }
        }
    }

    fn sample(&self, rng: &mut Rng) -> Start {
        let more_input = if self.reads > 0 { rng.u32(..3) * rng.u32(..8) } else { 0 };
        let has_arrays = self.variables.iter().any(|(_, wanted)| wanted.dimensions > 0);
        // Programs often want arrays of one length, and a variable that gives it.
        let length = has_arrays.then(|| rng.u32(1..=MOST_ELEMENTS));
        let mut drawn = Vec::new();
        let state = self.variables.iter().map(|(name, wanted)| {
            let value = match length {
                Some(length) if *wanted == Wanted::default() && rng.bool() => {
                    integer(&if rng.bool() { length } else { rng.u32(..length) }.into())
                }
                _ => self.sample_value(*wanted, length.unwrap_or(0), &mut drawn, rng),
            };
            (name.clone(), value)
        });
        let state = state.collect();
        let words =
            (0..self.reads + more_input as usize).map(|_| integer(&self.sample_integer(&mut drawn, rng)));
        let mut start = Start { state, input: words.collect() };
        if self.may_read_truths && rng.u32(..4) == 0 {
            start
                .input
                .iter_mut()
                .filter(|_| rng.bool())
                .for_each(|word| *word = Literal::Truth(word.to_string().ends_with(['1', '2', '5'])));
        }
        start
    }

    fn sample_value(&self, wanted: Wanted, length: u32, drawn: &mut Vec<BigInt>, rng: &mut Rng) -> Literal {
        let Some(dimensions) = wanted.dimensions.checked_sub(1) else {
            return scalar(wanted, &self.sample_integer(drawn, rng));
        };
        let own_length = if rng.u32(..5) == 0 { rng.u32(..=MOST_ELEMENTS) } else { length };
        let inner = Wanted { dimensions, ..wanted };
        if inner == Wanted::default() && rng.u32(..3) == 0 {
            // These can be indices, and half of the time they are sorted.
            let mut elements: Vec<_> = (0..own_length).map(|_| rng.u32(..own_length)).collect();
            if rng.bool() {
                elements.sort_unstable();
            }
            return array_of(elements.into_iter().map(|element| integer(&element.into())));
        }
        array_of((0..own_length).map(|_| self.sample_value(inner, length, drawn, rng)))
    }

    /// `drawn` are the earlier integers of this start, to which it may be near.
    fn sample_integer(&self, drawn: &mut Vec<BigInt>, rng: &mut Rng) -> BigInt {
        let (kind, shift) = (rng.u32(..20), rng.i32(-1..=1));
        let mut one_of = |pool: &[BigInt]| pool[rng.u32(..pool.len() as u32) as usize].clone();
        let value = match kind {
            0..5 => one_of(&self.small[..9]),
            5..8 => one_of(&self.small),
            8..10 => one_of(&self.edges),
            10..12 if !drawn.is_empty() => one_of(drawn) + shift,
            12 => one_of(&self.constants) + one_of(&self.constants),
            _ => one_of(&self.constants),
        };
        let value: BigInt = if self.are_natural { value.magnitude().clone().into() } else { value };
        drawn.push(value.clone());
        value
    }
}

fn scalar(wanted: Wanted, value: &BigInt) -> Literal {
    if wanted.holds_truths { Literal::Truth(value.bit(0)) } else { integer(value) }
}

fn integer(value: &BigInt) -> Literal {
    Literal::Integer(value.to_string())
}

/// The values with their neighbours and all their negations, sorted by magnitude.
fn with_neighbours(values: impl Iterator<Item = BigInt>, are_natural: bool) -> Vec<BigInt> {
    let near = values.flat_map(|value| [&value - 1, &value + 1, value]);
    let mut all: Vec<BigInt> = near.flat_map(|value: BigInt| [-&value, value]).collect();
    all.retain(|value| !are_natural || value.sign() != Sign::Minus);
    all.sort_by_key(|value| (value.magnitude().clone(), value.sign() == Sign::Minus));
    all.dedup();
    all
}

impl Start {
    /// Starts with less input, or with one value or a set of equal ones nearer to zero.
    pub(super) fn smaller(&self) -> Vec<Self> {
        let mut smaller = Vec::new();
        for index in (0..self.input.len()).rev() {
            let mut shorter = self.clone();
            shorter.input.remove(index);
            smaller.push(shorter);
        }
        let values: Vec<&Literal> = self.state.iter().map(|(_, value)| value).chain(&self.input).collect();
        for (slot, &value) in values.iter().enumerate() {
            for nearer in nearer_to_zero(value) {
                let is_shared = values.iter().filter(|&&other| other == value).count() > 1;
                smaller.extend(is_shared.then(|| self.with(&nearer, |_, other| other == value)));
                smaller.push(self.with(&nearer, |other, _| other == slot));
            }
        }
        smaller
    }

    fn with(&self, value: &Literal, is_changed: impl Fn(usize, &Literal) -> bool) -> Self {
        let mut changed = self.clone();
        let values = changed.state.iter_mut().map(|(_, value)| value).chain(&mut changed.input);
        values
            .enumerate()
            .filter(|(slot, old)| is_changed(*slot, old))
            .for_each(|(_, old)| *old = value.clone());
        changed
    }
}

/// A few small values, then steps toward zero that halve, which bisect a threshold.
fn nearer_to_zero(value: &Literal) -> Vec<Literal> {
    if let Literal::Array(text) = value {
        return simpler_arrays(text, nearer_to_zero);
    }
    let Ok(value) = value.to_string().parse::<BigInt>() else {
        return Vec::from_iter((*value == Literal::Truth(true)).then_some(Literal::Truth(false)));
    };
    let is_negative = value.sign() == Sign::Minus;
    let small = (0..8).flat_map(|it| [it, if is_negative { -it } else { it }]).map(BigInt::from);
    let steps = std::iter::successors(Some(&value / 2), |step: &BigInt| Some(step / 2));
    let halving = steps.take_while(|step| *step != BigInt::ZERO).take(128).map(|step| &value - step);
    let mut nearer: Vec<_> =
        small.chain(halving).filter(|other| other.magnitude() < value.magnitude()).collect();
    nearer.dedup();
    nearer.into_iter().chain(is_negative.then(|| -&value)).map(|value| integer(&value)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_without_a_bound_on_runs_starts_with_the_smallest_values() {
        let small = with_neighbours((0..100).map(BigInt::from), false);
        let space = Space {
            variables: Vec::new(),
            reads: 8,
            may_read_truths: false,
            constants: small.clone(),
            edges: small.clone(),
            small,
            are_natural: false,
        };
        assert_eq!(space.starts(u64::MAX, 0).next().unwrap().input, vec![integer(&BigInt::ZERO); 8]);
    }
}
