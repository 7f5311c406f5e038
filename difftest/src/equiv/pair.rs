//! How the two programs compare from one start.

use std::collections::BTreeSet;

use mentre_outcome::{Cause, Endless, Limit, Outcome, Printing, Semantics, Status};

use super::{EquivalenceSearch, Side, Start};
use crate::difference::{Difference, describe, outcomes_of};
use crate::engine::Answer;

const ENDLESS: &str = "endless";
/// The work of a proof, until so many have failed. It then costs about as much as the run before it.
const WORK: u64 = 1 << 16;
const MOST_FAILED_PROOFS: u64 = 50;
const WORK_AFTER_FAILURES: u64 = 1 << 11;

/// A run that has been proved never to end.
pub struct EndlessRun {
    pub proof: Endless,
    /// It is all the output, unless the loop prints.
    pub output: Vec<String>,
}

/// What has kept a run or a search from its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Fuel,
    Limit(Limit),
    States,
}

impl Stop {
    pub fn word(self) -> &'static str {
        match self {
            Self::Fuel => Status::OutOfFuel.word(),
            Self::Limit(limit) => limit.word(),
            Self::States => "states",
        }
    }
}

pub(super) enum PairVerdict {
    Alike(Likeness),
    Undecided {
        stop: Stop,
        /// The program that has ended, if one has.
        ended: Option<usize>,
    },
    Unlike(Difference, [Option<Endless>; 2]),
}

pub(super) enum Likeness {
    Ended,
    Stuck,
    /// At least one is endless, and neither has a final state.
    Endless,
}

/// What is known of one program from one start.
struct Fate {
    answer: Answer,
    stop: Option<Stop>,
    proof: Option<Endless>,
}

impl Fate {
    fn is_unknown(&self) -> bool {
        self.stop.is_some() && self.proof.is_none()
    }

    fn may_print_more(&self) -> bool {
        self.stop.is_some() && self.proof.as_ref().is_none_or(|proof| proof.prints)
    }

    fn is_stuck(&self) -> bool {
        matches!(&self.answer, Answer::Run(Outcome { status: Status::Stuck(_), .. }))
    }

    fn word(&self) -> &'static str {
        match (&self.answer, self.stop) {
            _ if self.proof.is_some() => ENDLESS,
            (_, Some(Stop::Limit(_) | Stop::States)) => "limit",
            (Answer::Run(outcome), _) => outcome.status.word(),
            (Answer::Search(_), _) => "ended",
        }
    }
}

