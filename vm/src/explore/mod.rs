//! Every outcome of a program, by a breadth-first search over its configurations.
//!
//! A `configuration` is a few bytes, because all that can grow in it lies in tables that the whole search shares:
//! its `slots`, their `values`, each thread's `continuation`, and the `transcript` of its output. The `stepper`
//! makes a step in a time that grows with the number of threads, but only with the logarithm of the number of
//! variables and of the depth of calls.

mod arrays;
mod budget;
mod cache;
mod configuration;
mod continuation;
mod encoding;
mod endings;
mod graph;
mod interner;
mod lookup;
mod probe;
mod slots;
mod stepper;
mod transcript;
mod trie;
mod values;

use mentre_outcome::{Exploration, InputItem, Limit, Settings, Status};

use crate::{Machine, Operation, Verified};
use budget::Budget;
use configuration::Configuration;
use endings::Endings;
use graph::{Edge, Graph, StateId};
use stepper::{Step, Stepper};
use transcript::Transcript;

const STATES_BETWEEN_REPORTS: u32 = 1 << 14;

/// The work of a step, besides one for each segment, and that of a move in the schedule of an outcome.
const WORK_PER_STEP: u64 = 3;
const WORK_PER_OUTCOME: u64 = 100;
/// A search does so much work for each state that it may keep before it probes. So it lists the outcomes near the start
/// despite a limit, and more of them under a higher one.
const WORK_BEFORE_PROBE: u64 = 2;

/// The bytecode must mark every step with a `Yield`. `progress` hears the number of states now and then. A search
/// that is cancelled is incomplete, and names no limit.
pub fn explore(
    program: &Verified,
    settings: &Settings,
    input: &[InputItem],
    progress: &mut dyn FnMut(u64),
) -> Exploration {
    let budget = &Budget::new(settings.limits.memory);
    let transcript = &Transcript::new(input, budget);
    let mut console = transcript;
    let stepper = match Stepper::new(Machine::new(program, settings, &mut console), transcript, budget) {
        Ok(stepper) => stepper,
        Err(limit) => return Exploration { limit: Some(limit), ..Exploration::default() },
    };
    let mut search = Search {
        stepper,
        expanded: Configuration::default(),
        graph: Graph::new(settings.limits.states, budget),
        endings: Endings::default(),
        work: 0,
        transcript,
        budget,
    };
    let cut = search.run(input, progress).err();
    Exploration {
        endings: search.endings.list,
        complete: cut.is_none(),
        has_all_within_limit: false,
        limit: cut.and_then(|Cut(limit)| limit),
        states: search.graph.states().into(),
        diverges: search.graph.has_cycle(),
    }
}

/// The search cannot go on: it has exceeded this limit, or else it has too many states or is cancelled.
struct Cut(Option<Limit>);

impl From<Limit> for Cut {
    fn from(limit: Limit) -> Self {
        Self(Some(limit))
    }
}

struct Search<'a> {
    stepper: Stepper<'a>,
    /// The configuration whose successors are being found.
    expanded: Configuration,
    graph: Graph<'a>,
    endings: Endings,
    /// It is in proportion to the time so far.
    work: u64,
    transcript: &'a Transcript<'a>,
    budget: &'a Budget,
}

impl Search<'_> {
    fn run(&mut self, input: &[InputItem], progress: &mut dyn FnMut(u64)) -> Result<(), Cut> {
        let (program, settings) = (self.stepper.machine.program, self.stepper.machine.settings);
        let mut probe_at = settings
            .limits
            .states
            .saturating_mul(WORK_BEFORE_PROBE)
            .max(program.bounds().least_work_before_probe);
        match self.stepper.start() {
            Ok(()) => self.graph.add(&self.stepper.configuration, None)?,
            Err(halt) => self.end(halt, 0, None)?,
        }
        self.graph.settle()?;
        let mut state = 0;
        while state < self.graph.states() {
            if settings.is_cancelled() {
                return Err(Cut(None));
            }
            self.budget.reconcile(&mut self.stepper.machine.memory);
            if self.work >= probe_at {
                probe_at = u64::MAX;
                probe::foresee_cut(program, settings, input, self.budget.room()).map_or(Ok(()), Err)?;
            }
            self.expand(state)?;
            state += 1;
            if state == self.graph.states() {
                self.graph.settle()?;
            }
            if state % STATES_BETWEEN_REPORTS == 0 {
                progress(self.graph.states().into());
            }
        }
        Ok(())
    }

    /// Makes every step of every thread. If all threads are stuck, the leftmost gives the cause.
    fn expand(&mut self, state: StateId) -> Result<(), Cut> {
        let program = self.stepper.machine.program;
        self.graph.start_expanding()?;
        self.expanded.decode(self.graph.configuration(state), program, &self.stepper.forest, self.budget)?;
        let mut leftmost_stuck = None;
        let mut has_moved = false;
        for index in 0..self.expanded.segments.len() {
            let Some(thread) = self.expanded.segments[index].thread() else { continue };
            let (pc, side) = (thread.pc, self.stepper.continuations.get(thread.continuation).side);
            let is_choice = matches!(program.code().operation(pc + 1), Operation::Choose { .. });
            for &jumps in if is_choice { &[false, true][..] } else { &[false] } {
                // A choice's `Yield` has the place of the operand that it jumps to, and its `Choose` the other's.
                let edge = Edge { from: state, side, pc: pc + u32::from(is_choice && !jumps) };
                self.stepper.configuration.copy_from(&self.expanded, self.budget)?;
                self.work += WORK_PER_STEP + self.expanded.segments.len() as u64;
                match self.stepper.step(index, jumps) {
                    Ok(Step::Blocked(halt)) => {
                        leftmost_stuck.get_or_insert(halt);
                        continue;
                    }
                    Ok(Step::Made) => self.graph.add(&self.stepper.configuration, Some(edge))?,
                    Err(halt) if matches!(*halt.0, Status::Stuck(_)) => self.end(halt, state, None)?,
                    Err(halt) => self.end(halt, state, Some(edge))?,
                }
                has_moved = true;
            }
        }
        if !has_moved && let Some(halt) = leftmost_stuck {
            self.stepper.configuration.copy_from(&self.expanded, self.budget)?;
            self.end(halt, state, None)?;
        }
        Ok(())
    }
}
