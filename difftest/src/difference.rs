//! The first thing in which two answers differ.

use std::collections::{BTreeSet, HashSet};

use mentre_outcome::{Cause, Exploration, Offset, Outcome, Status};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Difference {
    /// What differs, such as "output line 3", "status", "x".
    pub what: String,
    pub expected: String,
    pub found: String,
}

pub(crate) const NOTHING: &str = "(nothing)";

impl Difference {
    pub fn new(what: impl ToString, expected: impl ToString, found: impl ToString) -> Self {
        Self { what: what.to_string(), expected: expected.to_string(), found: found.to_string() }
    }

    pub fn of<T: PartialEq + ToString>(what: &str, expected: Option<T>, found: Option<T>) -> Option<Self> {
        let shown = |side: Option<T>| side.map_or_else(|| NOTHING.to_owned(), |it| it.to_string());
        (expected != found).then(|| Self::new(what, shown(expected), shown(found)))
    }

    pub fn in_lines<T: PartialEq + std::fmt::Display>(expected: &[T], found: &[T]) -> Option<Self> {
        let index = expected.iter().zip(found).take_while(|(one, other)| one == other).count();
        Self::of(&format!("output line {}", index + 1), expected.get(index), found.get(index))
    }

    /// Output comes first, since it shows the earliest moment at which the runs had parted.
    pub fn in_outcomes(
        expected: &Outcome,
        found: &Outcome,
        locate: &dyn Fn(Offset) -> String,
    ) -> Option<Self> {
        let place = |outcome: &Outcome| {
            if let Status::Stuck(stuck) = &outcome.status { Some(stuck.at) } else { None }
        };
        let (expected_place, found_place) = (place(expected), place(found));
        Self::in_lines(&expected.output, &found.output)
            .or_else(|| Self::of("status", Some(expected.status.word()), Some(found.status.word())))
            .or_else(|| Self::of("reason", expected.status.reason(), found.status.reason()))
            .or_else(|| {
                (expected_place != found_place)
                    .then(|| Self::of("stuck at", expected_place.map(locate), found_place.map(locate)))?
            })
            .or_else(|| Self::of("why it is stuck", cause(expected), cause(found)))
            .or_else(|| Self::of("value", expected.value.as_ref(), found.value.as_ref()))
            .or_else(|| {
                let names: BTreeSet<_> = expected.state.keys().chain(found.state.keys()).collect();
                names.into_iter().find_map(|name| {
                    Self::of(&format!("variable {name}"), expected.state.get(name), found.state.get(name))
                })
            })
    }

    /// The first of `outcomes` that the search did not find.
    pub(crate) fn unlisted<'o>(
        search: &Exploration,
        mut outcomes: impl Iterator<Item = &'o Outcome>,
    ) -> Option<Self> {
        let listed: HashSet<_> = search.endings.iter().map(|ending| identity(&ending.outcome)).collect();
        let stray = outcomes.find(|outcome| !listed.contains(&identity(outcome)))?;
        Some(Self::new(format!("the outcome {}", describe(stray)), "impossible", "possible"))
    }

    pub(crate) fn in_searches(expected: &Exploration, found: &Exploration) -> Option<Self> {
        let missed = || Self::unlisted(found, outcomes_of(expected)).map(Self::reversed);
        Self::unlisted(expected, outcomes_of(found))
            .or_else(missed)
            .or_else(|| Self::of("diverges", Some(expected.diverges), Some(found.diverges)))
    }

    fn reversed(self) -> Self {
        Self { expected: self.found, found: self.expected, ..self }
    }
}

/// Why a run is stuck, with the operands. A name of the wrong kind is left out, since engines may describe
/// one differently.
fn cause(outcome: &Outcome) -> Option<&Cause> {
    let Status::Stuck(stuck) = &outcome.status else { return None };
    Some(&stuck.cause).filter(|cause| !matches!(cause, Cause::WrongKind { .. }))
}

