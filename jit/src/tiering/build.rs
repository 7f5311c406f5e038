//! Makes a unit's native code from a request. This touches nothing of the run, so it may happen beside it.

use crate::analysis::{Analysed, TooCostly, analyse};
use crate::effort::Effort;
use crate::ir::validate;
use crate::native::{Generator, NativeCode, Refusal};
use crate::optimisation::Optimisation;
use crate::region::{Catalogue, EntryGuards, Request};

pub struct Built {
    pub code: NativeCode,
    pub entry_guards: EntryGuards,
    pub optimisations: Vec<Optimisation>,
}

pub enum NotBuilt {
    /// It would cost at least so much, which exceeds its allowance.
    TooCostly(Effort),
    Refused(Refusal),
}

pub struct Attempt {
    pub result: Result<Built, NotBuilt>,
    pub spent: Effort,
}

pub fn build(request: Request, catalogue: &mut Catalogue, generator: &Generator) -> Attempt {
    let Analysed { unit, entry_guards, effort } = match analyse(request, catalogue) {
        Ok(analysed) => analysed,
        Err(TooCostly { spent, needed }) => {
            return Attempt { result: Err(NotBuilt::TooCostly(needed)), spent };
        }
    };
    if (cfg!(debug_assertions) || request.options.verify)
        && let Err(fault) = validate(&unit, request.program)
    {
        panic!("the IR is not valid: {fault}\n{unit}");
    }
    let code = generator.generate(&unit, request.profile).map_err(NotBuilt::Refused);
    let result = code.map(|code| Built { code, entry_guards, optimisations: unit.optimisations });
    Attempt { result, spent: effort }
}
