//! Looking for a start state or an input on which two programs differ.

mod starts;
mod variables;

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use mentre_outcome::{Cause, Conditions, InputItem, Limit, Literal, Outcome, Settings, Statistics, Status};
use mentre_syntax::tree::Program;

use self::starts::Space;
pub use self::starts::Start;
use crate::difference::{Difference, describe, outcomes_of};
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
    pub runs: u64,
    pub seed: u64,
    /// `engine` runs programs without choices, and `search` those with.
    pub engine: &'i dyn Engine,
    pub search: &'i dyn Engine,
}

#[derive(Clone, Debug, Default)]
pub struct Equivalence {
    /// Starts on which both programs ended, or were both stuck, alike.
    pub alike: u64,
    /// Those of them on which both were stuck.
    pub stuck: u64,
    pub out_of_fuel: u64,
    pub over_limit: u64,
    /// The first limit that a run exceeded, if it was not the number of states.
    pub limit: Option<Limit>,
    /// The first start on which one program ended and the other ran out of fuel, and which one ran out.
    pub one_sided: Option<(Start, usize)>,
    pub counterexample: Option<Counterexample>,
}

#[derive(Clone, Debug)]
pub struct Counterexample {
    pub start: Start,
    /// "Expected" is the first program's, and "found" the second's.
    pub difference: Difference,
}

/// How the two programs compare from one start.
enum PairVerdict {
    Alike {
        are_stuck: bool,
    },
    /// For each program, whether it ran out.
    OutOfFuel([bool; 2]),
    OverLimit(Option<Limit>),
    Unlike(Difference),
}

