//! Making a case smaller while it still shows its fault.

#![deny(clippy::wildcard_enum_match_arm)]

mod edits;
mod proposals;
mod settings;

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::ops::ControlFlow;

use bumpalo::Bump;
use mentre_outcome::{Conditions, Integers, Literal, Settings, split_numeral};
use num_bigint::BigInt;

use self::edits::Edit;
use self::proposals::edits_at;
use crate::array_literal::simpler_arrays;
use crate::case::Case;
use crate::generate::GENERATED_LIMITS;
use crate::mutable_case::MutableCase;
use crate::mutable_tree::{Form, Node};

/// Edits a case greedily until no edit helps. `still_fails` sees only cases that pass the checks before the
/// run, each once, and may end the search by breaking.
pub fn shrink(
    mutable: MutableCase,
    still_fails: &mut dyn FnMut(&MutableCase, &Case) -> ControlFlow<(), bool>,
) -> MutableCase {
    let mut shrinker = Shrinker {
        best: mutable,
        other_bound: None,
        still_fails,
        tried: HashSet::new(),
        hasher: RandomState::new(),
    };
    let _ = shrinker.run();
    shrinker.best
}

struct Shrinker<'s> {
    best: MutableCase,
    /// If this is set, every candidate of a sweep gets it in place of its own.
    other_bound: Option<Bound>,
    still_fails: &'s mut dyn FnMut(&MutableCase, &Case) -> ControlFlow<(), bool>,
    tried: HashSet<u64>,
    hasher: RandomState,
}

#[derive(Clone, Copy)]
enum Bound {
    Fuel(u64),
    Depth(u64),
    Bits(u64),
}

impl Shrinker<'_> {
    fn run(&mut self) -> ControlFlow<()> {
        // Whole statements go first, since each later step is then cheaper.
        while self.sweep(Edit::is_coarse)? {}
        loop {
            let (has_simpler_settings, has_simpler_tree) = (self.simplify_settings()?, self.sweep(|_| true)?);
            if !has_simpler_settings && !has_simpler_tree && !self.sweep_with_other_bounds()? {
                return ControlFlow::Continue(());
            }
        }
    }

    /// Where fuel runs out or a limit is exceeded is part of some faults. Most edits then lose the fault, unless
    /// that bound changes too.
    fn sweep_with_other_bounds(&mut self) -> ControlFlow<(), bool> {
        let limits = self.best.settings.limits;
        let mut bounds: Vec<_> = (0..4).map(Bound::Fuel).collect();
        if limits.depth < GENERATED_LIMITS.depth {
            bounds.extend((0..limits.depth.min(4)).map(Bound::Depth));
        }
        if (65..GENERATED_LIMITS.bits).contains(&limits.bits) {
            bounds.extend([64, limits.bits - 1].map(Bound::Bits));
        }
        let mut has_helped = false;
        for bound in bounds {
            self.other_bound = Some(bound);
            has_helped |= self.sweep(Edit::is_coarse)?;
        }
        self.other_bound = None;
        ControlFlow::Continue(has_helped)
    }

    /// Tries the wanted edits at every node, from the root down. Says whether any helped.
    fn sweep(&mut self, is_wanted: impl Fn(&Edit) -> bool) -> ControlFlow<(), bool> {
        let (mut position, mut has_helped) = (0, false);
        'places: while let Some(edits) = edits_at(&self.best, position) {
            for edit in edits.filter(&is_wanted) {
                let mut candidate = self.best.clone();
                match self.other_bound {
                    None => {}
                    Some(Bound::Fuel(fuel)) => candidate.settings.fuel = Some(fuel),
                    Some(Bound::Depth(depth)) => candidate.settings.limits.depth = depth,
                    Some(Bound::Bits(bits)) => candidate.settings.limits.bits = bits,
                }
                let is_always_progress = edit.is_always_progress();
                edit.apply(&mut candidate, position);
                let is_smaller = is_always_progress || weight(&candidate) < weight(&self.best);
                if is_smaller && self.attempt(candidate)? {
                    has_helped = true;
                    continue 'places;
                }
            }
            position += 1;
        }
        ControlFlow::Continue(has_helped)
    }

    fn simplify_settings(&mut self) -> ControlFlow<(), bool> {
        let mut has_helped = false;
        'again: loop {
            for candidate in settings::simpler(&self.best) {
                if self.attempt(candidate)? {
                    has_helped = true;
                    continue 'again;
                }
            }
            return ControlFlow::Continue(has_helped);
        }
    }

    fn attempt(&mut self, candidate: MutableCase) -> ControlFlow<(), bool> {
        let case = candidate.to_case();
        let is_new = self.tried.insert(self.hasher.hash_one(case.to_file()));
        let helps = if is_new {
            can_start(&case.settings)
                && case.parse(&Bump::new()).is_ok()
                && (self.still_fails)(&candidate, &case)?
        } else {
            // A simpler tree with the same text lets further edits apply.
            weight(&candidate) < weight(&self.best) && case == self.best.to_case()
        };
        if helps {
            self.best = candidate;
        }
        ControlFlow::Continue(helps)
    }
}

