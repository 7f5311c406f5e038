//! A loop that is ready for workers, and the chunks that they are given.

use mentre_outcome::{Cancellation, Limits, Settings, Statistics};

use super::chunk_code::ChunkCode;
use super::fold::{Fold, Ring};
use super::plan::{Plan, Role};
use super::portable::Portable;
use super::transcript::Printed;
use crate::{Machine, Verified};

/// A worker cannot be stopped within an operation, and may be working on a round that the run never comes to.
const MOST_BITS: u64 = 1 << 18;
const MOST_RESULT_BYTES: u64 = 16 << 20;

/// What the workers may take together.
#[derive(Clone, Debug)]
pub struct Resources {
    pub workers: usize,
    /// The most chunks that are handed out and not yet committed.
    pub window: usize,
    /// The most that is worth copying to each worker.
    pub most_input_bytes: u64,
    pub cancellation: Option<Cancellation>,
}

/// All that a worker needs. Threads can share it.
#[derive(Debug)]
pub struct SpreadLoop {
    pub(super) plan: Plan,
    pub(super) code: ChunkCode,
    pub(super) settings: Settings,
    pub(super) inputs: Vec<(usize, Portable)>,
    pub(super) most_result_bytes: u64,
}

#[derive(Clone, Debug)]
pub struct Chunk {
    pub rounds: u32,
    pub(super) fuel: u64,
    /// For each variable of the plan, its value before the first round, if that matters.
    pub(super) starts: Vec<Option<Portable>>,
}

#[derive(Debug)]
pub struct ChunkResult {
    /// The rounds that were started.
    pub rounds: u32,
    pub(super) stop: usize,
    pub(super) fuel_spent: u64,
    /// For each variable of the plan, its value at the stop, if it is needed and has been stored to.
    pub(super) ends: Vec<Option<Portable>>,
    pub(super) output: Vec<Printed>,
}

impl ChunkResult {
    /// How often the chunk has printed.
    pub fn prints(&self) -> usize {
        self.output.len()
    }
}

impl SpreadLoop {
    /// The machine must be at the loop's head. It gives nothing if the limits leave the workers too little.
    pub fn new(plan: Plan, machine: &Machine, resources: Resources) -> Option<Self> {
        let (limit, workers) = (machine.settings.limits.bits, resources.workers as u64);
        // Half of the room is for the workers, and a quarter each for the copy of their inputs and for their results.
        let (memory, room) = (machine.room() / 2 / workers, machine.room() / 4);
        let bits = plan
            .variables
            .iter()
            .map(|variable| bits_for_partial(&variable.role, limit))
            .fold(MOST_BITS, u64::min);
        let limits = Limits { depth: machine.calls_left(), memory, bits, ..machine.settings.limits };
        if !limits.admit_every_word() {
            return None;
        }
        let mut bytes_left = resources.most_input_bytes.min(room).min(memory);
        let inputs =
            plan.inputs.iter().map(|&address| Some((address, machine.export(address, &mut bytes_left)?)));
        Some(Self {
            inputs: inputs.collect::<Option<_>>()?,
            code: ChunkCode::of(machine.program, &plan),
            settings: Settings { limits, cancellation: resources.cancellation, ..machine.settings.clone() },
            // A chunk and its result are held at the same time.
            most_result_bytes: MOST_RESULT_BYTES.min(room / 2 / resources.window as u64),
            plan,
        })
    }

    pub fn program(&self) -> &Verified {
        &self.code.program
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn count_roles(&self, statistics: &mut Statistics) {
        self.plan.count_roles(statistics);
    }

    /// Foresees the chunk that starts so many rounds ahead of the machine, unless a variable holds the wrong kind of value.
    pub fn chunk(&self, machine: &Machine, rounds_ahead: u64, rounds: u32) -> Option<Chunk> {
        let (mut starts, mut bytes_left) = (Vec::new(), self.most_result_bytes);
        for variable in &self.plan.variables {
            let mut current = || machine.export(variable.address, &mut bytes_left);
            starts.push(match &variable.role {
                Role::Private => None,
                Role::LastValue | Role::Witness(_) => Some(Portable::UNTOUCHED),
                Role::Counter(counter) => {
                    Some(Portable::of_integer(counter.after(rounds_ahead, current()?.to_integer()?)))
                }
                Role::Reduction(Fold::Sum(_)) => Some(Portable::of_integer(0.into())),
                Role::Reduction(Fold::Product(_)) => Some(Portable::of_integer(1.into())),
                Role::Reduction(Fold::Maximum | Fold::Minimum) | Role::Extreme(_) | Role::Flag => {
                    Some(current()?)
                }
            });
        }
        Some(Chunk { rounds, fuel: u64::try_from(machine.fuel_left()).unwrap_or(u64::MAX), starts })
    }

    /// Whether the chunk does what the machine would do next.
    pub fn comes_next(&self, chunk: &Chunk, machine: &Machine) -> bool {
        let (limit, most_bits) = (machine.settings.limits.bits, self.settings.limits.bits);
        self.plan.variables.iter().zip(&chunk.starts).all(|(variable, start)| {
            let bits = || machine.integer_bits(variable.address);
            match variable.role {
                Role::Private | Role::LastValue | Role::Witness(_) => true,
                Role::Counter(_) | Role::Flag => {
                    machine.export(variable.address, &mut { self.most_result_bytes }) == *start
                }
                // The machine's intermediate values are its own value with the worker's, and have to be within the limit.
                Role::Reduction(Fold::Sum(Ring::Exact)) => bits().is_some_and(|bits| bits < limit),
                Role::Reduction(Fold::Product(Ring::Exact)) => {
                    bits().is_some_and(|bits| bits + most_bits <= limit)
                }
                Role::Reduction(_) | Role::Extreme(_) => bits().is_some(),
            }
        })
    }
}

/// The bits that a worker may use of the run's limit, so that a variable of this role leaves the run's own value some.
fn bits_for_partial(role: &Role, limit: u64) -> u64 {
    if *role == Role::Reduction(Fold::Product(Ring::Exact)) {
        limit / 2
    } else if *role == Role::Reduction(Fold::Sum(Ring::Exact)) {
        limit.saturating_sub(1)
    } else {
        limit
    }
}
