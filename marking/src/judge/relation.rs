//! The steps that the rules allow from where the student is, and the search along them.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use mentre_outcome::{Cause, InputItem, Limit, Literal, Status, Stuck};
use mentre_semantics_ref::phrase::{Code, OperandOrder};
use mentre_semantics_ref::{Array, Position, Successor};
use mentre_syntax::Diagnostic;

use super::claims::{Claims, wrong_rule};
use super::{Configuration, Context, Standing, arrays_of};
use crate::answer::{Count, Note};
use crate::states::State;

/// A search that only looks for an explanation passes this many configurations.
const GLANCE: usize = 200;

pub(super) struct Relation<'r> {
    pub context: &'r Context<'r>,
    pub from: &'r Standing,
    /// The state that the student comes to. Where the input is not known, a `read` may take any of its integers.
    written: &'r State,
}

/// What the next step needs to know besides the configuration.
pub(super) struct Arrival {
    pub arrays: BTreeMap<String, Array>,
    pub words_read: BTreeSet<usize>,
    pub has_moved: bool,
}

/// Why a step is wrong, as far as the search tells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Miss {
    Configuration,
    /// The configuration is right, but not what the note says.
    Note,
}

pub(super) struct Step<'c> {
    pub successor: Successor<'c>,
    pub configuration: Configuration,
    words_read: usize,
}

/// The steps from one configuration.
#[derive(Default)]
pub(super) struct Steps<'c> {
    pub made: Vec<Step<'c>>,
    /// Why the leftmost redex has no step, if it is stuck.
    pub stuck: Option<Stuck>,
    limit: Option<Limit>,
    has_guessed_input: bool,
}

#[derive(Default)]
struct Search {
    /// The number of steps, and where they end.
    found: Option<(u64, Arrival)>,
    has_only_note_wrong: bool,
    /// Why some computation was not followed.
    doubt: Option<String>,
}

impl<'r> Relation<'r> {
    pub fn from(context: &'r Context, from: &'r Standing, written: &'r State) -> Self {
        Self { context, from, written }
    }

    pub fn arrival(
        &self,
        count: Count,
        target: &Configuration,
        note: &Note,
    ) -> Result<Result<Arrival, Miss>, Diagnostic> {
        let is_same = *target == self.from.configuration;
        let search = match count {
            Count::Exactly(0) => Search::default(),
            Count::AtLeast(0) if is_same => self.search(count, target, note, GLANCE)?,
            Count::Exactly(_) | Count::AtLeast(_) => self.search(count, target, note, usize::MAX)?,
        };
        Ok(match search {
            Search { found: Some((_, arrival)), .. } => Ok(arrival),
            _ if is_same && matches!(count, Count::Exactly(0) | Count::AtLeast(0)) => {
                if !note.claims_anything() { Ok(self.staying()) } else { Err(Miss::Note) }
            }
            Search { doubt: Some(doubt), .. } => {
                return Err(self.context.budget.error(format!("this step cannot be checked, since {doubt}")));
            }
            Search { has_only_note_wrong: true, .. } if note.is_adrift => {
                let message = "the rules that follow this step do not fit it, but they stand apart and may be another's";
                return Err(self
                    .context
                    .budget
                    .error(message)
                    .with_help("put each step's rules on its line; `pdftotext -layout` keeps them there"));
            }
            Search { has_only_note_wrong: true, .. } => Err(Miss::Note),
            Search { .. } => Err(Miss::Configuration),
        })
    }

    /// After a wrong step the input and the open arrays are as the steps to `target` leave them, or else a right one.
    pub fn arrival_after_slip(&self, count: Count, target: &Configuration) -> Result<Arrival, Diagnostic> {
        if let Some((_, arrival)) = self.glance(target)? {
            return Ok(arrival);
        }
        let mut arrival = Arrival { has_moved: true, ..self.staying() };
        let steps = self.first_steps()?;
        if let (Some(code), Some(step)) = (&self.from.code, steps.made.first()) {
            arrival.arrays.extend(arrays_of(code, &step.successor.transition.after));
            arrival.words_read = steps.made.iter().map(|step| step.words_read).collect();
            // Several steps may have read any of the words.
            if let Some(input) = self.context.task.input.filter(|_| count != Count::Exactly(1)) {
                arrival.words_read.extend(step.words_read..=input.len());
            }
        }
        Ok(arrival)
    }

    /// Whether the configuration is final or stuck. Where the input is not known, only the answer can say that it has ended.
    pub fn is_at_end(&self, says_stuck: bool) -> Result<bool, Diagnostic> {
        let steps = self.first_steps()?;
        let is_blocked = steps.limit.is_none()
            && steps.made.iter().all(|step| step.successor.has_read && steps.has_guessed_input && says_stuck);
        // `trace` and `run` go from left to right, and are stuck where the leftmost operand is.
        let is_ordered_freely = self.from.code.as_ref().is_some_and(|code| code.order == OperandOrder::Any);
        Ok(is_blocked || is_ordered_freely && self.context.task.order.is_none() && steps.stuck.is_some())
    }

    /// What a variable holds after a step, if that is an array.
    pub fn arrays_in(&self, name: &str) -> Vec<Array> {
        let (Some(code), Ok(steps)) = (&self.from.code, self.first_steps()) else { return Vec::new() };
        steps
            .made
            .iter()
            .filter_map(|step| arrays_of(code, &step.successor.transition.after).remove(name))
            .collect()
    }

