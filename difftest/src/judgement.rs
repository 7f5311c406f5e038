//! Whether the oracle's answer allows an engine's.

use mentre_outcome::{Exploration, Limit, Offset, Outcome, Status};

use crate::comparison::Verdict;
use crate::difference::{Difference, outcomes_of, status_of};
use crate::engine::Answer;

/// What ended a run or a search before its time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cutoff {
    /// The limit on integers or on calls. These are part of the meaning, so engines must agree on them.
    Limit(Limit),
    /// Memory or the number of states, which each engine counts in its own way.
    Resources,
}

impl Cutoff {
    fn at(limit: Limit) -> Self {
        match limit {
            Limit::CallDepth | Limit::IntegerSize => Self::Limit(limit),
            Limit::Memory => Self::Resources,
        }
    }

    fn of_run(outcome: &Outcome) -> Option<Self> {
        if let Status::Limit(limit) = outcome.status { Some(Self::at(limit)) } else { None }
    }

    fn of_search(search: &Exploration) -> Option<Self> {
        if search.complete {
            outcomes_of(search).find_map(Self::of_run)
        } else {
            Some(search.limit.map_or(Self::Resources, Self::at))
        }
    }
}

impl Answer {
    pub(crate) fn cutoff(&self) -> Option<Cutoff> {
        match self {
            Self::Run(outcome) => Cutoff::of_run(outcome),
            Self::Search(search) => Cutoff::of_search(search),
        }
    }

    /// The verdict in the row of the oracle, if this is its answer.
    pub(crate) fn own_verdict(&self) -> Verdict {
        match self.cutoff() {
            None => Verdict::Agrees,
            Some(Cutoff::Limit(_)) => Verdict::AgreesUpToLimit,
            Some(Cutoff::Resources) => Verdict::Inconclusive,
        }
    }

    pub(crate) fn status(&self) -> String {
        match self {
            Self::Run(outcome) => status_of(outcome),
            Self::Search(search) if !search.complete => {
                format!("limit: {}", search.limit.map_or("states", |limit| limit.word()))
            }
            Self::Search(search) => {
                let count = search.endings.len();
                let plural = if count == 1 { "" } else { "s" };
                let endless = if search.diverges { ", or endless" } else { "" };
                format!("{count} outcome{plural}{endless}")
            }
        }
    }
}

/// The ways in which an engine's answer may fall short of the oracle's.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Excuses {
    /// The engine tries only some schedules, and gives up where others would go on.
    pub is_partial: bool,
    /// The run was given fuel that the oracle's search had not, because it might never end.
    pub has_extra_fuel: bool,
}

pub(crate) fn judge(
    expected: &Answer,
    found: &Answer,
    excuses: Excuses,
    locate: &dyn Fn(Offset) -> String,
) -> Verdict {
    let other_status = || Verdict::Differs(Difference::new("status", expected.status(), found.status()));
    let unless = |difference: Option<_>| difference.map_or_else(|| expected.own_verdict(), Verdict::Differs);
    match (expected, found, expected.cutoff(), found.cutoff()) {
        (.., Some(Cutoff::Resources)) | (_, _, Some(Cutoff::Resources), Some(_)) => Verdict::Inconclusive,
        (Answer::Run(_), _, Some(Cutoff::Resources), _) => Verdict::Inconclusive,
        (Answer::Run(outcome), Answer::Run(other), ..) => {
            unless(Difference::in_outcomes(outcome, other, locate))
        }

        // A search tells only that some computation exceeds a limit, and names one limit if several are reachable.
        (_, _, Some(limit), Some(other)) if limit == other => Verdict::AgreesUpToLimit,
        (Answer::Search(_), _, Some(_), Some(_)) => Verdict::Inconclusive,
        (.., Some(_)) => other_status(),

        (Answer::Run(outcome), Answer::Search(search), ..) => match search.endings.as_slice() {
            [only] if !search.diverges => unless(Difference::in_outcomes(outcome, &only.outcome, locate)),
            _ => Verdict::Differs(Difference::new("the search", "1 outcome", found.status())),
        },
        (Answer::Search(search), Answer::Run(outcome), cutoff, None) => {
            let is_unfinished = excuses.has_extra_fuel && outcome.status == Status::OutOfFuel;
            let has_given_up = excuses.is_partial && outcome.status != Status::Done;
            match cutoff {
                _ if !is_unfinished && !has_given_up => among(search, [outcome].into_iter()),
                None => Verdict::Agrees,
                Some(_) => Verdict::Inconclusive,
            }
        }
        (Answer::Search(search), Answer::Search(other), ..) if excuses.is_partial => {
            among(search, outcomes_of(other).filter(|outcome| outcome.status == Status::Done))
        }
        (Answer::Search(search), Answer::Search(other), cutoff, None) => match cutoff {
            None => unless(Difference::in_searches(search, other)),
            Some(Cutoff::Limit(_)) => other_status(),
            Some(Cutoff::Resources) => Verdict::Inconclusive,
        },
    }
}