/// Whether the driver could give an engine this start state.
fn can_start(Settings { start, dialect, .. }: &Settings) -> bool {
    start.iter().all(|(_, value)| {
        (dialect.integers != Integers::Naturals || !value.has_negative())
            && (dialect.conditions != Conditions::Integers
                || value.clone().with_truths_as_integers() == *value)
    })
}

/// Roughly how much there is to read. Every edit but that of a numeral lowers it, so shrinking ends.
fn weight(MutableCase { body, settings: Settings { start, .. }, input, .. }: &MutableCase) -> usize {
    let of_node = |node: &Node| match &node.form {
        Form::Numeral(_) | Form::Truth(_) => 2,
        Form::Variable(_) | Form::Input | Form::Skip => 3,
        Form::Routine(heading) => {
            let marks = heading.parameters.iter().filter(|it| it.mark.is_some()).count();
            20 + 2 * heading.parameters.len() + marks
        }
        Form::Sequence | Form::Chain(_) | Form::Negate | Form::Not | Form::Array => 4,
        Form::BuiltIn(_) | Form::Element(_) => 6,
        Form::For => 16,
        Form::Apply(_)
        | Form::Abort
        | Form::Assign(_)
        | Form::If
        | Form::While
        | Form::Repeat
        | Form::Assert
        | Form::Block
        | Form::Call(_)
        | Form::Or
        | Form::Par
        | Form::Print
        | Form::Text(_)
        | Form::Read(_)
        | Form::Labelled(_)
        | Form::Goto(_)
        | Form::Return
        | Form::Var(..)
        | Form::AssignElement(_)
        | Form::ReadElement(_)
        | Form::Break
        | Form::Continue
        | Form::Halt
        | Form::Const(_) => 10,
    };
    let names: HashSet<_> = body.nodes().filter_map(Node::variable).collect();
    body.nodes().map(of_node).sum::<usize>() + names.len() + 3 * start.len() + input.len()
}

fn simpler_literals(value: &Literal) -> Vec<Literal> {
    match value {
        Literal::Integer(digits) => simpler_integers(digits).into_iter().map(Literal::Integer).collect(),
        Literal::Truth(_) => vec![Literal::Integer("0".into())],
        Literal::Array(text) => simpler_arrays(text, simpler_literals),
    }
}

/// Integers that are easier to read than the one that `digits` spells, the easiest first.
fn simpler_integers(digits: &str) -> Vec<String> {
    if let (significand, exponent @ 1..) = split_numeral(digits)
        && significand.parse::<BigInt>().is_ok()
    {
        let halved = mentre_outcome::numeral(
            digits.starts_with('-'),
            significand.trim_start_matches('-'),
            exponent / 2,
        );
        return vec!["0".into(), "1".into(), halved];
    }
    let Ok(value) = digits.parse::<BigInt>() else { return Vec::new() };
    let magnitude = BigInt::from(value.magnitude().clone());
    let signed = |magnitude: BigInt| if digits.starts_with('-') { -magnitude } else { magnitude };
    let edges = [31, 32, 62, 63, 64].into_iter().flat_map(|power| [(1_i128 << power) - 1, 1 << power]);
    let mut simpler: Vec<BigInt> = [0, 1, 2, 3, 5, 10].into_iter().chain(edges).map(BigInt::from).collect();
    if magnitude.bits() <= 16 {
        simpler.extend([&magnitude / 2, &magnitude * 3 / 4, &magnitude - 1]);
    } else {
        simpler.push(BigInt::from(10).pow(digits.len() as u32 / 2));
    }
    simpler.retain(|other| *other < magnitude && *other >= BigInt::ZERO);
    simpler.sort();
    let positive = (magnitude != value).then_some(magnitude);
    simpler.into_iter().map(signed).chain(positive).map(|value| value.to_string()).collect()
}
