//! The sizes at which the compiler gives up an optimisation. None of them changes an outcome.

use mentre_accelerate::SolverBounds;
use mentre_vm::summary::SummaryBounds;

/// A test campaign makes these small, so that short programs cross them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    /// The terms of a condition that loop rotation writes twice.
    pub(crate) rotated_terms: usize,
    /// The loops of a nest that one closed form covers.
    pub(crate) nest_depth: u32,
    /// The paths through one loop that are solved.
    pub(crate) paths: usize,
    /// The places that one path reads, and those that it writes.
    pub(crate) places: usize,
    /// The instructions that are run symbolically, for each instruction of a loop and for the whole loop.
    pub(crate) steps_per_instruction: usize,
    pub(crate) steps: usize,
    /// The solver's work for each instruction of a loop.
    pub(crate) work_per_instruction: u64,
    /// The work beyond that which all the loops of a program share. One loop may take half of what is left.
    pub(crate) shared_work: u64,
    /// The memory that all closed forms take. They also stay within a quarter of the limit on memory.
    pub(crate) summary_bytes: u64,
    /// The size of a polynomial that an entry test computes.
    pub(crate) tested_size: u64,
    /// The instructions before a loop in which constants for its entry test are looked for.
    pub(crate) look_back: usize,
    pub solver: SolverBounds,
    pub(crate) summary: SummaryBounds,
}

impl Default for Bounds {
    fn default() -> Self {
        Self {
            rotated_terms: 32,
            nest_depth: 8,
            paths: 12,
            places: 64,
            steps_per_instruction: 64,
            steps: 8000,
            work_per_instruction: 500,
            shared_work: 4_000_000,
            summary_bytes: 256 << 20,
            tested_size: 64,
            look_back: 64,
            solver: SolverBounds::default(),
            summary: SummaryBounds::default(),
        }
    }
}

impl Bounds {
    /// Makes a few of the bounds small, as the seed decides. With all of them small, no loop would be solved.
    pub fn drawn(seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut bounds = Self::default();
        for _ in 0..random.u8(1..=4) {
            match random.u8(..16) {
                0 => bounds.rotated_terms = random.usize(..8),
                1 => bounds.nest_depth = random.u32(1..4),
                2 => bounds.paths = random.usize(1..4),
                3 => bounds.places = random.usize(1..6),
                4 => bounds.steps_per_instruction = random.usize(1..4),
                5 => bounds.steps = random.usize(10..100),
                6 => {
                    (bounds.work_per_instruction, bounds.shared_work) = (random.u64(..60), random.u64(..2000))
                }
                7 => bounds.summary_bytes = random.u64(..10_000),
                8 => bounds.tested_size = random.u64(..16),
                9 => bounds.look_back = random.usize(..8),
                10 => bounds.solver.polynomial_size = random.u64(8..60),
                11 => bounds.solver.degree = random.usize(1..5),
                12 => bounds.solver.guards = random.usize(1..5),
                13 => bounds.solver.intermediates = random.usize(..5),
                14 => bounds.summary.short_stretches = random.u32(1..4),
                _ => bounds.summary.advance_rounds = random.u64(..100),
            }
        }
        bounds
    }
}
