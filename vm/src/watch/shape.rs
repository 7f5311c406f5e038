//! What a period consists of. A shape only steers a proof, which checks everything that it relies on.

use std::rc::Rc;

use crate::Pc;

#[derive(Clone, Debug)]
pub(super) enum Step {
    /// The operations from one head to the next that control comes to, by their hash.
    Path(u64),
    /// As many periods as an inner rule allows.
    Repeat(Rc<Shape>),
    /// Whatever happens until control is back at the same head.
    Round,
}

#[derive(Clone, Debug)]
pub(super) struct Shape {
    pub steps: Rc<[Step]>,
    /// A period is the steps so many times.
    pub times: u64,
    pub hash: u64,
}

impl Step {
    pub fn hash(&self) -> u64 {
        match self {
            Self::Path(hash) => *hash,
            Self::Repeat(shape) => shape.hash,
            Self::Round => 0,
        }
    }
}

impl Shape {
    pub fn new(steps: Rc<[Step]>, times: u64) -> Self {
        let hash = steps.iter().fold(mix(1, times), |hash, step| mix(hash, step.hash()));
        Self { steps, times, hash }
    }

    pub fn multiple(&self, times: u64) -> Self {
        Self::new(self.steps.clone(), self.times.saturating_mul(times))
    }

    pub fn is_nested(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Repeat(_)))
    }
}

/// Adds an operation to the hash of a path, which starts at 0.
pub(super) fn extend_path(hash: u64, pc: Pc) -> u64 {
    mix(hash, u64::from(pc) + 1)
}

pub(super) fn mix(hash: u64, word: u64) -> u64 {
    let product = (hash ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    product ^ product >> 29
}