pub(crate) fn outcomes_of(search: &Exploration) -> impl Iterator<Item = &Outcome> {
    search.endings.iter().map(|ending| &ending.outcome)
}

/// What tells the outcomes of a search apart. Two schedules may be stuck alike at different places.
fn identity(outcome: &Outcome) -> impl Eq + std::hash::Hash {
    (outcome.status.word(), outcome.status.reason(), &outcome.output, &outcome.state, &outcome.value)
}

pub fn status_of(outcome: &Outcome) -> String {
    let word = outcome.status.word();
    outcome.status.reason().map_or_else(|| word.to_owned(), |reason| format!("{word}: {reason}"))
}

pub(crate) fn describe(outcome: &Outcome) -> String {
    let state: Vec<_> = outcome.state.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    let output = if outcome.output.is_empty() {
        String::new()
    } else {
        format!(" after [{}]", outcome.output.join(", "))
    };
    format!("{} in {{{}}}{output}", status_of(outcome), state.join(", "))
}

#[cfg(test)]
mod tests {
    use mentre_outcome::{Ending, Stuck};

    use super::*;

    fn outcome(status: Status, output: &[&str], x: &str) -> Outcome {
        let output = output.iter().map(|&line| line.into()).collect();
        Outcome { status, output, state: [("x".into(), x.into())].into(), value: None }
    }

    fn stuck(cause: Cause, at: Offset) -> Outcome {
        outcome(Status::Stuck(Stuck { cause, at }), &[], "0")
    }

    #[test]
    fn every_part_of_an_outcome_is_compared() {
        let done = |output, x| outcome(Status::Done, output, x);
        let valued = Outcome { value: Some("skip".into()), ..done(&[], "0") };
        let pairs = [
            (done(&["1", "2"], "0"), done(&["1", "3"], "9"), ["output line 2", "2", "3"]),
            (done(&["1"], "0"), done(&[], "0"), ["output line 1", "1", NOTHING]),
            (done(&[], "0"), outcome(Status::OutOfFuel, &[], "0"), ["status", "done", "out-of-fuel"]),
            (stuck(Cause::Abort, 1), stuck(Cause::EndOfInput, 1), ["reason", "abort", "end-of-input"]),
            (stuck(Cause::Abort, 1), stuck(Cause::Abort, 5), ["stuck at", "1", "5"]),
            (
                stuck(Cause::Abort, 1),
                stuck(Cause::AssertionFailed, 1),
                ["why it is stuck", "the program reached `abort`", "an assertion failed"],
            ),
            (done(&[], "0"), valued, ["value", NOTHING, "skip"]),
            (done(&[], "0"), done(&[], "1"), ["variable x", "0", "1"]),
        ];
        for (one, other, [what, expected, found]) in pairs {
            let locate = |at: Offset| at.to_string();
            assert_eq!(
                Difference::in_outcomes(&one, &other, &locate),
                Some(Difference::new(what, expected, found))
            );
            assert_eq!(Difference::in_outcomes(&other, &other, &locate), None);
        }
    }

    #[test]
    fn searches_differ_in_either_direction_and_in_divergence() {
        let search = |values: &[&str], diverges| {
            let ending = |x: &&str| Ending { outcome: outcome(Status::Done, &[], x), schedule: Vec::new() };
            Exploration { endings: values.iter().map(ending).collect(), diverges, ..Exploration::default() }
        };
        let both = search(&["1", "2"], false);
        let what = "the outcome done in {x = 2}";
        let differ = Difference::in_searches;
        assert_eq!(differ(&both, &search(&["2", "1"], false)), None);
        assert_eq!(
            differ(&both, &search(&["1"], false)),
            Some(Difference::new(what, "possible", "impossible"))
        );
        assert_eq!(
            differ(&search(&["1"], false), &both),
            Some(Difference::new(what, "impossible", "possible"))
        );
        assert_eq!(differ(&both, &search(&["1", "2"], true)), Some(Difference::new("diverges", false, true)));
    }
}
