//! Looking for a start state or an input on which two programs differ.

mod pair;
mod starts;
mod variables;

use std::ops::ControlFlow;

use mentre_outcome::{Conditions, Endless, InputItem, Limit, Literal, Semantics, Settings, Statistics};
use mentre_syntax::tree::Program;

pub use self::pair::{EndlessRun, Stop};
use self::pair::{Likeness, PairVerdict};
use self::starts::Space;
pub use self::starts::Start;
use crate::difference::Difference;
use crate::engine::{Answer, Engine, Query};

/// Runs that reach a bound are the dearest, so the search gives up if its first ones all do.
const MOST_RUNS_IN_VAIN: u64 = 50;

/// One of the two programs. What its settings or its input fix is not varied.
pub struct Side<'s> {
    pub program: Program<'s>,
    pub settings: Settings,
    pub input: Option<Vec<InputItem>>,
    /// Values of a start state that is not fixed. They count among the program's constants.
    pub example: Vec<(String, Literal)>,
}

pub struct EquivalenceSearch<'i> {
    pub sides: [Side<'i>; 2],
    /// The variables whose final values are compared. Empty for all.
    pub variables: Vec<String>,
    /// Variables that start with these values only. Every combination of them is tried before any is tried again.
    pub over: Vec<(String, Vec<Literal>)>,
    pub runs: u64,
    pub seed: u64,
    /// `engine` runs programs without choices, and `search` those with.
    pub engine: &'i dyn Engine,
    pub search: &'i dyn Engine,
    /// It is given so many units of work.
    pub prove_endless: fn(Query<'_>, u64) -> Option<EndlessRun>,
    /// Only the small-step semantics tells a stuck run from an endless one.
    pub semantics: Semantics,
    /// Whether it is a difference if only one program ends, even without a proof that the other never does.
    pub is_strict: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Equivalence {
    /// Starts on which the programs were alike.
    pub alike: u64,
    /// Those of them on which both were stuck.
    pub stuck: u64,
    /// Those of them on which one was provably endless, and the other had no final state either.
    pub endless: u64,
    pub out_of_fuel: u64,
    pub over_limit: u64,
    /// The first limit that a run exceeded, if it was not the number of states.
    pub limit: Option<Limit>,
    pub one_sided: Option<OneSided>,
    pub counterexample: Option<Counterexample>,
}

/// The first start on which one program ended, and the other was stopped without a proof that it never ends.
#[derive(Clone, Debug)]
pub struct OneSided {
    pub start: Start,
    pub ended: usize,
    pub stop: Stop,
}

#[derive(Clone, Debug)]
pub struct Counterexample {
    pub start: Start,
    /// "Expected" is the first program's, and "found" the second's.
    pub difference: Difference,
    /// For each program, the proof if it is endless.
    pub proofs: [Option<Endless>; 2],
}

impl EquivalenceSearch<'_> {
    /// `after_run` may end the search early.
    pub fn search(&self, after_run: &mut dyn FnMut() -> ControlFlow<()>) -> Equivalence {
        let (space, mut report, mut failed_proofs) = (Space::of(self), Equivalence::default(), 0);
        let combinations = combinations(&self.over);
        let others = space.starts(self.runs.div_ceil(combinations), self.seed);
        let starts =
            others.flat_map(|start| (0..combinations).map(move |index| self.combined(start.clone(), index)));
        for start in starts.take(usize::try_from(self.runs).unwrap_or(usize::MAX)) {
            match self.try_from(&start, &mut failed_proofs) {
                PairVerdict::Alike(likeness) => {
                    report.alike += 1;
                    match likeness {
                        Likeness::Ended => {}
                        Likeness::Stuck => report.stuck += 1,
                        Likeness::Endless => report.endless += 1,
                    }
                }
                PairVerdict::Undecided { stop, ended } => {
                    *if stop == Stop::Fuel { &mut report.out_of_fuel } else { &mut report.over_limit } += 1;
                    if let Stop::Limit(limit) = stop {
                        report.limit.get_or_insert(limit);
                    }
                    if let Some(ended) = ended {
                        report.one_sided.get_or_insert(OneSided { start, ended, stop });
                    }
                }
                PairVerdict::Unlike(difference, proofs) => {
                    report.counterexample = Some(self.smallest(Counterexample { start, difference, proofs }));
                    break;
                }
            }
            let is_hopeless = report.alike == 0
                && report.out_of_fuel + report.over_limit >= MOST_RUNS_IN_VAIN.max(combinations);
            if after_run().is_break() || is_hopeless {
                break;
            }
        }
        report
    }

    /// `start` with that combination of the chosen values which has this number.
    fn combined(&self, mut start: Start, mut index: u64) -> Start {
        for (name, values) in self.over.iter().rev() {
            start.state.push((name.clone(), values[(index % values.len() as u64) as usize].clone()));
            index /= values.len() as u64;
        }
        start.state.sort_by(|(one, _), (other, _)| one.cmp(other));
        start
    }

    fn keeps_to_choices(&self, start: &Start) -> bool {
        start.state.iter().all(|(name, value)| {
            self.over.iter().all(|(chosen, values)| chosen != name || values.contains(value))
        })
    }

    fn smallest(&self, mut best: Counterexample) -> Counterexample {
        let mut failed_proofs = 0;
        let mut differs = |start: Start| match self.try_from(&start, &mut failed_proofs) {
            PairVerdict::Unlike(difference, proofs) => Some(Counterexample { start, difference, proofs }),
            PairVerdict::Alike(_) | PairVerdict::Undecided { .. } => None,
        };
        // The bound is for starts that can only creep toward zero together.
        for _ in 0..2000 {
            match best
                .start
                .smaller()
                .into_iter()
                .filter(|it| self.keeps_to_choices(it))
                .find_map(&mut differs)
            {
                Some(smaller) => best = smaller,
                None => break,
            }
        }
        best
    }

    pub(crate) fn answer(&self, side: &Side<'_>, start: &Start, fuel: Option<u64>) -> Answer {
        // Fuel would make a search of a busy wait long, and the bound on states does its work.
        let (engine, fuel) =
            if side.program.makes_choices() { (self.search, None) } else { (self.engine, fuel) };
        side.ask(start, fuel, |query| engine.answer(query, &mut Statistics::default()))
    }
}

/// How many ways there are to give each variable one of its values.
pub fn combinations(over: &[(String, Vec<Literal>)]) -> u64 {
    over.iter().fold(1, |count, (_, values)| count.saturating_mul(values.len() as u64))
}

impl Side<'_> {
    fn ask<T>(&self, start: &Start, fuel: Option<u64>, answer: impl FnOnce(Query<'_>) -> T) -> T {
        let mut settings = Settings { fuel, ..self.settings.clone() };
        for (name, value) in &start.state {
            if self.can_start_with(name, value) {
                let has_truths = settings.dialect.conditions == Conditions::Truth;
                let value = if has_truths { value.clone() } else { value.clone().with_truths_as_integers() };
                settings.start.push((name.clone(), value));
            }
        }
        let varied: Vec<_> = start.input.iter().cloned().map(InputItem::Value).collect();
        answer(Query {
            program: &self.program,
            settings: &settings,
            input: self.input.as_ref().unwrap_or(&varied),
        })
    }

    pub fn can_start_with(&self, name: &str, value: &Literal) -> bool {
        let settings = Settings { start: vec![(name.into(), value.clone())], ..self.settings.clone() };
        self.settings.start.iter().all(|(fixed, _)| fixed != name)
            && ((!self.program.language.traits().is_typed && matches!(value, Literal::Integer(_)))
                || mentre_syntax::check_start(&self.program, &settings).is_ok())
    }

    /// In `lw` a variable exists only where it is declared.
    fn can_list(&self, name: &str) -> bool {
        !self.program.language.traits().is_typed || self.program.symbols.contains(&name)
    }
}