impl EquivalenceSearch<'_> {
    /// `after_run` may end the search early.
    pub fn search(&self, after_run: &mut dyn FnMut() -> ControlFlow<()>) -> Equivalence {
        let (space, mut report) = (Space::of(self), Equivalence::default());
        for start in space.starts(self.runs, self.seed) {
            match self.try_from(&start) {
                PairVerdict::Alike { are_stuck } => {
                    report.alike += 1;
                    report.stuck += u64::from(are_stuck);
                }
                PairVerdict::OverLimit(limit) => {
                    report.over_limit += 1;
                    report.limit = report.limit.or(limit);
                }
                PairVerdict::OutOfFuel(ran_out) => {
                    report.out_of_fuel += 1;
                    if ran_out[0] != ran_out[1] {
                        report.one_sided.get_or_insert((start, usize::from(ran_out[1])));
                    }
                }
                PairVerdict::Unlike(difference) => {
                    report.counterexample = Some(self.smallest(Counterexample { start, difference }));
                    break;
                }
            }
            let is_hopeless =
                report.alike == 0 && report.out_of_fuel + report.over_limit >= MOST_RUNS_IN_VAIN;
            if after_run().is_break() || is_hopeless {
                break;
            }
        }
        report
    }

    fn smallest(&self, mut best: Counterexample) -> Counterexample {
        let differs = |start: Start| match self.try_from(&start) {
            PairVerdict::Unlike(difference) => Some(Counterexample { start, difference }),
            _ => None,
        };
        // The bound is for starts that can only creep toward zero together.
        for _ in 0..2000 {
            match best.start.smaller().into_iter().find_map(differs) {
                Some(smaller) => best = smaller,
                None => break,
            }
        }
        best
    }

    pub(crate) fn answer(&self, side: &Side<'_>, start: &Start, fuel: Option<u64>) -> Answer {
        let mut settings = Settings { fuel, ..side.settings.clone() };
        for (name, value) in &start.state {
            if side.can_start_with(name, value) {
                let has_truths = settings.dialect.conditions == Conditions::Truth;
                let value = if has_truths { value.clone() } else { value.clone().with_truths_as_integers() };
                settings.start.push((name.clone(), value));
            }
        }
        let varied: Vec<_> = start.input.iter().cloned().map(InputItem::Value).collect();
        let query = Query {
            program: &side.program,
            settings: &settings,
            input: side.input.as_ref().unwrap_or(&varied),
        };
        if !side.program.makes_choices() {
            return self.engine.answer(query, &mut Statistics::default());
        }
        // Fuel would make a search of a busy wait long, and the bound on states does its work.
        self.search.answer(
            Query { settings: &Settings { fuel: None, ..settings.clone() }, ..query },
            &mut Statistics::default(),
        )
    }

    fn try_from(&self, start: &Start) -> PairVerdict {
        let answers = self.sides.each_ref().map(|side| self.answer(side, start, side.settings.fuel));
        if let Some(cut) = answers.iter().find(|answer| answer.cutoff().is_some()) {
            return PairVerdict::OverLimit(match cut {
                Answer::Run(Outcome { status: Status::Limit(limit), .. }) => Some(*limit),
                Answer::Run(_) => None,
                Answer::Search(search) => search.limit,
            });
        }
        let ran_out = answers
            .each_ref()
            .map(|it| matches!(it, Answer::Run(outcome) if outcome.status == Status::OutOfFuel));
        let difference = match &answers {
            [Answer::Run(one), Answer::Run(other)] if ran_out.contains(&true) => {
                // What a program that is still running has printed cannot be taken back.
                let bound = |index: usize, outcome: &Outcome| {
                    if ran_out[index] { outcome.output.len() } else { usize::MAX }
                };
                let lines = bound(0, one).min(bound(1, other));
                let [one, other] =
                    [one, other].map(|outcome| &outcome.output[..lines.min(outcome.output.len())]);
                return Difference::in_lines(one, other)
                    .map_or(PairVerdict::OutOfFuel(ran_out), PairVerdict::Unlike);
            }
            _ if ran_out.contains(&true) => return PairVerdict::OutOfFuel(ran_out),
            [Answer::Run(one), Answer::Run(other)] => {
                Difference::in_outcomes(&self.visible(one), &self.visible(other), &|_| String::new())
            }
            [one, other] => self.in_possibilities(one, other),
        };
        let are_stuck = matches!(&answers[0], Answer::Run(Outcome { status: Status::Stuck(_), .. }));
        difference.map_or(PairVerdict::Alike { are_stuck }, PairVerdict::Unlike)
    }

    /// The part of an outcome that counts. A stuck program has no final state, whatever the reason.
    fn visible(&self, outcome: &Outcome) -> Outcome {
        let mut visible = outcome.clone();
        if let Status::Stuck(stuck) = &mut visible.status {
            (stuck.cause, stuck.at) = (Cause::Abort, 0);
            visible.state.clear();
        }
        visible.state.retain(|name, _| match self.variables.as_slice() {
            [] => self.sides.iter().all(|side| side.can_list(name)),
            wanted => wanted.contains(name),
        });
        visible
    }

    fn in_possibilities(&self, one: &Answer, other: &Answer) -> Option<Difference> {
        let possibilities = |answer: &Answer| -> BTreeSet<String> {
            let shown = |outcome| {
                format!(
                    "the outcome {}",
                    describe(&self.visible(outcome)).replace("stuck: abort in {}", "stuck")
                )
            };
            match answer {
                Answer::Run(outcome) => [shown(outcome)].into(),
                Answer::Search(search) => outcomes_of(search)
                    .map(shown)
                    .chain(search.diverges.then(|| "an endless run".into()))
                    .collect(),
            }
        };
        let (one, other) = (possibilities(one), possibilities(other));
        let what = one.symmetric_difference(&other).next()?;
        let verdict = |set: &BTreeSet<String>| if set.contains(what) { "possible" } else { "impossible" };
        Some(Difference::new(what, verdict(&one), verdict(&other)))
    }
}

impl Side<'_> {
    fn can_start_with(&self, name: &str, value: &Literal) -> bool {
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
