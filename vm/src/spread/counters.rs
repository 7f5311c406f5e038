//! Recognises a variable to which each round adds the same step, once.

use dashu_int::IBig;
use hashbrown::HashSet;

use super::fold::{Fold, Ring};
use super::loops::Activation;
use super::survey::Survey;
use super::usage::{Atom, Cell, Form};
use crate::{Machine, Operator};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Counter {
    pub step: IBig,
    ring: Ring,
}

impl Counter {
    pub fn of(cell: Cell, survey: &Survey, machine: &Machine, activation: &Activation) -> Option<Self> {
        let usage = &survey.usages.0[cell];
        let form = usage.stores.first()?.form;
        let are_alike = usage.stores.iter().all(|store| store.site.call == 0 && store.form == form);
        let Form::Binary(operator, left, right) = form else { return None };
        let (ring, itself) = (Ring::of(operator), Atom::Cell(cell));
        // A difference that cannot be negative gets stuck or stays at 0, and then the foreseen start does not come true.
        let is_natural = matches!(operator, Operator::NaturalSubtract | Operator::Monus);
        if !are_alike || !(is_natural || Fold::of(operator) == Some(Fold::Sum(ring))) {
            return None;
        }
        let subtracts = operator.exact() != Operator::Add;
        let amount = match [(left, right), (right, left)][..2 - usize::from(subtracts)]
            .iter()
            .find(|it| it.0 == itself)?
            .1
        {
            Atom::Integer(word) => word.into(),
            Atom::Cell(other) if survey.usages.0[other].is_written() => return None,
            Atom::Cell(other) => machine.export_integer(survey.usages.0[other].address)?,
        };
        let stores: HashSet<usize> = usage.stores.iter().map(|store| store.site.index).collect();
        let is_once = survey.always_stored & 1 << cell != 0 && !may_store_twice(&stores, machine, activation);
        (is_once && amount != IBig::ZERO)
            .then(|| Self { step: if subtracts { -amount } else { amount }, ring })
    }

    pub fn after(&self, rounds: u64, start: IBig) -> IBig {
        self.ring.reduce(start + &self.step * rounds)
    }
}

/// Whether a path leads from one of the stores to one of them within a round.
fn may_store_twice(stores: &HashSet<usize>, machine: &Machine, activation: &Activation) -> bool {
    let (instructions, range) =
        (&machine.program.function(activation.function).instructions, &activation.instructions);
    let (mut waiting, mut reached): (Vec<usize>, _) = (stores.iter().copied().collect(), HashSet::new());
    while let Some(index) = waiting.pop() {
        let instruction = instructions[index];
        let following = instruction.falls_through().then_some(index + 1);
        let next = following.into_iter().chain(instruction.target().map(|it| it as usize));
        waiting.extend(
            next.filter(|&next| next != range.start && range.contains(&next) && reached.insert(next)),
        );
    }
    !reached.is_disjoint(stores)
}
