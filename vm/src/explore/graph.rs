//! The configurations found so far, each kept once, with the steps between them.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

pub(super) type StateId = u32;

/// Which of a configuration's threads moves, counted from the left, and how it chooses.
#[derive(Clone, Copy, Debug)]
pub(super) struct Transition(u32);

impl Transition {
    pub fn new(rank: usize, jumps: bool) -> Self {
        Self((rank as u32) << 1 | u32::from(jumps))
    }

    pub fn rank(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn jumps(self) -> bool {
        self.0 & 1 == 1
    }
}

#[derive(Default)]
pub(super) struct Graph {
    /// All configurations, one after the other, and where each ends.
    packed: Vec<u8>,
    ends: Vec<usize>,
    /// Each with half of its hash, so that neither growing nor a near miss reads `packed`.
    table: HashTable<(u32, StateId)>,
    hasher: DefaultHashBuilder,
    /// How each configuration was first reached.
    origins: Vec<(StateId, Transition)>,
    /// The successors of the configurations that have been expanded, and where those of each start.
    successors: Vec<StateId>,
    successor_starts: Vec<usize>,
}

impl Graph {
    pub fn states(&self) -> StateId {
        self.ends.len() as StateId
    }

    pub fn bytes(&self, state: StateId) -> &[u8] {
        let start = state.checked_sub(1).map_or(0, |previous| self.ends[previous as usize]);
        &self.packed[start..self.ends[state as usize]]
    }

    /// The steps added from now on start at the next configuration.
    pub fn start_edges(&mut self) {
        self.successor_starts.push(self.successors.len());
    }

    /// `None` if it is new and there are `most` already.
    pub fn add(&mut self, bytes: &[u8], origin: Option<(StateId, Transition)>, most: u64) -> Option<()> {
        let hash = self.hasher.hash_one(bytes) as u32;
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let known =
            self.table.find(spread(hash), |&(other, state)| other == hash && self.bytes(state) == bytes);
        let state = match known {
            Some(&(_, state)) => state,
            None if u64::from(self.states()) >= most.min(StateId::MAX.into()) => return None,
            None => {
                let state = self.states();
                self.packed.extend_from_slice(bytes);
                self.ends.push(self.packed.len());
                self.origins.push(origin.unwrap_or((0, Transition(0))));
                self.table.insert_unique(spread(hash), (hash, state), |&(hash, _)| spread(hash));
                state
            }
        };
        self.successors.extend(origin.map(|_| state));
        Some(())
    }

    pub fn memory(&self) -> u64 {
        let lists = size_of_val(&self.ends[..]) + size_of_val(&self.origins[..]);
        let edges = size_of_val(&self.successors[..]) + size_of_val(&self.successor_starts[..]);
        (self.packed.capacity() + self.table.allocation_size() + 2 * (lists + edges)) as u64
    }

    /// The steps of a shortest computation from the start, each with the configuration that it leaves.
    pub fn path_to(&self, mut state: StateId) -> Vec<(StateId, Transition)> {
        let mut path = Vec::new();
        while state != 0 {
            let step = self.origins[state as usize];
            path.push(step);
            state = step.0;
        }
        path.reverse();
        path
    }

    /// Takes away configurations that nothing leads to. Only a cycle stops that short.
    pub fn has_cycle(&self) -> bool {
        let mut incoming = vec![0_u32; self.ends.len()];
        self.successors.iter().for_each(|&state| incoming[state as usize] += 1);
        let mut free: Vec<StateId> =
            incoming.first().filter(|&&count| count == 0).map(|_| 0).into_iter().collect();
        let mut taken = 0;
        while let Some(state) = free.pop() {
            taken += 1;
            let start = |state: StateId| {
                self.successor_starts.get(state as usize).map_or(self.successors.len(), |&at| at)
            };
            for &successor in &self.successors[start(state)..start(state + 1)] {
                incoming[successor as usize] -= 1;
                free.extend((incoming[successor as usize] == 0).then_some(successor));
            }
        }
        taken < self.ends.len()
    }
}
