//! The configurations found so far, each kept once, with the steps between them.

use mentre_outcome::Limit;

use super::Cut;
use super::budget::Budget;
use super::continuation::SideId;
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

pub(super) struct Graph<'a> {
    configurations: ByteInterner,
    /// For each state but the first, the step by which it was first reached.
    origins: Vec<Edge>,
    /// The successors of the states that have been expanded, and where those of each state start.
    successors: Vec<StateId>,
    successor_starts: Vec<usize>,
    most_states: u64,
    budget: &'a Budget,
}

impl<'a> Graph<'a> {
    pub fn new(most_states: u64, budget: &'a Budget) -> Self {
        let (configurations, origins, successors, successor_starts) = Default::default();
        Self { configurations, origins, successors, successor_starts, most_states, budget }
    }

    pub fn states(&self) -> StateId {
        self.configurations.count()
    }

    pub fn configuration(&self, state: StateId) -> &[u8] {
        &self.configurations[state]
    }

    /// The edges that are added from now on leave the next state.
    pub fn start_expanding(&mut self) -> Result<(), Limit> {
        self.budget.push(&mut self.successor_starts, self.successors.len())
    }

    /// Adds a configuration unless it is known, and the edge that leads to it, which only the first one lacks.
    pub fn add(&mut self, configuration: &[u8], edge: Option<Edge>) -> Result<(), Cut> {
        let state = match self.configurations.find(configuration) {
            Ok(state) => state,
            Err(_) if u64::from(self.states()) >= self.most_states => return Err(Cut(None)),
            Err(missing) => {
                self.budget.push(&mut self.origins, edge.unwrap_or_default())?;
                self.configurations.add(missing, self.budget)?
            }
        };
        if edge.is_some() {
            self.budget.push(&mut self.successors, state)?;
        }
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
        let mut sources = Vec::new();
        if incoming.first() == Some(&0) {
            sources.push(0);
        }
        let start =
            |state: StateId| successor_starts.get(state as usize).copied().unwrap_or(successors.len());
        let mut taken = 0;
        while let Some(state) = sources.pop() {
            taken += 1;
            for &successor in &successors[start(state)..start(state + 1)] {
                incoming[successor as usize] -= 1;
                if incoming[successor as usize] == 0 {
                    sources.push(successor);
                }
            }
        }
        taken < states
    }
}
