//! From what one round does to what any number of them do.

use std::collections::BTreeMap;

use mentre_vm::Tags;
use mentre_vm::summary::{Guard, Path, Place, Polynomial, Unknown};

use super::algebra::{Algebra, constant, start, unknown};
use super::round::{Round, Symbolic};

/// `None` unless each variable either grows by a polynomial of others, or is set afresh and not read before.
pub(super) fn solve(round: Round) -> Option<Path> {
    let mut unsolved = BTreeMap::new();
    for (&place, value) in &round.written {
        let Symbolic::Integer(value) = value else { return None };
        // What the round needs of a variable must hold in later rounds too, and addresses must stay put.
        let stays_fit = round.needs.get(&place).is_none_or(|&tags| tags.includes(Tags::INTEGER));
        let fetched = Place { is_fetched: true, ..place };
        let is_root =
            !place.is_fetched && (round.needs.contains_key(&fetched) || round.written.contains_key(&fetched));
        (stays_fit && !is_root).then_some(())?;
        unsolved.insert(place, value);
    }

    // The value of each variable that grows, after any number of rounds.
    let mut growing: BTreeMap<Place, Polynomial> = BTreeMap::new();
    let after_rounds = |value: &Polynomial, growing: &BTreeMap<Place, Polynomial>| {
        value.substitute(&|it| match it {
            Unknown::Start(place) if round.written.contains_key(place) => growing.get(place).cloned(),
            invariant => Some(unknown(invariant.clone())),
        })
    };
    loop {
        let before = unsolved.len();
        unsolved.retain(|&place, value| {
            let total =
                after_rounds(&value.minus(&start(place)), &growing).and_then(|increase| increase.summed());
            total.map(|total| growing.insert(place, start(place).plus(&total))).is_none()
        });
        if unsolved.len() == before {
            break;
        }
    }

    let last_round = unknown(Unknown::Rounds).minus(&constant(1));
    let set_afresh = unsolved
        .into_iter()
        .map(|(place, value)| Some((place, after_rounds(value, &growing)?.at_round(&last_round)?)));
    let mut results: Vec<(Place, Polynomial)> = set_afresh.collect::<Option<_>>()?;
    let guards = round
        .guards
        .iter()
        .map(|guard| Some(Guard { value: after_rounds(&guard.value, &growing)?, ..*guard }));
    let guards = guards.collect::<Option<_>>()?;
    let fuel = after_rounds(&round.fuel, &growing)?.summed()?;
    let inner_rounds = round.inner_rounds.iter().try_fold(constant(0), |sum, rounds| {
        Some(sum.plus(&after_rounds(rounds.as_ref()?, &growing)?.summed()?))
    });
    results.extend(growing);
    Some(Path { needs: round.needs.into_iter().collect(), guards, results, fuel, inner_rounds })
}
