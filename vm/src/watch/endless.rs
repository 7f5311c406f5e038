//! Tells the console of a loop that a rule shows to be endless.
//!
//! Rounds that print cannot be skipped, but output decides nothing. So their rule is proved only to see whether it ends.

use mentre_accelerate::counters::Work;
use mentre_outcome::{Console, Endless, Settings, Statistics, Status};

use super::Look;
use super::proof::{Prover, Rule};
use super::refusal::Refusal;
use super::shape::{Shape, Step};
use crate::{Machine, Verified};

/// Periods of up to so many rounds are tried for a loop that prints, as far as the work goes.
const LONGEST_PRINTING_PERIOD: u64 = 60;
/// So many loops that print are tried in one turn.
const MOST_PRINTING_LOOPS: usize = 3;

/// Runs the start of a program without choices, for about so many units of work, only so that the console may hear of an
/// endless loop.
pub fn seek_endless(program: &Verified, settings: &Settings, console: &mut dyn Console, work: u64) {
    Machine::run(program, settings, console, &mut Statistics::default(), |machine, _| {
        machine.prove_endless(work)?;
        Err(Status::Cancelled.into())
    });
}

impl Look<'_, '_> {
    /// The machine is at a head, and the turn has met output or another obstacle.
    pub(super) fn seek_endless_output(&mut self) {
        let (head, tried) = (self.machine.pc, &mut self.turn.printing_loops);
        if self.watcher.endless.is_some() || tried.len() == MOST_PRINTING_LOOPS || tried.contains(&head) {
            return;
        }
        tried.push(head);
        let work = Work::new(self.turn.work.left().max(self.bounds.glance));
        for rounds in 1..=LONGEST_PRINTING_PERIOD {
            let shape = Shape::new([Step::Round].into(), rounds);
            let mut prover = Prover::new(self.machine, &self.watcher.chart, &self.bounds, &work);
            prover.passes_output = true;
            match prover.prove_deferring(&shape) {
                Ok(rule) => match &rule.end {
                    None => return self.note_endless(&shape, &rule),
                    // So long a rule does not end only because its period is too short.
                    Some((periods, _)) if *periods > LONGEST_PRINTING_PERIOD.into() => return,
                    Some(_) => {}
                },
                Err(Refusal::Effects | Refusal::Arrays | Refusal::Work) => return,
                Err(_) => {}
            }
        }
    }

    /// The rule has no end.
    pub(super) fn note_endless(&mut self, shape: &Shape, rule: &Rule) {
        let Some(jump) = rule.outermost_jump().filter(|_| self.watcher.endless.is_none()) else { return };
        let (machine, trends) = (&mut *self.machine, rule.trends());
        let variables = machine.program.bytecode().state.iter().filter_map(|(name, global)| {
            let trend = *trends.get(&(*global as usize))?;
            Some((name.clone(), machine.brief_at(*global as usize), trend))
        });
        let endless = Endless {
            at: machine.program.place(jump),
            variables: variables.collect(),
            is_one_round: shape.steps.len() == 1 && shape.times == 1,
            prints: rule.prints(),
        };
        machine.console.note_endless(&endless);
        self.watcher.endless = Some(endless);
    }
}
