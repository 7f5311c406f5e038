//! Makes a unit's native code from a request. This touches nothing of the run, so it may happen beside it.

use std::time::Instant;

use super::budget::time_to_generate;
use crate::analysis::analyse;
use crate::native::{Generator, NativeCode};
use crate::optimise::seed::Seeds;
use crate::region::{Catalogue, Request};

pub struct Built {
    pub code: NativeCode,
    pub seeds: Seeds,
    pub steps: usize,
    pub operations: usize,
    pub optimisations: Vec<&'static str>,
}

pub enum NotBuilt {
    /// It would have passed its deadline. The steps are known if the analysis has ended.
    TooLarge { steps: Option<usize> },
    /// By Cranelift.
    Refused(String),
}

pub fn build(request: Request, catalogue: &mut Catalogue, generator: &Generator) -> Result<Built, NotBuilt> {
    let (profile, deadline) = (request.profile, request.deadline);
    let (unit, seeds) = analyse(request, catalogue).ok_or(NotBuilt::TooLarge { steps: None })?;
    let steps = unit.steps();
    if deadline.is_some_and(|deadline| Instant::now() + time_to_generate(steps) > deadline) {
        return Err(NotBuilt::TooLarge { steps: Some(steps) });
    }
    let code = generator.generate(&unit, profile).map_err(NotBuilt::Refused)?;
    Ok(Built { code, seeds, steps, operations: unit.operations(), optimisations: unit.optimisations })
}
