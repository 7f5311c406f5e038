//! What solving may cost.

use crate::Algebra;

/// The sizes beyond which the solver gives up. None of them affects an outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SolverBounds {
    /// The terms, factors and coefficient words of one polynomial, those inside its quotients included.
    pub polynomial_size: u64,
    /// The factors of one term.
    pub degree: usize,
    /// The guards of one path.
    pub guards: usize,
    /// The intermediate values of one path that are kept as formulas. Beyond that only a bound on their length is.
    pub intermediates: usize,
}

impl Default for SolverBounds {
    fn default() -> Self {
        Self { polynomial_size: 4096, degree: 24, guards: 32, intermediates: 512 }
    }
}

/// The work that is left for one loop.
#[derive(Debug)]
pub struct SolverBudget {
    /// This pays for everything that a solution needs.
    pub algebra: Algebra,
    /// This pays for the formulas of intermediate values, which a solution can do without.
    pub(crate) spare: Algebra,
}

impl SolverBudget {
    pub fn new(bounds: SolverBounds, work: u64) -> Self {
        Self { algebra: Algebra::new(bounds, work - work / 3), spare: Algebra::new(bounds, work / 3) }
    }

    pub fn work_left(&self) -> u64 {
        self.algebra.work_left() + self.spare.work_left()
    }
}
