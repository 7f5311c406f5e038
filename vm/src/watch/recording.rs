//! Runs the machine one operation at a time, and records its paths.

use super::Look;
use super::history::{Position, Repetition};
use super::refusal::Refusal;
use super::shape::{Step, extend_path};
use crate::{Halt, Operation};

/// What it costs to add a step to the history.
const WORK_PER_STEP: u64 = 4;
/// A step of the history takes at most so much memory.
const BYTES_PER_STEP: u64 = 512;
/// So many closed forms that were passed over are remembered.
const MOST_PASSED_OVER: usize = 8;

impl Look<'_, '_> {
    /// Goes on until the turn's work is spent.
    pub(super) fn record(&mut self) -> Result<(), Halt> {
        while self.refusal != Refusal::Endless && self.turn.work.spend(1).is_ok() {
            if self.watcher.chart.is_head(self.machine.pc) {
                self.arrive()?;
            }
            self.execute()?;
        }
        Ok(())
    }

    /// Runs up to so many operations for the outlook alone, if that has seen too little.
    pub(super) fn survey(&mut self, operations: u64) -> Result<(), Halt> {
        for _ in 0..operations {
            if self.turn.outlook.is_ample() {
                break;
            } else if self.watcher.chart.is_head(self.machine.pc) {
                self.turn.outlook.note_head(self.machine.pc);
            }
            self.forget_path();
            self.execute()?;
        }
        Ok(())
    }

    /// Ends a path, skips what can be skipped from here, and starts the next path.
    fn arrive(&mut self) -> Result<(), Halt> {
        self.machine.check_cancellation()?;
        let here = self.position();
        self.turn.outlook.note_head(here.1);
        if self.turn.is_obstructed {
            self.seek_endless_output();
        }
        let mut repetitions =
            self.path.take().map_or(Vec::new(), |(from, hash)| self.note(from, Step::Path(hash)));
        // A longer period comes first, since the rules within it would otherwise always be applied in its place.
        while let Some(step) = self.skip_here(repetitions)? {
            self.unskipped_rounds.remove(&here.1);
            repetitions = match step {
                Some(step) => self.note(here, step),
                None => {
                    self.history.interrupt();
                    Vec::new()
                }
            };
        }
        let own = self.watcher.chart.loop_at(here.1);
        if let Some(summary) = own.summary {
            let rounds = self.unskipped_rounds.entry(here.1).or_default();
            *rounds += 1;
            if rounds.is_multiple_of(self.bounds.rounds_before_summary) {
                let before = self.machine.loops_summarised;
                _ = self.turn.work.spend(self.bounds.rounds_before_summary.into());
                self.machine.summarise(summary)?;
                if self.machine.loops_summarised != before {
                    self.history.interrupt();
                }
            }
        }
        // The countdown to a closed form would make the paths differ.
        self.machine.resume_at(own.body, here.0);
        self.path = Some((here, extend_path(0, here.1)));
        Ok(())
    }

    fn note(&mut self, from: Position, step: Step) -> Vec<Repetition> {
        _ = self.turn.work.spend(WORK_PER_STEP);
        let length = self.history.length();
        if length >= self.bounds.history || length as u64 >= self.machine.room() / BYTES_PER_STEP {
            self.history.interrupt();
        }
        self.history.push(from, step, self.position())
    }

    fn execute(&mut self) -> Result<(), Halt> {
        let (pc, chart) = (self.machine.pc, &self.watcher.chart);
        let operation = self.machine.code.operation(pc);
        if let Some((_, hash)) = &mut self.path {
            *hash = extend_path(*hash, pc);
        }
        self.turn.outlook.note(self.machine, operation, &self.bounds);
        if let Operation::Call { function, frame } = operation
            && chart.replaces_call(pc, self.machine.resume())
        {
            return self.machine.replace_call(function, frame);
        } else if matches!(operation, Operation::Summarise { .. }) && chart.is_head(pc + 1) {
            // A rule for the loop can be a step of an outer period, which its closed form cannot.
            let head = (self.machine.frame, pc + 1);
            self.passed_over.retain(|&outer| outer < head);
            self.passed_over.truncate(MOST_PASSED_OVER - 1);
            self.passed_over.push(head);
            self.machine.resume_at(head.1, head.0);
            return Ok(());
        } else if let Some(refusal) = obstacle(operation) {
            self.refuse(refusal);
            self.turn.is_obstructed = true;
            self.forget_path();
        }
        self.machine.check_cancellation()?;
        let flow = self.machine.effect(operation)?;
        self.machine.follow(flow)
    }

    pub(super) fn forget_path(&mut self) {
        self.path = None;
        self.history.interrupt();
    }

    /// A closed form is tried only on entry, so a loop that is still running gets that attempt now.
    pub(super) fn catch_up_on_summaries(&mut self) -> Result<(), Halt> {
        let mut ticks = self.bounds.ticks_to_summary;
        while let Some(head) = self.passed_over.pop() {
            if let Some(summary) = self.watcher.chart.loop_at(head.1).summary
                && (self.position() == head || self.come_round(head, &mut ticks)?)
            {
                self.machine.summarise(summary)?;
            }
        }
        Ok(())
    }

    /// Runs quickly until control next comes to the head. Gives up when it leaves the loop, or the ticks run out.
    pub(super) fn come_round(&mut self, (frame, head): Position, ticks: &mut u64) -> Result<bool, Halt> {
        let (machine, end) = (&mut *self.machine, self.watcher.chart.loop_at(head).end);
        let saved_ticks = machine.ticks;
        let mut has_come = false;
        while !has_come
            && *ticks > 0
            && (machine.frame > frame || machine.frame == frame && (head..=end).contains(&machine.pc))
        {
            *ticks -= 1;
            machine.ticks = 1;
            machine.run_fast_path();
            machine.check_cancellation()?;
            if machine.ticks > 0 {
                machine.step_unobserved()?;
            }
            has_come = (machine.frame, machine.pc) == (frame, head);
        }
        machine.ticks = saved_ticks;
        Ok(has_come)
    }
}

fn obstacle(operation: Operation) -> Option<Refusal> {
    use Operation::*;
    match operation {
        Read { .. } | Peek { .. } | Print { .. } | Choose { .. } | Fork { .. } => Some(Refusal::Effects),
        Array { .. } | Fill { .. } | Open { .. } | StoreElement { .. } => Some(Refusal::Arrays),
        Element { .. } | Length { .. } => None,
        Move { .. } | BigInteger { .. } | Closure { .. } | Address { .. } | Fetch { .. } => None,
        StoreAt { .. } | Find { .. } | Take { .. } | Replace { .. } => None,
        Binary { .. } | Negate { .. } | Not { .. } | Require { .. } | RequireArity { .. } | Fail { .. } => {
            None
        }
        Jump { .. } | JumpIf { .. } | Branch { .. } | JumpUnless { .. } => None,
        Call { .. } | CallClosure { .. } | Return { .. } | Halt { .. } => None,
        Spend | Summarise { .. } | Yield => None,
    }
}
