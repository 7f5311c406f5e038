//! The outcomes that a search has found, each once, with a shortest way to it.

use mentre_outcome::{Ending, Limit, Move, Outcome, Printing, Status};

use super::encoding::Encoder;
use super::graph::{Edge, StateId};
use super::interner::ByteInterner;
use super::{Cut, Search, WORK_PER_OUTCOME, WORK_PER_STEP};
use crate::Halt;

/// What a text of an outcome takes besides its characters.
const BYTES_PER_TEXT: u64 = 64;
/// What an outcome takes besides its texts, which is mostly the first node of the map of its state.
const BYTES_PER_OUTCOME: u64 = 640;
/// A step of a schedule counts twice its size, since its reader may copy it.
const BYTES_PER_MOVE: u64 = 2 * size_of::<Move>() as u64;

#[derive(Default)]
pub(super) struct Endings {
    pub list: Vec<Ending>,
    /// The ends that have been met, each by its globals. Meeting one again takes no turning of those into text.
    by_globals: ByteInterner,
    /// The same by the state that they list, which leaves out some of the globals.
    by_state: ByteInterner,
}

impl Search<'_> {
    /// Records the end of a computation in the stepper's configuration. It has passed through `state`, and has then
    /// made the step `last`, if any.
    pub(super) fn end(&mut self, halt: Halt, state: StateId, last: Option<Edge>) -> Result<(), Cut> {
        // The bound on states may have been exceeded before this end.
        self.graph.settle()?;
        let status = *halt.0;
        check_is_outcome(&status)?;
        // Neither the cause of being stuck nor its place tells two outcomes apart.
        let mut key = Encoder::default();
        key.text(status.word());
        key.text(status.reason().unwrap_or_default());
        key.text(self.stepper.machine.result.as_deref().unwrap_or_default());
        let output = self.stepper.configuration.console.output;
        let common = key.0.len();

        key.number(output);
        self.stepper.configuration.globals.encode(&mut key);
        if !self.endings.by_globals.insert(&key.0, self.budget)? {
            return Ok(());
        }
        let outcome = self.stepper.outcome(status);
        check_is_outcome(&outcome.status)?;
        let texts = outcome.state.iter().flat_map(|(name, value)| [name, value]).chain(&outcome.value);
        let bytes = texts.clone().map(|text| text.len() as u64 + BYTES_PER_TEXT).sum::<u64>();
        self.budget.admit(2 * bytes)?;
        key.0.truncate(common);
        texts.for_each(|text| key.text(text));
        let printing = self.stepper.machine.settings.dialect.print;
        let lines = || self.transcript.lines(output, printing);
        // A raw output has the same lines with its last line end as without.
        let raw_lines = (printing == Printing::Raw).then(lines).transpose()?;
        match &raw_lines {
            Some(lines) => key.text(&format!("{lines:?}")),
            None => key.number(output),
        }
        if !self.endings.by_state.insert(&key.0, self.budget)? {
            return Ok(());
        }

        self.budget.hold(bytes + BYTES_PER_OUTCOME)?;
        let outcome = Outcome { output: raw_lines.map_or_else(lines, Ok)?, ..outcome };
        let has_schedule = self.stepper.machine.settings.reports_schedules;
        let schedule = if has_schedule { self.schedule(state, last)? } else { Vec::new() };
        self.work += WORK_PER_OUTCOME + WORK_PER_STEP * schedule.len() as u64;
        Ok(self.budget.push(&mut self.endings.list, Ending { outcome, schedule })?)
    }

    fn schedule(&self, state: StateId, last: Option<Edge>) -> Result<Vec<Move>, Limit> {
        let edges = last.into_iter().chain(self.graph.steps_back_from(state));
        let length = edges.clone().count();
        self.budget.hold(length as u64 * BYTES_PER_MOVE)?;
        let mut schedule = Vec::with_capacity(length);
        for edge in edges {
            let side = self.stepper.continuations.side(edge.side);
            if !side.is_empty() {
                self.budget.hold((side.capacity() * size_of::<u32>()) as u64 + BYTES_PER_TEXT / 4)?;
            }
            schedule.push(Move { side, at: self.stepper.machine.program.place(edge.pc) });
        }
        schedule.reverse();
        Ok(schedule)
    }
}

/// A computation that is cut short cuts the search.
fn check_is_outcome(status: &Status) -> Result<(), Cut> {
    match status {
        Status::Done | Status::Stuck(_) | Status::OutOfFuel => Ok(()),
        Status::Limit(limit) => Err(Cut(Some(*limit))),
        Status::Cancelled | Status::OutputClosed => Err(Cut(None)),
    }
}