/// A search that stopped early may have missed an outcome that the rules allow.
fn among<'o>(search: &Exploration, outcomes: impl Iterator<Item = &'o Outcome>) -> Verdict {
    match Difference::unlisted(search, outcomes) {
        None => Verdict::Agrees,
        Some(_) if Cutoff::of_search(search).is_some() && !search.has_all_within_limit => {
            Verdict::Inconclusive
        }
        Some(difference) => Verdict::Differs(difference),
    }
}

#[cfg(test)]
mod tests {
    use mentre_outcome::Ending;

    use super::*;

    const BITS: Status = Status::Limit(Limit::IntegerSize);
    const DEPTH: Status = Status::Limit(Limit::CallDepth);
    const MEMORY: Status = Status::Limit(Limit::Memory);

    fn outcome(status: Status, x: u32) -> Outcome {
        Outcome { status, output: Vec::new(), state: [("x".into(), x.to_string())].into(), value: None }
    }

    fn run(status: Status, x: u32) -> Answer {
        Answer::Run(outcome(status, x))
    }

    /// A search that has found the outcome in which x is 1.
    fn search(complete: bool, limit: Option<Limit>) -> Answer {
        let endings = vec![Ending { outcome: outcome(Status::Done, 1), schedule: Vec::new() }];
        Answer::Search(Exploration { endings, complete, limit, ..Exploration::default() })
    }

    fn verdict(expected: &Answer, found: &Answer) -> String {
        match judge(expected, found, Excuses::default(), &|at| at.to_string()) {
            Verdict::Differs(difference) => format!("differs in {}", difference.what),
            other => format!("{other:?}"),
        }
    }

    #[test]
    fn runs_must_agree_on_every_limit_but_memory() {
        for (expected, found, wanted) in [
            (run(BITS, 1), run(BITS, 1), "AgreesUpToLimit"),
            (run(DEPTH, 1), run(DEPTH, 2), "differs in variable x"),
            (run(BITS, 1), run(DEPTH, 1), "differs in reason"),
            (run(BITS, 1), run(Status::Done, 1), "differs in status"),
            (run(Status::Done, 1), run(DEPTH, 1), "differs in status"),
            (run(Status::Done, 1), run(MEMORY, 1), "Inconclusive"),
            (run(MEMORY, 1), run(Status::Done, 1), "Inconclusive"),
        ] {
            assert_eq!(verdict(&expected, &found), wanted, "{expected:?} and {found:?}");
        }
    }

    #[test]
    fn a_run_that_overlooks_a_limit_differs_if_the_search_went_on_past_it() {
        let Answer::Search(cut) = search(false, Some(Limit::CallDepth)) else { unreachable!() };
        let thorough = Answer::Search(Exploration { has_all_within_limit: true, ..cut });
        assert_eq!(verdict(&thorough, &run(Status::Done, 1)), "Agrees");
        assert!(verdict(&thorough, &run(Status::Done, 2)).starts_with("differs"));
    }

    #[test]
    fn a_search_exceeds_a_limit_exactly_if_some_computation_does() {
        let (whole, crowded) = (search(true, None), search(false, None));
        let (wide, deep) = (search(false, Some(Limit::IntegerSize)), search(false, Some(Limit::CallDepth)));
        for (expected, found, wanted) in [
            (&wide, &wide, "AgreesUpToLimit"),
            (&wide, &deep, "Inconclusive"),
            (&wide, &whole, "differs in status"),
            (&whole, &deep, "differs in status"),
            (&whole, &crowded, "Inconclusive"),
            (&crowded, &deep, "Inconclusive"),
            (&whole, &run(BITS, 1), "differs in status"),
            (&wide, &run(BITS, 7), "AgreesUpToLimit"),
            (&wide, &run(Status::Done, 1), "Agrees"),
            (&wide, &run(Status::Done, 2), "Inconclusive"),
            (&run(BITS, 1), &wide, "AgreesUpToLimit"),
            (&run(BITS, 1), &deep, "differs in status"),
            (&run(BITS, 1), &whole, "differs in status"),
            (&run(Status::Done, 1), &wide, "differs in status"),
        ] {
            assert_eq!(verdict(expected, found), wanted, "{expected:?} and {found:?}");
        }
    }
}
