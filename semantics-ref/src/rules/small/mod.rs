//! `small`: Gordon's SMALL. Its natural rules are also its semantic equations.

pub(crate) mod labels;
pub(crate) mod natural;
pub(crate) mod schemas;
pub(crate) mod small_step;

use super::{Conventions, FreeName};

pub(super) const CONVENTIONS: Conventions = Conventions {
    free_name: FreeName::Unbound,
    has_procedure_environment: false,
    compares_truths: true,
    skip_is_a_value: false,
    calls_any_routine: false,
    has_labels: true,
};

/// A pattern for the phrases that the checks before the run keep out of this language.
macro_rules! foreign_phrases {
    () => {
        Phrase::Text(_)
            | Phrase::Abort { .. }
            | Phrase::Repeat { .. }
            | Phrase::Assert { .. }
            | Phrase::Or { .. }
            | Phrase::Par { .. }
            | Phrase::Read { .. }
            | Phrase::Discard(_)
            | Phrase::Return(_)
            | crate::phrase::extended_phrases!()
    };
}
use foreign_phrases;
