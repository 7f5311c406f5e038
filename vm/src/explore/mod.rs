//! Every outcome of a program, by a breadth-first search over configurations packed into bytes.

mod graph;
mod snapshot;
mod transcript;
mod undo;

use std::collections::HashSet;

use mentre_outcome::{Ending, Exploration, InputItem, Limit, Move, Outcome, Settings, Status};

use crate::register::machine::{Halt, Machine};
use crate::register::threads::{Moved, ROOT, ThreadId, Threads};
use crate::{MAIN, Operation, Verified};
use graph::{Graph, StateId, Transition};
use snapshot::Packer;
use transcript::{Transcript, TranscriptConsole};
use undo::Undo;

const STATES_BETWEEN_REPORTS: u32 = 1 << 14;

/// The bytecode must mark every step with a `Yield`. `progress` hears the number of states now and then.
pub fn explore(
    program: &Verified,
    settings: &Settings,
    input: &[InputItem],
    progress: &mut dyn FnMut(u64),
) -> Exploration {
    let transcript = Transcript::new(input);
    let mut console = TranscriptConsole(&transcript);
    let mut search = Search {
        machine: Machine::new(program, settings, &mut console),
        transcript: &transcript,
        threads: Threads::default(),
        packer: Packer::default(),
        undo: Undo::default(),
        graph: Graph::default(),
        endings: Vec::new(),
        seen_outcomes: HashSet::new(),
        outcome_bytes: 0,
    };
    search.machine.has_threads = true;
    let cut = search.run(progress).err();
    let endings = std::mem::take(&mut search.endings);
    Exploration {
        endings: endings
            .into_iter()
            .map(|(outcome, last)| Ending { outcome, schedule: search.schedule(last) })
            .collect(),
        diverges: search.graph.has_cycle(),
        complete: cut.is_none(),
        limit: cut.and_then(|Cut(limit)| limit),
        states: search.graph.states().into(),
    }
}

/// The search cannot go on: it has met a limit, or else has too many states.
struct Cut(Option<Limit>);

/// The last configuration of a computation, with the transition that ends it if there is one.
type Last = Option<(StateId, Option<Transition>)>;

struct Search<'a> {
    machine: Machine<'a>,
    transcript: &'a Transcript<'a>,
    threads: Threads,
    packer: Packer,
    undo: Undo,
    graph: Graph,
    endings: Vec<(Outcome, Last)>,
    /// Outcomes with the cause and the place of being stuck left out.
    seen_outcomes: HashSet<(Option<&'static str>, &'static str, Outcome)>,
    outcome_bytes: u64,
}