impl EquivalenceSearch<'_> {
    /// `failed_proofs` counts the runs that were cut and could not be proved endless.
    pub(super) fn try_from(&self, start: &Start, failed_proofs: &mut u64) -> PairVerdict {
        let fates = self.sides.each_ref().map(|side| self.fate(side, start, failed_proofs));
        let [one, other] = &fates;
        let unlike = |difference| PairVerdict::Unlike(difference, [one.proof.clone(), other.proof.clone()]);
        let in_status = || unlike(Difference::new("status", one.word(), other.word()));
        let stops = || fates.iter().filter_map(|fate| fate.stop);
        let Some(stop) = stops().find(|&stop| stop != Stop::Fuel).or(stops().next()) else {
            let likeness = if one.is_stuck() { Likeness::Stuck } else { Likeness::Ended };
            return self.in_endings(one, other).map_or(PairVerdict::Alike(likeness), unlike);
        };
        if let Some(difference) = self.in_output_so_far(&fates) {
            return unlike(difference);
        }
        let ended = fates.iter().position(|fate| self.has_ended(fate));
        if one.is_unknown() || other.is_unknown() {
            return if self.is_strict && ended.is_some() {
                in_status()
            } else {
                PairVerdict::Undecided { stop, ended }
            };
        }
        if fates.iter().any(|fate| matches!(fate.answer, Answer::Search(_))) {
            self.in_possibilities(one, other).map_or(PairVerdict::Alike(Likeness::Endless), unlike)
        } else if ended.is_some() {
            in_status()
        } else if one.may_print_more() || other.may_print_more() {
            PairVerdict::Undecided { stop, ended }
        } else {
            PairVerdict::Alike(Likeness::Endless)
        }
    }

    fn fate(&self, side: &Side<'_>, start: &Start, failed_proofs: &mut u64) -> Fate {
        let mut answer = self.answer(side, start, side.settings.fuel);
        let stop = match &answer {
            Answer::Run(Outcome { status: Status::OutOfFuel, .. }) => Some(Stop::Fuel),
            Answer::Run(Outcome { status: Status::Limit(limit), .. }) => Some(Stop::Limit(*limit)),
            _ if answer.cutoff().is_none() => None,
            Answer::Run(_) => Some(Stop::States),
            Answer::Search(search) => Some(search.limit.map_or(Stop::States, Stop::Limit)),
        };
        let mut proof = None;
        if let (Some(_), Answer::Run(outcome)) = (stop, &mut answer) {
            let work = if *failed_proofs < MOST_FAILED_PROOFS { WORK } else { WORK_AFTER_FAILURES };
            match side.ask(start, None, |query| (self.prove_endless)(query, work)) {
                Some(run) => {
                    // The fuel may have run out before the endless loop began.
                    if !run.proof.prints || run.output.len() > outcome.output.len() {
                        outcome.output = run.output;
                    }
                    proof = Some(run.proof);
                }
                None => *failed_proofs += 1,
            }
        }
        Fate { answer, stop, proof }
    }

    /// Whether it is unlike any endless run.
    fn has_ended(&self, fate: &Fate) -> bool {
        let counts = |outcome: &Outcome| self.tells_failures_apart() || outcome.status == Status::Done;
        fate.stop.is_none()
            && match &fate.answer {
                Answer::Run(outcome) => counts(outcome),
                Answer::Search(search) => outcomes_of(search).any(counts) && !search.diverges,
            }
    }

    /// The natural rules give no derivation to a stuck run, and none to an endless one.
    fn tells_failures_apart(&self) -> bool {
        self.semantics == Semantics::SmallStep
    }

    /// What a program that is still running has printed cannot be taken back.
    fn in_output_so_far(&self, fates: &[Fate; 2]) -> Option<Difference> {
        let [Answer::Run(one), Answer::Run(other)] = fates.each_ref().map(|fate| &fate.answer) else {
            return None;
        };
        let settled_lines = |index: usize, outcome: &Outcome| {
            let may_be_unfinished = self.sides[index].settings.dialect.print == Printing::Raw;
            let whole_lines = outcome.output.len().saturating_sub(may_be_unfinished.into());
            if fates[index].may_print_more() { whole_lines } else { usize::MAX }
        };
        let lines = settled_lines(0, one).min(settled_lines(1, other));
        let [one, other] = [one, other].map(|outcome| &outcome.output[..lines.min(outcome.output.len())]);
        Difference::in_lines(one, other)
    }

    fn in_endings(&self, one: &Fate, other: &Fate) -> Option<Difference> {
        match (&one.answer, &other.answer) {
            (Answer::Run(one), Answer::Run(other)) => {
                Difference::in_outcomes(&self.visible(one), &self.visible(other), &|_| String::new())
            }
            _ => self.in_possibilities(one, other),
        }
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

    fn in_possibilities(&self, one: &Fate, other: &Fate) -> Option<Difference> {
        let possibilities = |fate: &Fate| -> BTreeSet<String> {
            let (outcomes, diverges) = match &fate.answer {
                _ if fate.proof.is_some() => (Vec::new(), true),
                Answer::Run(outcome) => (vec![outcome], false),
                Answer::Search(search) => (outcomes_of(search).collect(), search.diverges),
            };
            let shown = |outcome| {
                let described = describe(&self.visible(outcome));
                format!("the outcome {}", described.replace("stuck: abort in {}", "stuck"))
            };
            let counted =
                outcomes.into_iter().filter(|it| self.tells_failures_apart() || it.status == Status::Done);
            let endless = (diverges && self.tells_failures_apart()).then(|| "an endless run".into());
            counted.map(shown).chain(endless).collect()
        };
        let (one, other) = (possibilities(one), possibilities(other));
        let what = one.symmetric_difference(&other).next()?;
        let verdict = |set: &BTreeSet<String>| if set.contains(what) { "possible" } else { "impossible" };
        Some(Difference::new(what, verdict(&one), verdict(&other)))
    }
}
