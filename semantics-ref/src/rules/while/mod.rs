//! `while`: Nielson's While, with blocks, procedures, `or` and `par`, and our functions, arrays and dialects.

pub(crate) mod clauses;
pub(crate) mod denotational;
pub(crate) mod evaluation;
mod expressions;
pub(crate) mod natural;
pub(crate) mod operands;
pub(crate) mod schemas;
pub(crate) mod small_step;

use super::{Conventions, FreeName};

pub(super) const CONVENTIONS: Conventions = Conventions {
    free_name: FreeName::Zero,
    has_procedure_environment: true,
    compares_truths: true,
    skip_is_a_value: false,
    calls_any_routine: true,
    has_labels: false,
};

/// A pattern for the phrases that the checks before the run keep out of this language.
macro_rules! foreign_phrases {
    () => {
        Phrase::Input(_)
            | Phrase::Update { .. }
            | Phrase::Target(_)
            | Phrase::Discard(_)
            | Phrase::Labels { .. }
            | Phrase::Labelled { .. }
            | Phrase::Goto(_)
    };
}
pub(crate) use foreign_phrases;
