//! The start states and inputs that are tried: all the small ones, then a sample of telling ones.

use std::collections::BTreeSet;

use fastrand::Rng;
use mentre_outcome::{Domain, Literal, Undeclared};
use mentre_syntax::tree::{Definition, Kind, Term};
use num_bigint::{BigInt, Sign};

use super::{EquivalenceSearch, Side};
use crate::engine::Answer;

/// The combinations of small values are sorted before the first is tried, so they must fit in memory.
const MOST_COMBINATIONS: u64 = 1 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Start {
    pub state: Vec<(String, Literal)>,
    pub input: Vec<Literal>,
}

pub(super) struct Space {
    /// Each name comes with whether it holds a truth value.
    variables: Vec<(String, bool)>,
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

fn terms<'s>(side: &Side<'s>) -> Vec<&'s Term<'s>> {
    let (mut terms, mut next) = (vec![side.program.body], 0);
    while let Some(&term) = terms.get(next) {
        term.for_each_child(|child| terms.push(child));
        next += 1;
    }
    terms
}

/// The names to which a start state could give a value that matters.
fn outer_variables(search: &EquivalenceSearch<'_>, side: &Side<'_>) -> BTreeSet<String> {
    let (mut used, mut declared) = (BTreeSet::new(), BTreeSet::new());
    for term in terms(side) {
        match term.kind {
            Kind::Variable(name) | Kind::Assign { target: name, .. } | Kind::Read(name) => {
                used.insert(name.text.to_owned());
            }
            Kind::Block { declarations, .. } => {
                for declaration in declarations {
                    declared.insert(declaration.name.text.to_owned());
                    if let Definition::Procedure(routine) | Definition::Function(routine) =
                        declaration.definition
                    {
                        declared.extend(routine.parameters.iter().map(|it| it.name.text.to_owned()));
                    }
                }
            }
            _ => {}
        }
    }
    // A name that is both local and global in `while` shows in the state of even the shortest run.
    if side.program.language.traits().undeclared == Undeclared::Zero
        && let Answer::Run(outcome) =
            search.answer(side, &Start { state: Vec::new(), input: Vec::new() }, Some(0))
    {
        return outcome.state.into_keys().collect();
    }
    used.retain(|name| {
        side.program.language.traits().undeclared == Undeclared::Zero || !declared.contains(name)
    });
    used
}

impl Space {
    pub fn of(search: &EquivalenceSearch<'_>) -> Self {
        let sides = &search.sides;
        let names: BTreeSet<_> = sides.iter().flat_map(|side| outer_variables(search, side)).collect();
        let holds = |name: &str, value| sides.iter().any(|side| side.can_start_with(name, &value));
        let is_fixed =
            |name: &String| sides.iter().any(|side| side.settings.start.iter().any(|it| it.0 == *name));
        let variables = names.into_iter().filter(|name| !is_fixed(name)).filter_map(|name| {
            let is_integer = holds(&name, Literal::Integer("0".into()));
            (is_integer || holds(&name, Literal::Truth(true))).then_some((name, !is_integer))
        });
        let reads = |side: &Side<'_>| {
            let count =
                terms(side).iter().filter(|term| matches!(term.kind, Kind::Read(_) | Kind::Input)).count();
            if side.input.is_some() { 0 } else { count }
        };
        let numerals = sides.iter().flat_map(terms).filter_map(|term| match term.kind {
            Kind::Numeral(digits) => digits.parse::<BigInt>().ok(),
            _ => None,
        });
        let examples =
            sides.iter().flat_map(|side| &side.example).filter_map(|it| it.1.to_string().parse().ok());
        let are_natural = sides.iter().any(|side| side.program.language.traits().domain == Domain::Naturals);
        Self {
            variables: variables.collect(),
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
        let grid =
            grid.into_iter().map(|ranks| self.start(ranks.iter().map(|&rank| self.small[rank].clone())));

        let mut rng = Rng::with_seed(seed);
        let sample = std::iter::repeat_with(move || self.sample(&mut rng, slots));
        grid.chain(sample).take(if slots == 0 { 1 } else { runs as usize })
    }

    fn sample(&self, rng: &mut Rng, slots: usize) -> Start {
        let more_input = if self.reads > 0 { rng.u32(..3) * rng.u32(..8) } else { 0 };
        let mut values: Vec<BigInt> = Vec::new();
        for _ in 0..slots + more_input as usize {
            let (kind, shift) = (rng.u32(..20), rng.i32(-1..=1));
            let mut one_of = |pool: &[BigInt]| pool[rng.u32(..pool.len() as u32) as usize].clone();
            let value = match kind {
                0..5 => one_of(&self.small[..9]),
                5..8 => one_of(&self.small),
                8..10 => one_of(&self.edges),
                10..12 if !values.is_empty() => one_of(&values) + shift,
                12 => one_of(&self.constants) + one_of(&self.constants),
                _ => one_of(&self.constants),
            };
            values.push(if self.are_natural { value.magnitude().clone().into() } else { value });
        }
        let mut start = self.start(values.into_iter());
        if self.may_read_truths && rng.u32(..4) == 0 {
            start
                .input
                .iter_mut()
                .filter(|_| rng.bool())
                .for_each(|word| *word = Literal::Truth(word.to_string().ends_with(['1', '2', '5'])));
        }
        start
    }

    fn start(&self, mut values: impl Iterator<Item = BigInt>) -> Start {
        let state = self.variables.iter().zip(&mut values).map(|((name, is_truth), value)| {
            (name.clone(), if *is_truth { Literal::Truth(value.bit(0)) } else { integer(&value) })
        });
        Start { state: state.collect(), input: values.map(|value| integer(&value)).collect() }
    }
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