impl Search<'_> {
    fn run(&mut self, progress: &mut dyn FnMut(u64)) -> Result<(), Cut> {
        self.threads.spawn(None);
        let started = self
            .threads
            .allocate_frame(&mut self.machine, MAIN)
            .and_then(|_| self.machine.load_start_state());
        match started.and_then(|()| self.threads.start(&mut self.machine, ROOT)) {
            Ok(()) => self.add_state(None)?,
            Err(halt) => self.end(halt, None)?,
        }
        let mut state = 0;
        while state < self.graph.states() {
            self.expand(state)?;
            state += 1;
            if state % STATES_BETWEEN_REPORTS == 0 {
                progress(self.graph.states().into());
            }
        }
        Ok(())
    }

    fn expand(&mut self, state: StateId) -> Result<(), Cut> {
        self.graph.start_edges();
        let mut is_restored = true;
        self.restore(state)?;
        let mut first_stuck = None;
        let mut has_moved = false;
        for rank in 0..self.packer.movers.len() {
            for jumps in [false, true] {
                if !std::mem::take(&mut is_restored)
                    && !self.undo.restore(&mut self.machine, &mut self.threads, self.transcript)
                {
                    self.restore(state)?;
                }
                let id = self.packer.movers[rank];
                let is_choice = self.choice_target(id).is_some();
                let transition = Transition::new(rank, jumps);
                match self.threads.step(&mut self.machine, id, jumps) {
                    Ok(Moved::Stuck(halt)) => _ = first_stuck.get_or_insert(halt),
                    Ok(Moved::Yes) => {
                        has_moved = true;
                        self.add_state(Some((state, transition)))?;
                    }
                    Err(halt) => {
                        has_moved = true;
                        let is_step = !matches!(*halt.0, Status::Stuck(_));
                        self.end(halt, Some((state, is_step.then_some(transition))))?;
                    }
                }
                if !is_choice {
                    break;
                }
            }
        }
        match first_stuck {
            Some(halt) if !has_moved => self.end(halt, Some((state, None))),
            _ => Ok(()),
        }
    }

    fn choice_target(&self, id: ThreadId) -> Option<crate::Pc> {
        match self.machine.code.operation(self.threads.all[id].pc + 1) {
            Operation::Choose { target } => Some(target),
            _ => None,
        }
    }

    fn restore(&mut self, state: StateId) -> Result<(), Cut> {
        let bytes = self.graph.bytes(state);
        let unpacked = self.packer.unpack(bytes, &mut self.machine, &mut self.threads, self.transcript);
        unpacked.map_err(|_| Cut(Some(Limit::Memory)))?;
        self.undo.save(&self.machine, &mut self.threads, &self.packer.movers, self.transcript);
        Ok(())
    }

    fn add_state(&mut self, origin: Option<(StateId, Transition)>) -> Result<(), Cut> {
        let limits = self.machine.settings.limits;
        let bytes = self.packer.pack(&self.machine, &self.threads, self.transcript);
        self.graph.add(bytes, origin, limits.states).ok_or(Cut(None))?;
        self.check_memory()
    }

    fn check_memory(&self) -> Result<(), Cut> {
        let held = self.graph.memory() + self.transcript.memory() + self.outcome_bytes;
        if held > self.machine.settings.limits.memory { Err(Cut(Some(Limit::Memory))) } else { Ok(()) }
    }

    fn end(&mut self, halt: Halt, last: Last) -> Result<(), Cut> {
        if let Status::Limit(limit) = *halt.0 {
            return Err(Cut(Some(limit)));
        }
        let outcome = Outcome { output: self.transcript.output(), ..self.machine.outcome(*halt.0) };
        let rest = Outcome { status: Status::Done, ..outcome.clone() };
        if self.seen_outcomes.insert((outcome.status.reason(), outcome.status.word(), rest)) {
            const BYTES_PER_TEXT: u64 = 64;
            let texts = outcome.output.iter().chain(outcome.state.keys()).chain(outcome.state.values());
            let steps = last.map_or(0, |(state, _)| self.graph.path_to(state).len()) as u64;
            self.outcome_bytes += 2 * texts.map(|text| text.len() as u64 + BYTES_PER_TEXT).sum::<u64>();
            self.outcome_bytes += (steps + 4) * BYTES_PER_TEXT;
            self.endings.push((outcome, last));
        }
        self.check_memory()
    }

    fn schedule(&mut self, last: Last) -> Vec<Move> {
        let Some((state, transition)) = last else { return Vec::new() };
        let mut path = self.graph.path_to(state);
        path.extend(transition.map(|transition| (state, transition)));
        path.into_iter().filter_map(|(state, transition)| self.describe(state, transition)).collect()
    }

    fn describe(&mut self, state: StateId, transition: Transition) -> Option<Move> {
        self.restore(state).ok()?;
        let id = self.packer.movers[transition.rank()];
        let step = self.threads.all[id].pc;
        // A choice's `Yield` has the place of the operand that it jumps to, and its `Choose` the other's.
        let pc = if self.choice_target(id).is_some() && !transition.jumps() { step + 1 } else { step };
        Some(Move { side: self.threads.side(id), at: self.machine.program.place(pc) })
    }
}
