//! What a search has found: the outcomes, a way to each, and whether some computation is endless.

mod page;
mod schedule;

use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

use mentre_outcome::{Ending, Exploration, InputItem, Move, Offset, Outcome, Semantics};
use mentre_semantics_ref::Graph;
use serde_json::{Value, json};

use crate::Subject;
use crate::json::comma;

pub struct Findings<'f> {
    pub subject: Subject<'f>,
    pub input: &'f [InputItem],
    pub semantics: Semantics,
    pub exploration: &'f Exploration,
    /// This search is shown beside the outcomes of the small-step rules.
    pub natural: Option<&'f Exploration>,
    /// Only HTML draws it.
    pub graph: Option<&'f Graph>,
    /// The most that are shown of one schedule.
    pub moves: usize,
}

/// The object of [`write_json`], for a search that is known to be small.
pub fn to_json(exploration: &Exploration, locate: impl Fn(Offset) -> (usize, usize)) -> Value {
    let mut text = Vec::new();
    write_json(&mut text, exploration, None, &locate).expect("a vector takes every write");
    serde_json::from_slice(&text).expect("it is JSON")
}

/// Writes the object that `explore --json` prints, and holds only one move at a time. `locate` gives the line and the
/// column of a place.
pub fn write_json(
    out: &mut dyn Write,
    exploration: &Exploration,
    natural: Option<&Exploration>,
    locate: &dyn Fn(Offset) -> (usize, usize),
) -> io::Result<()> {
    // Schedules repeat their places, and a column on a long line is slow to find.
    let mut places = HashMap::new();
    write!(out, "{{\"outcomes\":[")?;
    for (index, Ending { outcome, schedule }) in sorted(exploration).into_iter().enumerate() {
        let object = Value::from(outcome.to_json(locate)).to_string();
        write!(out, "{}{},\"schedule\":[", comma(index), &object[..object.len() - 1])?;
        for (index, Move { side, at }) in schedule.iter().enumerate() {
            let (line, column) = *places.entry(*at).or_insert_with(|| locate(*at));
            write!(out, "{}{{\"side\":{},\"line\":{line},\"column\":{column}}}", comma(index), json!(side))?;
        }
        write!(out, "]}}")?;
    }
    let Exploration { diverges, complete, states, .. } = exploration;
    write!(out, "],\"diverges\":{diverges},\"complete\":{complete},\"states\":{states}")?;
    if let Some(limit) = exploration.limit {
        write!(out, ",\"limit\":\"{limit}\"")?;
    }
    if let Some(natural) = natural {
        write!(out, ",\"natural\":")?;
        write_json(out, natural, None, locate)?;
    }
    write!(out, "}}")
}

impl Findings<'_> {
    /// Says of each outcome whether the natural semantics has it, or nothing where its search was cut too soon to tell.
    fn naturalness(&self) -> impl Fn(&Outcome) -> Option<bool> {
        let found: HashSet<&Outcome> =
            self.natural.iter().flat_map(|natural| &natural.endings).map(|ending| &ending.outcome).collect();
        let is_complete = self.natural.is_some_and(|natural| natural.complete);
        move |outcome| Some(found.contains(outcome)).filter(|&is_found| is_found || is_complete)
    }
}

/// Finished ones first, and then by their values, so that every search lists them alike.
fn sorted(exploration: &Exploration) -> Vec<&Ending> {
    let mut endings: Vec<&Ending> = exploration.endings.iter().collect();
    let kind = |outcome: &Outcome| (outcome.status.word(), outcome.status.reason());
    fn texts(outcome: &Outcome) -> impl Iterator<Item = &str> {
        outcome.value.iter().chain(outcome.state.values()).chain(&outcome.output).map(String::as_str)
    }
    endings.sort_by(|Ending { outcome: left, .. }, Ending { outcome: right, .. }| {
        let first_difference = || {
            texts(left)
                .zip(texts(right))
                .map(|(left, right)| as_numbers(left, right))
                .find(|order| order.is_ne())
        };
        kind(left).cmp(&kind(right)).then_with(|| {
            first_difference().unwrap_or_else(|| texts(left).count().cmp(&texts(right).count()))
        })
    });
    endings
}

/// A total order on all texts that is right for numerals.
fn as_numbers(left: &str, right: &str) -> Ordering {
    let by_magnitude = (left.len(), left).cmp(&(right.len(), right));
    match (left.starts_with('-'), right.starts_with('-')) {
        (true, true) => by_magnitude.reverse(),
        (false, false) => by_magnitude,
        (true, false) => Ordering::Less,
        (false, true) => Ordering::Greater,
    }
}