    pub fn first_steps(&self) -> Result<Steps<'r>, Diagnostic> {
        let mut steps = Steps::default();
        if let Some(code) = &self.from.code {
            let start = Position::start(code);
            self.from
                .words_read
                .iter()
                .try_for_each(|&read| self.add_steps(&mut steps, code, &start, read))?;
        }
        Ok(steps)
    }

    /// The fewest steps to `target`, if there are few.
    pub fn glance(&self, target: &Configuration) -> Result<Option<(u64, Arrival)>, Diagnostic> {
        Ok(self.search(Count::AtLeast(1), target, &Note::default(), GLANCE)?.found)
    }

    /// Goes breadth first, for at least one step and through about `most` configurations.
    fn search(
        &self,
        count: Count,
        target: &Configuration,
        note: &Note,
        most: usize,
    ) -> Result<Search, Diagnostic> {
        let mut search = Search::default();
        let Some(code) = &self.from.code else { return Ok(search) };
        let start = Position::start(code);
        let mut frontier: Vec<_> =
            self.from.words_read.iter().map(|&read| (start.clone(), read, Claims::of(note))).collect();
        let (mut seen, mut depth) = (HashSet::new(), 0);
        while !frontier.is_empty()
            && search.found.is_none()
            && count != Count::Exactly(depth)
            && seen.len() < most
        {
            depth += 1;
            if let Count::Exactly(_) = count {
                seen.clear();
            }
            for (position, words_read, claims) in std::mem::take(&mut frontier) {
                let mut steps = Steps::default();
                self.add_steps(&mut steps, code, &position, words_read)?;
                if let Some(limit) = steps.limit {
                    search.doubt = Some(format!("the rules exceed the {limit} limit on the way"));
                } else if steps.has_guessed_input && count != Count::Exactly(1) {
                    search.doubt = Some("it reads, and no --input is given".into());
                }
                for Step { successor, configuration, words_read } in steps.made {
                    let transition = &successor.transition;
                    self.context.budget.compared(note.printed.as_ref().map_or(0, String::len))?;
                    let claims = claims.after(code, transition);
                    if configuration == *target
                        && (count == Count::Exactly(depth) || matches!(count, Count::AtLeast(_)))
                    {
                        let fits =
                            count != Count::Exactly(1) || wrong_rule(code, transition, &note.rules).is_none();
                        if fits && claims.are_met() {
                            let arrays = arrays_of(code, &transition.after);
                            let first = Arrival { arrays, words_read: BTreeSet::new(), has_moved: true };
                            search.found.get_or_insert((depth, first)).1.words_read.insert(words_read);
                        }
                        search.has_only_note_wrong = true;
                    }
                    if seen.insert((configuration, words_read, claims.clone())) {
                        frontier.push((successor.position, words_read, claims));
                    }
                }
            }
        }
        Ok(search)
    }

    fn staying(&self) -> Arrival {
        Arrival {
            arrays: self.from.arrays.clone(),
            words_read: self.from.words_read.clone(),
            has_moved: false,
        }
    }

    fn add_steps<'c>(
        &self,
        steps: &mut Steps<'c>,
        code: &Code,
        position: &Position<'c>,
        words_read: usize,
    ) -> Result<(), Diagnostic> {
        let input = self.context.task.input;
        let word = input.and_then(|input| input.get(words_read).cloned()).unwrap_or(InputItem::End);
        let mut wants_input = false;
        // Each attempt copies the configuration.
        let size = self.from.configuration.bytes();
        for (index, attempt) in position.attempts(&word).enumerate() {
            self.context.budget.step(size)?;
            match attempt {
                Ok(successor) => {
                    let words_read = words_read + usize::from(successor.has_read);
                    steps.made.push(self.step(code, successor, words_read)?);
                }
                Err(Status::Stuck(Stuck { cause: Cause::EndOfInput, .. })) if input.is_none() => {
                    wants_input = true
                }
                Err(Status::Stuck(stuck)) => {
                    steps.stuck = steps.stuck.take().or((index == 0).then_some(stuck))
                }
                Err(Status::Limit(limit)) => steps.limit = Some(limit),
                Err(Status::Done | Status::OutOfFuel | Status::OutputClosed | Status::Cancelled) => {
                    unreachable!("one step has no fuel, no reader and nothing to cancel it")
                }
            }
        }
        if wants_input {
            steps.has_guessed_input = true;
            for guess in self.integers_written() {
                for successor in position.attempts(&InputItem::Value(guess)) {
                    self.context.budget.step(size)?;
                    if let Some(successor) = successor.ok().filter(|successor| successor.has_read) {
                        steps.made.push(self.step(code, successor, words_read)?);
                    }
                }
            }
        }
        Ok(())
    }

    fn step<'c>(
        &self,
        code: &Code,
        successor: Successor<'c>,
        words_read: usize,
    ) -> Result<Step<'c>, Diagnostic> {
        let transition = &successor.transition;
        let term = transition.conclusion().after.map(|term| (&transition.terms, term));
        let configuration = self.context.configuration(code, term, &transition.after)?;
        Ok(Step { successor, configuration, words_read })
    }

    fn integers_written(&self) -> Vec<Literal> {
        let words = self.written.values().flat_map(|text| text.split(['[', ']', ',', ' '])).chain(["0"]);
        let literals = words.collect::<BTreeSet<_>>().into_iter().filter_map(Literal::parse);
        literals.filter(|literal| matches!(literal, Literal::Integer(_))).collect()
    }
}
