//! The configurations found so far, each kept once, with the steps between them.

use std::collections::VecDeque;

use mentre_outcome::Limit;

use super::Cut;
use super::budget::Budget;
use super::configuration::Configuration;
use super::continuation::SideId;
use super::encoding::Encoder;
use super::interner::{ByteInterner, Id};
use crate::Pc;

/// States are numbered in the order in which they are found, so the first one is 0.
pub(super) type StateId = Id;

/// A step, as a schedule shows it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Edge {
    pub from: StateId,
    pub side: SideId,
    /// The operation whose place in the source stands for the step.
    pub pc: Pc,
}

/// So many configurations are looked up together, so that the waits for memory overlap.
const BATCH: usize = 32;

/// A configuration that has yet to be looked up.
struct Arrival {
    /// Only the first configuration has none.
    edge: Option<Edge>,
    hash: u32,
    length: usize,
}

pub(super) struct Graph<'a> {
    configurations: ByteInterner,
    /// For each state but the first, the step by which it was first reached.
    origins: Vec<Edge>,
    /// The successors of the states that have been expanded, and where those of each state start.
    successors: Vec<StateId>,
    successor_starts: Vec<usize>,
    arrivals: Vec<Arrival>,
    /// The bytes of the arrivals, one after the other.
    arrived: Encoder,
    most_states: u64,
    budget: &'a Budget,
}

impl<'a> Graph<'a> {
    pub fn new(most_states: u64, budget: &'a Budget) -> Self {
        let (configurations, origins, successors, successor_starts) = Default::default();
        let (arrivals, arrived) = Default::default();
        Self { configurations, origins, successors, successor_starts, arrivals, arrived, most_states, budget }
    }

    /// It leaves out those that have been added since the last [`Self::settle`].
    pub fn states(&self) -> StateId {
        self.configurations.count()
    }

    pub fn configuration(&self, state: StateId) -> &[u8] {
        &self.configurations[state]
    }

    /// The edges that are added from now on leave the next state.
    pub fn start_expanding(&mut self) -> Result<(), Limit> {
        self.budget.push(&mut self.successor_starts, self.successors.len() + self.arrivals.len())
    }

    /// Adds a configuration unless it is known, and the edge that leads to it. It may wait for [`Self::settle`].
    #[inline]
    pub fn add(&mut self, configuration: &Configuration, edge: Option<Edge>) -> Result<(), Cut> {
        let start = self.arrived.0.len();
        configuration.encode(&mut self.arrived, self.budget)?;
        self.arrivals.push(Arrival { edge, hash: 0, length: self.arrived.0.len() - start });
        if self.arrivals.len() == BATCH { self.settle() } else { Ok(()) }
    }

    /// Looks up the configurations that wait.
    pub fn settle(&mut self) -> Result<(), Cut> {
        let mut rest = &self.arrived.0[..];
        for arrival in &mut self.arrivals {
            let bytes;
            (bytes, rest) = rest.split_at(arrival.length);
            arrival.hash = self.configurations.hash(bytes);
        }
        self.arrivals.iter().for_each(|arrival| self.configurations.prefetch(arrival.hash));
        let mut rest = &self.arrived.0[..];
        for Arrival { edge, hash, length } in self.arrivals.drain(..) {
            let bytes;
            (bytes, rest) = rest.split_at(length);
            let state = match self.configurations.find_hashed(bytes, hash) {
                Ok(state) => state,
                Err(_) if u64::from(self.configurations.count()) >= self.most_states => {
                    return Err(Cut(None));
                }
                Err(missing) => {
                    self.budget.push(&mut self.origins, edge.unwrap_or_default())?;
                    self.configurations.add(missing, self.budget)?
                }
            };
            if edge.is_some() {
                self.budget.push(&mut self.successors, state)?;
            }
        }
        self.arrived.0.clear();
        Ok(())
    }

    /// The steps of a shortest computation from the first state to this one, the last step first.
    pub fn steps_back_from(&self, state: StateId) -> impl Iterator<Item = Edge> + Clone {
        let origin = |state: StateId| (state != 0).then(|| self.origins[state as usize]);
        std::iter::successors(origin(state), move |edge| origin(edge.from))
    }

    /// Takes away states that nothing leads to, as a topological sort does. Only a cycle stops that short.
    pub fn has_cycle(self) -> bool {
        let states = self.states();
        let Self { configurations, origins, successors, successor_starts, .. } = self;
        // These are larger than the two lists below, so that a search which has filled the memory has room for them.
        drop((configurations, origins));
        let mut incoming = vec![0_u32; states as usize];
        for &state in &successors {
            incoming[state as usize] += 1;
        }
        // A queue takes them nearly in the order in which they lie in memory.
        let mut sources = VecDeque::new();
        if incoming.first() == Some(&0) {
            sources.push_back(0);
        }
        // A cut leaves out the successors that were waiting.
        let start = |state: StateId| {
            successor_starts.get(state as usize).map_or(successors.len(), |&it| it.min(successors.len()))
        };
        let mut taken = 0;
        while let Some(state) = sources.pop_front() {
            taken += 1;
            for &successor in &successors[start(state)..start(state + 1)] {
                incoming[successor as usize] -= 1;
                if incoming[successor as usize] == 0 {
                    sources.push_back(successor);
                }
            }
        }
        taken < states
    }
}
