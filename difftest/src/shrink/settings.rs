//! Simpler modes, switches, fuel, limits, start states and input.

use mentre_outcome::Settings;

use super::{simpler_integers, simpler_literals};
use crate::generate::GENERATED_LIMITS;
use crate::mutable_case::MutableCase;
use crate::switches::Switch;

type Change = Box<dyn Fn(&mut MutableCase)>;

/// Copies of a case, each with fewer options or a smaller number in one.
pub(super) fn simpler(mutable: &MutableCase) -> impl Iterator<Item = MutableCase> + use<> {
    let Settings { scope, pass, seed, .. } = Settings::default_for(mutable.language);
    let mut changes: Vec<Change> = vec![
        Box::new(|it| it.settings.fuel = None),
        Box::new(move |it| it.settings.scope = scope),
        Box::new(move |it| it.settings.pass = pass),
        Box::new(move |it| it.settings.seed = seed),
    ];
    for switch in Switch::ALL {
        changes.push(Box::new(move |it| switch.reset(&mut it.settings.dialect)));
    }
    for fuel in mutable.settings.fuel.iter().flat_map(|fuel| simpler_integers(&fuel.to_string())) {
        changes.push(Box::new(move |it| it.settings.fuel = fuel.parse().ok()));
    }
    // A limit that does not matter rises to the generator's, which still ends a program that an edit makes explode.
    let (limits, loose) = (mutable.settings.limits, GENERATED_LIMITS);
    if limits.bits < loose.bits {
        changes.push(Box::new(move |it| it.settings.limits.bits = loose.bits));
        for bits in simpler_limits(limits.bits, &[64, 65, 128]) {
            changes.push(Box::new(move |it| it.settings.limits.bits = bits));
        }
    }
    if limits.depth < loose.depth {
        changes.push(Box::new(move |it| it.settings.limits.depth = loose.depth));
        for depth in simpler_limits(limits.depth, &[]) {
            changes.push(Box::new(move |it| it.settings.limits.depth = depth));
        }
    }
    for (index, (_, value)) in mutable.settings.start.iter().enumerate() {
        changes.push(Box::new(move |it| drop(it.settings.start.remove(index))));
        for simpler in simpler_literals(value) {
            changes.push(Box::new(move |it| it.settings.start[index].1 = simpler.clone()));
        }
    }
    let words = mutable.input.len();
    for kept in [0, words / 2, words.saturating_sub(1)] {
        changes.push(Box::new(move |it| it.input.truncate(kept)));
    }
    for (index, word) in mutable.input.iter().enumerate().take(8) {
        changes.push(Box::new(move |it| drop(it.input.remove(index))));
        for digits in simpler_integers(word) {
            changes.push(Box::new(move |it| it.input[index].clone_from(&digits)));
        }
    }
    let original = mutable.clone();
    changes.into_iter().filter_map(move |change| {
        let mut changed = original.clone();
        change(&mut changed);
        (changed.settings != original.settings || changed.input != original.input).then_some(changed)
    })
}

fn simpler_limits(limit: u64, favourites: &[u64]) -> Vec<u64> {
    let mut simpler: Vec<u64> =
        simpler_integers(&limit.to_string()).iter().flat_map(|it| it.parse()).collect();
    simpler.extend(favourites.iter().filter(|&&favourite| favourite < limit));
    simpler.sort_unstable();
    simpler
}
